package resolve

import (
	"errors"
	"slices"
)

// NuGet walks a package again for each path of equal length, which in a ladder of diamonds doubles with every rung.
// These limit the candidates of one attempt. NuGet needs gigabytes for the second.
const (
	usualCandidates = 20_000
	maxCandidates   = 4_000_000
)

var errTooManyPaths = errors.New("too many paths")

// resolveCurrent runs the resolver that NuGet has used by default since 6.12.
//
// When paths multiply, it walks each package once instead. That gives the same result if no decision looked at a path.
// Otherwise it follows every path after all, unless there are too many for NuGet as well.
func resolveCurrent(w *walk) (*tree, error) {
	f, err := attemptWalk(w, usualCandidates)
	if err == errTooManyPaths {
		if f, err = attemptWalk(w, 0); err == nil && (f.pathsMatter || f.isTroubled()) {
			f, err = attemptWalk(w, maxCandidates)
		}
	}
	if err == errTooManyPaths {
		f, err = attemptWalk(w, 0)
	}
	if err != nil {
		return nil, err
	}
	w.log(f.warnings...)
	return &f.tree, nil
}

// attemptWalk follows every path up to a limit, or merges paths if the limit is 0.
func attemptWalk(w *walk, limit int) (*flattener, error) {
	w.resetTable()
	f := &flattener{chooser: newChooser(w, limit)}
	if err := f.run(); err != nil {
		return nil, err
	}
	f.flatten()
	return f, nil
}

// meetMerged walks a package again only if the path hides less, and then with what both paths hide.
func (c *chooser) meetMerged(held *choice, next *candidate, found *library) {
	c.pathsMatter = c.pathsMatter || found != held.library || next.request != held.request
	if !next.hidden.covers(held.hidden) {
		held.hidden = slices.DeleteFunc(slices.Clone(held.hidden), func(n name) bool { return !next.hidden.has(n) })
		next.hidden = held.hidden
		c.expand(next, held)
	}
}

// isTroubled reports whether a message could depend on the path to a package, as those about cycles do.
func (f *flattener) isTroubled() bool {
	return len(f.tree.unresolved)+len(f.refusals) > 0 || f.hasCycle(f.tree.root)
}

// hasCycle follows the declared edges between the branches that the table holds.
func (w *walk) hasCycle(root *branch) bool {
	finished := map[*branch]bool{}
	var closesCycle func(*branch) bool
	closesCycle = func(b *branch) bool {
		if done, entered := finished[b]; entered || b == nil {
			return b != nil && !done
		}
		finished[b] = false
		found := slices.ContainsFunc(b.edges.list, func(d *Dependency) bool { return closesCycle(w.table.row(d.name()).placed) })
		finished[b] = true
		return found
	}
	return closesCycle(root)
}
