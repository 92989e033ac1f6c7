package wildcard

import (
	"path/filepath"
	"slices"
	"strings"

	"nugo/internal/ordinal"
	"nugo/msbuild/internal/escape"
	"nugo/msbuild/internal/model"
)

// Set is the specs of a Remove or Update, or of an Exclude for what no wildcard has found.
// They match as paths relative to Dir, ignoring case.
type Set struct {
	Dir      string
	patterns []*Pattern
	// A few literal specs are searched in turn; many are indexed.
	few  []string
	many map[string]bool
}

// Add takes an escaped spec.
func (s *Set) Add(escaped string) {
	const few = 8
	if pattern := Parse(escaped); pattern != nil {
		s.patterns = append(s.patterns, pattern)
		return
	}
	key := PathKey(s.Dir, escape.Decode(escaped))
	if len(s.few) < few {
		s.few = append(s.few, key)
		return
	}
	if s.many == nil {
		s.many = map[string]bool{}
	}
	s.many[ordinal.Upper(key)] = true
}

// Matches takes an unescaped path. A nil set matches nothing.
func (s *Set) Matches(path string) bool {
	if s == nil {
		return false
	}
	key := PathKey(s.Dir, path)
	for _, literal := range s.few {
		if ordinal.EqualFold(literal, key) {
			return true
		}
	}
	return s.many != nil && s.many[ordinal.Upper(key)] || slices.ContainsFunc(s.patterns, func(p *Pattern) bool { return p.Matches(s.Dir, path) })
}

// PathKey returns text that is equal for two spellings of one path. For a name directly in dir, such as a package id, it is that name.
func PathKey(dir, path string) string {
	lastSlash := max(strings.LastIndexByte(path, '/'), strings.LastIndexByte(path, '\\'))
	if lastSlash < 0 && path != "." && path != ".." || hasInvalidPathCharacter(path) || strings.ContainsAny(path[lastSlash+1:], `"<>:*?`) {
		return path
	}
	full := model.AbsolutePath(dir, strings.TrimRight(path, `/\`))
	if ordinal.EqualFold(filepath.Dir(full), dir) {
		return filepath.Base(full)
	}
	return full
}
