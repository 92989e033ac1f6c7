package functions

import (
	"encoding/base64"
	"math"
	"strconv"
	"strings"
)

// integer is one of .NET's integer types.
type integer struct {
	kind     kind
	min, max int64
}

// integerType finds a type by its lower-case name.
func integerType(name string) (integer, bool) {
	switch name {
	case "int32":
		return integer{int32Kind, math.MinInt32, math.MaxInt32}, true
	case "int64":
		return integer{int64Kind, math.MinInt64, math.MaxInt64}, true
	case "int16":
		return integer{otherNumberKind, math.MinInt16, math.MaxInt16}, true
	case "sbyte":
		return integer{otherNumberKind, math.MinInt8, math.MaxInt8}, true
	case "byte":
		return integer{otherNumberKind, 0, math.MaxUint8}, true
	case "uint16":
		return integer{otherNumberKind, 0, math.MaxUint16}, true
	case "uint32":
		return integer{otherNumberKind, 0, math.MaxUint32}, true
	}
	return integer{}, false
}

func (t integer) holds(number int64) bool { return t.min <= number && number <= t.max }

func (t integer) value(number int64) Value {
	if t.kind == otherNumberKind {
		return ofOtherNumber(strconv.FormatInt(number, 10))
	}
	return Value{kind: t.kind, number: number}
}

func (t integer) checked(c *call, number int64) Value {
	if !t.holds(number) {
		return c.outOfRange()
	}
	return t.value(number)
}

func (t integer) static(key string) member {
	switch key {
	case "minvalue":
		return constant(t.value(t.min))
	case "maxvalue":
		return constant(t.value(t.max))
	case "parse()":
		return member{1, 1, func(c *call) Value {
			c.exactText(0)
			return t.checked(c, c.long(0))
		}}
	case "tryparse()":
		return tryParse(func(text string) bool {
			number, ok := parseInteger(text)
			return ok && t.holds(number)
		})
	}
	return member{}
}

// convert is Convert.ToInt32 and its kin.
func (t integer) convert(c *call) Value {
	switch v := c.args[0]; {
	case len(c.args) == 2:
		digits, base := c.exactText(0), c.base(1)
		if base == 16 {
			digits = strings.TrimPrefix(strings.ToLower(digits), "0x")
		}
		number, err := strconv.ParseUint(digits, base, 63)
		if err != nil {
			c.mismatch(0, "a number in that base")
		}
		return t.checked(c, int64(number))
	case v.kind == boolKind || v.kind == charKind:
		return t.checked(c, v.number)
	case v.kind == doubleKind || v.kind == otherNumberKind:
		c.args[0] = ofDouble(math.RoundToEven(c.double(0)))
	}
	return t.checked(c, c.long(0))
}

func (c *call) base(i int) int {
	base := c.integer(i)
	if base != 2 && base != 8 && base != 10 && base != 16 {
		c.mismatch(i, "2, 8, 10 or 16")
		return 10
	}
	return base
}

// localDouble reads a number in the current culture.
func (c *call) localDouble(i int) Value {
	if c.args[i].kind == stringKind {
		c.localNumber(c.args[i].text)
	}
	return ofDouble(c.double(i))
}

func doubleStatic(key string) member {
	if key == "parse()" {
		return member{1, 1, func(c *call) Value {
			c.exactText(0)
			return c.localDouble(0)
		}}
	}
	return member{}
}

func convertStatic(key string) member {
	switch key {
	case "todouble()":
		return member{1, 1, func(c *call) Value { return c.localDouble(0) }}
	case "toboolean()":
		return member{1, 1, func(c *call) Value {
			if c.args[0].isInteger() {
				return ofBool(c.args[0].number != 0)
			}
			return ofBool(c.boolean(0))
		}}
	case "tochar()":
		return member{1, 1, func(c *call) Value {
			if v := c.args[0]; v.isInteger() && 0 <= v.number && v.number < 0xd800 {
				return ofChar(rune(v.number))
			}
			return ofChar(c.char(0))
		}}
	case "tostring()":
		return member{1, 2, convertToString}
	case "frombase64string()":
		return member{1, 1, func(c *call) Value {
			decoded, err := base64.StdEncoding.Strict().DecodeString(c.exactText(0))
			if err != nil {
				c.mismatch(0, "base64")
			}
			return ofObject(byteArray(decoded))
		}}
	case "tobase64string()":
		return member{1, 1, func(c *call) Value {
			return ofString(base64.StdEncoding.EncodeToString(objectArgument[byteArray](c, 0, "byte array")))
		}}
	}
	if t, ok := integerType(strings.TrimSuffix(strings.TrimPrefix(key, "to"), "()")); ok && strings.HasPrefix(key, "to") && strings.HasSuffix(key, "()") {
		return member{1, 2, t.convert}
	}
	return member{}
}

