package mapping

import (
	"cmp"
	"slices"
	"strings"

	"nugo/internal/config"
	"nugo/internal/feed/web"
	"nugo/internal/pkgid"
)

// Explanation says which sources may serve an id, and why.
type Explanation struct {
	ID pkgid.ID `json:"id"`
	// Mapped is false if there is no mapping at all.
	Mapped bool `json:"mapped"`
	// Pattern is the one that won, or empty.
	Pattern string   `json:"pattern"`
	Sources []Source `json:"sources"`
	// Outranked are the less specific patterns that fit too, the most specific first.
	Outranked []Rule `json:"outranked"`
}

// Source is a source that an id maps to. Its location is empty if no source in use has the name.
type Source struct {
	Name     string `json:"name"`
	Location string `json:"location"`
}

// Rule is one pattern of one source.
type Rule struct {
	Pattern string `json:"pattern"`
	Source  string `json:"source"`
	File    string `json:"file"`
}

// Explain looks an id up. The mapping may be nil.
func Explain(mapping *config.Mapping, sources []*config.Source, id pkgid.ID) Explanation {
	match := mapping.Match(id.String())
	e := Explanation{ID: id, Mapped: mapping != nil, Pattern: match.Pattern, Sources: []Source{}, Outranked: []Rule{}}
	for _, source := range allowed(mapping, sources, id) {
		e.Sources = append(e.Sources, Source{web.Redact(source.Name), web.Redact(source.Location)})
	}
	if mapping == nil {
		return e
	}
	for _, name := range match.Sources {
		if !slices.ContainsFunc(e.Sources, func(s Source) bool { return strings.EqualFold(s.Name, name) }) {
			e.Sources = append(e.Sources, Source{Name: name})
		}
	}
	for _, entry := range mapping.Entries {
		for _, pattern := range entry.Patterns {
			alone := config.NewMapping([]config.MappingEntry{{Patterns: []string{pattern}}})
			if alone.Match(id.String()).Pattern != "" && stemOf(pattern) != stemOf(match.Pattern) {
				e.Outranked = append(e.Outranked, Rule{pattern, entry.Source, entry.File})
			}
		}
	}
	slices.SortStableFunc(e.Outranked, func(a, b Rule) int { return cmp.Compare(len(stemOf(b.Pattern)), len(stemOf(a.Pattern))) })
	return e
}

func stemOf(pattern string) string {
	stem, _, _ := strings.Cut(strings.ToLower(strings.TrimSpace(pattern)), "*")
	return stem
}
