package eval

import (
	"nugo/internal/ordinal"
	"nugo/msbuild/internal/expr"
	"nugo/msbuild/internal/model"
	"nugo/msbuild/internal/program"
)

// definition is the default metadata of one item type, while it is being collected.
type definition struct {
	x        *expr.Expander
	itemType string
	pairs    model.Pairs
	testing  bool
}

// Metadata leaves well-known metadata for each item to fill in.
func (d *definition) Metadata(itemType, name string) (string, bool) {
	if model.WellKnownNamed(name) != model.Custom {
		if d.testing {
			d.x.Failf("%%(%s) in the condition of an item definition", name)
		}
		return "", false
	}
	if itemType != "" && !ordinal.EqualFold(itemType, d.itemType) {
		return "", true
	}
	value, _ := d.pairs.Lookup(name)
	return value, true
}

// define evaluates the item definitions of a type.
func (p *Project) define(itemType *expr.Symbol) model.Pairs {
	x := &p.x
	source, offset, items, metadata := x.Source, x.Offset, x.Items, x.Metadata
	var d *definition
	for _, group := range p.definitions {
		for i := 0; i < len(group.Elements) && group.MayHold(itemType); i++ {
			element := &group.Elements[i]
			if element.Type != itemType {
				continue
			}
			x.Source, x.Offset, x.Items, x.Metadata = group.Source, group.Offset, nil, nil
			if !x.Test(group.Condition, p.File.Dir) {
				break
			}
			if d == nil {
				d = &definition{x: x, itemType: itemType.Name}
			}
			x.Offset, x.Metadata = element.Offset, d
			d.add(element)
		}
	}
	x.Source, x.Offset, x.Items, x.Metadata = source, offset, items, metadata
	if d == nil {
		return nil
	}
	return d.pairs
}

func (d *definition) add(element *program.ItemElement) {
	if !d.test(element.Condition) {
		return
	}
	d.pairs = d.pairs.With(element.Constant...)
	for i := range element.Metadata {
		if m := &element.Metadata[i]; d.test(m.Condition) {
			d.pairs = d.pairs.With(model.Pair{Name: m.Name, Value: d.x.String(&m.Value)})
		}
	}
}

func (d *definition) test(condition *expr.Condition) bool {
	d.testing = true
	holds := d.x.Test(condition, d.x.ProjectDir)
	d.testing = false
	return holds
}
