package resolve

import (
	"slices"

	"nugo/internal/pkgid"
	"nugo/internal/spec"
	"nugo/internal/version"
)

// library is a Library with all that the run shares about it.
type library struct {
	Library
	declared *edges
	pruned   lastUse[*edges]
	// offer is set for a package.
	offer *offer
}

// edges is an immutable list of dependencies.
type edges struct {
	list []*Dependency
	// stated is the list without the central versions that the legacy resolver adds.
	stated []*Dependency
	// private holds the ids with PrivateAssets=all.
	private nameSet
}

func newEdges(list []*Dependency) *edges {
	e := &edges{list: slices.Clip(list), stated: slices.Clip(list)}
	if isCentral := func(d *Dependency) bool { return d.centralOnly }; slices.ContainsFunc(list, isCentral) {
		e.stated = slices.DeleteFunc(slices.Clone(list), isCentral)
	}
	for _, d := range list {
		if d.isPrivate() && !d.Range.IsZero() {
			e.private = append(e.private, d.name())
		}
	}
	slices.Sort(e.private)
	return e
}

func unresolvedLibrary(d *Dependency) *library {
	return &library{Library: Library{Kind: Unresolved, ID: d.ID, Version: d.Range.Min()}, declared: &edges{}}
}

// sameRelease compares two libraries of one id.
func (l *library) sameRelease(other *library) bool {
	return l == other || l.Kind == other.Kind && l.Version.Equal(other.Version)
}

// isPrunable reports whether the framework supplies a version that a dependency allows.
// The version that it would resolve to plays no part.
func isPrunable(id pkgid.ID, versions version.Range, prune *spec.RangeList) bool {
	supplied, listed := prune.Find(id.Key())
	return listed && !versions.IsZero() && versions.Satisfies(supplied.Range.Max())
}

// without returns the edges that pruning leaves. It never removes a project reference.
func (e *edges) without(prune *spec.RangeList) *edges {
	pruned := func(d *Dependency) bool { return d.takesPackage() && isPrunable(d.ID, d.Range, prune) }
	if !slices.ContainsFunc(e.list, pruned) {
		return e
	}
	return newEdges(slices.DeleteFunc(slices.Clone(e.list), pruned))
}

// with adds dependencies from runtime.json, which replace those with the same id.
func (e *edges) with(added []*Dependency) *edges {
	if len(added) == 0 {
		return e
	}
	kept := slices.DeleteFunc(slices.Clone(e.list), func(d *Dependency) bool { return firstNamed(added, d.name()) != nil })
	return newEdges(append(kept, added...))
}

func (l *library) edgesAfter(prune *spec.RangeList) *edges {
	if prune == nil || len(l.declared.list) == 0 {
		return l.declared
	}
	return l.pruned.get(prune, func() *edges { return l.declared.without(prune) })
}

func firstNamed(list []*Dependency, n name) *Dependency {
	for _, d := range list {
		if d.name() == n {
			return d
		}
	}
	return nil
}
