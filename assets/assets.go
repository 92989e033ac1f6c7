// Package assets chooses what each package gives to a project, checks that it suits the project's frameworks, and renders
// project.assets.json and the generated props and targets, byte for byte as NuGet does.
package assets

import (
	"fmt"
	"path/filepath"
	"slices"
	"sync"

	"nugo/assets/internal/assetsfile"
	"nugo/assets/internal/compat"
	"nugo/assets/internal/imports"
	"nugo/assets/internal/plan"
	"nugo/internal/diag"
	"nugo/internal/environ"
	"nugo/internal/install"
	"nugo/internal/resolve"
	"nugo/internal/spec"
)

// Paths returns where a project's assets file and generated props and targets go.
func Paths(project *spec.Project) (assetsFile, props, targets string) {
	generated := filepath.Join(project.OutputPath, filepath.Base(project.Path)) + ".nuget.g"
	return filepath.Join(project.OutputPath, "project.assets.json"), generated + ".props", generated + ".targets"
}

// Builder serves all projects of one restore, and does what they have in common once. It is safe for concurrent use.
type Builder struct {
	userProfile string
	cache       plan.Cache
	buffers     sync.Pool
}

// NewBuilder starts with nothing cached.
func NewBuilder(env *environ.Env) *Builder {
	return &Builder{userProfile: env.Get("UserProfile"), buffers: sync.Pool{New: func() any { return new([]byte) }}}
}

// Selection is the assets of one project.
type Selection struct {
	builder *Builder
	plan    *plan.Plan
}

// Select chooses the assets of a project's graphs, which may be incomplete or empty.
// It fails if a package cannot be read or its nuspec is invalid; NuGet then writes nothing.
func (b *Builder) Select(project *spec.Project, graphs []*resolve.Graph) (*Selection, error) {
	p, err := b.cache.Build(project, graphs)
	if err != nil {
		return nil, err
	}
	return &Selection{b, p}, nil
}

// Warnings tells of packages that fell back to another framework or use a deprecated one.
func (s *Selection) Warnings() []diag.Diagnostic { return compat.Warnings(s.plan) }

// Check returns an error for each package or project that the project cannot use.
// Like NuGet, it checks nothing if a dependency was not found.
func (s *Selection) Check() []diag.Diagnostic { return compat.Errors(s.plan) }

// Render passes the props, the targets and the assets file to write, in that order, since editors reload on the last.
// The content is valid only during the call. Success becomes the RestoreSuccess property.
func (s *Selection) Render(success bool, logs []diag.Diagnostic, write func(path string, content []byte) error) error {
	assetsPath, propsPath, targetsPath := Paths(s.plan.Project)
	props, targets, err := imports.Render(s.plan, success, s.builder.userProfile)
	if err != nil {
		return fmt.Errorf("cannot generate %s: %w", propsPath, err)
	}
	if err := write(propsPath, props); err != nil {
		return err
	}
	if err := write(targetsPath, targets); err != nil {
		return err
	}
	buffer := s.builder.buffers.Get().(*[]byte)
	defer s.builder.buffers.Put(buffer)
	*buffer = assetsfile.Append((*buffer)[:0], s.plan, logs)
	return write(assetsPath, *buffer)
}

// Packages returns the packages of all graphs, in the order of the assets file's libraries.
func (s *Selection) Packages() []*install.Package {
	list := make([]*install.Package, 0, len(s.plan.Libraries))
	for _, l := range s.plan.Libraries {
		if l.Package != nil {
			list = append(list, l.Package)
		}
	}
	return list
}

// Target is a graph as the assets file lists it.
type Target struct {
	Graph     *resolve.Graph
	Libraries []Library
}

// Library is a package or a project of a Target.
type Library struct {
	Node *resolve.Node
	// Dependencies leave out a project's private ones. They are shared, and unsorted.
	Dependencies []spec.RangeEntry
	// SameAsPortable says that the target has a runtime, and that this makes no difference to the library.
	SameAsPortable bool
}

// Targets returns the graphs and their libraries in the assets file's order.
func (s *Selection) Targets() []Target {
	targets := make([]Target, len(s.plan.Targets))
	for i, t := range s.plan.Targets {
		portable := s.portableEntries(t)
		targets[i] = Target{t.Graph, make([]Library, len(t.Listed))}
		for j, index := range t.Listed {
			e := t.Entries[index]
			other := portable[e.Library]
			targets[i].Libraries[j] = Library{&t.Nodes[index], e.Dependencies, other != nil && assetsfile.SameEntry(e, other)}
		}
	}
	return targets
}

// portableEntries indexes the target of the same framework and no runtime, for a target that has one.
func (s *Selection) portableEntries(t *plan.Target) map[*plan.Library]*plan.Entry {
	i := slices.IndexFunc(s.plan.Targets, func(other *plan.Target) bool {
		return other.Runtime == "" && other.Alias == t.Alias && other.Framework.Equal(t.Framework.Framework)
	})
	if t.Runtime == "" || i < 0 {
		return nil
	}
	portable := s.plan.Targets[i]
	entries := make(map[*plan.Library]*plan.Entry, len(portable.Listed))
	for _, index := range portable.Listed {
		entries[portable.Entries[index].Library] = portable.Entries[index]
	}
	return entries
}
