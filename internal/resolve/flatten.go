package resolve

import "slices"

// flattener is the second half of the current resolver: it follows the declared edges through the choices, gives each id
// one place in a tree, and finds cycles, downgrades and conflicts on the way.
type flattener struct {
	*chooser
	tree    tree
	nursery nursery
	// refusals are the first edges that a choice did not satisfy. Such an id gets no place, only stand-ins for later edges.
	refusals []refusal
	standIns map[*request]*branch
	lowered  []lowering
}

type refusal struct {
	chosen *request
	edge   *branch
}

// lowering is a suspected downgrade: it counts if both parents get a place.
type lowering struct {
	edge               *Dependency
	held               *choice
	loser, otherParent *request
	central            bool
}

func (f *flattener) flatten() {
	f.nursery.block = make([]branch, 0, len(f.chosen))
	f.tree.nodes = make([]*branch, 0, len(f.chosen))
	f.tree.root = f.newBranch(f.choiceFor(f.root.name()), nil)
	f.keep(f.tree.root)
	for i := 0; i < len(f.tree.nodes); i++ {
		parent := f.tree.nodes[i]
		owner := f.choiceFor(parent.via.name())
		for _, d := range parent.edges.list {
			f.follow(parent, owner, d)
		}
	}
	f.confirmConflicts()
	f.confirmDowngrades()
	f.linkUsers()
}

func (f *flattener) newBranch(held *choice, parent *branch) *branch {
	return f.nursery.add(branch{via: held.via, library: held.library, edges: held.edges, parent: parent,
		verdict: accepted, pinned: held.pinned && !held.direct})
}

func (f *flattener) keep(b *branch) {
	f.table.row(b.via.name()).placed = b
	f.tree.nodes = append(f.tree.nodes, b)
}

// placeOf returns the branch of a request, or nil.
func (f *flattener) placeOf(r *request) *branch {
	if row := f.table.row(r.name); row.placed != nil && row.choice.request == r {
		return row.placed
	}
	return f.standIns[r]
}

func (f *flattener) follow(parent *branch, owner *choice, d *Dependency) {
	if d.Range.IsZero() {
		return
	}
	if d.name() == parent.via.name() || d.name() == f.root.name() {
		f.noteCycle(parent, d)
		return
	}
	r := f.table.row(d.name())
	switch {
	case r.attempt != f.attempt:
	case !r.visited:
		r.visited = true
		f.visit(parent, owner, d, &r.choice)
	default:
		f.revisit(parent, owner, d, &r.choice)
	}
}

func (f *flattener) noteCycle(parent *branch, d *Dependency) {
	f.tree.cycles = append(f.tree.cycles, &branch{via: d, parent: parent})
}

// visit handles the first edge to an id. It alone is checked for a conflict.
func (f *flattener) visit(parent *branch, owner *choice, d *Dependency, held *choice) {
	lowered := pinsTransitively(f.Project) && !held.direct && !d.isPrivate() && !isImplicitlyAny(d) &&
		!asksAtLeast(held.via.Range, d.Range)
	if lowered {
		f.lowered = append(f.lowered, lowering{edge: d, held: held, loser: owner.request, otherParent: f.root.request, central: true})
	}
	if !lowered && held.library.Kind == Package && !d.isPrivate() && !d.Range.Satisfies(held.library.Version) {
		f.refusals = append(f.refusals, refusal{held.request, wishedFor(d, parent)})
		return
	}
	b := f.newBranch(held, parent)
	if b.pinned {
		b.parent = f.tree.root
	}
	if b.parent == f.tree.root {
		b.parent.children = append(b.parent.children, b)
	}
	f.keep(b)
	f.tree.noteIfInexact(b)
	if held.library.Kind == Unresolved {
		f.tree.noteUnresolved(held.via)
	}
}

// isImplicitlyAny reports whether a dependency states no version at all, as opposed to stating "(, )".
func isImplicitlyAny(d *Dependency) bool { return d.Range.Original() == "(, )" }

// wishedFor makes a branch for what an edge asked for and did not get.
func wishedFor(d *Dependency, parent *branch) *branch {
	return &branch{via: d, parent: parent, library: &library{Library: Library{ID: d.ID, Version: d.Range.Min()}}}
}

func (f *flattener) revisit(parent *branch, owner *choice, d *Dependency, held *choice) {
	asked := f.requestOf(d, owner)
	switch {
	case owner.path.contains(asked):
		f.noteCycle(parent, d)
	case d.request != held.via.request && !asksAtLeast(held.via.Range, d.Range):
		f.suspectDowngrade(owner, d, held)
	case f.isRefused(held.request) && f.standIns[asked] == nil:
		if f.standIns == nil {
			f.standIns = map[*request]*branch{}
		}
		f.standIns[asked] = f.newBranch(held, parent)
	}
}

// requestOf returns what an edge asks for once runtime.json has had its say, which it has only on edges that were queued.
func (f *flattener) requestOf(d *Dependency, owner *choice) *request {
	if slices.Contains(owner.redirected, d) {
		return f.runtime.redirect(d).request
	}
	return d.request
}

func (f *flattener) isRefused(chosen *request) bool {
	return slices.ContainsFunc(f.refusals, func(r refusal) bool { return r.chosen == chosen })
}

// suspectDowngrade records the first edge to an id that asks for more than was chosen, unless it is private,
// got a version that it allows after all, or lies beneath a parent that had asked for still less.
func (f *flattener) suspectDowngrade(owner *choice, d *Dependency, held *choice) {
	got := held.library.Version
	f.pathsMatter = true
	if d.isPrivate() || owner.hidden.has(d.name()) || !got.IsZero() && d.Range.Satisfies(got) ||
		slices.ContainsFunc(f.lowered, func(l lowering) bool { return l.held == held }) || owner.path.firstOf(held.outbid) != nil {
		return
	}
	otherParent := owner.path.firstOf(held.users)
	if otherParent == nil || owner.direct {
		if pinsTransitively(f.Project) && held.direct {
			return
		}
		otherParent = held.path.last
	}
	f.lowered = append(f.lowered, lowering{edge: d, held: held, loser: owner.request, otherParent: otherParent, central: held.pinned})
}

// confirmConflicts reports a refusal only if some later edge asked for just what was chosen.
func (f *flattener) confirmConflicts() {
	for _, r := range f.refusals {
		if selected := f.placeOf(r.chosen); selected != nil {
			f.tree.conflicts = append(f.tree.conflicts, conflict{selected, r.edge})
		}
	}
}

func (f *flattener) confirmDowngrades() {
	for _, l := range f.lowered {
		loser, winner := f.placeOf(l.loser), f.placeOf(l.otherParent)
		if loser == nil || winner == nil {
			continue
		}
		if l.central {
			winner = f.tree.root
		}
		to := &branch{via: l.held.via, library: l.held.library, parent: winner, pinned: l.central}
		f.tree.downgrades = append(f.tree.downgrades, downgrade{wishedFor(l.edge, loser), to})
	}
}

func (f *flattener) linkUsers() {
	for _, b := range f.tree.root.children {
		if !b.pinned {
			continue
		}
		for _, user := range f.choiceFor(b.via.name()).users {
			if place := f.placeOf(user); place != nil {
				b.users = append(b.users, place)
			}
		}
	}
}
