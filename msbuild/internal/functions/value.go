package functions

import (
	"strconv"

	"nugo/msbuild/internal/escape"
)

// kind is a value's .NET type.
type kind uint8

const (
	nullKind    kind = iota
	escapedKind      // a string in MSBuild's %XX form; functions never see one
	stringKind
	boolKind
	charKind
	int32Kind
	int64Kind
	doubleKind
	objectKind
)

// Value is an argument, receiver or result. The zero Value is null.
type Value struct {
	kind     kind
	volatile bool
	number   int64 // a bool, char or integer, or the bits of a double
	text     string
	object   object
}

// object is a value of any other .NET type.
type object interface {
	// member returns the implementation of a property ("name") or method ("name()"), or nil.
	member(key string) method
	// String is the object's ToString.
	String() string
}

// sequence is an object that MSBuild writes as a list.
type sequence interface {
	elements() []Value
}

// Text makes a string from escaped text, such as a property's value or an expanded argument.
func Text(escaped string) Value { return Value{kind: escapedKind, text: escaped} }

// IsNull reports whether v is null, which expands to nothing.
func (v Value) IsNull() bool { return v.kind == nullKind }

// IsText reports whether v is a string.
func (v Value) IsText() bool { return v.kind == escapedKind || v.kind == stringKind }

// Volatile reports whether v comes from the clock or from randomness, directly or through a receiver or an argument.
func (v Value) Volatile() bool { return v.volatile }

// Escaped returns the text that v expands to.
func (v Value) Escaped() string {
	switch v.kind {
	case stringKind:
		return escape.Encode(v.text)
	case objectKind:
		if list, ok := v.object.(sequence); ok {
			return joinEscaped(list.elements())
		}
	}
	// MSBuild escapes only strings, so the characters of any other value keep their special meaning.
	return v.toString()
}

// joinEscaped separates elements with semicolons. As in MSBuild, leading empty elements vanish.
func joinEscaped(elements []Value) string {
	var joined []byte
	for _, element := range elements {
		if len(joined) > 0 {
			joined = append(joined, ';')
		}
		text := element.text
		if !element.IsText() {
			text = element.Escaped()
		}
		joined = append(joined, escape.Encode(text)...)
	}
	return string(joined)
}

// toString is .NET's ToString in the invariant culture.
func (v Value) toString() string {
	switch v.kind {
	case boolKind:
		if v.number != 0 {
			return "True"
		}
		return "False"
	case charKind:
		return string(rune(v.number))
	case int32Kind, int64Kind:
		return strconv.FormatInt(v.number, 10)
	case objectKind:
		return v.object.String()
	}
	return v.text
}
