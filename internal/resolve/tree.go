package resolve

import "nugo/internal/spec"

// branch is a place in a dependency tree. Both resolvers produce such a tree, from which flags and messages follow.
type branch struct {
	via *Dependency
	// library is nil for an edge that was not followed.
	library  *library
	edges    *edges
	parent   *branch
	children []*branch
	verdict  verdict

	// A pinned branch hangs from the root; users are the branches that depend on it, and flows is what they let through.
	pinned bool
	users  []*branch
	flows  spec.Assets

	// The legacy resolver's edges that were not followed, and its state within one pass over the tree.
	cut      []cutEdge
	doubtful bool
	open     bool
}

type verdict uint8

const (
	undecided verdict = iota
	accepted
	rejected
)

// tree is a resolver's answer for one graph.
type tree struct {
	root *branch
	// nodes are the libraries that stay, breadth first.
	nodes      []*branch
	unresolved []*Dependency
	// inexact are the branches that got another version than their range's lower bound.
	inexact    []*branch
	cycles     []*branch
	conflicts  []conflict
	downgrades []downgrade
	// deadlocks are the legacy resolver's branches that it could neither accept nor reject.
	deadlocks []*branch
}

type conflict struct{ selected, refused *branch }

type downgrade struct{ from, to *branch }

func (t *tree) noteIfInexact(b *branch) {
	versions := b.via.Range
	if b.library.Kind == Package && !versions.IsFloating() && !(versions.MinInclusive() && versions.Min().Equal(b.library.Version)) {
		t.inexact = append(t.inexact, b)
	}
}

func (t *tree) noteUnresolved(d *Dependency) {
	for _, known := range t.unresolved {
		if known.request == d.request && known.Accepts == d.Accepts {
			return
		}
	}
	t.unresolved = append(t.unresolved, d)
}

// nursery hands out branches from blocks.
type nursery struct {
	block []branch
	count int
}

func (n *nursery) add(b branch) *branch {
	if len(n.block) == cap(n.block) {
		n.block = make([]branch, 0, min(max(n.count, 16), 4096))
	}
	n.count++
	n.block = append(n.block, b)
	return &n.block[len(n.block)-1]
}
