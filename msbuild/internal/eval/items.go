package eval

import (
	"slices"

	"nugo/msbuild/internal/expr"
	"nugo/msbuild/internal/model"
	"nugo/msbuild/internal/program"
)

// placedGroup is an item group whose elements have the positions from start on.
type placedGroup struct {
	*program.ItemGroup
	start           int32
	tested, enabled bool
}

// version is a list of items, and the position of the element that added each.
type version struct {
	items []model.Item
	added []int32
}

// itemList is the evaluation of one item type, as far as it has got.
// An element sees other types as they were at its position, so the list can also look back.
type itemList struct {
	itemType *expr.Symbol
	version
	// replaced holds the list as it was before each element that did more than add to it.
	replaced []replacedVersion
	// group and element say where evaluation goes on.
	group, element int

	defined  bool
	defaults model.Pairs
	origin   *model.Origin
}

type replacedVersion struct {
	version
	at int32
}

// Items returns the evaluated items of a type. The caller must not change them.
func (p *Project) Items(itemType *expr.Symbol) ([]model.Item, error) {
	return (*itemsSoFar)(p).Items(itemType)
}

// itemsSoFar is the project as the item element being evaluated sees it.
type itemsSoFar Project

func (view *itemsSoFar) Items(itemType *expr.Symbol) ([]model.Item, error) {
	p := (*Project)(view)
	x, list := &p.x, p.list(itemType)
	source, offset, metadata, position := x.Source, x.Offset, x.Metadata, p.position
	if p.depth++; p.depth > maxImportDepth {
		x.Failf("item types refer to each other more than %d deep", maxImportDepth)
	}
	x.Metadata = nil
	p.advance(list, position)
	p.depth--
	x.Source, x.Offset, x.Metadata, p.position = source, offset, metadata, position

	then := list.version
	if i := slices.IndexFunc(list.replaced, func(r replacedVersion) bool { return r.at >= position }); i >= 0 {
		then = list.replaced[i].version
	}
	count, _ := slices.BinarySearch(then.added, position)
	return then.items[:count:count], x.Err()
}

func (p *Project) list(itemType *expr.Symbol) *itemList {
	list := p.lists.Get(itemType)
	if list == nil {
		list = &itemList{itemType: itemType}
		p.lists.Set(itemType, list)
	}
	return list
}

// advance applies the type's elements that come before limit.
func (p *Project) advance(list *itemList, limit int32) {
	for ; list.group < len(p.groups); list.group, list.element = list.group+1, 0 {
		group := &p.groups[list.group]
		if !group.MayHold(list.itemType) {
			continue
		}
		for ; list.element < len(group.Elements); list.element++ {
			element, position := &group.Elements[list.element], group.start+int32(list.element)
			if position >= limit || p.x.Err() != nil {
				return
			}
			if element.Type != list.itemType {
				continue
			}
			if !p.isEnabled(group) {
				break
			}
			p.x.At(group.Source, element.Offset)
			if p.position = position; p.x.Test(element.Condition, p.File.Dir) {
				p.apply(list, group.Elements[list.element:])
			}
		}
	}
}

func (p *Project) isEnabled(group *placedGroup) bool {
	if !group.tested {
		p.x.At(group.Source, group.Offset)
		p.position = group.start
		group.enabled = p.x.Test(group.Condition, p.File.Dir)
		group.tested = true
	}
	return group.enabled
}

// apply runs the first of the elements that are left in a group.
func (p *Project) apply(list *itemList, left []program.ItemElement) {
	element := &left[0]
	if element.Operation == program.Include && len(list.items) == cap(list.items) {
		list.reserve(left)
	}
	switch {
	case element.Operation == program.Update:
		p.update(list, element)
	case element.Operation == program.Remove:
		p.remove(list, element)
	case element.Literal:
		item := model.Item{Include: element.Spec.Raw, Origin: p.Origin(list.itemType, p.x.Source)}
		items := [...]model.Item{item}
		p.decorate(element, items[:], nil)
		p.add(list, items[:])
	default:
		p.add(list, p.include(element))
	}
}

// reserve makes room for an item from each element of the list's type.
func (list *itemList) reserve(elements []program.ItemElement) {
	count := 0
	for i := range elements {
		if elements[i].Type == list.itemType {
			count++
		}
	}
	list.items, list.added = slices.Grow(list.items, count), slices.Grow(list.added, count)
}

func (p *Project) add(list *itemList, items []model.Item) {
	for _, item := range items {
		p.serial++
		item.Serial = p.serial
		list.items, list.added = append(list.items, item), append(list.added, p.position)
	}
	if len(list.items) > expr.MaxItems {
		p.x.Failf("a list has more than %d items", expr.MaxItems)
	}
}

func (p *Project) replace(list *itemList, next version) {
	list.replaced = append(list.replaced, replacedVersion{list.version, p.position})
	list.version = next
}

// Origin returns the origin of the new items of a type that a file adds.
func (p *Project) Origin(itemType *expr.Symbol, source *expr.Source) *model.Origin {
	list := p.list(itemType)
	if !list.defined {
		list.defaults, list.defined = p.define(itemType), true
	}
	if list.origin == nil || list.origin.DefiningFile != source.Path {
		list.origin = &model.Origin{ProjectDir: p.File.Dir, DefiningFile: source.Path, Defaults: list.defaults}
	}
	return list.origin
}

// Err returns the first error of the lazy passes.
func (p *Project) Err() error { return p.x.Err() }
