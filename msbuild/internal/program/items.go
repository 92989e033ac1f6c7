package program

import (
	"slices"
	"strings"

	"nugo/msbuild/internal/expr"
	"nugo/msbuild/internal/model"
	"nugo/msbuild/internal/syntax"
)

// ItemGroup is an ItemGroup or an ItemDefinitionGroup.
type ItemGroup struct {
	Source    *expr.Source
	Offset    int32
	Condition *expr.Condition
	Elements  []ItemElement
	// types has bit Slot%64 set for each element's type.
	types uint64
}

// MayHold is false if no element has the type, and mostly true only if one has.
func (g *ItemGroup) MayHold(itemType *expr.Symbol) bool { return g.types&typeBit(itemType) != 0 }

func typeBit(itemType *expr.Symbol) uint64 { return 1 << (uint(itemType.Slot) % 64) }

// Operation is what an item element does.
type Operation uint8

// The operations. Within a target, Update changes every item of the type, as does an element with no operation.
const (
	Update Operation = iota
	Include
	Remove
)

// ItemElement is a child of an ItemGroup.
type ItemElement struct {
	Type *expr.Symbol
	// TypeName is the type as this element spells it.
	TypeName  string
	Offset    int32
	Operation Operation
	// Literal says that the spec is one name that needs no expansion and has nothing excluded.
	Literal bool
	// PerItem says that the metadata refers to metadata.
	PerItem   bool
	Condition *expr.Condition
	Spec      expr.Text
	// Constant holds the metadata if none of it needs evaluation; otherwise Metadata does.
	Constant model.Pairs
	Metadata []Metadatum
	// These are nil where absent.
	Exclude, KeepMetadata, RemoveMetadata, MatchOnMetadata *expr.Text
	KeepDuplicates                                         *expr.Condition
	MatchOptions                                           string
	Batching                                               *Batching
}

// Metadatum is metadata given as an attribute or an element.
type Metadatum struct {
	Name      string
	Condition *expr.Condition
	Value     expr.Text
}

func (c *compiler) itemGroup(e *syntax.Element, inTarget bool) *ItemGroup {
	group := &ItemGroup{Source: c.source, Offset: e.Offset, Condition: conditionOf(e), Elements: make([]ItemElement, len(e.Children))}
	for i := range group.Elements {
		item := &group.Elements[i]
		c.item(item, &e.Children[i])
		group.types |= typeBit(item.Type)
		if inTarget {
			item.Batching = c.itemBatching(item, &e.Children[i])
		}
	}
	return group
}

func (c *compiler) item(item *ItemElement, e *syntax.Element) {
	item.Type, item.TypeName, item.Offset = c.symbols.ItemTypes.Intern(e.Name), e.Name, e.Offset
	constant := true
	for i := range e.Attributes {
		if a := &e.Attributes[i]; !item.setAttribute(a) {
			if item.Constant == nil {
				item.Constant = make(model.Pairs, 0, len(e.Attributes)-i+len(e.Children))
			}
			item.Constant = append(item.Constant, model.Pair{Name: a.Name, Value: a.Value})
			constant = constant && expr.IsConstant(a.Value)
		}
	}
	spec := item.Spec.Raw
	item.Literal = item.Exclude == nil && expr.IsConstant(spec) && !strings.ContainsAny(spec, ";*?") && spec == strings.TrimSpace(spec)
	attributes := item.Constant
	for i := 0; i < len(e.Children) && constant; i++ {
		child := &e.Children[i]
		constant = !child.Markup && conditionOf(child) == nil && expr.IsConstant(child.Text) && item.Constant.Index(child.Name) < 0
		item.Constant = append(item.Constant, model.Pair{Name: child.Name, Value: child.Text})
	}
	for i, pair := range attributes {
		constant = constant && attributes.Index(pair.Name) == i
	}
	if item.Constant = slices.Clip(item.Constant); !constant {
		item.setMetadata(attributes, e.Children)
	}
}

// setAttribute returns false for metadata.
func (item *ItemElement) setAttribute(a *syntax.Attribute) bool {
	switch a.Name {
	case "Include":
		item.Operation, item.Spec.Raw = Include, a.Value
	case "Remove":
		item.Operation, item.Spec.Raw = Remove, a.Value
	case "Update":
		item.Operation, item.Spec.Raw = Update, a.Value
	case "Condition":
		item.Condition = expr.NewCondition(a)
	case "Exclude":
		item.Exclude = &expr.Text{Raw: a.Value}
	case "KeepMetadata":
		item.KeepMetadata = &expr.Text{Raw: a.Value}
	case "RemoveMetadata":
		item.RemoveMetadata = &expr.Text{Raw: a.Value}
	case "KeepDuplicates":
		item.KeepDuplicates = expr.NewCondition(a)
	case "MatchOnMetadata":
		item.MatchOnMetadata = &expr.Text{Raw: a.Value}
	case "MatchOnMetadataOptions":
		item.MatchOptions = a.Value
	default:
		return a.Name == "Label"
	}
	return true
}

func (item *ItemElement) setMetadata(attributes model.Pairs, children []syntax.Element) {
	item.Constant, item.Metadata = nil, make([]Metadatum, len(attributes)+len(children))
	var references expr.References
	for i := range item.Metadata {
		m := &item.Metadata[i]
		if i < len(attributes) {
			m.Name, m.Value.Raw = attributes[i].Name, attributes[i].Value
		} else {
			child := &children[i-len(attributes)]
			m.Name, m.Condition, m.Value.Raw, m.Value.Markup = child.Name, conditionOf(child), child.Text, child.Markup
		}
		if strings.Contains(m.Value.Raw, "%(") || m.Condition != nil {
			references.Scan(m.Value.Raw)
			references.Scan(m.Condition.Raw())
		}
	}
	item.PerItem = len(references.Metadata) > 0
}

func (c *compiler) itemBatching(item *ItemElement, e *syntax.Element) *Batching {
	texts := []string{e.Get("Include"), e.Get("Exclude"), e.Get("Remove"), item.Condition.Raw()}
	for i := range item.Metadata {
		texts = append(texts, item.Metadata[i].Value.Raw, item.Metadata[i].Condition.Raw())
	}
	return c.batching(e.Name, texts...)
}
