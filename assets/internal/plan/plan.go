// Package plan gives each library of a project's graphs its assets. Whatever two projects have in common is worked out
// and rendered once.
package plan

import (
	"cmp"
	"slices"
	"strings"

	"nugo/assets/internal/pick"
	"nugo/internal/framework"
	"nugo/internal/ordinal"
	"nugo/internal/pkgid"
	"nugo/internal/resolve"
	"nugo/internal/spec"
	"nugo/internal/version"
)

// Plan is a project with the assets of all its graphs.
type Plan struct {
	Project *spec.Project
	// Graphs are in the resolver's order, and Targets are the same in the assets file's.
	Graphs, Targets []*Target
	// Libraries are those of all graphs, in the assets file's order.
	Libraries []*Library
}

// Target is a graph with its assets.
type Target struct {
	*resolve.Graph
	// Declared is the target that NuGet consults for aliases and warnings: the first with the graph's framework. It may be nil.
	Declared *spec.Target
	// Entries holds one for each of the graph's nodes.
	Entries []*Entry
	// Listed are the indexes of the entries that the assets file lists, in its order.
	Listed []int32
}

// Build plans a project. It fails if a package cannot be read or its nuspec is flawed.
func (c *Cache) Build(project *spec.Project, graphs []*resolve.Graph) (*Plan, error) {
	p := &Plan{Project: project}
	root := pkgid.New(project.Name)
	for _, g := range graphs {
		t, err := c.target(project, root, g)
		if err != nil {
			return nil, err
		}
		p.Graphs = append(p.Graphs, t)
		p.Libraries = mergeLibraries(p.Libraries, t)
	}
	p.Targets = slices.Clone(p.Graphs)
	slices.SortStableFunc(p.Targets, func(a, b *Target) int {
		return cmp.Or(ordinal.Compare(a.Framework.String(), b.Framework.String()), ordinal.Compare(a.Runtime, b.Runtime))
	})
	return p, c.preferProjects(p)
}

func (c *Cache) target(project *spec.Project, root pkgid.ID, g *resolve.Graph) (*Target, error) {
	t := &Target{Graph: g, Declared: declaredTarget(project, g.Framework), Entries: make([]*Entry, len(g.Nodes)), Listed: make([]int32, 0, len(g.Nodes))}
	shelf, aliased := c.shelfFor(pick.Target{Framework: g.Framework, Runtime: g.Runtime, Runtimes: g.Runtimes}), t.aliased()
	for i := range g.Nodes {
		node := &g.Nodes[i]
		entry, err := shelf.entry(node, aliasesOf(node, aliased), false)
		if err != nil {
			return nil, err
		}
		if t.Entries[i] = entry; entry.Assets != nil && !node.ID.Equal(root) {
			t.Listed = append(t.Listed, int32(i))
		}
	}
	slices.SortFunc(t.Listed, func(a, b int32) int { return compareLibraries(t.Entries[a].Library, t.Entries[b].Library) })
	return t, nil
}

func declaredTarget(project *spec.Project, f framework.Project) *spec.Target {
	frameworks := make([]framework.Framework, len(project.Targets))
	for i, target := range project.Targets {
		if frameworks[i] = target.Framework.Framework; frameworks[i].Equal(f.Framework) {
			return target
		}
	}
	if i := f.Nearest(frameworks); i >= 0 {
		return project.Targets[i]
	}
	return nil
}

// aliased returns the few references that have aliases.
func (t *Target) aliased() (list []*spec.Dependency) {
	if t.Declared != nil {
		for i := range t.Declared.Dependencies {
			if d := &t.Declared.Dependencies[i]; d.Aliases != "" {
				list = append(list, d)
			}
		}
	}
	return list
}

func aliasesOf(node *resolve.Node, aliased []*spec.Dependency) string {
	for _, d := range aliased {
		if d.ID.Equal(node.ID) {
			return d.Aliases
		}
	}
	return ""
}

func compareLibraries(a, b *Library) int {
	if a == b {
		return 0
	}
	if order := strings.Compare(a.sortKey, b.sortKey); order != 0 {
		return order
	}
	return version.Compare(a.Version, b.Version)
}

// mergeLibraries adds a target's libraries to a sorted list.
func mergeLibraries(known []*Library, t *Target) []*Library {
	merged := make([]*Library, 0, max(len(known), len(t.Listed)))
	for _, i := range t.Listed {
		library := t.Entries[i].Library
		for len(known) > 0 && compareLibraries(known[0], library) <= 0 {
			merged, known = append(merged, known[0]), known[1:]
		}
		if len(merged) == 0 || compareLibraries(merged[len(merged)-1], library) != 0 {
			merged = append(merged, library)
		}
	}
	return append(merged, known...)
}

// preferProjects handles a project and a package with the same name and version, which an assets file cannot tell apart.
// The project takes the package's place among the libraries, and that leaves the package without files.
func (c *Cache) preferProjects(p *Plan) error {
	packages := slices.IndexFunc(p.Libraries, func(l *Library) bool { return l.Project != nil })
	for i := len(p.Libraries) - 1; packages > 0 && i >= packages; i-- {
		project := p.Libraries[i]
		at, found := slices.BinarySearchFunc(p.Libraries[:packages], project, func(a, b *Library) int {
			return cmp.Or(strings.Compare(a.Folded(), b.Folded()), version.Compare(a.Version, b.Version))
		})
		if !found || p.Libraries[at].ID != project.ID {
			continue
		}
		for _, t := range p.Graphs {
			if err := c.hide(t, p.Libraries[at], project); err != nil {
				return err
			}
		}
		p.Libraries[at] = project
		p.Libraries = slices.Delete(p.Libraries, i, i+1)
	}
	return nil
}

func (c *Cache) hide(t *Target, hidden, project *Library) (err error) {
	place := func(l *Library) int {
		return slices.IndexFunc(t.Listed, func(i int32) bool { return compareLibraries(t.Entries[i].Library, l) == 0 })
	}
	at, replacement := place(hidden), place(project)
	switch {
	case at < 0:
	case replacement >= 0:
		t.Listed[at] = t.Listed[replacement]
		t.Listed = slices.Delete(t.Listed, replacement, replacement+1)
	default:
		i := t.Listed[at]
		t.Entries[i], err = t.Entries[i].shelf.entry(&t.Nodes[i], aliasesOf(&t.Nodes[i], t.aliased()), true)
	}
	return err
}
