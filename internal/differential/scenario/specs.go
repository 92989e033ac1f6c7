package scenario

import (
	"cmp"
	"path/filepath"
	"slices"

	"nugo/internal/framework"
	"nugo/internal/pkgid"
	"nugo/internal/spec"
	"nugo/internal/testkit"
	"nugo/internal/version"
)

const ridGraph = `{"runtimes": {"any": {}, "unix": {"#import": ["any"]}, "linux": {"#import": ["unix"]}, "linux-x64": {"#import": ["linux"]},
	"win": {"#import": ["any"]}, "win-x64": {"#import": ["win"]}}}`

// Graph returns about what MSBuild would make of the cases' projects, without running it.
func Graph(w *testkit.Workspace, cases []*Case) *spec.Graph {
	w.Write("runtimes.json", ridGraph)
	var projects []*spec.Project
	for _, c := range cases {
		for _, p := range c.Projects {
			projects = append(projects, p.spec(w))
		}
	}
	return spec.NewGraph(projects)
}

func (p *Project) spec(w *testkit.Workspace) *spec.Project {
	path := w.Path(p.Path())
	s := &spec.Project{UniqueName: path, Name: p.Name, Path: path, Style: spec.PackageReference, UsingSDK: true,
		StatedVersion: version.MustParse(cmp.Or(p.Options["version"], "1.0.0")),
		AnalysisLevel: version.MustParse(cmp.Or(p.Options["level"], "10.0.400")),
		OutputPath:    filepath.Join(filepath.Dir(path), "obj") + string(filepath.Separator),
		PackagesPath:  w.Packages, Sources: []string{w.Feed}, ConfigFiles: []string{w.Path("nuget.config")},
		Runtimes: p.Options.List("rids"), Supports: p.Options.List("supports"),
		CrossTargeting: len(p.Targets) > 1, UseLegacyResolver: p.Options.Has("legacy"),
		Central: spec.CentralSettings{Enabled: p.isCentral(), FloatingVersions: true, TransitivePinning: p.Options.Has("pin")},
		Audit:   spec.AuditSettings{Enable: "false"}}
	if p.Options.Has("lock") {
		s.Lock.WithLockFile = "true"
	}
	for _, target := range p.Targets {
		s.Targets, s.OriginalFrameworks = append(s.Targets, p.targetSpec(w, target)), append(s.OriginalFrameworks, target.Alias)
	}
	return s
}

func (t Target) parse() framework.Framework { return framework.Parse(t.Framework) }

func (p *Project) has(kind string) bool {
	return slices.ContainsFunc(p.Items, func(i Item) bool { return i.Kind == kind })
}

func (p *Project) itemsOf(kind string, target Target) []Item {
	return slices.DeleteFunc(slices.Clone(p.Items), func(i Item) bool {
		return i.Kind != kind || i.Options.Has("when") && i.Options["when"] != target.Alias
	})
}

func (p *Project) targetSpec(w *testkit.Workspace, target Target) *spec.Target {
	s := &spec.Target{Alias: target.Alias, Framework: framework.Project{Framework: target.parse()}, RuntimeGraphPath: w.Path("runtimes.json"),
		CentralVersions: rangeList(p.itemsOf("central", target), "", ""), Prune: rangeList(p.itemsOf("prune", target), "(,", "]")}
	if !s.Framework.IsDesktop() {
		s.Framework.Imports, s.Framework.AssetFallback, s.Warn = []framework.Framework{framework.Parse("net472")}, true, true
	}
	for _, item := range p.itemsOf("", target) {
		s.Dependencies = append(s.Dependencies, p.dependency(item, s.CentralVersions))
	}
	for _, item := range p.itemsOf("ref", target) {
		path := w.Path(projectPath(item.ID))
		s.ProjectReferences = append(s.ProjectReferences, spec.ProjectReference{UniqueName: path, Path: path,
			Include: item.assets("include", spec.AllAssets), Exclude: item.assets("exclude", spec.NoAssets), Private: item.assets("private", spec.DefaultPrivate)})
	}
	for _, item := range p.itemsOf("download", target) {
		s.Downloads = append(s.Downloads, spec.Download{ID: pkgid.New(item.ID), Range: version.MustParseRange(item.Range)})
	}
	return s
}

func (p *Project) dependency(item Item, central *spec.RangeList) spec.Dependency {
	d := spec.Dependency{ID: pkgid.New(item.ID), Private: item.assets("private", spec.DefaultPrivate),
		Include: item.assets("include", spec.AllAssets) &^ item.assets("exclude", spec.NoAssets)}
	switch {
	case item.Range != "" && p.isCentral():
		d.Range = version.MustParseRange(item.Range)
		d.Override = d.Range
	case item.Range != "":
		d.Range = version.MustParseRange(item.Range)
	case p.isCentral():
		entry, _ := central.Find(d.ID.Key())
		d.Range, d.CentrallyManaged = entry.Range, true
	default:
		d.Range = version.All()
	}
	return d
}

func (i Item) assets(key string, otherwise spec.Assets) spec.Assets {
	if !i.Options.Has(key) {
		return otherwise
	}
	return spec.ParseAssets(i.Options.List(key)...)
}

func rangeList(items []Item, before, after string) *spec.RangeList {
	entries := make([]spec.RangeEntry, len(items))
	for i, item := range items {
		entries[i] = spec.RangeEntry{ID: pkgid.New(item.ID), Range: version.MustParseRange(before + item.Range + after)}
	}
	return spec.NewRangeList(entries)
}
