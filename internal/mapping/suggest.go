package mapping

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"nugo/internal/config"
	"nugo/internal/install"
	"nugo/internal/pkgid"
	"nugo/internal/supply"
	"nugo/internal/version"
)

// Entry gives one source's patterns.
type Entry struct {
	Source   string   `json:"source"`
	Patterns []string `json:"patterns"`
}

// origin is an id and the names of the sources that its versions come from, sorted.
type origin struct {
	id      pkgid.ID
	sources []string
}

// Suggest returns a short mapping under which every package keeps its source.
// The sources are asked only about packages whose marker names none of them.
func Suggest(projects []Project, open func(supply.Setup) (*supply.Catalog, error)) ([]Entry, error) {
	origins, names := map[pkgid.Key]origin{}, []string{}
	for _, p := range projects {
		sources := p.sources()
		catalog, err := open(supply.Setup{PackagesFolder: p.Spec.PackagesPath, Sources: sources, Config: p.Config})
		if err != nil {
			return nil, err
		}
		for _, name := range namesOf(sources) {
			if !slices.Contains(names, name) {
				names = append(names, name)
			}
		}
		for _, u := range p.uses() {
			if u.installed == nil {
				return nil, fmt.Errorf("%s needs %s, which was not found", p.Spec.Path, u.id)
			}
			source, err := sourceOf(catalog, u.id, u.installed)
			if err != nil {
				return nil, err
			}
			if known := origins[u.id.Key()]; source != nil && !slices.Contains(known.sources, source.Name) {
				origins[u.id.Key()] = origin{u.id, slices.Sorted(slices.Values(append(known.sources, source.Name)))}
			}
		}
	}
	if len(names) == 0 {
		return nil, fmt.Errorf("there is no package source to map to")
	}
	return shorten(slices.SortedFunc(maps.Values(origins), func(a, b origin) int { return pkgid.Compare(a.id, b.id) }), names), nil
}

// sourceOf returns nil for a package that only a fallback folder has.
func sourceOf(catalog *supply.Catalog, id pkgid.ID, p *install.Package) (*config.Source, error) {
	mapped, _ := catalog.SourcesFor(id)
	if source := recordedAmong(mapped, p); source != nil {
		return source, nil
	}
	listings, _, err := catalog.Listings(id)
	if err != nil {
		return nil, err
	}
	for _, listing := range listings {
		if slices.ContainsFunc(listing.Versions, func(v version.Version) bool { return v.Key() == p.Version }) {
			return listing.Source, nil
		}
	}
	if p.Fallback {
		return nil, nil
	}
	return nil, fmt.Errorf("%s %s is in the packages folder, but in no source that it may come from", id, p.Version)
}

// shorten gives * to the source with the most ids. Every other id gets the shortest prefix that it shares with
// ids of the same sources alone, or else its own name.
func shorten(origins []origin, names []string) (entries []Entry) {
	counts := map[string]int{}
	for _, o := range origins {
		counts[o.sources[0]]++
	}
	usual := slices.MaxFunc(names, func(a, b string) int { return counts[a] - counts[b] })
	patterns := map[string][]string{usual: {"*"}}
	for _, o := range origins {
		if slices.Equal(o.sources, []string{usual}) {
			continue
		}
		pattern := patternFor(o, origins)
		for _, name := range o.sources {
			if !slices.ContainsFunc(patterns[name], func(p string) bool { return strings.EqualFold(p, pattern) }) {
				patterns[name] = append(patterns[name], pattern)
			}
		}
	}
	for _, name := range names {
		if patterns[name] != nil {
			entries = append(entries, Entry{name, patterns[name]})
		}
	}
	return entries
}

func patternFor(o origin, all []origin) string {
	prefix := ""
	for segment := range strings.SplitAfterSeq(o.id.String(), ".") {
		if prefix += segment; !strings.HasSuffix(prefix, ".") {
			break
		}
		covered := slices.DeleteFunc(slices.Clone(all), func(other origin) bool { return !strings.HasPrefix(string(other.id.Key()), strings.ToLower(prefix)) })
		if len(covered) > 1 && !slices.ContainsFunc(covered, func(other origin) bool { return !slices.Equal(other.sources, o.sources) }) {
			return prefix + "*"
		}
	}
	return o.id.String()
}
