package resolve

import (
	"fmt"
	"slices"
)

// The legacy resolver's tree has a branch for every path, so it can be vast. NuGet needs gigabytes at these limits.
const (
	usualBranches = 100_000
	maxBranches   = 8_000_000
	maxDepth      = 10_000
)

// grower is the first half of the legacy resolver: it follows every path, depth first, and stops at an id that an
// ancestor has, or depends on itself.
type grower struct {
	*walk
	nursery nursery
	limit   int
	// pins are the root's central versions that were met, in that order.
	pins  []*branch
	spare *declaration
}

// declaration is an ancestor's claim to an id. They form a stack for each id, nearest on top.
type declaration struct {
	// edge is nil if the ancestor is that id itself.
	edge    *Dependency
	farther *declaration
}

// cutEdge closes a cycle, or asks for more than a nearer edge does.
type cutEdge struct {
	edge    *Dependency
	isCycle bool
}

// resolveLegacy runs the resolver of NuGet 6.11 and before.
func resolveLegacy(w *walk) (*tree, error) {
	t, err := growTree(w, usualBranches)
	if err != errTooManyPaths {
		return t, err
	}
	if t, err = calmTree(w); t != nil || err != nil {
		return t, err
	}
	if t, err = growTree(w, maxBranches); err == errTooManyPaths {
		err = fmt.Errorf("the dependencies for %s have too many paths for the legacy resolver; do not set RestoreUseLegacyDependencyResolver", w.graph.Name)
	}
	return t, err
}

func growTree(w *walk, limit int) (*tree, error) {
	w.resetTable()
	g := grower{walk: w, limit: limit}
	root := g.nursery.add(branch{via: g.runtime.redirect(g.root)})
	if err := g.grow(root, 0); err != nil {
		return nil, err
	}
	if err := g.growPins(root); err != nil {
		return nil, err
	}
	return settle(root, w.table), nil
}

// growPins hangs each central version that was met from the root. Its own dependencies may meet more.
func (g *grower) growPins(root *branch) error {
	g.declare(root)
	for i := 0; i < len(g.pins); i++ {
		pin := g.pins[i]
		pin.parent = root
		if err := g.grow(pin, 1); err != nil {
			return err
		}
		root.children = append(root.children, pin)
	}
	return nil
}

func (g *grower) grow(b *branch, depth int) (err error) {
	if g.nursery.count > g.limit || depth > maxDepth {
		return errTooManyPaths
	}
	if b.library, err = g.find(b.via); err != nil {
		return err
	}
	b.edges = b.library.declared.with(g.runtime.added(b.via.name()))
	for _, d := range b.edges.list {
		if !d.centralOnly && (b.parent == nil || !d.isPrivate()) {
			g.sprout(b, d)
		}
	}
	if len(b.children) == 0 {
		return nil
	}
	g.declare(b)
	defer g.undeclare(b)
	for _, child := range b.children {
		if err := g.grow(child, depth+1); err != nil {
			return err
		}
	}
	return nil
}

// sprout is "direct dependency wins": an edge becomes a branch only if no ancestor has a claim to its id.
func (g *grower) sprout(b *branch, d *Dependency) {
	claim := g.nearestClaim(d)
	switch {
	case d.name() == b.via.name() || claim != nil && claim.edge == nil:
		b.cut = append(b.cut, cutEdge{d, true})
	case claim == nil:
		child := g.nursery.add(branch{via: g.runtime.redirect(d), parent: b})
		g.prefetch(child.via)
		b.children = append(b.children, child)
	default:
		if claim.edge.centralOnly {
			g.usePin(claim.edge, b)
		}
		if nearer := claim.edge.Range; !nearer.IsZero() && !d.Range.IsZero() && !asksAtLeast(nearer, d.Range) {
			b.cut = append(b.cut, cutEdge{edge: d})
		}
	}
}

func (g *grower) nearestClaim(d *Dependency) *declaration {
	claim := g.table.row(d.name()).nearest
	for claim != nil && claim.edge != nil && claim.edge.Accepts&d.Accepts == 0 {
		claim = claim.farther
	}
	return claim
}

func (g *grower) usePin(central *Dependency, user *branch) {
	r := g.table.row(central.name())
	if r.placed == nil {
		r.placed = g.nursery.add(branch{via: g.runtime.redirect(central), pinned: true})
		g.prefetch(r.placed.via)
		g.pins = append(g.pins, r.placed)
	}
	r.placed.users = append(r.placed.users, user)
}

// declare stakes a branch's claims. Private dependencies make claims too; central versions only at the root.
func (g *grower) declare(b *branch) {
	for _, d := range slices.Backward(b.edges.list) {
		if !d.centralOnly || b.parent == nil {
			g.push(d.name(), d)
		}
	}
	g.push(b.via.name(), nil)
}

func (g *grower) undeclare(b *branch) {
	g.pop(b.via.name())
	for _, d := range b.edges.list {
		if !d.centralOnly || b.parent == nil {
			g.pop(d.name())
		}
	}
}

func (g *grower) push(n name, edge *Dependency) {
	claim := g.spare
	if claim == nil {
		claim = new(declaration)
	}
	r := g.table.row(n)
	g.spare = claim.farther
	*claim = declaration{edge, r.nearest}
	r.nearest = claim
}

func (g *grower) pop(n name) {
	r := g.table.row(n)
	claim := r.nearest
	r.nearest, claim.farther, g.spare = claim.farther, g.spare, claim
}
