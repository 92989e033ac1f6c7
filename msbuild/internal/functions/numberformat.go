package functions

import (
	"math"
	"math/big"
	"strconv"
	"strings"
)

// formatDouble writes the shortest text that reads back as x, in the invariant culture.
func formatDouble(x float64) string {
	if math.IsInf(x, 0) {
		return strings.TrimPrefix(strconv.FormatFloat(x, 'f', 0, 64), "+") + "inity"
	}
	scientific := strconv.FormatFloat(x, 'E', -1, 64)
	mantissa, exponentText, _ := strings.Cut(strings.TrimPrefix(scientific, "-"), "E")
	if exponent, _ := strconv.Atoi(exponentText); exponent < -4 || exponent >= max(15, len(mantissa)-1) {
		return scientific
	}
	return strconv.FormatFloat(x, 'f', -1, 64)
}

// formatNumber supports the standard formats D, X, F and N, and custom ones made of #, 0 and a point.
func (c *call) formatNumber(v Value, format string) string {
	exact, ok := new(big.Rat).SetString(v.toString())
	if !ok || v.kind == doubleKind && exact.Sign() == 0 && math.Signbit(v.double()) {
		c.refuse("it is not implemented for this number")
		return ""
	}
	if strings.Trim(format, "#0.") == "" {
		return c.localNumber(c.formatCustom(v, exact, format))
	}
	precision, err := strconv.ParseUint(format[1:], 10, 6)
	if err != nil && len(format) > 1 {
		format = "?"
	}
	switch letter := format[0]; {
	case letter|0x20 == 'd' && v.isInteger():
		return c.localNumber(sign(v.number < 0) + zeroPad(strings.TrimPrefix(v.toString(), "-"), int(precision)))
	case letter|0x20 == 'x' && v.isInteger():
		return formatHex(v, int(precision), letter == 'X')
	case (letter|0x20 == 'f' || letter|0x20 == 'n') && err == nil:
		if v.kind == doubleKind {
			exact.SetFloat64(v.double())
		}
		return c.localNumber(c.formatFixed(exact, int(precision), letter|0x20 == 'n'))
	}
	c.refuse("it is not implemented for this format")
	return ""
}

func formatHex(v Value, width int, upper bool) string {
	bits := uint64(v.number)
	if v.kind == int32Kind {
		bits &= math.MaxUint32
	}
	text := zeroPad(strconv.FormatUint(bits, 16), width)
	if upper {
		return strings.ToUpper(text)
	}
	return text
}

func (c *call) formatFixed(number *big.Rat, decimals int, grouped bool) string {
	whole, fraction := c.roundedDigits(number, decimals)
	for i := len(whole) - 3; grouped && i > 0; i -= 3 {
		whole = whole[:i] + "," + whole[i:]
	}
	return strings.TrimSuffix(sign(number.Sign() < 0)+whole+"."+fraction, ".")
}

func (c *call) formatCustom(v Value, number *big.Rat, format string) string {
	wholeFormat, fractionFormat, _ := strings.Cut(format, ".")
	if strings.Contains(fractionFormat, ".") || wholeFormat == "" {
		c.refuse("it is not implemented for this format")
	}
	if v.kind == doubleKind { // custom formats see 15 digits
		number.SetString(strconv.FormatFloat(v.double(), 'e', 14, 64))
	}
	whole, fraction := c.roundedDigits(number, len(fractionFormat))
	whole = zeroPad(strings.TrimLeft(whole, "0"), len(strings.TrimLeft(wholeFormat, "#")))
	required := len(strings.TrimRight(fractionFormat, "#"))
	fraction = fraction[:required] + strings.TrimRight(fraction[required:], "0")
	return strings.TrimSuffix(sign(number.Sign() < 0)+whole+"."+fraction, ".")
}

// roundedDigits rounds half away from zero, and drops the sign.
func (c *call) roundedDigits(number *big.Rat, decimals int) (whole, fraction string) {
	whole, fraction, _ = strings.Cut(new(big.Rat).Abs(number).FloatString(decimals), ".")
	if number.Sign() < 0 && strings.Trim(whole+fraction, "0") == "" {
		c.unknown("whether a zero keeps its sign depends on its type")
	}
	return whole, fraction
}

func sign(negative bool) string {
	if negative {
		return "-"
	}
	return ""
}

func zeroPad(digits string, width int) string {
	return strings.Repeat("0", max(0, width-len(digits))) + digits
}
