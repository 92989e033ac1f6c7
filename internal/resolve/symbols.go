package resolve

import (
	"slices"
	"sync"
	"sync/atomic"

	"nugo/internal/pkgid"
	"nugo/internal/spec"
	"nugo/internal/version"
)

// name stands for an id in any case. Names are small numbers, so that they index slices.
type name int32

// request is an id with a range. Equal requests are one pointer, and paths through a graph are lists of them.
// A request for a project alone differs from one that a package may satisfy.
type request struct {
	name     name
	versions version.RangeKey
	forKind  Kind
}

// symbols interns a run's names and requests. Their numbers depend on scheduling, so nothing is ever ordered by them.
type symbols struct {
	mutex    sync.Mutex
	names    map[pkgid.Key]name
	requests map[request]*request
}

func (s *symbols) name(id pkgid.Key) name {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	n, known := s.names[id]
	if !known {
		n = name(len(s.names))
		s.names[id] = n
	}
	return n
}

// dependency makes an edge with the default flags.
func (s *symbols) dependency(id pkgid.ID, versions version.Range, accepts Accepts) *Dependency {
	key := request{name: s.name(id.Key()), versions: versions.Key()}
	if accepts == ProjectOnly {
		key.forKind = Project
	}
	s.mutex.Lock()
	defer s.mutex.Unlock()
	interned := s.requests[key]
	if interned == nil {
		interned = new(key)
		s.requests[key] = interned
	}
	return &Dependency{ID: id, Range: versions, Accepts: accepts, Include: spec.AllAssets, Private: spec.DefaultPrivate, request: interned}
}

func (d *Dependency) name() name         { return d.request.name }
func (d *Dependency) takesPackage() bool { return d.Accepts&PackageOnly != 0 }
func (d *Dependency) isPrivate() bool    { return d.Private == spec.AllAssets }

// nameSet is sorted and immutable.
type nameSet []name

func (s nameSet) has(n name) bool {
	_, found := slices.BinarySearch(s, n)
	return found
}

func (s nameSet) covers(other nameSet) bool {
	return len(s) >= len(other) && !slices.ContainsFunc(other, func(n name) bool { return !s.has(n) })
}

func (s nameSet) union(other nameSet) nameSet {
	if s.covers(other) {
		return s
	}
	if other.covers(s) {
		return other
	}
	all := slices.Concat(s, other)
	slices.Sort(all)
	return slices.Compact(all)
}

// lastUse remembers a value for the last list of ranges that asked for it. Most of a solution's targets share their lists.
type lastUse[T any] struct {
	last atomic.Pointer[listValue[T]]
}

type listValue[T any] struct {
	list  *spec.RangeList
	value T
}

func (u *lastUse[T]) get(list *spec.RangeList, compute func() T) T {
	last := u.last.Load()
	if last == nil || last.list != list {
		last = &listValue[T]{list, compute()}
		u.last.Store(last)
	}
	return last.value
}
