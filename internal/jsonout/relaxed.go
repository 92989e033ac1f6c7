package jsonout

import (
	"fmt"
	"unicode"
	"unicode/utf16"
	"unicode/utf8"
)

// RelaxedString writes a string as System.Text.Json's relaxed encoder does, which NuGet uses for its cache and marker files.
// That escapes all that is invisible or beyond 16 bits, with hexadecimal digits in upper case.
func (w *Writer) RelaxedString(s string) {
	w.separate()
	quoted := append(w.Buffer, '"')
	for _, r := range s {
		switch {
		case r >= ' ' && r <= '~' && r != '"' && r != '\\':
			quoted = append(quoted, byte(r))
		case r == '"' || r == '\\' || r == '\n' || r == '\r' || r == '\t' || r == '\b' || r == '\f':
			quoted = appendEscape(quoted, r)
		case r <= 0xFFFF && r != '\uFEFF' && (unicode.IsPrint(r) || unicode.Is(unicode.Cf, r)):
			quoted = utf8.AppendRune(quoted, r)
		default:
			for _, unit := range utf16.AppendRune(nil, r) {
				quoted = fmt.Appendf(quoted, `\u%04X`, unit)
			}
		}
	}
	w.Buffer = append(quoted, '"')
}
