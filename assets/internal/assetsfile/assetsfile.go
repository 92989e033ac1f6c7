// Package assetsfile writes project.assets.json, versions 3 and 4.
package assetsfile

import (
	"cmp"
	"slices"

	"nugo/assets/internal/plan"
	"nugo/internal/culture"
	"nugo/internal/diag"
	"nugo/internal/jsonout"
	"nugo/internal/ordinal"
	"nugo/internal/pkgid"
	"nugo/internal/resolve"
	"nugo/internal/spec"
	"nugo/internal/version"
)

// Append appends a project's assets file to buffer.
func Append(buffer []byte, p *plan.Plan, logs []diag.Diagnostic) []byte {
	w := &writer{Writer: jsonout.Writer{Buffer: buffer}, Plan: p, byAlias: p.Project.UsingSDK && resolve.SupportsAliases(p.Project)}
	w.BeginObject()
	if w.byAlias {
		w.Key("version").Int(4)
	} else {
		w.Key("version").Int(3)
	}
	w.targets()
	w.libraries()
	w.dependencyGroups()
	w.packageFolders()
	p.Project.WriteAssetsSection(w.Key("project"), w.byAlias)
	w.logs(logs)
	w.pins()
	w.EndObject()
	return w.Buffer
}

type writer struct {
	jsonout.Writer
	*plan.Plan
	// byAlias marks version 4.
	byAlias bool
}

func (w *writer) targets() {
	w.Key("targets").BeginObject()
	for _, t := range w.Targets {
		switch {
		case w.byAlias:
			w.Key(t.Name)
		case t.Runtime != "":
			w.Key(t.Framework.String() + "/" + t.Runtime)
		default:
			w.Key(t.Framework.String())
		}
		w.BeginObject()
		for _, i := range t.Listed {
			w.Raw(Entry(t.Entries[i]))
		}
		w.EndObject()
	}
	w.EndObject()
}

func (w *writer) dependencyGroups() {
	w.Key("projectFileDependencyGroups").BeginObject()
	if w.Project.Style == spec.PackageReference {
		for _, target := range sorted(w.Project.Targets, func(t *spec.Target) string { return t.Alias }) {
			name := target.Alias
			if name == "" || !w.byAlias {
				name = target.Framework.String()
			}
			w.Key(name).Strings(w.directDependencies(target))
		}
	}
	w.EndObject()
}

// directDependencies lists a target's packages, and those of its project references that have no package's name.
func (w *writer) directDependencies(target *spec.Target) []string {
	var list []string
	seen := make(map[pkgid.Key]bool, len(target.Dependencies))
	add := func(id pkgid.ID, versions version.Range) {
		if !seen[id.Key()] {
			seen[id.Key()] = true
			list = append(list, id.String()+versions.Inequalities())
		}
	}
	for _, d := range target.Dependencies {
		add(d.ID, d.Range)
	}
	i := slices.IndexFunc(w.Graphs, func(t *plan.Target) bool { return t.Target == target && t.Runtime == "" })
	if i >= 0 && w.Graphs[i].Root() != nil {
		for _, d := range w.Graphs[i].Root().Dependencies {
			if d.Accepts == resolve.ProjectOnly {
				add(d.ID, d.Range)
			}
		}
	}
	slices.SortFunc(list, ordinal.Compare)
	return list
}

func (w *writer) packageFolders() {
	w.Key("packageFolders").BeginObject()
	folders := append([]string{w.Project.PackagesPath}, w.Project.FallbackFolders...)
	for i, folder := range folders {
		if !slices.Contains(folders[:i], folder) {
			w.Key(folder).BeginObject()
			w.EndObject()
		}
	}
	w.EndObject()
}

func (w *writer) logs(list []diag.Diagnostic) {
	if len(list) == 0 {
		return
	}
	w.Key("logs").BeginArray()
	for _, d := range list {
		w.log(d)
	}
	w.EndArray()
}

func (w *writer) log(d diag.Diagnostic) {
	w.BeginObject()
	w.Key("code").String(cmp.Or(string(d.Code), "Undefined"))
	w.Key("level").String(d.Level.String())
	if d.Level == diag.Warning {
		w.Key("warningLevel").Int(1)
	}
	if d.File != "" && spec.PathKey(d.File) != spec.PathKey(w.Project.Path) {
		w.Key("filePath").String(d.File)
	}
	if d.Line > 0 {
		w.Key("startLineNumber").Int(d.Line)
	}
	if d.Column > 0 {
		w.Key("startColumnNumber").Int(d.Column)
	}
	w.Key("message").String(d.Message)
	if !d.Library.IsZero() {
		w.Key("libraryId").String(d.Library.String())
	}
	if len(d.TargetGraphs) > 0 && !slices.Contains(d.TargetGraphs, "") {
		w.Key("targetGraphs").Strings(d.TargetGraphs)
	}
	w.EndObject()
}

// pins writes the transitive dependencies that central versions fixed. Even version 4 keys them by framework.
func (w *writer) pins() {
	var pinned []*plan.Target
	for _, t := range w.Graphs {
		if t.Runtime == "" && len(t.Pins) > 0 {
			pinned = append(pinned, t)
		}
	}
	if len(pinned) == 0 {
		return
	}
	slices.SortStableFunc(pinned, func(a, b *plan.Target) int { return culture.Compare(a.Framework.String(), b.Framework.String()) })
	w.Key("centralTransitiveDependencyGroups").BeginObject()
	for _, t := range pinned {
		w.Key(t.Framework.String()).BeginObject()
		for _, pin := range sorted(t.Pins, func(p resolve.Pin) string { return p.ID.String() }) {
			w.pin(pin)
		}
		w.EndObject()
	}
	w.EndObject()
}

func (w *writer) pin(pin resolve.Pin) {
	w.Key(pin.ID.String()).BeginObject()
	if pin.Include != spec.AllAssets {
		w.Key("include").String(pin.Include.String())
	}
	if pin.Private != spec.DefaultPrivate {
		w.Key("suppressParent").String(pin.Private.String())
	}
	w.Key("version").String(pin.Range.String())
	w.EndObject()
}

// sorted returns a list in the stable, ordinal order of its keys. It copies only a list that is out of order.
func sorted[T any](list []T, key func(T) string) []T {
	compare := func(a, b T) int { return ordinal.Compare(key(a), key(b)) }
	if !slices.IsSortedFunc(list, compare) {
		list = slices.Clone(list)
		slices.SortStableFunc(list, compare)
	}
	return list
}

func itself(text string) string { return text }
