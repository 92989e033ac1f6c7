package eval

import (
	"slices"

	"nugo/internal/ordinal"
	"nugo/msbuild/internal/expr"
	"nugo/msbuild/internal/model"
	"nugo/msbuild/internal/program"
	"nugo/msbuild/internal/wildcard"
)

func (p *Project) include(element *program.ItemElement) (items []model.Item) {
	x := &p.x
	specs := x.WithoutItems(&element.Spec)
	var excludes []string
	var excluded *wildcard.Set
	if element.Exclude != nil && specs != "" {
		excludes, excluded = slices.Collect(expr.Split(x.String(element.Exclude))), &wildcard.Set{Dir: p.File.Dir}
		for _, spec := range excludes {
			excluded.Add(spec)
		}
	}
	maker := Maker{Base: p.Origin(element.Type, x.Source)}
	keep := func(item model.Item) {
		if excluded == nil || !excluded.Matches(item.Spec()) {
			items = append(items, item)
		}
	}
	for spec := range expr.Split(specs) {
		if referenced, itemType := x.Vector(spec); itemType != "" {
			items = slices.Grow(items, len(referenced))
			for _, item := range referenced {
				keep(maker.Copy(item))
			}
		} else if pattern := wildcard.Parse(spec); pattern != nil {
			items = maker.AppendFiles(x, items, pattern, excludes)
		} else {
			keep(maker.New(spec))
		}
		if len(items) > expr.MaxItems {
			break
		}
	}
	p.decorate(element, items, nil)
	return items
}

// referencedList is what one item reference in an Update or Remove stands for.
type referencedList struct {
	itemType string
	items    []model.Item
}

// selection is the spec of an Update or Remove.
type selection struct {
	// all says that the spec is just the element's own type.
	all        bool
	specs      wildcard.Set
	referenced []referencedList
}

func (p *Project) selectItems(element *program.ItemElement) *selection {
	x := &p.x
	s := &selection{specs: wildcard.Set{Dir: p.File.Dir}}
	specs := slices.Collect(expr.Split(x.WithoutItems(&element.Spec)))
	if s.all = len(specs) == 1 && expr.IsWholeList(specs[0], element.Type.Name); s.all {
		return s
	}
	for _, spec := range specs {
		items, itemType := x.Vector(spec)
		if itemType == "" {
			s.specs.Add(spec)
			continue
		}
		s.referenced = append(s.referenced, referencedList{itemType, items})
		for _, item := range items {
			s.specs.Add(item.Include)
		}
	}
	return s
}

func (s *selection) matches(item model.Item) bool { return s.all || s.specs.Matches(item.Spec()) }

func (p *Project) remove(list *itemList, element *program.ItemElement) {
	if len(list.items) == 0 {
		return
	}
	matches := MetadataMatcher(&p.x, element)
	if matches == nil {
		matches = p.selectItems(element).matches
	}
	first := slices.IndexFunc(list.items, matches)
	if first < 0 {
		return
	}
	next := version{slices.Clone(list.items[:first]), slices.Clone(list.added[:first])}
	for i := first + 1; i < len(list.items); i++ {
		if !matches(list.items[i]) {
			next.items, next.added = append(next.items, list.items[i]), append(next.added, list.added[i])
		}
	}
	p.replace(list, next)
}

func (p *Project) update(list *itemList, element *program.ItemElement) {
	if len(list.items) == 0 && p.x.Source.FromSDK {
		return
	}
	selected := p.selectItems(element)
	var indexes []int
	var chosen []model.Item
	for i, item := range list.items {
		if selected.matches(item) {
			indexes, chosen = append(indexes, i), append(chosen, item)
		}
	}
	if p.decorate(element, chosen, selected.referenced); chosen == nil {
		return
	}
	next := version{slices.Clone(list.items), slices.Clip(list.added)}
	for i, index := range indexes {
		next.items[index] = chosen[i]
	}
	p.replace(list, next)
}

// decorate gives items an element's metadata.
func (p *Project) decorate(element *program.ItemElement, items []model.Item, referenced []referencedList) {
	x := &p.x
	if element.PerItem {
		view := &itemView{itemType: element.Type.Name, dir: p.File.Dir, referenced: referenced}
		x.Metadata = view
		for i := range items {
			view.item = items[i]
			for j := range element.Metadata {
				if m := &element.Metadata[j]; x.Test(m.Condition, p.File.Dir) {
					view.item = view.item.With(m.Name, p.metadataValue(m))
				}
			}
			items[i] = view.item
		}
		x.Metadata = nil
		return
	}
	shared := element.Constant
	// Without items only a mistake could show, which the SDK does not make.
	if len(element.Metadata) > 0 && (len(items) > 0 || !x.Source.FromSDK) {
		shared = make(model.Pairs, 0, len(element.Metadata))
		for j := range element.Metadata {
			if m := &element.Metadata[j]; x.Test(m.Condition, p.File.Dir) {
				pair := model.Pair{Name: m.Name, Value: p.metadataValue(m)}
				if shared.Index(m.Name) < 0 {
					shared = append(shared, pair)
				} else {
					shared = shared.With(pair)
				}
			}
		}
	}
	AddMetadata(items, shared)
}

// metadataValue gives a path a second chance to be recognised, this time beside the file that holds it.
func (p *Project) metadataValue(m *program.Metadatum) string {
	return p.x.AdjustSlashes(p.x.String(&m.Value), p.x.Source.Dir)
}

// itemView is the metadata that an element sees while it decorates one item.
type itemView struct {
	item          model.Item
	itemType, dir string
	referenced    []referencedList
}

// Metadata of another type comes from the last item of that type through which an Update chose this one.
func (v *itemView) Metadata(itemType, name string) (string, bool) {
	if itemType == "" || ordinal.EqualFold(itemType, v.itemType) {
		return v.item.Escaped(name), true
	}
	for _, list := range slices.Backward(v.referenced) {
		for i := len(list.items) - 1; i >= 0 && ordinal.EqualFold(list.itemType, itemType); i-- {
			one := wildcard.Set{Dir: v.dir}
			if one.Add(list.items[i].Include); one.Matches(v.item.Spec()) {
				return list.items[i].Escaped(name), true
			}
		}
	}
	return "", true
}
