// Package escape converts between plain text and MSBuild's %XX form, in which no character has a special meaning.
package escape

import (
	"strings"
)

// Encode escapes the characters % * ? @ $ ( ) ; and '. It allocates only if there is one.
func Encode(text string) string {
	count := 0
	for i := range len(text) {
		if isSpecial(text[i]) {
			count++
		}
	}
	if count == 0 {
		return text
	}
	const digits = "0123456789abcdef"
	var out strings.Builder
	out.Grow(len(text) + 2*count)
	for i := range len(text) {
		if c := text[i]; isSpecial(c) {
			out.Write([]byte{'%', digits[c>>4], digits[c&15]})
		} else {
			out.WriteByte(c)
		}
	}
	return out.String()
}

// Decode replaces each %XX with the character U+00XX. Any other % stays. It allocates only if there is a %.
func Decode(escaped string) string {
	next := strings.IndexByte(escaped, '%')
	if next < 0 {
		return escaped
	}
	var out strings.Builder
	out.Grow(len(escaped))
	for ; next >= 0; next = strings.IndexByte(escaped, '%') {
		out.WriteString(escaped[:next])
		character, width := decodeOne(escaped[next:])
		out.WriteRune(character)
		escaped = escaped[next+width:]
	}
	out.WriteString(escaped)
	return out.String()
}

// decodeOne reads what follows the % that starts text.
func decodeOne(text string) (character rune, width int) {
	if len(text) >= 3 {
		if high, low := hexValue(text[1]), hexValue(text[2]); high >= 0 && low >= 0 {
			return high<<4 | low, 3
		}
	}
	return '%', 1
}

func isSpecial(c byte) bool {
	const special = 1<<('%'-1) | 1<<('*'-1) | 1<<('?'-1) | 1<<('@'-1) | 1<<('$'-1) | 1<<('('-1) | 1<<(')'-1) | 1<<(';'-1) | 1<<('\''-1)
	return uint64(special)>>(c-1)&1 != 0
}

func hexValue(c byte) rune {
	switch {
	case '0' <= c && c <= '9':
		return rune(c - '0')
	case 'a' <= c|0x20 && c|0x20 <= 'f':
		return rune(c|0x20-'a') + 10
	}
	return -1
}
