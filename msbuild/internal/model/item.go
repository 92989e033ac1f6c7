package model

import (
	"iter"
	"strings"

	"nugo/msbuild/internal/escape"
)

// Item is an MSBuild item without its type. It is a small value whose parts are immutable, so copying one is cheap
// and a task may keep or share any list of them.
type Item struct {
	// Include is the escaped item spec.
	Include string
	// Metadata is the item's own metadata. Item definitions supply more; Get and All see both.
	Metadata Pairs
	// Origin is nil for an item that a task has just made.
	Origin *Origin
	// Serial tells the items of one running project apart. Only the engine uses it.
	Serial uint32
}

// Origin is what the items that come from one element share.
type Origin struct {
	// ProjectDir is the base of relative specs, and DefiningFile the file that holds the element.
	ProjectDir, DefiningFile string
	// RecursiveDir is the escaped part of the path that ** matched.
	RecursiveDir string
	// Common is more of the items' own metadata, kept once for all. Item.Metadata overrides it.
	Common Pairs
	// Defaults come from item definitions. Their values may still refer to well-known metadata.
	Defaults Pairs
}

// NewItem is .NET's `new TaskItem(spec)` followed by SetMetadata: it takes the spec and the values as already escaped,
// and turns the spec's backslashes into slashes on Unix. The metadata's names must be distinct; the slice is kept.
func NewItem(spec string, metadata ...Pair) Item {
	return Item{Include: FixSlashes(spec), Metadata: metadata}
}

// Spec is ITaskItem.ItemSpec: the unescaped item spec.
func (it Item) Spec() string { return escape.Decode(it.Include) }

// Get is ITaskItem.GetMetadata: the unescaped value of custom or well-known metadata, or "".
func (it Item) Get(name string) string { return escape.Decode(it.Escaped(name)) }

// Escaped is Get without the unescaping.
func (it Item) Escaped(name string) string {
	if value, ok := it.Lookup(name); ok {
		return value
	}
	return it.WellKnown(WellKnownNamed(name))
}

// Lookup returns the escaped value of custom metadata, and whether the item has it at all.
func (it Item) Lookup(name string) (string, bool) {
	if i := it.Metadata.Index(name); i >= 0 {
		return it.Metadata[i].Value, true
	}
	if it.Origin == nil {
		return "", false
	}
	if value, ok := it.Origin.Common.Lookup(name); ok {
		return value, true
	}
	if value, ok := it.Origin.Defaults.Lookup(name); ok {
		return it.expandDefault(value), true
	}
	return "", false
}

// All yields the names and escaped values of the custom metadata, defaults first.
func (it Item) All() iter.Seq2[string, string] {
	return func(yield func(string, string) bool) {
		for _, pair := range it.Custom() {
			if !yield(pair.Name, pair.Value) {
				return
			}
		}
	}
}

// Custom returns all custom metadata, defaults included. It allocates only if the origin supplies some.
func (it Item) Custom() Pairs {
	own := it.Own()
	if it.Origin == nil || len(it.Origin.Defaults) == 0 {
		return own
	}
	all := it.Origin.Defaults.With(own...)
	for i := range it.Origin.Defaults {
		if own.Index(all[i].Name) < 0 {
			all[i].Value = it.expandDefault(all[i].Value)
		}
	}
	return all
}

// Copied is the metadata that goes with an item out of a task: all of it, with well-known metadata in defaults not filled in.
func (it Item) Copied() Pairs { return it.Origin.Defaults.With(it.Own()...) }

// Own returns the custom metadata that does not come from item definitions.
func (it Item) Own() Pairs {
	if it.Origin == nil || len(it.Origin.Common) == 0 {
		return it.Metadata
	}
	return it.Origin.Common.With(it.Metadata...)
}

// With is ITaskItem.SetMetadata on a copy: the value is taken as already escaped.
// In .NET that changes the task's own copy of an input too, never the project's item.
func (it Item) With(name, value string) Item {
	it.Metadata = it.Metadata.With(Pair{name, value})
	return it
}

// expandDefault fills in the %(Filename) and the like that an item definition leaves for each item.
func (it Item) expandDefault(value string) string {
	before, rest, found := strings.Cut(value, "%(")
	if !found {
		return value
	}
	inner, after, closed := strings.Cut(rest, ")")
	kind := WellKnownNamed(strings.TrimSpace(inner[strings.IndexByte(inner, '.')+1:]))
	if !closed || kind == Custom {
		return before + "%(" + it.expandDefault(rest)
	}
	return before + it.WellKnown(kind) + it.expandDefault(after)
}
