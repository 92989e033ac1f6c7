package mapping

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"nugo/internal/config"
	"nugo/internal/pkgid"
)

// Finding is a weakness of a mapping.
type Finding struct {
	Kind Kind `json:"kind"`
	// Subject is the package id, the source key or the pattern.
	Subject string `json:"subject"`
	File    string `json:"file"`
	Message string `json:"message"`
}

// Kind sorts findings.
type Kind string

// The kinds of finding.
const (
	NoMapping     Kind = "noMapping"
	Unmapped      Kind = "unmapped"
	Ambiguous     Kind = "ambiguous"
	UnknownSource Kind = "unknownSource"
	OddPattern    Kind = "oddPattern"
)

// Check examines the mapping of each project against the packages that it needs.
func Check(projects []Project) []Finding {
	findings := []Finding{}
	for _, p := range projects {
		mapping, sources := p.Config.Mapping, p.sources()
		if mapping == nil {
			if len(sources) > 1 {
				findings = append(findings, Finding{NoMapping, "", p.Config.Files[0], "There is no packageSourceMapping, so any source may supply any package. nugo mapping suggest writes one."})
			}
			continue
		}
		findings = append(findings, checkEntries(mapping.Entries, slices.Concat(sources, p.Config.Sources))...)
		for _, u := range p.uses() {
			if finding, found := checkID(mapping, sources, u.id); found {
				findings = append(findings, finding)
			}
		}
	}
	slices.SortFunc(findings, func(a, b Finding) int {
		return cmp.Or(cmp.Compare(a.File, b.File), cmp.Compare(a.Kind, b.Kind), cmp.Compare(a.Message, b.Message))
	})
	return slices.Compact(findings)
}

func checkID(mapping *config.Mapping, sources []*config.Source, id pkgid.ID) (Finding, bool) {
	match, usable := mapping.Match(id.String()), allowed(mapping, sources, id)
	finding := Finding{Kind: Unmapped, Subject: id.String(), File: mapping.Entries[0].File}
	switch {
	case match.Pattern == "":
		finding.Message = fmt.Sprintf("%s matches no pattern.", id)
		if near := id.String() + ".*"; strings.EqualFold(mapping.Match(id.String()+".x").Pattern, near) {
			finding.Message += fmt.Sprintf(" %s covers only longer ids.", near)
		}
	case len(usable) == 0:
		finding.Message = fmt.Sprintf("%s maps by %s to %s, which is not a source in use.", id, match.Pattern, strings.Join(match.Sources, ", "))
	case len(usable) > 1:
		finding.Kind, finding.Message = Ambiguous, fmt.Sprintf("%s maps by %s to several sources: %s.", id, match.Pattern, strings.Join(namesOf(usable), ", "))
	}
	return finding, finding.Message != ""
}

func namesOf(sources []*config.Source) (names []string) {
	for _, source := range sources {
		names = append(names, source.Name)
	}
	return names
}

func checkEntries(entries []config.MappingEntry, sources []*config.Source) (findings []Finding) {
	for _, entry := range entries {
		if !slices.ContainsFunc(sources, func(s *config.Source) bool { return strings.EqualFold(s.Name, strings.TrimSpace(entry.Source)) }) {
			findings = append(findings, Finding{UnknownSource, entry.Source, entry.File, fmt.Sprintf("The key %q names no package source.", entry.Source)})
		}
		for _, pattern := range entry.Patterns {
			if flaw := cmp.Or(flawOf(strings.TrimSpace(pattern)), clashOf(entries, entry.Source, pattern)); flaw != "" {
				findings = append(findings, Finding{OddPattern, pattern, entry.File, fmt.Sprintf("The pattern %q %s.", pattern, flaw)})
			}
		}
	}
	return findings
}

func flawOf(pattern string) string {
	stem, rest, isPrefix := strings.Cut(pattern, "*")
	foreign := strings.IndexFunc(stem, func(r rune) bool {
		return !unicode.IsLetter(r) && !unicode.IsDigit(r) && !strings.ContainsRune("._-", r)
	})
	switch {
	case foreign >= 0:
		return fmt.Sprintf("matches nothing: no id has %q, and * at the end is the only wildcard", []rune(stem[foreign:])[0])
	case rest != "":
		return fmt.Sprintf("means %q: all after the first * is ignored", stem+"*")
	case strings.HasPrefix(stem, ".") || strings.Contains(stem, ".."):
		return "matches nothing: no id starts with a dot or has two in a row"
	case !isPrefix && strings.HasSuffix(stem, "."):
		return fmt.Sprintf("matches nothing: a prefix is written %q", stem+"*")
	}
	return ""
}

// clashOf finds an exact id that another source has as a prefix. NuGet pools the sources of the two.
func clashOf(entries []config.MappingEntry, source, pattern string) string {
	for _, other := range entries {
		if other.Source != source && slices.ContainsFunc(other.Patterns, func(p string) bool { return strings.EqualFold(p, pattern+"*") }) {
			return fmt.Sprintf("is pooled with %q of %s: both sources may serve both", pattern+"*", other.Source)
		}
	}
	return ""
}
