package functions

import (
	"cmp"
	"math"
	"strconv"
	"strings"
	"unicode/utf8"
)

// call is one call in progress. A conversion that fails records why and gives a zero value, so a member reads straight
// through; its result is then dropped.
type call struct {
	*Context
	self      Value
	args      []Value
	reason    string
	isUnknown bool
}

func (context *Context) begin(receiver Value, arguments []Value) *call {
	c := &context.current
	*c = call{Context: context, self: receiver, args: append(c.args[:0], arguments...)}
	return c
}

func (c *call) failure(function string) error {
	if c.reason == "" {
		return nil
	}
	return &Unsupported{Function: function, Reason: c.reason, Unknown: c.isUnknown}
}

// refuse fails a call that .NET may fail too.
func (c *call) refuse(reason string) Value {
	if c.reason == "" || c.isUnknown {
		c.reason, c.isUnknown = reason, false
	}
	return Value{}
}

// unknown fails a call that succeeds in .NET.
func (c *call) unknown(reason string) Value {
	if c.reason == "" {
		c.reason, c.isUnknown = reason, true
	}
	return Value{}
}

func (c *call) mismatch(i int, want string) {
	c.refuse("argument " + strconv.Itoa(i+1) + " is not " + want)
}

func (c *call) outOfRange() Value { return c.refuse("an argument is out of range") }

// text converts an argument to a string.
func (c *call) text(i int) string {
	if v := c.args[i]; v.kind == nullKind || v.kind == objectKind {
		c.mismatch(i, "a string")
		return ""
	}
	return c.args[i].toString()
}

// textOrEmpty is text for a parameter that takes null as the empty string.
func (c *call) textOrEmpty(i int) string {
	if c.args[i].IsNull() {
		return ""
	}
	return c.text(i)
}

// exactText is text for a parameter where a value of another type would pick another overload, or none.
func (c *call) exactText(i int) string {
	if c.args[i].kind != stringKind {
		c.mismatch(i, "a string")
	}
	return c.args[i].text
}

func (c *call) char(i int) rune {
	if c.args[i].kind == charKind {
		return rune(c.args[i].number)
	}
	text := c.exactText(i)
	if !isOneChar(text) {
		c.mismatch(i, "one character")
	}
	first, _ := utf8.DecodeRuneInString(text)
	return first
}

// characters converts an argument to a set of UTF-16 units.
func (c *call) characters(i int) string {
	set := c.text(i)
	if unitLength(set) != utf8.RuneCountInString(set) {
		c.unknown(splitsPair)
	}
	return set
}

func (c *call) integer(i int) int {
	number, ok := c.args[i].asInteger()
	if !ok || number != int64(int32(number)) {
		c.mismatch(i, "a 32-bit integer")
		return 0
	}
	return int(number)
}

func (c *call) long(i int) int64 {
	number, ok := c.args[i].asInteger()
	if !ok {
		c.mismatch(i, "an integer")
	}
	return number
}

func (c *call) double(i int) float64 {
	number, ok := c.args[i].asDouble()
	if !ok {
		c.mismatch(i, "a number")
	}
	return number
}

func (c *call) boolean(i int) bool {
	text := strings.TrimSpace(c.text(i))
	if !strings.EqualFold(text, "true") && !strings.EqualFold(text, "false") {
		c.mismatch(i, "true or false")
	}
	return strings.EqualFold(text, "true")
}

// enum reads a member of an enumeration, or several joined by |. MSBuild converts only text that has a dot.
func (c *call) enum(i int, namespace, typeName string, valueOf func(name string) (int, bool)) int {
	text, result := c.exactText(i), 0
	if !strings.Contains(text, ".") {
		c.mismatch(i, "written as "+typeName+".Name")
	}
	for name := range strings.SplitSeq(strings.ReplaceAll(text, "|", ","), ",") {
		name = strings.ReplaceAll(strings.ReplaceAll(name, namespace+"."+typeName+".", ""), typeName+".", "")
		value, ok := valueOf(strings.TrimSpace(name))
		if !ok {
			c.mismatch(i, "a supported "+typeName)
		}
		result |= value
	}
	return result
}

// objectArgument returns an argument that must be of one .NET type.
func objectArgument[T object](c *call, i int, typeName string) T {
	o, ok := c.args[i].object.(T)
	if !ok {
		c.mismatch(i, "a "+typeName)
	}
	return o
}

// asInteger converts v if nothing is lost.
func (v Value) asInteger() (int64, bool) {
	switch v.kind {
	case int32Kind, int64Kind:
		return v.number, true
	case doubleKind:
		x := v.double()
		return int64(x), x == math.Trunc(x) && math.Abs(x) < math.MaxInt64
	case stringKind, otherNumberKind:
		return parseInteger(v.text)
	}
	return 0, false
}

