// Package jsonout writes JSON exactly as Newtonsoft.Json does, which encoding/json cannot.
package jsonout

import (
	"runtime"
	"slices"
	"strconv"
	"unicode/utf8"
)

// Newline is what .NET ends lines with on this system.
func Newline() string {
	if runtime.GOOS == "windows" {
		return "\r\n"
	}
	return "\n"
}

// Writer appends JSON to Buffer, indented by two spaces unless Compact. The zero value is ready.
// Callers keep keys, values and brackets in a valid order.
//
// To render a piece once for many documents, write one value or one member with At, and pass the bytes to Raw.
type Writer struct {
	Buffer  []byte
	Compact bool
	depth   int
	state   state
}

type state uint8

const (
	expectValue state = iota // at the start, or after a key
	afterOpen
	afterValue
)

// At returns a writer for one value or one member that will stand inside depth objects or arrays.
func At(depth int, compact bool) *Writer { return &Writer{depth: depth, Compact: compact} }

// BeginObject opens an object.
func (w *Writer) BeginObject() { w.open('{') }

// EndObject closes an object.
func (w *Writer) EndObject() { w.close('}') }

// BeginArray opens an array.
func (w *Writer) BeginArray() { w.open('[') }

// EndArray closes an array.
func (w *Writer) EndArray() { w.close(']') }

// Key starts a member and returns w, for the value.
func (w *Writer) Key(name string) *Writer {
	w.String(name)
	w.Buffer = append(w.Buffer, ':')
	if !w.Compact {
		w.Buffer = append(w.Buffer, ' ')
	}
	w.state = expectValue
	return w
}

// String writes a string.
func (w *Writer) String(s string) {
	w.separate()
	w.Buffer = AppendString(w.Buffer, s)
}

// Strings writes an array of strings.
func (w *Writer) Strings(list []string) {
	w.BeginArray()
	for _, s := range list {
		w.String(s)
	}
	w.EndArray()
}

// Int writes a number.
func (w *Writer) Int(n int) {
	w.separate()
	w.Buffer = strconv.AppendInt(w.Buffer, int64(n), 10)
}

// Bool writes true or false.
func (w *Writer) Bool(b bool) {
	w.separate()
	w.Buffer = strconv.AppendBool(w.Buffer, b)
}

// Raw writes a value or a member that was rendered for this depth.
func (w *Writer) Raw(rendered []byte) {
	// append grows a large slice by only a quarter at a time.
	if w.separate(); len(rendered) > cap(w.Buffer)-len(w.Buffer) {
		w.Buffer = slices.Grow(w.Buffer, max(len(rendered), len(w.Buffer)))
	}
	w.Buffer = append(w.Buffer, rendered...)
}

func (w *Writer) open(bracket byte) {
	w.separate()
	w.Buffer = append(w.Buffer, bracket)
	w.depth++
	w.state = afterOpen
}

func (w *Writer) close(bracket byte) {
	w.depth--
	if w.state != afterOpen {
		w.breakLine()
	}
	w.Buffer = append(w.Buffer, bracket)
	w.state = afterValue
}

func (w *Writer) separate() {
	if w.state == afterValue {
		w.Buffer = append(w.Buffer, ',')
	}
	if w.state != expectValue {
		w.breakLine()
	}
	w.state = afterValue
}

func (w *Writer) breakLine() {
	if w.Compact {
		return
	}
	w.Buffer = append(w.Buffer, Newline()...)
	for range w.depth {
		w.Buffer = append(w.Buffer, ' ', ' ')
	}
}

// AppendString appends s in quotes, with Newtonsoft's default escapes.
func AppendString(buffer []byte, s string) []byte {
	buffer = append(buffer, '"')
	start := 0
	for i := 0; i < len(s); {
		if c := s[i]; c >= ' ' && c < utf8.RuneSelf && c != '"' && c != '\\' {
			i++
			continue
		}
		r, size := utf8.DecodeRuneInString(s[i:])
		if r < utf8.RuneSelf || r == utf8.RuneError || r == '\u0085' || r == '\u2028' || r == '\u2029' {
			buffer = appendEscape(append(buffer, s[start:i]...), r)
			start = i + size
		}
		i += size
	}
	return append(append(buffer, s[start:]...), '"')
}

func appendEscape(buffer []byte, r rune) []byte {
	switch r {
	case '"', '\\':
		return append(buffer, '\\', byte(r))
	case '\n':
		return append(buffer, `\n`...)
	case '\r':
		return append(buffer, `\r`...)
	case '\t':
		return append(buffer, `\t`...)
	case '\b':
		return append(buffer, `\b`...)
	case '\f':
		return append(buffer, `\f`...)
	case utf8.RuneError:
		return utf8.AppendRune(buffer, r)
	}
	const hex = "0123456789abcdef"
	return append(buffer, '\\', 'u', hex[r>>12&15], hex[r>>8&15], hex[r>>4&15], hex[r&15])
}
