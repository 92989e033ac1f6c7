// Package wildcard matches and expands MSBuild's file specs.
package wildcard

import (
	"path/filepath"
	"slices"
	"strings"
	"unicode/utf8"

	"nugo/internal/ordinal"
	"nugo/msbuild/internal/escape"
	"nugo/msbuild/internal/model"
)

const (
	recursive = "**"
	separator = string(filepath.Separator)
)

// Pattern is a file spec with wildcards.
type Pattern struct {
	// fixed is the folder before the first wildcard, as written, and names are the rest.
	fixed string
	names []string
}

// Parse takes an escaped spec. It returns nil for one that MSBuild takes literally: it has no wildcards,
// has escaped ones too, or uses them in a way that is not allowed.
func Parse(escaped string) *Pattern {
	if strings.IndexByte(escaped, '*') < 0 && strings.IndexByte(escaped, '?') < 0 {
		return nil
	}
	if upper := strings.ToUpper(escaped); strings.Contains(upper, "%2A") || strings.Contains(upper, "%3F") {
		return nil
	}
	return parse(escape.Decode(escaped))
}

// ParseExclude is Parse for the Exclude of a search, in which escaped wildcards count too.
func ParseExclude(escaped string) *Pattern {
	if spec := escape.Decode(escaped); strings.ContainsAny(spec, "*?") {
		return parse(spec)
	}
	return nil
}

func parse(spec string) *Pattern {
	spec = strings.ReplaceAll(spec, `\`, "/")
	fixed := spec[:strings.LastIndexByte(spec[:strings.IndexAny(spec, "*?")], '/')+1]
	if strings.Contains(spec, "...") || hasInvalidPathCharacter(spec) || strings.LastIndexByte(spec, ':') > len(filepath.VolumeName(spec))-1 {
		return nil
	}
	names := strings.Split(spec[len(fixed):], "/")
	last := len(names) - 1
	for i, name := range names {
		if name != recursive && strings.Contains(name, recursive) || i < last && strings.Contains(name, "..") {
			return nil
		}
	}
	file := names[last]
	names = slices.DeleteFunc(names[:last], func(name string) bool { return name == "" || name == "." })
	switch file {
	case recursive:
		names = append(names, recursive, "*")
	case "*.*":
		names = append(names, "*")
	default:
		names = append(names, file)
	}
	return &Pattern{collapseFolder(filepath.FromSlash(fixed)), slices.CompactFunc(names, func(a, b string) bool { return a == recursive && b == recursive })}
}

// collapseFolder makes each run of separators one, except for the two that start a Windows share.
func collapseFolder(folder string) string {
	volume := filepath.VolumeName(folder)
	return volume + collapse(folder[len(volume):], separator+separator)
}

func hasInvalidPathCharacter(path string) bool {
	return strings.ContainsFunc(path, func(r rune) bool { return r < ' ' || r == '|' })
}

// base returns the fixed folder's full path, with a final separator.
func (p *Pattern) base(dir string) string { return model.AbsolutePath(dir, p.fixed+"./") }

// Matches reports whether an unescaped path matches, ignoring case. Both it and the pattern are relative to dir.
func (p *Pattern) Matches(dir, path string) bool {
	return p.matchesUnder(p.base(dir), model.AbsolutePath(dir, path))
}

// MatchesAsWritten is Matches without resolving either side.
func (p *Pattern) MatchesAsWritten(path string) bool {
	base := collapse(p.fixed, separator+"."+separator)
	return p.matchesUnder(base, filepath.FromSlash(model.FixSlashes(path)))
}

func (p *Pattern) matchesUnder(base, path string) bool {
	return ordinal.HasPrefixFold(path, base) && matchNames(p.names, strings.Split(path[len(base):], separator))
}

// matchNames needs to go back only to the latest **, so its time is at worst quadratic.
func matchNames(patterns, names []string) bool {
	p, n, lastStar, resume := 0, 0, -1, 0
	for n < len(names) {
		switch {
		case p < len(patterns) && patterns[p] == recursive:
			p, lastStar, resume = p+1, p, n
		case p < len(patterns) && matchName(ordinal.Upper(patterns[p]), ordinal.Upper(names[n])):
			p, n = p+1, n+1
		case lastStar >= 0:
			resume++
			p, n = lastStar+1, resume
		default:
			return false
		}
	}
	return p == len(patterns)
}

// matchName matches * and ? within one name, heeding case.
func matchName(pattern, name string) bool {
	p, n, lastStar, resume := 0, 0, -1, 0
	for n < len(name) {
		switch {
		case p < len(pattern) && pattern[p] == '*':
			p, lastStar, resume = p+1, p, n
		case p < len(pattern) && pattern[p] == '?':
			_, size := utf8.DecodeRuneInString(name[n:])
			p, n = p+1, n+size
		case p < len(pattern) && pattern[p] == name[n]:
			p, n = p+1, n+1
		case lastStar >= 0:
			resume++
			p, n = lastStar+1, resume
		default:
			return false
		}
	}
	return strings.Trim(pattern[p:], "*") == ""
}
