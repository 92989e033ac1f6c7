package imports

import (
	"math/bits"
	"slices"
	"strings"

	"nugo/assets/internal/plan"
)

// importOrder returns the wanted entries with dependencies before their users.
// It is the reverse of taking, again and again, the alphabetically first library that nothing left depends on.
// Every library takes part, since those in between decide when a wanted one comes free.
func importOrder(entries []*plan.Entry, wanted func(*plan.Entry) bool) []*plan.Entry {
	var order []*plan.Entry
	for _, e := range entries {
		if wanted(e) {
			order = append(order, e)
		}
	}
	if len(order) == 0 {
		return nil
	}
	s := newSorter(entries)
	order = order[:0]
	for range s.entries {
		if e := s.take(); wanted(e) {
			order = append(order, e)
		}
	}
	slices.Reverse(order)
	return order
}

type sorter struct {
	entries []*plan.Entry // by id, the first of each
	places  []int32       // by symbol: one more than the index in entries, or zero
	users   []int32       // how many of the entries that are left depend on each
	free    []uint64      // a bit for each entry that is left and has no users
}

const taken = -1

func newSorter(entries []*plan.Entry) *sorter {
	var highest plan.Symbol
	for _, e := range entries {
		highest = max(highest, e.Symbol)
	}
	s := &sorter{entries: make([]*plan.Entry, 0, len(entries)), places: make([]int32, highest+1)}
	for _, e := range entries {
		if s.places[e.Symbol] == 0 {
			s.entries, s.places[e.Symbol] = append(s.entries, e), 1
		}
	}
	slices.SortFunc(s.entries, func(a, b *plan.Entry) int { return strings.Compare(a.Folded(), b.Folded()) })
	for i, e := range s.entries {
		s.places[e.Symbol] = int32(i) + 1
	}
	s.users, s.free = make([]int32, len(s.entries)), make([]uint64, len(s.entries)/64+1)
	for _, e := range s.entries {
		for _, edge := range e.Edges {
			if i := s.index(edge); i >= 0 {
				s.users[i]++
			}
		}
	}
	for i, users := range s.users {
		if users == 0 {
			s.free[i/64] |= 1 << (i % 64)
		}
	}
	return s
}

func (s *sorter) index(symbol plan.Symbol) int {
	if int(symbol) >= len(s.places) {
		return -1
	}
	return int(s.places[symbol]) - 1
}

func (s *sorter) take() *plan.Entry {
	next := s.next()
	s.users[next] = taken
	s.free[next/64] &^= 1 << (next % 64)
	for _, edge := range s.entries[next].Edges {
		if i := s.index(edge); i >= 0 && s.users[i] != taken {
			if s.users[i]--; s.users[i] == 0 {
				s.free[i/64] |= 1 << (i % 64)
			}
		}
	}
	return s.entries[next]
}

// next finds the first free entry or, in a cycle, the first of those with the fewest users.
func (s *sorter) next() int {
	for i, word := range s.free {
		if word != 0 {
			return i*64 + bits.TrailingZeros64(word)
		}
	}
	best := -1
	for i, users := range s.users {
		if users != taken && (best < 0 || users < s.users[best]) {
			best = i
		}
	}
	return best
}
