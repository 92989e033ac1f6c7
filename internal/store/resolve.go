package store

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strconv"

	"nugo/assets"
	"nugo/internal/install"
	"nugo/internal/ordinal"
	"nugo/internal/pkgid"
	"nugo/internal/resolve"
	"nugo/internal/restore"
	"nugo/internal/spec"
)

// file is an asset of a package.
type file struct {
	owner Package
	// path is below the package's folder, with slashes. source is the installed file.
	path, source string
	managed      bool
	// needs is what the first graph with this file runs on.
	needs *closure
}

// closure is what the compiler may look into: a graph's assemblies and shared frameworks.
type closure struct{ assemblies, frameworks []string }

func (f *file) in(dir string) string {
	return filepath.Join(f.owner.in(dir), filepath.FromSlash(f.path))
}

// resolve restores each reference on its own, so that no package lifts another's dependencies, and joins their files.
func (c *composer) resolve(ctx context.Context, manifests []*manifest) ([]*file, error) {
	var projects []*spec.Project
	owners := map[string]*manifest{}
	// dotnet store lists the first manifest's packages last.
	for _, m := range slices.Concat(manifests[1:], manifests[:1]) {
		for _, reference := range m.references {
			p := c.derive(m, strconv.Itoa(len(projects)+1))
			target := p.Targets[0]
			target.Dependencies = slices.DeleteFunc(slices.Clone(target.Dependencies), func(d spec.Dependency) bool { return d.ID.Equal(reference.ID) })
			target.Dependencies = append(target.Dependencies, spec.Dependency{ID: reference.ID, Range: reference.Range, Include: spec.AllAssets, Private: spec.DefaultPrivate})
			projects, owners[p.Path] = append(projects, p), m
		}
	}
	if len(projects) == 0 {
		return nil, fmt.Errorf("%s lists no package", manifests[0].name)
	}
	results, err := c.restore(ctx, projects, func(path string) string { return cmp.Or(owners[path], manifests[0]).name })
	if err != nil {
		return nil, err
	}
	var files []*file
	seen := map[string]bool{}
	for _, p := range projects {
		found, err := c.filesOf(p, results[p.Path], owners[p.Path].platform)
		if err != nil {
			return nil, err
		}
		for _, f := range found {
			if key := f.in(""); !seen[key] {
				files, seen[key] = append(files, f), true
			}
		}
	}
	return files, nil
}

// derive copies a manifest's project into a folder of the working folder.
func (c *composer) derive(m *manifest, folder string) *spec.Project {
	p, target := *m.project, *m.project.Targets[0]
	p.Name, p.OutputPath = filepath.Base(m.path), filepath.Join(c.WorkingDir, folder)
	p.Path = filepath.Join(p.OutputPath, p.Name)
	p.UniqueName, p.Targets, p.Runtimes = p.Path, []*spec.Target{&target}, []string{c.runtime}
	p.Lock, p.Central, target.CentralVersions, p.SkipDGSpec = spec.LockSettings{}, spec.CentralSettings{}, nil, true
	return &p
}

func (c *composer) restore(ctx context.Context, projects []*spec.Project, nameOf func(string) string) (map[string]*resolve.Result, error) {
	request := c.Restore
	request.Graph, request.Depth = spec.NewGraph(projects), restore.Resolve
	report, err := c.runRestore(ctx, request, nameOf)
	if err != nil {
		return nil, err
	}
	results := map[string]*resolve.Result{}
	for _, p := range report.Projects {
		results[p.Path] = p.Resolved
	}
	return results, nil
}

// entry is a library in a target of an assets file.
type entry struct {
	Runtime, Native, Resource map[string]struct{}
	FrameworkReferences       []string
}

// filesOf lists what a restored project needs at run time, less the platform's packages.
func (c *composer) filesOf(p *spec.Project, result *resolve.Result, platform []pkgid.ID) ([]*file, error) {
	entries, err := c.readEntries(p)
	if err != nil {
		return nil, err
	}
	graph := result.Graphs[len(result.Graphs)-1]
	supplied := suppliedBy(platform, graph)
	nodes := slices.DeleteFunc(slices.Clone(graph.Nodes), func(n resolve.Node) bool { return n.Package == nil || supplied[n.ID.Key()] })
	slices.SortFunc(nodes, func(a, b resolve.Node) int { return pkgid.Compare(a.ID, b.ID) })
	var files []*file
	needs := new(closure)
	for _, node := range nodes {
		e, owner := entries[node.ID.String()+"/"+node.Version.String()], Package{node.ID, node.Package.Version}
		needs.frameworks = append(needs.frameworks, e.FrameworkReferences...)
		for _, f := range filesIn(e.Runtime, owner, node.Package) {
			f.managed, f.needs = true, needs
			files, needs.assemblies = append(files, f), append(needs.assemblies, f.source)
		}
		files = slices.Concat(files, filesIn(e.Native, owner, node.Package), filesIn(e.Resource, owner, node.Package))
	}
	return files, nil
}

func filesIn(group map[string]struct{}, owner Package, installed *install.Package) (files []*file) {
	for _, name := range slices.SortedFunc(maps.Keys(group), ordinal.Compare) {
		if path.Base(name) != "_._" {
			files = append(files, &file{owner: owner, path: name, source: filepath.Join(installed.Dir, filepath.FromSlash(name))})
		}
	}
	return files
}

// readEntries returns the libraries of a project's one target with a runtime.
func (c *composer) readEntries(p *spec.Project) (map[string]entry, error) {
	assetsFile, _, _ := assets.Paths(p)
	content, err := os.ReadFile(assetsFile)
	if err != nil {
		return nil, err
	}
	var document struct{ Targets map[string]map[string]entry }
	if err := json.Unmarshal(content, &document); err != nil {
		return nil, fmt.Errorf("%s: %w", assetsFile, err)
	}
	for name, entries := range document.Targets {
		if path.Base(name) == c.runtime {
			return entries, nil
		}
	}
	return nil, fmt.Errorf("%s has no target for %s", assetsFile, c.runtime)
}

// suppliedBy returns the platform's packages and their dependencies, except those lifted above what the platform asks for.
func suppliedBy(platform []pkgid.ID, graph *resolve.Graph) map[pkgid.Key]bool {
	supplied := map[pkgid.Key]bool{}
	var visit func(*resolve.Node)
	visit = func(node *resolve.Node) {
		if node == nil || supplied[node.ID.Key()] {
			return
		}
		supplied[node.ID.Key()] = true
		for _, d := range node.Dependencies {
			if next := graph.Find(d.ID); next != nil && d.Range.HasMin() && next.Version.Equal(d.Range.Min()) {
				visit(next)
			}
		}
	}
	for _, id := range platform {
		visit(graph.Find(id))
	}
	return supplied
}
