package functions

import "strconv"

type (
	stringArray []string
	charArray   []rune
)

func (a stringArray) String() string { return "System.String[]" }
func (a charArray) String() string   { return "System.Char[]" }

func (a stringArray) elements() []Value { return valuesOf(a, ofString) }
func (a charArray) elements() []Value   { return valuesOf(a, ofChar) }

func (a stringArray) member(key string) member { return arrayMember(key, a, ofString) }
func (a charArray) member(key string) member   { return arrayMember(key, a, ofChar) }

func valuesOf[T any](array []T, valueOf func(T) Value) []Value {
	values := make([]Value, len(array))
	for i, element := range array {
		values[i] = valueOf(element)
	}
	return values
}

func arrayMember[T any](key string, array []T, valueOf func(T) Value) member {
	switch key {
	case "length":
		return constant(ofInt(len(array)))
	case indexerKey, "getvalue()":
		return member{1, 1, func(c *call) Value {
			if index := c.integer(0); 0 <= index && index < len(array) {
				return valueOf(array[index])
			}
			return c.outOfRange()
		}}
	}
	return member{}
}

// enumValue is a member of an enumeration, by name.
type enumValue string

func (e enumValue) String() string     { return string(e) }
func (enumValue) member(string) member { return member{} }

type byteArray []byte

func ofByte(b byte) Value { return ofOtherNumber(strconv.Itoa(int(b))) }

func (a byteArray) String() string           { return "System.Byte[]" }
func (a byteArray) elements() []Value        { return valuesOf(a, ofByte) }
func (a byteArray) member(key string) member { return arrayMember(key, a, ofByte) }
