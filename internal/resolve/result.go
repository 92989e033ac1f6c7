package resolve

import (
	"iter"
	"slices"
	"sync/atomic"

	"nugo/internal/diag"
	"nugo/internal/framework"
	"nugo/internal/install"
	"nugo/internal/pkgid"
	"nugo/internal/rid"
	"nugo/internal/spec"
	"nugo/internal/version"
)

// Result is one project's graphs. Much of it is shared with other projects, so nothing may change it.
type Result struct {
	// Graphs are those without a runtime, in the project's order, and then each target's runtimes in ordinal order.
	Graphs []*Graph
	// Downloads are the PackageDownload items that were found, of all targets.
	Downloads []*install.Package
	// Diagnostics are what NuGet logs while it resolves, and Validation is what it logs after the audit and asset selection,
	// before the compatibility checks. Both are in NuGet's order, and no warning property has been applied.
	Diagnostics, Validation []diag.Diagnostic
	// Success is NuGet's verdict at this stage, which some errors, such as NU1109, do not spoil.
	Success bool
}

// Graph is what one target needs on one runtime, or on none.
type Graph struct {
	// Name is the graph's name in diagnostics: the alias, or else the framework, and "/runtime".
	Name string
	// Target is nil in a graph that only a compatibility profile asks for.
	Target    *spec.Target
	Alias     string
	Framework framework.Project
	Runtime   string
	// Runtimes is the RID graph, merged with the packages' runtime.json files. It is nil without a Runtime.
	// Graphs that merge the same files share one pointer.
	Runtimes *rid.Graph
	// Nodes are in breadth-first order, the project itself first. There are none if nothing could be resolved.
	// Only a failed graph can hold an id twice.
	Nodes []Node
	// Pins are the graph's entry in centralTransitiveDependencyGroups, unsorted.
	Pins []Pin
	// Incomplete says that a dependency was not found. NuGet then skips the compatibility checks of all graphs.
	Incomplete bool
	// Locked says that the packages' versions came from a lock file.
	Locked bool
}

// Root returns the node of the project itself, or nil.
func (g *Graph) Root() *Node {
	if len(g.Nodes) == 0 || g.Nodes[0].Kind != Project {
		return nil
	}
	return &g.Nodes[0]
}

// Find returns the first node with an id, or nil. It searches the whole graph.
func (g *Graph) Find(id pkgid.ID) *Node {
	if i := slices.IndexFunc(g.Nodes, func(n Node) bool { return n.ID.Equal(id) }); i >= 0 {
		return &g.Nodes[i]
	}
	return nil
}

// Node is a library's place in one graph.
type Node struct {
	*Library
	// Dependencies are the library's own, less the pruned ones, plus those from runtime.json.
	// A project's private ones are listed too, though they lead to no node.
	Dependencies []*Dependency
	// Package is nil unless the library is a package and was installed.
	Package *install.Package
	// Request is the dependency that chose the version.
	Request *Dependency
	// Include is what reaches the root project, over all paths.
	Include spec.Assets
	// Pinned says that transitive pinning chose the version.
	Pinned bool
}

// Packages yields the installed packages of each graph in turn, and so may repeat them.
func (r *Result) Packages() iter.Seq[*install.Package] {
	return func(yield func(*install.Package) bool) {
		for _, g := range r.Graphs {
			for i := range g.Nodes {
				if p := g.Nodes[i].Package; p != nil && !yield(p) {
					return
				}
			}
		}
	}
}

// Kind says what a library is.
type Kind uint8

// The kinds, in the order in which NuGet sorts libraries.
const (
	Package Kind = iota
	Project
	Unresolved
)

// String returns the name that NuGet's files use.
func (k Kind) String() string { return [...]string{"package", "project", "unresolved"}[k] }

// Library is a package or a project as one framework sees it. Graphs of one framework share the pointer.
type Library struct {
	Kind Kind
	// ID and Version are spelled as the nuspec or the project spells them. An unresolved library has its range's lower bound.
	ID      pkgid.ID
	Version version.Version
	// Project is set for a project. Target is its nearest target, or nil if none is compatible or its style has none.
	Project *spec.Project
	Target  *spec.Target
	// Declared are its dependencies before pruning and runtime.json.
	Declared []*Dependency
}

// Dependency is an edge as its owner declares it.
type Dependency struct {
	ID pkgid.ID
	// Range is zero for a PackageReference that central management leaves without a version.
	Range   version.Range
	Accepts Accepts
	// Include and Private are the edge's flags. A PackageReference that its own project prunes includes none, and is all private.
	Include, Private spec.Assets

	request *request
	// centralOnly marks a central version that the legacy resolver lists among a project's dependencies. It is all private.
	centralOnly bool
	// A dependency belongs to one catalog, so it can remember what that catalog made of it.
	found  atomic.Pointer[match]
	pinned lastUse[*Dependency]
}

// Accepts says what may satisfy a dependency.
type Accepts uint8

// A PackageReference takes only a package, a ProjectReference only a project, and a package's dependency prefers a project.
const (
	PackageOnly Accepts = 1 << iota
	ProjectOnly
	PackageOrProject = PackageOnly | ProjectOnly
)

// Pin is a transitive dependency whose version central management fixed.
type Pin struct {
	ID               pkgid.ID
	Range            version.Range
	Include, Private spec.Assets
}
