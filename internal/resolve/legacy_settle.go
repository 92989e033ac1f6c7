package resolve

import (
	"slices"

	"nugo/internal/version"
)

// settler is the second half of the legacy resolver. In rounds, it accepts the highest version of each id whose place
// does not hang on a dispute that is still open, and rejects the others with all beneath them.
type settler struct {
	table *table
	tree  tree
	// all are the branches, breadth first, so each follows its parent.
	all  []*branch
	pins []*branch
	// changed says that the present round has given a verdict.
	changed bool
}

// rivalry is what one round knows about the branches of an id that are not rejected.
type rivalry struct {
	first   *branch
	highest version.Version
	// disputed means that they differ, and uncertain that one lies beneath a disputed id.
	disputed, uncertain bool
}

const maxRounds = 999

func settle(root *branch, table *table) *tree {
	s := settler{table: table, tree: tree{root: root}, all: breadthFirst(root, nil), changed: true}
	s.pins = slices.DeleteFunc(slices.Clone(root.children), func(b *branch) bool { return !b.pinned })
	isUndecided := func(b *branch) bool { return b.verdict == undecided }
	for round := 0; round < maxRounds && s.changed && slices.ContainsFunc(s.all, isUndecided); round++ {
		s.changed = false
		s.rejectOrphans()
		s.findRivals()
		s.markUncertain()
		s.markUncertainPins()
		s.decide()
	}
	for _, b := range s.all {
		s.examineCuts(b)
		s.findConflicts(b)
		s.collect(b)
	}
	return &s.tree
}

// breadthFirst lists the branches from top down, leaving out those, and all beneath them, that enter refuses.
func breadthFirst(top *branch, enter func(*branch) bool) []*branch {
	order := []*branch{top}
	for i := 0; i < len(order); i++ {
		if enter == nil || enter(order[i]) {
			order = append(order, order[i].children...)
		}
	}
	return order
}

func (s *settler) rivalsOf(b *branch) *rivalry { return &s.table.row(b.via.name()).rivals }

func (s *settler) give(b *branch, v verdict) {
	s.changed = s.changed || b.verdict != v
	b.verdict = v
}

// rejectOrphans rejects what lies beneath a rejected branch, and each pin whose users are all rejected.
func (s *settler) rejectOrphans() {
	for _, b := range s.all[1:] {
		if b.parent.verdict == rejected {
			s.give(b, rejected)
		}
	}
	stands := func(b *branch) bool { return b.verdict != rejected }
	for again := true; again; {
		again = false
		for _, pin := range s.pins {
			if pin.verdict == undecided && !slices.ContainsFunc(pin.users, stands) {
				again = true
				for _, b := range breadthFirst(pin, nil) {
					s.give(b, rejected)
				}
			}
		}
	}
}

func (s *settler) findRivals() {
	for _, b := range s.all {
		*s.rivalsOf(b) = rivalry{}
	}
	for _, b := range s.all {
		if b.verdict == rejected {
			continue
		}
		r := s.rivalsOf(b)
		if r.first == nil {
			r.first = b
		}
		r.disputed = r.disputed || !sameNode(r.first, b)
		if r.highest.Less(b.library.Version) {
			r.highest = b.library.Version
		}
	}
}

func sameNode(a, b *branch) bool { return a.pinned == b.pinned && a.library.sameRelease(b.library) }

func (s *settler) markUncertain() {
	for _, b := range s.all {
		if b.verdict == rejected {
			continue
		}
		r, beneathDispute := s.rivalsOf(b), b.parent != nil && b.parent.doubtful
		r.uncertain = r.uncertain || beneathDispute
		b.doubtful = beneathDispute || r.disputed
	}
}

// markUncertainPins: a pin with no user that is sure to stay is uncertain, and so is all beneath it.
func (s *settler) markUncertainPins() {
	isSure := func(b *branch) bool {
		return b.verdict != rejected && !s.rivalsOf(b).disputed && !s.rivalsOf(b).uncertain
	}
	mark := func(b *branch) (fresh bool) {
		r := s.rivalsOf(b)
		fresh, r.uncertain = !r.uncertain, true
		return fresh
	}
	for again := true; again; {
		again = false
		for _, pin := range s.pins {
			if pin.verdict == undecided && !s.rivalsOf(pin).uncertain && !slices.ContainsFunc(pin.users, isSure) {
				again = true
				breadthFirst(pin, mark)
			}
		}
	}
}

// decide is "cousin dependencies": of the versions that an id resolved to, the highest wins.
func (s *settler) decide() {
	for _, b := range s.all {
		r := s.table.row(b.via.name())
		b.open = (b.parent == nil || b.parent.open) && !r.rivals.uncertain
		if b.open && b.verdict == undecided {
			if b.library.Version.Less(r.rivals.highest) {
				s.give(b, rejected)
			} else {
				s.give(b, accepted)
				r.accepted = b
			}
		}
		b.open = b.open && b.verdict == accepted
	}
}

func (s *settler) examineCuts(b *branch) {
	for _, cut := range b.cut {
		if cut.isCycle {
			s.tree.cycles = append(s.tree.cycles, &branch{via: cut.edge, parent: b})
		} else if winner := lowerRival(b, cut.edge); winner != nil && winner.verdict == accepted && isAcceptedToRoot(b) {
			s.tree.downgrades = append(s.tree.downgrades, downgrade{&branch{via: cut.edge, parent: b}, winner})
		}
	}
}

// lowerRival returns the branch that holds an edge's id below what it asks for. The one nearest to the root decides.
func lowerRival(owner *branch, d *Dependency) (rival *branch) {
	for ancestor := owner; ancestor != nil; ancestor = ancestor.parent {
		for _, side := range ancestor.children {
			switch {
			case side.via.name() != d.name():
			case side.via.Range.IsZero() || asksAtLeast(side.via.Range, d.Range):
				rival = nil
			case side.library.Version.IsZero() || !d.Range.Satisfies(side.library.Version):
				rival = side
			}
		}
	}
	return rival
}

func isAcceptedToRoot(b *branch) bool {
	for b != nil && b.verdict == accepted {
		b = b.parent
	}
	return b == nil
}

func (s *settler) findConflicts(b *branch) {
	if b.verdict != accepted {
		return
	}
	for _, child := range b.children {
		winner := s.table.row(child.via.name()).accepted
		if winner != nil && winner != child && winner.library.Kind == Package && child.via.takesPackage() &&
			!child.via.Range.Satisfies(winner.library.Version) {
			s.tree.conflicts = append(s.tree.conflicts, conflict{winner, child})
		}
	}
}

// collect files a branch in the result. Even a rejected one is reported if it missed its lower bound.
func (s *settler) collect(b *branch) {
	s.tree.noteIfInexact(b)
	if b.verdict == undecided {
		s.tree.deadlocks = append(s.tree.deadlocks, b)
	}
	switch r := s.table.row(b.via.name()); {
	case b.verdict == rejected:
	case b.library.Kind == Unresolved:
		if !b.via.Range.IsZero() {
			s.tree.noteUnresolved(b.via)
		}
	case !slices.ContainsFunc(r.kept, func(kept *branch) bool { return sameNode(kept, b) }):
		r.kept = append(r.kept, b)
		s.tree.nodes = append(s.tree.nodes, b)
	}
}
