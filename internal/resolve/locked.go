package resolve

import (
	"nugo/internal/ordinal"
	"nugo/internal/pkgid"
	"nugo/internal/version"
)

// lockedVersions returns the graph's section of a valid lock file, or nil.
// NuGet's legacy resolver looks for the section without an alias, so it finds one only in a project that has no aliases.
func (j *job) lockedVersions(g *Graph) map[pkgid.Key]version.Version {
	alias := g.Alias
	if j.legacy {
		alias = ""
	}
	for _, section := range j.Locked {
		if section.Runtime == g.Runtime && section.Framework.Equal(g.Framework.Framework) && ordinal.EqualFold(j.aliasOf(section), alias) {
			if section.Versions == nil {
				return map[pkgid.Key]version.Version{}
			}
			return section.Versions
		}
	}
	return nil
}

func (j *job) aliasOf(section LockedTarget) string {
	if target := exactTarget(j.Project, section.Framework); section.Alias == "" && target != nil {
		return target.Alias
	}
	return section.Alias
}

func (j *job) prefetchLocked(p plan) {
	for _, runtime := range append([]string{""}, p.runtimes...) {
		for id, v := range j.lockedVersions(p.graph(runtime)) {
			j.Packages.PrefetchLocked(pkgid.New(string(id)), v)
		}
	}
}

// findLocked gives every range of an id the version in the graph's section. A target's graphs share their answers,
// which is how a runtime's section can list only what the runtime adds.
func (w *walk) findLocked(d *Dependency) *match {
	key := w.lookupOf(d)
	m := w.answers[key]
	if m != nil {
		return m
	}
	if v, listed := w.locked[d.ID.Key()]; listed {
		m = w.catalog.matchOf(w.Packages.FindLocked(d.ID, v))
	} else if w.locked == nil {
		m = w.catalog.find(d)
	} else {
		m = &match{}
	}
	w.answers[key] = m
	return m
}
