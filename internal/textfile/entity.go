package textfile

import (
	"strconv"
	"strings"
	"unicode/utf8"
)

// Entity returns the character that &name; stands for in XML, or 0.
func Entity(name string) rune {
	switch name {
	case "lt":
		return '<'
	case "gt":
		return '>'
	case "amp":
		return '&'
	case "quot":
		return '"'
	case "apos":
		return '\''
	}
	digits, numeric := strings.CutPrefix(name, "#")
	base := 10
	if hex, ok := strings.CutPrefix(digits, "x"); ok {
		digits, base = hex, 16
	}
	code, err := strconv.ParseUint(digits, base, 31)
	if !numeric || err != nil || !utf8.ValidRune(rune(code)) {
		return 0
	}
	return rune(code)
}
