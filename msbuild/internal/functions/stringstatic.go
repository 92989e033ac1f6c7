package functions

import (
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf16"

	"nugo/internal/ordinal"
)

func stringStatic(key string) member {
	switch key {
	case "empty":
		return constant(ofString(""))
	case "copy()":
		return member{1, 1, func(c *call) Value { return ofString(c.text(0)) }}
	case "new()":
		return member{0, 2, newString}
	case "isnullorempty()":
		return member{1, 1, func(c *call) Value { return ofBool(c.textOrEmpty(0) == "") }}
	case "isnullorwhitespace()":
		return member{1, 1, func(c *call) Value { return ofBool(strings.TrimSpace(c.textOrEmpty(0)) == "") }}
	case "concat()":
		return member{1, many, func(c *call) Value { return ofString(strings.Join(c.textsFrom(0), "")) }}
	case "join()":
		return member{2, many, func(c *call) Value { return ofString(strings.Join(c.textsFrom(1), c.text(0))) }}
	case "format()":
		return member{2, many, formatComposite}
	case "equals()":
		return member{2, 3, func(c *call) Value {
			if len(c.args) == 2 {
				return ofBool(c.exactText(0) == c.exactText(1))
			}
			return ofBool(c.areEqual(c.text(0), c.text(1), c.comparison(2, false)))
		}}
	case "compare()":
		return member{2, 3, compareStrings}
	case "compareordinal()":
		return member{2, 2, func(c *call) Value { return ofInt(unitDifference(c.text(0), c.text(1))) }}
	}
	return member{}
}

func newString(c *call) Value {
	switch len(c.args) {
	case 0:
		return ofString("")
	case 1:
		if characters, ok := c.args[0].object.(charArray); ok {
			return ofString(string(characters))
		}
		return ofString(c.text(0))
	}
	return ofString(c.repeat(c.char(0), c.integer(1)))
}

// textsFrom returns the arguments of a params array, which may be given as one array.
func (c *call) textsFrom(first int) []string {
	if array, ok := c.args[first].object.(stringArray); ok && len(c.args) == first+1 {
		return array
	}
	texts := make([]string, 0, len(c.args))
	for i := first; i < len(c.args); i++ {
		if _, isList := c.args[i].object.(sequence); isList || c.args[i].IsNull() {
			c.mismatch(i, "a single value")
		}
		texts = append(texts, c.localText(c.args[i]))
	}
	return texts
}

func compareStrings(c *call) Value {
	a, b, mode := c.text(0), c.text(1), currentCulture
	if len(c.args) == 3 {
		if strings.Contains(c.text(2), ".") {
			mode = c.comparison(2, false)
		} else if c.boolean(2) {
			mode = currentCultureIgnoreCase
		}
	}
	switch {
	case mode.isLinguistic():
		return ofInt(c.collate(a, b, mode.ignoresCase()))
	case mode == byOrdinal:
		return ofInt(unitDifference(a, b))
	case len(a)+len(b) != unitLength(a)+unitLength(b):
		return c.unknown("it ignores the case of letters beyond ASCII")
	}
	if a, b = ordinal.Upper(a), ordinal.Upper(b); strings.HasPrefix(a, b) || strings.HasPrefix(b, a) {
		return ofInt(len(a) - len(b))
	}
	return ofInt(unitDifference(a, b))
}

// unitDifference is an ordinal comparison's exact result. .NET reads the first two units even of a shorter string, and
// finds its terminator there.
func unitDifference(a, b string) int {
	left, right := utf16.Encode([]rune(a+"\x00")), utf16.Encode([]rune(b+"\x00"))
	shorter := min(len(left), len(right)) - 1
	for i := range shorter + 1 {
		if left[i] != right[i] && (i < shorter || i < 2) {
			return int(left[i]) - int(right[i])
		}
	}
	return len(left) - len(right)
}