func convertToString(c *call) Value {
	if len(c.args) == 1 {
		return ofString(c.formatValue(c.args[0], ""))
	}
	// The width of a negative number in another base depends on the overload.
	if c.long(0) < 0 {
		return c.refuse("it is not implemented for a negative number")
	}
	return ofString(strconv.FormatInt(c.long(0), c.base(1)))
}

func mathStatic(key string) member {
	switch key {
	case "pi":
		return constant(ofDouble(math.Pi))
	case "e":
		return constant(ofDouble(math.E))
	case "max()":
		return extremum(math.Max)
	case "min()":
		return extremum(math.Min)
	case "sqrt()":
		return member{1, 1, func(c *call) Value { return ofDouble(math.Sqrt(c.double(0))) }}
	case "pow()":
		return member{2, 2, power}
	case "abs()":
		return exactMath(math.Abs)
	case "floor()":
		return exactMath(math.Floor)
	case "ceiling()":
		return exactMath(math.Ceil)
	case "truncate()":
		return exactMath(math.Trunc)
	case "round()":
		return member{1, 2, round}
	case "sign()":
		return member{1, 1, func(c *call) Value {
			x := c.plainNumber(0)
			return ofInt(int(ofBool(x > 0).number - ofBool(x < 0).number))
		}}
	}
	return member{}
}

func extremum(pick func(a, b float64) float64) member {
	return member{2, 2, func(c *call) Value {
		if c.args[0].kind == otherNumberKind || c.args[1].kind == otherNumberKind {
			return c.refuse("it is not implemented for these types")
		}
		return ofDouble(pick(c.double(0), c.double(1)))
	}}
}

// power answers only where the result is exact, since libraries differ in the last digit.
func power(c *call) Value {
	x, y := c.double(0), c.double(1)
	result := math.Pow(x, y)
	if x != math.Trunc(x) || y != math.Trunc(y) || y < 0 || !(math.Abs(result) < 1<<53) {
		return c.unknown("its result is not exact")
	}
	return ofDouble(result)
}

// plainNumber reads a number that Decimal and Double both hold and write alike, so that the overload does not matter.
func (c *call) plainNumber(i int) float64 {
	x := c.double(i)
	text := c.args[i].toString()
	if math.IsNaN(x) || c.args[i].kind != doubleKind && (text != formatDouble(x) || len(text) > 15 || strings.Contains(text, "E")) {
		c.refuse("it is not implemented for a number written in this way")
	}
	return x
}

// exactMath is a function that has overloads for Decimal, Double and perhaps the integers.
func exactMath(function func(float64) float64) member {
	return member{1, 1, func(c *call) Value { return c.likeArgument(function(c.plainNumber(0))) }}
}

func (c *call) likeArgument(result float64) Value {
	switch {
	case c.args[0].kind == doubleKind:
		return ofDouble(result)
	case result == 0 && math.Signbit(result), c.args[0].toString() == "-32768", c.args[0].toString() == "-2147483648":
		return c.refuse("its result depends on the overload")
	}
	return ofOtherNumber(formatDouble(result))
}

func round(c *call) Value {
	x := c.plainNumber(0)
	if len(c.args) == 1 {
		return c.likeArgument(math.RoundToEven(x))
	}
	return c.refuse("it is not implemented with digits or a mode")
}

func numberMember(key string) member {
	if key != "tostring()" {
		return member{}
	}
	return member{0, 1, func(c *call) Value {
		if len(c.args) == 0 {
			return ofString(c.localText(c.self))
		}
		return ofString(c.formatValue(c.self, c.exactText(0)))
	}}
}
