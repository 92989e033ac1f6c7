package eval

import (
	"runtime"
	"slices"
	"strings"

	"nugo/internal/ordinal"
	"nugo/msbuild/internal/escape"
	"nugo/msbuild/internal/expr"
	"nugo/msbuild/internal/model"
	"nugo/msbuild/internal/program"
	"nugo/msbuild/internal/wildcard"
)

// Maker makes the items that one element adds, in evaluation or in a target.
type Maker struct {
	// Base is the origin of a brand-new item.
	Base *model.Origin
	// Neighbouring items mostly share an origin, so the last one derived is kept.
	from, derived *model.Origin
}

// New makes an item from an escaped spec.
func (m *Maker) New(spec string) model.Item {
	return model.Item{Include: model.FixSlashes(spec), Origin: m.Base}
}

// Copy makes an item from one of another type, whose defaults outrank those of the new type.
func (m *Maker) Copy(item model.Item) model.Item {
	if m.derived == nil || item.Origin != m.from {
		m.from, m.derived = item.Origin, m.Base
		if old := item.Origin; old != nil && len(old.Defaults)+len(old.Common)+len(old.RecursiveDir) > 0 {
			origin := *m.Base
			origin.RecursiveDir, origin.Common, origin.Defaults = old.RecursiveDir, old.Common, origin.Defaults.With(old.Defaults...)
			m.derived = &origin
		}
	}
	item.Origin = m.derived
	return item
}

// AppendFiles adds an item for each file that a pattern finds.
func (m *Maker) AppendFiles(x *expr.Expander, items []model.Item, pattern *wildcard.Pattern, excludes []string) []model.Item {
	if x.Err() != nil {
		return items
	}
	files, err := pattern.Expand(x.Calls.Files, x.ProjectDir, excludes)
	x.Fail(err)
	origin := m.Base
	for _, file := range files {
		if folder := escape.Encode(file.RecursiveDir); folder != origin.RecursiveDir {
			next := *m.Base
			next.RecursiveDir, origin = folder, &next
		}
		items = append(items, model.Item{Include: model.FixSlashes(escape.Encode(file.Path)), Origin: origin})
	}
	return items
}

// SetPair sets a name in a list that is not shared yet.
func SetPair(pairs model.Pairs, name, value string) model.Pairs {
	if i := pairs.Index(name); i >= 0 {
		pairs[i].Value = value
		return pairs
	}
	return append(pairs, model.Pair{Name: name, Value: value})
}

// AddMetadata sets the same metadata on each item.
func AddMetadata(items []model.Item, pairs model.Pairs) {
	for i := 0; i < len(items) && len(pairs) > 0; i++ {
		if len(items[i].Metadata) == 0 {
			items[i].Metadata = slices.Clip(pairs)
		} else {
			items[i].Metadata = items[i].Metadata.With(pairs...)
		}
	}
}

// MetadataMatcher returns the test for a Remove with MatchOnMetadata, or nil for any other.
func MetadataMatcher(x *expr.Expander, element *program.ItemElement) func(model.Item) bool {
	if element.MatchOnMetadata == nil {
		return nil
	}
	names := slices.Collect(expr.Split(x.String(element.MatchOnMetadata)))
	if len(names) == 0 {
		return nil
	}
	normalise := matchNormaliser(x, element.MatchOptions)
	key := func(item model.Item) (string, bool) {
		values := make([]string, len(names))
		complete := true
		for i, name := range names {
			x.CheckMetadata(name)
			value := item.Get(name)
			values[i], complete = normalise(value), complete && value != ""
		}
		return strings.Join(values, "\x00"), complete
	}
	wanted := map[string]bool{}
	for spec := range expr.Split(x.WithoutItems(&element.Spec)) {
		items, itemType := x.Vector(spec)
		if itemType == "" || !ordinal.EqualFold(spec, "@("+itemType+")") {
			x.Failf("MatchOnMetadata with %q, which is not a plain item list", spec)
		}
		for _, item := range items {
			values, _ := key(item)
			wanted[values] = true
		}
	}
	return func(item model.Item) bool {
		values, complete := key(item)
		return complete && wanted[values]
	}
}

func matchNormaliser(x *expr.Expander, options string) func(string) string {
	switch options {
	case "CaseInsensitive":
		return ordinal.Upper
	case "PathLike":
		if runtime.GOOS == "linux" {
			return func(value string) string { return wildcard.PathKey(x.WorkDir, value) }
		}
		return func(value string) string { return ordinal.Upper(wildcard.PathKey(x.WorkDir, value)) }
	case "", "CaseSensitive":
	default:
		x.Failf("MatchOnMetadataOptions=%q", options)
	}
	return func(value string) string { return value }
}
