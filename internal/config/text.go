package config

import (
	"strconv"
	"strings"
)

// expandTwice replaces %NAME% by the variable's value. NuGet does so when it
// copies a setting and again when it reads it, so one variable may name another.
func expandTwice(text string, lookup func(string) (string, bool)) string {
	return expand(expand(text, lookup), lookup)
}

// expand leaves an unknown name as it is, and lets its closing % open the next name.
func expand(text string, lookup func(string) (string, bool)) string {
	var out strings.Builder
	for {
		before, rest, _ := strings.Cut(text, "%")
		name, after, closed := strings.Cut(rest, "%")
		if !closed {
			return out.String() + text
		}
		out.WriteString(before)
		if value, ok := lookup(name); ok {
			out.WriteString(value)
			text = after
		} else {
			out.WriteString("%" + name)
			text = rest[len(name):]
		}
	}
}

// decodeName undoes the _xHHHH_ escapes by which a source name such as "My Feed" becomes an element name.
func decodeName(name string) string {
	var out strings.Builder
	for name != "" {
		r, width := leadingEscape(name)
		if width == 0 {
			out.WriteByte(name[0])
			width = 1
		} else {
			out.WriteRune(r)
		}
		name = name[width:]
	}
	return out.String()
}

func leadingEscape(name string) (r rune, width int) {
	rest, ok := cutPrefixFold(name, "_x")
	if !ok {
		return 0, 0
	}
	for _, digits := range []int{4, 8} {
		if len(rest) > digits && rest[digits] == '_' {
			if code, err := strconv.ParseUint(rest[:digits], 16, 31); err == nil {
				return rune(code), len("_x_") + digits
			}
		}
	}
	return 0, 0
}

func splitTrimmed(list, separator string) []string {
	var parts []string
	for part := range strings.SplitSeq(list, separator) {
		if part = strings.TrimSpace(part); part != "" {
			parts = append(parts, part)
		}
	}
	return parts
}

func isTrue(text string) bool {
	return strings.EqualFold(strings.TrimSpace(text), "true")
}

func isBlank(text string) bool {
	return strings.TrimSpace(text) == ""
}
