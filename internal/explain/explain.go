// Package explain reports on resolved graphs: why a package is there at its version, and how a solution's graphs look.
package explain

import (
	"slices"
	"strings"
	"unicode"

	"nugo/internal/ordinal"
	"nugo/internal/pkgid"
	"nugo/internal/resolve"
	"nugo/internal/spec"
	"nugo/internal/version"
)

// format is the version of the JSON reports.
const format = 1

// Project is a project and its graphs.
type Project struct {
	Spec   *spec.Project
	Graphs []*resolve.Graph
}

// Filter keeps the projects and graphs with given names, in any case. An empty field keeps all.
type Filter struct {
	Project string
	// Framework is an alias or a short name, which may be followed by "/runtime".
	Framework string
}

// Apply returns what the filter keeps, leaving out graphs that could not be resolved at all.
func (f Filter) Apply(projects []Project) (kept []Project) {
	for _, p := range projects {
		p.Graphs = slices.DeleteFunc(slices.Clone(p.Graphs), func(g *resolve.Graph) bool { return g.Root() == nil || !f.keeps(g) })
		if len(p.Graphs) > 0 && (f.Project == "" || ordinal.EqualFold(f.Project, p.Spec.Name)) {
			kept = append(kept, p)
		}
	}
	return kept
}

func (f Filter) keeps(g *resolve.Graph) bool {
	name, runtime, hasRuntime := strings.Cut(f.Framework, "/")
	return (name == "" || ordinal.EqualFold(name, g.Alias) || ordinal.EqualFold(name, g.Framework.Short())) && (!hasRuntime || runtime == g.Runtime)
}

// network is a graph with its edges looked up.
type network struct {
	*resolve.Graph
	places map[pkgid.Key]int
}

func newNetwork(g *resolve.Graph) *network {
	n := &network{g, make(map[pkgid.Key]int, len(g.Nodes))}
	for i, node := range slices.Backward(g.Nodes) {
		n.places[node.ID.Key()] = i
	}
	return n
}

// flows reports whether a node's dependency reaches the project. Only the project's own private ones do.
func flows(from int, d *resolve.Dependency) bool { return from == 0 || d.Private != spec.AllAssets }

// follow returns the place of the node that an edge leads to.
func (n *network) follow(from int, d *resolve.Dependency) (to int, ok bool) {
	to, ok = n.places[d.ID.Key()]
	return to, ok && flows(from, d)
}

// packageVersion is zero for all but a package.
func packageVersion(l *resolve.Library) version.Version {
	if l.Kind != resolve.Package {
		return version.Version{}
	}
	return l.Version
}

// askedOf is empty for a project reference, whose range means nothing.
func askedOf(d *resolve.Dependency) string {
	if d.Accepts == resolve.ProjectOnly {
		return ""
	}
	return d.Range.Short()
}

// label gives "A 1.0.0", or the id alone.
func label(id, version string) string { return strings.TrimSpace(printable(id) + " " + version) }

// printable keeps a name from a stranger's nuspec from steering the terminal.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return unicode.ReplacementChar
		}
		return r
	}, text)
}

func heading(project string, graphs []string) string {
	return printable(project + " (" + strings.Join(graphs, ", ") + ")")
}
