package functions

import (
	"math"
	"strconv"

	"nugo/msbuild/internal/escape"
)

// kind is a value's .NET type.
type kind uint8

const (
	nullKind    kind = iota
	escapedKind      // a string in MSBuild's %XX form; members never see one
	stringKind
	boolKind
	charKind
	int32Kind
	int64Kind
	doubleKind
	otherNumberKind // of a type such as Int16 or Decimal, which is known by its text alone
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
	// member finds a property ("name") or method ("name()") by its lower-case key.
	member(key string) member
	// String is the object's ToString in the invariant culture.
	String() string
}

// sequence is an object that MSBuild writes as a list.
type sequence interface {
	elements() []Value
}

// Text makes a string from escaped text, such as a property's value or an expanded argument.
func Text(escaped string) Value { return Value{kind: escapedKind, text: escaped} }

func ofString(text string) Value   { return Value{kind: stringKind, text: text} }
func ofChar(c rune) Value          { return Value{kind: charKind, number: int64(c)} }
func ofInt(number int) Value       { return Value{kind: int32Kind, number: int64(int32(number))} }
func ofInt64(number int64) Value   { return Value{kind: int64Kind, number: number} }
func ofDouble(x float64) Value     { return Value{kind: doubleKind, number: int64(math.Float64bits(x))} }
func ofOtherNumber(s string) Value { return Value{kind: otherNumberKind, text: s} }
func ofObject(o object) Value      { return Value{kind: objectKind, object: o} }

func ofBool(b bool) Value {
	if b {
		return Value{kind: boolKind, number: 1}
	}
	return Value{kind: boolKind}
}

func (v Value) double() float64 { return math.Float64frombits(uint64(v.number)) }
func (v Value) isInteger() bool { return v.kind == int32Kind || v.kind == int64Kind }

// IsNull reports whether v is null, which expands to nothing.
func (v Value) IsNull() bool { return v.kind == nullKind }

// IsText reports whether v is a string.
func (v Value) IsText() bool { return v.kind == escapedKind || v.kind == stringKind }

// Volatile reports whether v comes from the clock or from randomness, directly or through a receiver or an argument.
func (v Value) Volatile() bool { return v.volatile }

func (v Value) asVolatile() Value {
	v.volatile = true
	return v
}

// Escaped returns the text that v expands to when it stands alone.
func (v Value) Escaped() string {
	if v.kind == stringKind {
		return escape.Encode(v.text)
	}
	if list, ok := v.object.(sequence); ok {
		return joinEscaped(list.elements())
	}
	// MSBuild escapes only strings, so the characters of any other value keep their special meaning.
	return v.toString()
}

// Concatenated returns the text that v expands to beside other text. MSBuild then calls ToString, so that an array gives
// the name of its type and the user's culture applies. Any error is an *Unsupported.
func (v Value) Concatenated(context *Context) (string, error) {
	if v.IsText() {
		return v.Escaped(), nil
	}
	c := context.begin(Value{}, nil)
	text := c.localText(v)
	return text, c.failure("ToString")
}

// joinEscaped separates elements with semicolons. As in MSBuild, leading empty elements vanish.
func joinEscaped(elements []Value) string {
	var joined []byte
	for _, element := range elements {
		if len(joined) > 0 {
			joined = append(joined, ';')
		}
		joined = append(joined, escape.Encode(element.toString())...)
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
	case doubleKind:
		return formatDouble(v.double())
	case objectKind:
		return v.object.String()
	}
	return v.text
}
