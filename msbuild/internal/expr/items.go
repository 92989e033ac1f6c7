package expr

import (
	"slices"
	"strings"

	"nugo/msbuild/internal/model"
)

// CheckMetadata refuses the time stamps of files, which no record of inputs can follow.
func (x *Expander) CheckMetadata(name string) {
	if model.WellKnownNamed(name) == model.FileTime {
		x.Failf("the file time %%(%s)", name)
	}
}

// ExpandItems is the last stage of String: it replaces item references in expanded text, and adjusts its slashes.
func (x *Expander) ExpandItems(text string) string {
	if x.Items != nil {
		first := len(x.pieces)
		for v, start := findVector(text); start >= 0; v, start = findVector(text) {
			joined := joinEntries(x.entries(v), v)
			x.pieces, text = append(x.pieces, text[:start], joined), text[start+v.length:]
		}
		text = x.joinFrom(first, text)
	}
	return x.AdjustSlashes(text, x.WorkDir)
}

func joinEntries(entries []entry, v vector) string {
	separator := ";"
	if v.joined {
		separator = v.separator
	}
	if len(entries) == 1 {
		return entries[0].value
	}
	var joined strings.Builder
	for i, e := range entries {
		if i > 0 {
			joined.WriteString(separator)
		}
		if joined.WriteString(e.value); joined.Len() > maxText {
			break
		}
	}
	return joined.String()
}

func (x *Expander) itemsOf(itemType string) []model.Item {
	if x.err != nil {
		return nil
	}
	items, err := x.Items.Items(x.Symbols.ItemTypes.Intern(itemType))
	x.Fail(err)
	return items
}

// Vector evaluates one part of a list if it is an item reference, and returns the type that it names.
// The items may be the project's own, so the caller must not change them.
func (x *Expander) Vector(part string) (items []model.Item, itemType string) {
	if x.Items == nil {
		return nil, ""
	}
	v, start := findVector(part)
	switch {
	case start < 0:
		return nil, ""
	case v.length != len(part):
		x.Failf("an item list is joined to other text in %q", part)
	case v.joined:
		if text := joinEntries(x.entries(v), v); text != "" {
			items = []model.Item{model.NewItem(text)}
		}
	case len(v.steps) == 0:
		items = slices.Clip(x.itemsOf(v.itemType))
	default:
		for _, e := range x.entries(v) {
			if e.value != "" {
				items = append(items, e.item())
			}
		}
	}
	return items, v.itemType
}

// List expands text into items, as for a task's parameter. Wildcards stay as they are. The caller must not change the result.
func (x *Expander) List(t *Text) []model.Item {
	var list []model.Item
	var origin *model.Origin
	for part := range Split(x.WithoutItems(t)) {
		items, itemType := x.Vector(part)
		if itemType == "" {
			items = []model.Item{model.NewItem(part)}
		}
		// Items without an origin are new ones, which nobody else holds.
		for i := 0; i < len(items) && items[i].Origin == nil; i++ {
			if origin == nil {
				origin = &model.Origin{ProjectDir: x.ProjectDir, DefiningFile: x.Source.Path}
			}
			items[i].Origin = origin
		}
		if list == nil {
			list = items
		} else if list = append(list, items...); len(list) > MaxItems {
			x.Failf("a list has more than %d items", MaxItems)
			return nil
		}
	}
	return list
}