// formatComposite is String.Format.
func formatComposite(c *call) Value {
	format, values := c.exactText(0), c.args[1:]
	if array, ok := values[0].object.(stringArray); ok && len(values) == 1 {
		values = array.elements()
	}
	var out strings.Builder
	for {
		brace := strings.IndexAny(format, "{}")
		if brace < 0 {
			return ofString(out.String() + format)
		}
		out.WriteString(format[:brace])
		format = format[brace:]
		if strings.HasPrefix(format, "{{") || strings.HasPrefix(format, "}}") {
			out.WriteByte(format[0])
			format = format[2:]
			continue
		}
		hole, rest, closed := strings.Cut(format[1:], "}")
		if format[0] == '}' || !closed || strings.Contains(hole, "{") || out.Len() > maxText {
			return c.refuse("the format is not valid")
		}
		out.WriteString(c.formatHole(hole, values))
		format = rest
	}
}

// formatHole expands index[,width][:format].
func (c *call) formatHole(hole string, values []Value) string {
	hole, format, _ := strings.Cut(hole, ":")
	indexText, widthText, hasWidth := strings.Cut(hole, ",")
	index, indexErr := strconv.ParseUint(strings.TrimRight(indexText, " "), 10, 16)
	width, widthErr := strconv.ParseInt(strings.Trim(widthText, " "), 10, 16)
	if indexErr != nil || int(index) >= len(values) || hasWidth && (widthErr != nil || strings.Contains(widthText, "+")) {
		c.refuse("the format is not valid")
		return ""
	}
	text := c.formatValue(values[index], format)
	filler := c.repeat(' ', max(0, int(max(width, -width))-unitLength(text)))
	if width < 0 {
		return text + filler
	}
	return filler + text
}

func (c *call) formatValue(v Value, format string) string {
	if moment, ok := v.object.(dateTime); ok {
		return c.formatDate(moment, format)
	}
	switch {
	case v.kind == nullKind:
		c.refuse("an argument is null")
	case format == "" || v.kind == stringKind || v.kind == boolKind || v.kind == charKind:
	case v.kind == objectKind:
		c.refuse("it is not implemented for this type with a format")
	default:
		return c.formatNumber(v, format)
	}
	return c.localText(v)
}

func charStatic(key string) member {
	switch key {
	case "parse()":
		return member{1, 1, func(c *call) Value { return ofChar(c.char(0)) }}
	case "tostring()":
		return member{1, 1, func(c *call) Value { return ofString(string(c.char(0))) }}
	case "toupperinvariant()":
		return member{1, 1, func(c *call) Value { return ofChar([]rune(ordinal.Upper(string(c.char(0))))[0]) }}
	case "tolowerinvariant()":
		return member{1, 1, func(c *call) Value { return ofChar([]rune(ordinal.Lower(string(c.char(0))))[0]) }}
	case "toupper()", "tolower()":
		invariant := charStatic(strings.TrimSuffix(key, "()") + "invariant()")
		return member{1, 1, func(c *call) Value {
			c.checkCasing(string(c.char(0)))
			return invariant.run(c)
		}}
	case "convertfromutf32()":
		return member{1, 1, func(c *call) Value {
			if utf16.RuneLen(rune(c.integer(0))) < 0 {
				return c.outOfRange()
			}
			return ofString(string(rune(c.integer(0))))
		}}
	}
	if class := characterClass(key); class != nil {
		return member{1, 2, func(c *call) Value {
			if len(c.args) == 1 {
				return ofBool(class(c.char(0)))
			}
			return ofBool(class(c.charAt(c.text(0), c.integer(1))))
		}}
	}
	return member{}
}

func characterClass(key string) func(rune) bool {
	keys := []string{"isdigit()", "isletter()", "isletterordigit()", "isnumber()", "isupper()", "islower()", "iswhitespace()", "ispunctuation()", "issymbol()", "iscontrol()"}
	classes := []func(rune) bool{
		unicode.IsDigit, unicode.IsLetter, func(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) },
		unicode.IsNumber, unicode.IsUpper, unicode.IsLower, unicode.IsSpace, unicode.IsPunct, unicode.IsSymbol, unicode.IsControl,
	}
	if i := slices.Index(keys, key); i >= 0 {
		return classes[i]
	}
	return nil
}
