package functions

import (
	"strings"
	"unicode"

	"nugo/internal/ordinal"
)

func stringMember(key string) member {
	switch key {
	case "length", "length()":
		return member{0, 0, func(c *call) Value { return ofInt(unitLength(c.self.text)) }}
	case indexerKey, "get_chars()":
		return member{1, 1, func(c *call) Value { return ofChar(c.charAt(c.self.text, c.integer(0))) }}
	case "tostring()", "clone()":
		return member{0, 0, func(c *call) Value { return c.self }}
	case "tolowerinvariant()", "tolowerinvariant":
		return member{0, 0, func(c *call) Value { return ofString(ordinal.Lower(c.self.text)) }}
	case "toupperinvariant()", "toupperinvariant":
		return member{0, 0, func(c *call) Value { return ofString(ordinal.Upper(c.self.text)) }}
	case "tolower()", "tolower":
		return localCasing(ordinal.Lower)
	case "toupper()":
		return localCasing(ordinal.Upper)
	case "trim()":
		return trimmer(strings.TrimFunc, strings.Trim)
	case "trimstart()":
		return trimmer(strings.TrimLeftFunc, strings.TrimLeft)
	case "trimend()":
		return trimmer(strings.TrimRightFunc, strings.TrimRight)
	case "substring()":
		return member{1, 2, func(c *call) Value {
			start, end := c.span(c.self.text, 0, len(c.args))
			return ofString(c.self.text[start:end])
		}}
	case "remove()":
		return member{1, 2, func(c *call) Value {
			start, end := c.span(c.self.text, 0, len(c.args))
			return ofString(c.self.text[:start] + c.self.text[end:])
		}}
	case "insert()":
		return member{2, 2, func(c *call) Value {
			at := c.offset(c.self.text, c.integer(0))
			return ofString(c.self.text[:at] + c.text(1) + c.self.text[at:])
		}}
	case "padleft()":
		return member{1, 2, func(c *call) Value { return ofString(c.padding() + c.self.text) }}
	case "padright()":
		return member{1, 2, func(c *call) Value { return ofString(c.self.text + c.padding()) }}
	case "replace()":
		return member{2, 3, replace}
	case "replacelineendings()":
		return member{0, 1, replaceLineEndings}
	case "split()":
		return member{0, 3, split}
	case "tochararray()":
		return member{0, 0, toCharArray}
	}
	return searchMember(key)
}

func localCasing(convert func(string) string) member {
	return member{0, 0, func(c *call) Value {
		c.checkCasing(c.self.text)
		return ofString(convert(c.self.text))
	}}
}

func trimmer(byClass func(string, func(rune) bool) string, bySet func(text, set string) string) member {
	return member{0, 1, func(c *call) Value {
		if len(c.args) == 1 {
			if set := c.characters(0); set != "" {
				return ofString(bySet(c.self.text, set))
			}
		}
		return ofString(byClass(c.self.text, unicode.IsSpace))
	}}
}

func (c *call) padding() string {
	width, filler := c.integer(0), ' '
	if len(c.args) > 1 {
		filler = c.char(1)
	}
	if width < 0 {
		c.outOfRange()
	}
	return c.repeat(filler, max(0, width-unitLength(c.self.text)))
}

func (c *call) repeat(character rune, count int) string {
	if count < 0 || count > maxText {
		c.outOfRange()
		return ""
	}
	return strings.Repeat(string(character), count)
}

func replace(c *call) Value {
	text, old, replacement := c.self.text, c.text(0), c.textOrEmpty(1)
	if old == "" {
		return c.refuse("the text to replace is empty")
	}
	if len(text)/len(old)*len(replacement) > maxText && strings.Count(text, old)*len(replacement) > maxText {
		return c.refuse("the result is too long")
	}
	if len(c.args) == 2 {
		return ofString(strings.ReplaceAll(text, old, replacement))
	}
	s := c.newSearch(text, old, c.comparison(2, false))
	var out strings.Builder
	last := 0
	for at := s.first(0, len(text)); at >= 0; at = s.first(last, len(text)) {
		out.WriteString(text[last:at])
		out.WriteString(replacement)
		last = at + len(s.sought)
	}
	return ofString(out.String() + text[last:])
}

func replaceLineEndings(c *call) Value {
	ending := newLine()
	if len(c.args) > 0 {
		ending = c.text(0)
	}
	return ofString(strings.NewReplacer("\r\n", ending, "\r", ending, "\n", ending, "\f", ending, "\u0085", ending, "\u2028", ending, "\u2029", ending).Replace(c.self.text))
}

// The StringSplitOptions.
const (
	removeEmptyEntries = 1
	trimEntries        = 2
)

// split takes its separator as a set of characters, since those overloads come before the ones that take a string.
func split(c *call) Value {
	separators, options, limit := "", 0, -1
	if len(c.args) > 0 {
		separators = c.characters(0)
	}
	if last := len(c.args) - 1; last > 0 {
		_, isCount := c.args[last].asInteger()
		if !isCount || last == 2 {
			options = c.enum(last, "System", "StringSplitOptions", splitOption)
		}
		if isCount || last == 2 {
			if limit = c.integer(1); limit < 0 || options != 0 {
				return c.refuse("it is not implemented for this count and these options")
			}
		}
	}
	isSeparator := func(r rune) bool {
		return strings.ContainsRune(separators, r) || separators == "" && unicode.IsSpace(r)
	}
	pieces := stringArray{}
	add := func(piece string) {
		if options&trimEntries != 0 {
			piece = strings.TrimSpace(piece)
		}
		if limit != 0 && (piece != "" || options&removeEmptyEntries == 0) {
			pieces = append(pieces, piece)
		}
	}
	start := 0
	for i, r := range c.self.text {
		if isSeparator(r) && len(pieces)+1 != limit {
			add(c.self.text[start:i])
			start = i + len(string(r))
		}
	}
	add(c.self.text[start:])
	return ofObject(pieces)
}

func splitOption(name string) (int, bool) {
	switch name {
	case "RemoveEmptyEntries":
		return removeEmptyEntries, true
	case "TrimEntries":
		return trimEntries, true
	}
	return 0, name == "None"
}

func toCharArray(c *call) Value {
	if unitLength(c.self.text) != len([]rune(c.self.text)) {
		return c.unknown(splitsPair)
	}
	return ofObject(charArray(c.self.text))
}
