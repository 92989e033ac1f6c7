package functions

import (
	"slices"
	"strings"

	"nugo/internal/ordinal"
)

// comparison is a StringComparison.
type comparison int

const (
	currentCulture comparison = iota
	currentCultureIgnoreCase
	invariantCulture
	invariantCultureIgnoreCase
	byOrdinal
	byOrdinalIgnoreCase
)

func (mode comparison) ignoresCase() bool  { return mode%2 == 1 }
func (mode comparison) isLinguistic() bool { return mode < byOrdinal }

func comparisonNamed(name string) (int, bool) {
	index := slices.Index([]string{
		"CurrentCulture", "CurrentCultureIgnoreCase", "InvariantCulture", "InvariantCultureIgnoreCase", "Ordinal", "OrdinalIgnoreCase",
	}, name)
	return max(index, 0), index >= 0
}

// comparison reads a StringComparison. The few methods that MSBuild calls without reflection take a bare name too.
func (c *call) comparison(i int, allowBare bool) comparison {
	name := c.args[i].text
	if mode, ok := comparisonNamed(name); ok && allowBare && c.args[0].kind == stringKind {
		return comparison(mode)
	}
	if strings.ContainsAny(name, "|,") {
		c.mismatch(i, "one StringComparison")
	}
	return comparison(c.enum(i, "System", "StringComparison", comparisonNamed))
}

// search finds one string in another by bytes, once it is sure that its comparison would do the same.
type search struct {
	call         *call
	text, sought string
	linguistic   bool
}

func (c *call) newSearch(text, sought string, mode comparison) search {
	if mode.isLinguistic() {
		c.checkLinguistic(text, sought)
	}
	if mode.ignoresCase() {
		if mode.isLinguistic() {
			c.checkCasing(text + sought)
		}
		upperText, upperSought := ordinal.Upper(text), ordinal.Upper(sought)
		isASCII := len(text)+len(sought) == unitLength(text)+unitLength(sought)
		if len(upperText) != len(text) || len(upperSought) != len(sought) || mode.isLinguistic() && !isASCII {
			c.unknown("it ignores the case of letters that change their length")
		} else {
			text, sought = upperText, upperSought
		}
	}
	return search{c, text, sought, mode.isLinguistic()}
}

func (s search) found(at int) int {
	if s.linguistic && at >= 0 {
		s.call.checkBoundary(s.text, at)
		s.call.checkBoundary(s.text, at+len(s.sought))
	}
	return at
}

func (s search) first(start, end int) int {
	if at := strings.Index(s.text[start:end], s.sought); at >= 0 {
		return s.found(start + at)
	}
	return -1
}

func searchMember(key string) member {
	switch key {
	case "contains()":
		return member{1, 2, func(c *call) Value {
			return ofBool(c.searchArguments(byOrdinal, false).first(0, len(c.self.text)) >= 0)
		}}
	case "startswith()":
		return member{1, 2, func(c *call) Value {
			s := c.searchArguments(currentCulture, false)
			return ofBool(strings.HasPrefix(s.text, s.sought) && s.found(0) >= 0)
		}}
	case "endswith()":
		return member{1, 2, func(c *call) Value {
			s := c.searchArguments(currentCulture, true)
			return ofBool(strings.HasSuffix(s.text, s.sought) && s.found(len(s.text)-len(s.sought)) >= 0)
		}}
	case "equals()":
		return member{2, 2, func(c *call) Value { return ofBool(c.areEqual(c.self.text, c.text(0), c.comparison(1, false))) }}
	case "indexof()":
		return member{1, 4, indexOf}
	case "lastindexof()":
		return member{1, 3, lastIndexOf}
	case "indexofany()":
		return member{1, 3, func(c *call) Value {
			start, end := c.span(c.self.text, 1, len(c.args)-1)
			if at := strings.IndexAny(c.self.text[start:end], c.characters(0)); at >= 0 {
				return unitIndex(c.self.text, start+at)
			}
			return ofInt(-1)
		}}
	case "lastindexofany()":
		return member{1, 1, func(c *call) Value { return unitIndex(c.self.text, strings.LastIndexAny(c.self.text, c.characters(0))) }}
	}
	return member{}
}

// searchArguments reads what to look for and, if the last argument is no number, how to compare.
func (c *call) searchArguments(mode comparison, allowBare bool) search {
	if c.args[0].kind == charKind {
		mode = byOrdinal
	} else {
		c.exactText(0)
	}
	if len(c.args) > 1 {
		mode = c.comparison(len(c.args)-1, allowBare)
	}
	return c.newSearch(c.self.text, c.text(0), mode)
}

// indexArguments is searchArguments for the methods that also take positions, and says how many of those there are.
func (c *call) indexArguments() (s search, positions int) {
	all := c.args
	positions = len(all) - 1
	if _, isNumber := all[positions].asInteger(); positions > 0 && !isNumber {
		return c.searchArguments(currentCulture, positions == 1), positions - 1
	}
	if positions > 2 {
		c.mismatch(positions, "a StringComparison")
	}
	c.args = all[:1]
	s = c.searchArguments(currentCulture, false)
	c.args = all
	return s, positions
}

func indexOf(c *call) Value {
	s, positions := c.indexArguments()
	return unitIndex(c.self.text, s.first(c.span(c.self.text, 1, positions)))
}

func lastIndexOf(c *call) Value {
	s, positions := c.indexArguments()
	end := len(s.text)
	if positions > 0 {
		// The search starts at a character, not between two. What a start beyond the last one means varies by overload.
		last := c.integer(1)
		if end = c.offset(c.self.text, last+1); last < 0 || positions > 1 {
			return c.refuse("it is not implemented for these positions")
		}
	}
	return unitIndex(c.self.text, s.found(strings.LastIndex(s.text[:end], s.sought)))
}

func (c *call) areEqual(a, b string, mode comparison) bool {
	s := c.newSearch(a, b, mode)
	return s.text == s.sought
}
