package resolve

import (
	"sync"

	"nugo/internal/spec"
	"nugo/internal/supply"
)

// scout downloads ahead of the walk, so that a slow package delays only what lies beneath it. It decides nothing.
// It follows a package that came from a source only while no other request for that id asks for more.
type scout struct {
	catalog     *catalog
	prune, pins *spec.RangeList
	job         *job
	target      *spec.Target

	mutex sync.Mutex
	// settled are the ids that the project's own references and the other projects take.
	settled map[name]bool
	highest map[name]*Dependency
}

// scoutAhead starts the lookups of all targets at once. A lock file names them all, so it needs no scout.
func (j *job) scoutAhead(plans []plan) {
	for _, p := range plans {
		for _, download := range p.target.Downloads {
			j.Packages.Prefetch(download.ID, download.Range, (*supply.Offer).StartInstall)
		}
		if section := j.lockedVersions(p.graph("")); section != nil {
			j.prefetchLocked(p)
			continue
		}
		s := j.newScout(p)
		for _, reference := range p.target.Dependencies {
			if !reference.Range.IsZero() {
				j.Packages.Prefetch(reference.ID, reference.Range, s.descend)
			}
		}
	}
}

func (j *job) newScout(p plan) *scout {
	s := &scout{job: j, catalog: j.catalogFor(j.Packages, p.framework), target: p.target}
	if !j.legacy {
		s.prune = p.target.Prune
	}
	if pinsTransitively(j.Project) {
		s.pins = p.target.CentralVersions
	}
	return s
}

func (s *scout) descend(found *supply.Offer) {
	for _, d := range s.catalog.packageLibrary(found).edgesAfter(s.prune).list {
		if pin := s.catalog.pinned(d, s.pins); pin != nil {
			d = pin
		}
		if s.claim(d) {
			s.catalog.packages.Prefetch(d.ID, d.Range, func(found *supply.Offer) {
				if s.stillLeads(d) {
					s.descend(found)
				}
			})
		}
	}
}

// claim reports whether a dependency asks for more than all before it.
func (s *scout) claim(d *Dependency) bool {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.highest == nil {
		s.prepare()
	}
	if earlier := s.highest[d.name()]; s.settled[d.name()] || earlier != nil && asksAtLeast(earlier.Range, d.Range) {
		return false
	}
	s.highest[d.name()] = d
	return true
}

// prepare is put off because most restores download nothing.
func (s *scout) prepare() {
	s.highest, s.settled = map[name]*Dependency{}, map[name]bool{}
	for _, info := range s.job.closure {
		s.settled[info.name] = true
	}
	for _, reference := range s.target.Dependencies {
		s.settled[s.catalog.symbols.name(reference.ID.Key())] = true
	}
}

func (s *scout) stillLeads(d *Dependency) bool {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return s.highest[d.name()] == d
}
