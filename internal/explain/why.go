package explain

import (
	"fmt"
	"io"
	"reflect"
	"slices"
	"strings"

	"nugo/internal/pkgid"
	"nugo/internal/resolve"
)

// Why is where a solution uses a package.
type Why struct {
	Format  int    `json:"format"`
	Package string `json:"package"`
	Uses    []Use  `json:"uses"`
}

// Use is a package's place in those graphs of one project that agree about it.
type Use struct {
	Project string   `json:"project"`
	Path    string   `json:"path"`
	Graphs  []string `json:"graphs"`
	Answer
}

// Answer is what one graph says about a package.
type Answer struct {
	// Version is empty if there is no such package in the graph after all; the rule says why.
	Version string `json:"version,omitempty"`
	Rule    Rule   `json:"rule"`
	Reason  string `json:"reason"`
	// Paths lead from the project to the package, shortest first. MorePaths says that the limit cut the list short.
	Paths     []Path `json:"paths"`
	MorePaths bool   `json:"morePaths"`
}

// Path is one way to a package.
type Path struct {
	// Through are the libraries between the project and the package.
	Through []Step `json:"through"`
	// Range is what the last of them asks for, and Decides says that this request chose the version.
	Range   string `json:"range,omitempty"`
	Decides bool   `json:"decides"`
}

// Step is a package, or a project, which has no version.
type Step struct {
	ID      string `json:"id"`
	Version string `json:"version,omitempty"`
}

// NewWhy explains a package, with at most maxPaths paths for each graph.
func NewWhy(projects []Project, id pkgid.ID, maxPaths int) *Why {
	why := &Why{Format: format, Package: id.String(), Uses: []Use{}}
	for _, p := range projects {
		first := len(why.Uses)
		for _, g := range p.Graphs {
			if node := g.Find(id); node != nil {
				why.Package = node.ID.String()
			}
			for _, answer := range answers(g, id, maxPaths) {
				i := slices.IndexFunc(why.Uses[first:], func(u Use) bool { return reflect.DeepEqual(u.Answer, answer) })
				if i < 0 {
					i, why.Uses = len(why.Uses)-first, append(why.Uses, Use{Project: p.Spec.Name, Path: p.Spec.Path, Answer: answer})
				}
				why.Uses[first+i].Graphs = append(why.Uses[first+i].Graphs, g.Name)
			}
		}
	}
	return why
}

func answers(g *resolve.Graph, id pkgid.ID, maxPaths int) (list []Answer) {
	n := newNetwork(g)
	if place, found := n.places[id.Key()]; found && place > 0 {
		node := &g.Nodes[place]
		requests := n.requestsFor(id, func(n *resolve.Node) []*resolve.Dependency { return n.Dependencies })
		markDecisive(requests, node)
		answer := Answer{Version: packageVersion(node.Library).String()}
		answer.Rule, answer.Reason = n.ruleFor(node, requests)
		answer.Paths, answer.MorePaths = n.paths(requests, maxPaths)
		list = append(list, answer)
	} else if requests := n.requestsFor(id, func(n *resolve.Node) []*resolve.Dependency { return n.Declared }); len(requests) > 0 && !found {
		var answer Answer
		answer.Rule, answer.Reason = n.ruleForAbsent(requests)
		answer.Paths, answer.MorePaths = n.paths(requests, maxPaths)
		list = append(list, answer)
	}
	return append(list, downloads(g, id)...)
}

func downloads(g *resolve.Graph, id pkgid.ID) (list []Answer) {
	if g.Target == nil || g.Runtime != "" {
		return nil
	}
	for _, download := range g.Target.Downloads {
		if download.ID.Equal(id) {
			list = append(list, Answer{Version: download.Range.Min().String(), Rule: Download, Paths: []Path{},
				Reason: "a PackageDownload fetches this version, outside the graph"})
		}
	}
	return list
}

// WriteText prints the report for a person.
func (w *Why) WriteText(out io.Writer) error {
	var text strings.Builder
	for i, use := range w.Uses {
		if i > 0 {
			text.WriteString("\n")
		}
		fmt.Fprintf(&text, "%s\n  %s: %s\n", heading(use.Project, use.Graphs), label(w.Package, use.Version), printable(use.Reason))
		for _, path := range use.Paths {
			text.WriteString("    " + path.text(use.Project, w.Package) + "\n")
		}
		if use.MorePaths {
			text.WriteString("    ... and more; raise --paths to see them\n")
		}
	}
	_, err := io.WriteString(out, text.String())
	return err
}

func (p Path) text(project, id string) string {
	text := printable(project)
	for _, step := range p.Through {
		text += " -> " + label(step.ID, step.Version)
	}
	if text += " -> " + printable(id); p.Range != "" {
		text += " (asks for " + p.Range + ")"
	}
	if p.Decides {
		text += " *"
	}
	return text
}
