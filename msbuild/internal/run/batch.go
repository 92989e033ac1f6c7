package run

import (
	"slices"
	"unicode/utf8"

	"nugo/internal/ordinal"
	"nugo/msbuild/internal/expr"
	"nugo/msbuild/internal/model"
	"nugo/msbuild/internal/program"
)

// batch is the items that agree on the metadata that an element mentions.
type batch struct {
	plan   *program.Batching
	values []string       // for each of plan.Metadata
	items  [][]model.Item // for each of plan.Types
}

// Metadata makes a batch an expr.MetadataSource. Outside batches, which nil stands for, all metadata is empty.
func (b *batch) Metadata(itemType, name string) (string, bool) {
	value, _ := b.lookup(itemType, name)
	return value, true
}

func (b *batch) lookup(itemType, name string) (string, bool) {
	if b != nil {
		if i := slices.IndexFunc(b.plan.Metadata, expr.MetadataReference{ItemType: itemType, Name: name}.Same); i >= 0 {
			return b.values[i], true
		}
	}
	return "", false
}

// divide returns the batches in the order of their first items; none if there is no plan or no item.
func (s *state) divide(plan *program.Batching) []batch {
	if plan == nil {
		return nil
	}
	if len(plan.Types) == 0 {
		s.x.Failf("%%(%s) has no item type", plan.Metadata[0].Name)
	}
	var batches []batch
	var key []byte
	indexes := map[string]int{}
	values := make([]string, len(plan.Metadata))
	for t, itemType := range plan.Types {
		items := s.visible(itemType)
		for i := range items {
			key = key[:0]
			for m := range values {
				values[m] = s.batchValue(&items[i], itemType, plan.Owners[m], plan.Metadata[m].Name)
				key = append(appendFolded(key, values[m]), 0)
			}
			index, known := indexes[string(key)]
			if !known {
				index, indexes[string(key)] = len(batches), len(batches)
				batches = append(batches, batch{plan, slices.Clone(values), make([][]model.Item, len(plan.Types))})
			}
			members := &batches[index].items[t]
			*members = appendShared(*members, items[i:i+1])
		}
	}
	return batches
}

func (s *state) batchValue(item *model.Item, itemType, owner *expr.Symbol, name string) string {
	if owner != nil && owner != itemType {
		return ""
	}
	if value, ok := item.Lookup(name); ok {
		return value
	}
	kind := model.WellKnownNamed(name)
	if kind == model.Custom && owner == nil {
		s.x.Failf("item %q of type %s has no value for the unqualified %%(%s)", item.Spec(), itemType.Name, name)
	}
	s.x.CheckMetadata(name)
	return item.WellKnown(kind)
}

func appendFolded(key []byte, text string) []byte {
	for i := range len(text) {
		c := text[i]
		if c >= utf8.RuneSelf {
			return append(key, ordinal.Upper(text[i:])...)
		}
		if 'a' <= c && c <= 'z' {
			c -= 'a' - 'A'
		}
		key = append(key, c)
	}
	return key
}

// eachBatch runs one element for each of its batches until one returns false. The changes that a batch appends are made after the last.
func (s *state) eachBatch(plan *program.Batching, run func(changes []change) ([]change, bool)) bool {
	batches := s.divide(plan)
	// The buffer is taken, not borrowed, because a task may run other elements of this project.
	changes, ok := s.spare[:0], true
	s.spare = nil
	for i := 0; i < max(len(batches), 1) && ok && s.x.Err() == nil; i++ {
		if s.batch = nil; i < len(batches) {
			s.batch = &batches[i]
		}
		s.x.Metadata = s.batch
		changes, ok = run(changes)
	}
	s.batch, s.x.Metadata = nil, nil
	s.applyAll(coalesce(changes))
	s.spare = changes
	return ok
}

// coalesce merges neighbouring removals from one list, each of which would copy it.
func coalesce(changes []change) []change {
	merged := changes[:0]
	for _, c := range changes {
		if last := len(merged) - 1; last >= 0 && c.kind == removeItems && merged[last].kind == removeItems && merged[last].symbol == c.symbol {
			merged[last].items = append(merged[last].items, c.items...)
		} else {
			c.items = slices.Clip(c.items)
			merged = append(merged, c)
		}
	}
	return merged
}
