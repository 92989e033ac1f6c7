package spec

import (
	"slices"
	"sync"

	"nugo/internal/jsonout"
	"nugo/internal/once"
	"nugo/internal/pkgid"
	"nugo/internal/version"
)

// RangeEntry is a central version, or a package to prune with its range (,V].
type RangeEntry struct {
	ID    pkgid.ID
	Range version.Range
}

// RangeList maps packages to ranges. These lists are long and mostly alike, so targets with equal lists share one,
// and the pointer can key a cache. A nil list is empty.
type RangeList struct {
	entries []RangeEntry

	indexOnce sync.Once
	index     map[pkgid.Key]int
	rendered  once.Map[layout, []byte]
}

// layout is all that a rendered value's bytes depend on.
type layout struct {
	depth   int
	compact bool
}

// NewRangeList takes over entries, whose ids must be distinct.
func NewRangeList(entries []RangeEntry) *RangeList {
	if len(entries) == 0 {
		return nil
	}
	return &RangeList{entries: entries}
}

// Entries returns the entries in the project's order. The caller must not change them.
func (l *RangeList) Entries() []RangeEntry {
	if l == nil {
		return nil
	}
	return l.entries
}

// Len counts the entries.
func (l *RangeList) Len() int { return len(l.Entries()) }

// Find returns a package's entry.
func (l *RangeList) Find(key pkgid.Key) (RangeEntry, bool) {
	if l == nil {
		return RangeEntry{}, false
	}
	l.indexOnce.Do(func() {
		l.index = make(map[pkgid.Key]int, len(l.entries))
		for i, entry := range l.entries {
			l.index[entry.ID.Key()] = i
		}
	})
	i, found := l.index[key]
	if !found {
		return RangeEntry{}, false
	}
	return l.entries[i], true
}

func (l *RangeList) render(at layout) []byte {
	return l.rendered.Get(at, func() []byte {
		sorted := slices.Clone(l.entries)
		slices.SortFunc(sorted, func(a, b RangeEntry) int { return pkgid.Compare(a.ID, b.ID) })
		w := jsonout.At(at.depth, at.compact)
		w.Buffer = make([]byte, 0, len(sorted)*72)
		w.BeginObject()
		for _, entry := range sorted {
			w.Key(entry.ID.String()).String(entry.Range.Original())
		}
		w.EndObject()
		return w.Buffer
	})
}
