// Package glob matches the include and exclude patterns of a nuspec's contentFiles rules.
// Their dialect is that of Microsoft.Extensions.FileSystemGlobbing, whose quirks rule out a general library:
// no "?" or classes, "*.*" means "*", "**.cs" means "**/*.cs", and case never matters.
package glob

import (
	"errors"
	"strings"

	"nugo/internal/ordinal"
)

// Pattern is a parsed pattern. The zero value matches nothing.
type Pattern struct {
	steps []step
}

// step is one name of a path, given as the literal pieces around its stars. Nil stands for "**".
type step []string

// Parse reads a pattern with either kind of slash.
func Parse(text string) (Pattern, error) {
	text = strings.TrimLeft(strings.ReplaceAll(ordinal.Upper(text), `\`, "/"), "/")
	if strings.HasSuffix(text, "/") {
		text = strings.TrimRight(text, "/") + "/**"
	}
	if text == "" {
		return Pattern{}, nil
	}
	var steps []step
	onlyParents := true
	for name := range strings.SplitSeq(text, "/") {
		switch {
		case name == ".." && !onlyParents:
			//lint:ignore ST1005 The text is .NET's.
			return Pattern{}, errors.New(`".." can be only added at the beginning of the pattern.`)
		case name == ".":
		case name == "**":
			steps = append(steps, nil)
		case name == "*.*" || name == "":
			steps = append(steps, step{"", ""})
		case name == "**.*":
			steps = append(steps, nil, step{"", ""})
		case strings.HasPrefix(name, "**."):
			steps = append(steps, nil, strings.Split(name[1:], "*"))
		default:
			steps = append(steps, strings.Split(name, "*"))
		}
		onlyParents = onlyParents && name == ".."
	}
	if last := len(steps) - 1; last >= 0 && steps[last] == nil {
		steps = append(steps, step{"", ""})
	}
	return Pattern{steps}, nil
}

// Includes reports whether the pattern names the file at a slash-separated path.
func (p Pattern) Includes(path string) bool { return p.match(path, false) }

// Excludes reports whether the pattern names the file or a folder above it.
func (p Pattern) Excludes(path string) bool { return p.match(path, true) }

// match follows all readings of "**" at once, so that no pattern takes more than steps × names comparisons.
func (p Pattern) match(path string, folders bool) bool {
	end := len(p.steps)
	if end == 0 {
		return false
	}
	reached := make([]bool, end+1)
	reached[0] = true
	for name := range strings.SplitSeq(ordinal.Upper(path), "/") {
		if folders && reached[end] {
			return true
		}
		for i, s := range p.steps {
			reached[i+1] = reached[i+1] || reached[i] && s == nil
		}
		reached[end] = false
		for i := end - 1; i >= 0; i-- {
			if s := p.steps[i]; reached[i] && s != nil {
				reached[i] = false
				reached[i+1] = reached[i+1] || s.matches(name)
			}
		}
	}
	return reached[end]
}

func (s step) matches(name string) bool {
	if len(s) == 1 {
		return name == s[0]
	}
	name, ok := strings.CutPrefix(name, s[0])
	if !ok {
		return false
	}
	if name, ok = strings.CutSuffix(name, s[len(s)-1]); !ok {
		return false
	}
	for _, piece := range s[1 : len(s)-1] {
		if _, name, ok = strings.Cut(name, piece); !ok {
			return false
		}
	}
	return true
}
