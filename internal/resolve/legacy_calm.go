package resolve

import "slices"

// calmTree visits each library once. That is the legacy resolver's result if all requests for an id agree,
// nothing is pinned or hidden, and there is no cycle. Otherwise it returns nil.
func calmTree(w *walk) (*tree, error) {
	w.resetTable()
	root := &branch{via: w.root, library: w.projectFor(w.root), verdict: accepted}
	t := &tree{root: root, nodes: []*branch{root}}
	w.table.row(w.root.name()).placed = root
	var hidden nameSet
	for i := 0; i < len(t.nodes); i++ {
		b := t.nodes[i]
		if b.edges = b.library.declared.with(w.runtime.added(b.via.name())); b != root {
			hidden = hidden.union(b.edges.private)
		}
		for _, d := range b.edges.stated {
			if b != root && d.isPrivate() {
				continue
			}
			if calm, err := w.placeCalmly(t, b, d); !calm {
				return nil, err
			}
		}
	}
	isHidden := func(b *branch) bool { return b.parent != root && hidden.has(b.via.name()) }
	isPinned := func(d *Dependency) bool { return d.centralOnly && w.table.row(d.name()).placed != nil }
	if slices.ContainsFunc(t.nodes, isHidden) || slices.ContainsFunc(root.edges.list, isPinned) || w.hasCycle(root) {
		return nil, nil
	}
	return t, nil
}

func (w *walk) placeCalmly(t *tree, parent *branch, d *Dependency) (calm bool, err error) {
	r := w.table.row(d.name())
	if d.Range.IsZero() || w.runtime.redirect(d) != d {
		return false, nil
	}
	if r.placed != nil && r.placed.parent == t.root && r.placed.via.Accepts&d.Accepts != 0 {
		return asksAtLeast(r.placed.via.Range, d.Range), nil
	}
	found, err := w.find(d)
	if err != nil || found.Kind == Unresolved || found.Kind == Package && (d.Range.IsFloating() || !d.Range.Min().Equal(found.Version)) {
		return false, err
	}
	if r.placed == nil {
		r.placed = &branch{via: d, library: found, parent: parent, verdict: accepted}
		t.nodes, parent.children = append(t.nodes, r.placed), append(parent.children, r.placed)
	}
	return r.placed.library == found, nil
}
