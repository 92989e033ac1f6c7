// Package culture orders strings as .NET's default comparer does, which NuGet uses wherever it names no other.
package culture

import (
	"cmp"
	"strings"
	"unicode"
	"unicode/utf8"
)

// symbols are ASCII's punctuation in the order of Unicode's root collation. All come before digits and letters.
const symbols = "\t\n _-,;:!?.'\"()[]{}@*/\\&#%`^+<=>|~$"

// Compare puts punctuation before digits and digits before letters. Case only breaks ties, lower case first.
// It is exact for printable ASCII; other characters follow in the order of their code points.
func Compare(a, b string) int {
	byCase := 0
	for a != "" && b != "" {
		x, i := utf8.DecodeRuneInString(a)
		y, j := utf8.DecodeRuneInString(b)
		a, b = a[i:], b[j:]
		if x == y {
			continue
		}
		if order := cmp.Compare(weight(x), weight(y)); order != 0 {
			return order
		}
		byCase = cmp.Or(byCase, cmp.Compare(y, x))
	}
	return cmp.Or(cmp.Compare(len(a), len(b)), byCase)
}

func weight(r rune) rune {
	if at := strings.IndexRune(symbols, r); at >= 0 {
		return rune(at - len(symbols))
	}
	return unicode.ToLower(r)
}
