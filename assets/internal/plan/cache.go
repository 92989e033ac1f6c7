package plan

import (
	"slices"
	"sync"
	"sync/atomic"

	"nugo/assets/internal/layout"
	"nugo/assets/internal/pick"
	"nugo/internal/install"
	"nugo/internal/nuspec"
	"nugo/internal/once"
	"nugo/internal/ordinal"
	"nugo/internal/pkgid"
	"nugo/internal/resolve"
	"nugo/internal/spec"
	"nugo/internal/version"
)

// Cache holds what the projects of a run share. The zero value is ready, and it is safe for concurrent use.
type Cache struct {
	libraries once.Map[libraryKey, *Library]
	symbols   once.Map[pkgid.Key, Symbol]
	count     atomic.Int32

	mutex   sync.Mutex
	shelves []*shelf
}

// Symbol numbers an id within a Cache, densely from zero.
type Symbol int32

func (c *Cache) symbol(id pkgid.ID) Symbol {
	return c.symbols.Get(id.Key(), func() Symbol { return Symbol(c.count.Add(1) - 1) })
}

// Library is a package or a project, whatever the framework. One that was not found or not installed is neither.
type Library struct {
	ID      pkgid.ID
	Symbol  Symbol
	Version version.Version
	Project *spec.Project

	Package  *install.Package
	Manifest *nuspec.Manifest
	Files    []string
	Layout   *layout.Layout
	HasTools bool
	// JSON is the library's member of the assets file's "libraries", once a project has needed it.
	JSON Rendered

	sortKey string
}

// Rendered is text that is made on first use.
type Rendered struct {
	once sync.Once
	text []byte
}

// Get returns the text, calling render if nobody has.
func (r *Rendered) Get(render func() []byte) []byte {
	r.once.Do(func() { r.text = render() })
	return r.text
}

// StatesFrameworks reports whether the library is a project of a style whose frameworks NuGet checks.
func (l *Library) StatesFrameworks() bool {
	return l.Project != nil && l.Project.Style != spec.UnknownStyle && l.Project.Style != spec.PackagesConfig
}

// Folded returns the id in the form whose order is NuGet's.
func (l *Library) Folded() string { return l.sortKey[1:] }

func sortKey(kind resolve.Kind, id pkgid.ID) string {
	return string(rune(kind)) + ordinal.Upper(id.String())
}

type libraryKey struct {
	id, version string
	kind        resolve.Kind
	project     *spec.Project
	installed   *install.Package
}

func (c *Cache) library(node *resolve.Node) (*Library, error) {
	return c.libraries.Try(libraryKey{node.ID.String(), node.Version.Full(), node.Kind, node.Project, node.Package}, func() (l *Library, err error) {
		l = &Library{ID: node.ID, Symbol: c.symbol(node.ID), Version: node.Version, Project: node.Project, Package: node.Package,
			sortKey: sortKey(node.Kind, node.ID)}
		if l.Package == nil {
			return l, nil
		}
		if l.Files, err = l.Package.Files(); err != nil {
			return nil, err
		}
		if l.Manifest, err = l.Package.Manifest(); err != nil {
			return nil, err
		}
		l.Layout = layout.New(l.Files)
		l.HasTools = slices.ContainsFunc(l.Files, func(path string) bool { return ordinal.HasPrefixFold(path, "tools/") })
		return l, l.Manifest.Flaw
	})
}

// Entry is a library as one framework, runtime and reference see it.
type Entry struct {
	*Library
	// Assets is nil for a library that was not found or not installed.
	Assets *pick.Set
	// Target is a project's nearest target, if it has one.
	Target *spec.Target
	// Dependencies are those that the assets file lists, unsorted. Edges are the ids of all, private ones included.
	Dependencies []spec.RangeEntry
	Edges        []Symbol
	// Hidden says that a project of the same name and version has taken the package's files away.
	Hidden bool
	// JSON is the entry's member of a target in the assets file, once a project has needed it.
	JSON Rendered

	shelf *shelf
}

// shelf holds the entries for one framework and runtime.
type shelf struct {
	cache   *Cache
	target  pick.Target
	entries once.Map[entryKey, *Entry]
}

// entryKey relies on the resolver's sharing of libraries and of lists of dependencies.
type entryKey struct {
	library      *resolve.Library
	installed    *install.Package
	dependencies **resolve.Dependency
	count        int32
	include      spec.Assets
	hidden       bool
	aliases      string
}

func (c *Cache) shelfFor(target pick.Target) *shelf {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	for _, s := range c.shelves {
		if s.target.Runtime == target.Runtime && s.target.Runtimes == target.Runtimes && s.target.Framework.Same(target.Framework) {
			return s
		}
	}
	s := &shelf{cache: c, target: target}
	c.shelves = append(c.shelves, s)
	return s
}

func (s *shelf) entry(node *resolve.Node, aliases string, hidden bool) (*Entry, error) {
	key := entryKey{node.Library, node.Package, nil, int32(len(node.Dependencies)), node.Include, hidden, aliases}
	if key.count > 0 {
		key.dependencies = &node.Dependencies[0]
	}
	return s.entries.Try(key, func() (*Entry, error) {
		library, err := s.cache.library(node)
		if err != nil {
			return nil, err
		}
		e := &Entry{Library: library, Target: node.Target, Hidden: hidden, shelf: s}
		s.addDependencies(e, node.Dependencies)
		switch {
		case e.Project != nil:
			e.Assets = pick.FromProject(e.ID.String(), e.Target, node.Include, s.target)
		case e.Package != nil:
			e.Assets, err = s.pick(e, pick.Package{Name: e.ID.String(), Layout: e.Layout, Manifest: e.Manifest, Include: node.Include, Aliases: aliases})
		}
		return e, err
	})
}

func (s *shelf) addDependencies(e *Entry, dependencies []*resolve.Dependency) {
	e.Edges, e.Dependencies = make([]Symbol, len(dependencies)), make([]spec.RangeEntry, 0, len(dependencies))
	for i, d := range dependencies {
		e.Edges[i] = s.cache.symbol(d.ID)
		if e.Project != nil && d.Private == spec.AllAssets {
			continue
		}
		versions := d.Range
		if versions.IsZero() {
			versions = version.All()
		}
		e.Dependencies = append(e.Dependencies, spec.RangeEntry{ID: d.ID, Range: versions})
	}
}

func (s *shelf) pick(e *Entry, p pick.Package) (*pick.Set, error) {
	if e.Hidden {
		p.Layout = layout.New(nil)
	}
	set, err := pick.FromPackage(p, s.target)
	if err != nil || !set.Tied {
		return set, err
	}
	files, err := inDiskOrder(e.Package.Dir, e.Files)
	if err != nil {
		return nil, err
	}
	p.Layout = layout.New(files)
	return pick.FromPackage(p, s.target)
}
