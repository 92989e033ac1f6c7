package config

import (
	"cmp"
	"slices"
	"strings"
	"unicode/utf8"
)

// maxPatternLength is NuGet's limit, the length of the longest package id.
const maxPatternLength = 100

// Mapping is the packageSourceMapping section: which sources may serve which package ids.
type Mapping struct {
	// Entries lists the section as written, after merging.
	Entries []MappingEntry

	stems   map[string]*stem
	lengths []int // of the stems that are prefixes, longest first
}

// MappingEntry gives the patterns of one source.
type MappingEntry struct {
	Source   string
	Patterns []string
	// File is the config file that holds the entry.
	File string
}

// Match is the outcome of looking up a package id.
type Match struct {
	// Pattern is the most specific pattern that fits, as written; "" if none does.
	Pattern string
	// Sources names the sources that declare it. The slice is shared.
	Sources []string
}

// stem gathers the patterns that agree up to their asterisk. NuGet does not keep
// "A" and "A*" apart: once both are declared, the sources of either serve both.
type stem struct {
	exact, prefix string
	sources       []string
}

// NewMapping indexes entries. It returns nil if there are none.
func NewMapping(entries []MappingEntry) *Mapping {
	if len(entries) == 0 {
		return nil
	}
	m := &Mapping{Entries: entries, stems: map[string]*stem{}}
	for _, entry := range entries {
		for _, pattern := range entry.Patterns {
			m.add(strings.TrimSpace(entry.Source), strings.TrimSpace(pattern))
		}
	}
	slices.SortFunc(m.lengths, func(a, b int) int { return cmp.Compare(b, a) })
	m.lengths = slices.Compact(m.lengths)
	return m
}

func (m *Mapping) add(source, pattern string) {
	text, _, isPrefix := strings.Cut(strings.ToLower(pattern), "*")
	s := m.stems[text]
	if s == nil {
		s = &stem{}
		m.stems[text] = s
	}
	s.sources = append(s.sources, source)
	if isPrefix {
		s.prefix = cmp.Or(s.prefix, pattern)
		m.lengths = append(m.lengths, len(text))
	} else {
		s.exact = cmp.Or(s.exact, pattern)
	}
}

// Match finds the pattern for a package id: the id itself, or else the longest prefix.
// A nil Mapping matches nothing.
func (m *Mapping) Match(id string) Match {
	if m == nil {
		return Match{}
	}
	id = strings.ToLower(strings.TrimSpace(id))
	if s := m.stems[id]; s != nil {
		return Match{cmp.Or(s.exact, s.prefix), s.sources}
	}
	for _, length := range m.lengths {
		if length >= len(id) {
			continue
		}
		if s := m.stems[id[:length]]; s != nil && s.prefix != "" {
			return Match{s.prefix, s.sources}
		}
	}
	return Match{}
}

// Allows reports whether the source of this name is among the matched ones.
func (m Match) Allows(sourceName string) bool {
	return slices.ContainsFunc(m.Sources, func(name string) bool { return strings.EqualFold(name, sourceName) })
}

func (s *settings) mapping() (*Mapping, error) {
	var entries []MappingEntry
	for _, source := range s.sections["packageSourceMapping"] {
		if source.kind != kindMappedSource {
			continue
		}
		entry := MappingEntry{Source: source.attribute("key"), File: source.origin.path}
		for _, child := range source.childrenOf(kindPattern) {
			pattern := child.attribute("pattern")
			if strings.TrimSpace(pattern) == "" || utf8.RuneCountInString(pattern) > maxPatternLength {
				return nil, failure("Package source '%s' has a pattern that is blank or longer than %d characters. Path: '%s'.", entry.Source, maxPatternLength, entry.File)
			}
			entry.Patterns = append(entry.Patterns, pattern)
		}
		entries = append(entries, entry)
	}
	return NewMapping(entries), nil
}