func (v Value) asDouble() (float64, bool) {
	switch v.kind {
	case int32Kind, int64Kind:
		return float64(v.number), true
	case doubleKind:
		return v.double(), true
	case stringKind, otherNumberKind:
		return parseDouble(v.text)
	}
	return 0, false
}

const numberSpace = " \t\n\v\f\r"

func parseInteger(text string) (int64, bool) {
	text = strings.Trim(text, numberSpace)
	if text == "" || !isDigit(text[len(text)-1]) {
		return 0, false // ParseInt's error would allocate
	}
	number, err := strconv.ParseInt(text, 10, 64)
	return number, err == nil
}

// parseDouble reads a number as the invariant culture writes it, with any commas in its whole part.
func parseDouble(text string) (float64, bool) {
	text = strings.Trim(text, numberSpace)
	if text == "" || strings.Trim(text, "0123456789+-.,eE") != "" {
		return 0, false
	}
	digits := strings.TrimLeft(text, "+-")
	if end := strings.IndexAny(text+".", ".eE"); digits != "" && isDigit(digits[0]) {
		text = strings.ReplaceAll(text[:end], ",", "") + text[end:]
	}
	if strings.ContainsAny(text, "xX_") {
		return 0, false
	}
	number, err := strconv.ParseFloat(text, 64)
	return number, err == nil
}

// mayBeNumber reports whether .NET could read as a number some text that parseDouble refuses, such as "1-" or "NaN".
func mayBeNumber(text string) bool {
	text = strings.Trim(text, numberSpace+"+-\x00")
	_, ok := parseDouble(text)
	isHuge := strings.Trim(text, "0123456789+-.,eE") == "" && (len(text) > 300 || strings.ContainsAny(text, "eE") && len(text) > 4)
	return ok || isHuge || strings.EqualFold(text, "NaN") || strings.EqualFold(text, "Infinity")
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

// ordered is an object that Equals and CompareTo accept.
type ordered interface {
	compare(other object) (order int, ok bool)
}

// compareWithArgument is Equals and CompareTo. MSBuild compares two values that read as numbers as numbers, whatever their
// types, and otherwise converts the argument to the receiver's type.
func (c *call) compareWithArgument(equals bool) Value {
	order := 0
	self, other := c.self, c.args[0]
	left, leftIsNumber := parseDouble(self.toString())
	right, rightIsNumber := other.asDouble()
	switch {
	case leftIsNumber && rightIsNumber && (other.kind == stringKind || other.kind == doubleKind):
		c.localText(self)
		order = cmp.Compare(left, right)
	case self.isInteger() && other.isInteger() && (self.kind == int64Kind || other.kind == int32Kind):
		order = cmp.Compare(self.number, other.number)
	case (other.kind == stringKind || other.kind == doubleKind) && mayBeNumber(self.toString()) && mayBeNumber(other.toString()):
		return c.refuse("it is not certain whether both sides are numbers")
	case self.kind == stringKind && equals:
		return ofBool(self.text == c.text(0))
	case self.kind == stringKind:
		order = c.collate(self.text, c.text(0), false)
	case self.kind == boolKind && other.kind != int32Kind:
		order = int(self.number - ofBool(c.boolean(0)).number)
	case self.kind == charKind:
		order = int(self.number) - int(c.char(0))
	default:
		receiver, ok := self.object.(ordered)
		if ok {
			order, ok = receiver.compare(other.object)
		}
		if !ok {
			return c.refuse("it is not implemented for these types")
		}
	}
	if equals {
		return ofBool(order == 0)
	}
	return ofInt(order)
}

// comparisonOperator implements op_LessThan and its kin for a type of object.
func comparisonOperator[T interface {
	object
	ordered
}](key, typeName string) member {
	var holds func(order int) bool
	switch key {
	case "op_equality()", "equals()":
		holds = func(order int) bool { return order == 0 }
	case "op_inequality()":
		holds = func(order int) bool { return order != 0 }
	case "op_lessthan()":
		holds = func(order int) bool { return order < 0 }
	case "op_lessthanorequal()":
		holds = func(order int) bool { return order <= 0 }
	case "op_greaterthan()":
		holds = func(order int) bool { return order > 0 }
	case "op_greaterthanorequal()":
		holds = func(order int) bool { return order >= 0 }
	default:
		return member{}
	}
	return member{2, 2, func(c *call) Value {
		order, _ := objectArgument[T](c, 0, typeName).compare(objectArgument[T](c, 1, typeName))
		return ofBool(holds(order))
	}}
}
