package resolve

import (
	"slices"

	"nugo/internal/spec"
)

// index notes in the table which node has each id.
func (w *walk) index(t *tree) {
	for _, b := range t.nodes {
		r := w.table.row(b.via.name())
		if r.listed == nil {
			r.listed = b
		}
		if b.library.Kind != Unresolved && (r.usable == nil || b.library.Kind == Project && r.usable.library.Kind == Package) {
			r.usable = b
		}
	}
}

type flow struct {
	to     *branch
	assets spec.Assets
}

// spreadFlags finds each id's assets: the union, over all paths, of what every edge on the path lets through.
func (w *walk) spreadFlags(t *tree) {
	queue := w.table.flows[:0]
	for _, b := range t.root.children {
		if !b.pinned && w.table.row(b.via.name()).usable != nil {
			queue = append(queue, flow{b, firstNamed(t.root.edges.list, b.via.name()).Include})
		}
	}
	for i := 0; i < len(queue); i++ {
		next := queue[i]
		r := w.table.row(next.to.via.name())
		if r.reached && r.include.Has(next.assets) {
			continue
		}
		r.reached, r.include = true, r.include|next.assets
		for _, d := range next.to.edges.list {
			child, assets := w.table.row(d.name()), next.assets&d.Include&^d.Private
			if child.usable != nil && !d.isPrivate() && !(child.reached && child.include.Has(assets)) {
				queue = append(queue, flow{child.usable, assets})
			}
		}
	}
	w.table.flows = queue
	w.overrideFlags()
}

// overrideFlags gives the project's own references the last word.
func (w *walk) overrideFlags() {
	if target := targetByFramework(w.Project, w.graph.Framework); target != nil {
		for _, reference := range target.Dependencies {
			r := w.table.row(w.catalog.symbols.name(reference.ID.Key()))
			r.reached, r.include = true, reference.Include
			if isPrunable(reference.ID, reference.Range, target.Prune) {
				r.include = spec.NoAssets
			}
		}
	}
}

func (r *row) assets() spec.Assets {
	if !r.reached {
		return spec.AllAssets &^ spec.ContentFiles
	}
	return r.include
}

// listPins returns the pinned packages that flow to the project's consumers.
func (w *walk) listPins(t *tree) (pins []Pin) {
	target := targetByFramework(w.Project, w.graph.Framework)
	if !pinsTransitively(w.Project) || w.graph.Runtime != "" || target == nil {
		return nil
	}
	pinned := slices.DeleteFunc(slices.Clone(t.root.children), func(b *branch) bool { return !b.pinned })
	spreadPrivacy(t.root, pinned)
	for _, b := range pinned {
		central, listed := target.CentralVersions.Find(b.library.ID.Key())
		if !listed || b.library.Kind == Unresolved || b.verdict != accepted || b.flows == spec.NoAssets {
			continue
		}
		if r := w.table.row(b.via.name()); r.reached {
			pins = append(pins, Pin{ID: central.ID, Range: central.Range, Include: r.include, Private: spec.AllAssets &^ b.flows})
		} else {
			w.result.Validation = append(w.result.Validation, lostPinMessage(central.ID, b.library))
		}
	}
	return pins
}

// spreadPrivacy makes a pin as private as the least private of the root's references that lead to it.
func spreadPrivacy(root *branch, pinned []*branch) {
	for _, b := range root.children {
		if !b.pinned {
			b.flows = spec.AllAssets &^ firstNamed(root.edges.list, b.via.name()).Private
		}
	}
	for again := true; again; {
		again = false
		for _, pin := range pinned {
			for _, user := range pin.users {
				for user.parent != root && user.parent != nil {
					user = user.parent
				}
				again = again || !pin.flows.Has(user.flows)
				pin.flows |= user.flows
			}
		}
	}
}
