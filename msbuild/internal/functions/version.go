package functions

import (
	"math"
	"slices"
	"strconv"
	"strings"
)

// netVersion is a System.Version. Its last two parts may be absent.
type netVersion [4]int

const absent = -1

func parseNetVersion(text string) (netVersion, bool) {
	v, count := netVersion{absent, absent, absent, absent}, 0
	for part := range strings.SplitSeq(text, ".") {
		number, ok := parseInteger(part)
		if !ok || number < 0 || number > math.MaxInt32 || count == len(v) {
			return v, false
		}
		v[count] = int(number)
		count++
	}
	return v, count >= 2
}

func (c *call) version(i int) netVersion {
	v, ok := parseNetVersion(c.exactText(i))
	if !ok {
		c.mismatch(i, "a version")
	}
	return v
}

func (v netVersion) length() int {
	if index := slices.Index(v[:], absent); index >= 0 {
		return index
	}
	return len(v)
}

func (v netVersion) format(parts int) string {
	text := make([]byte, 0, 32)
	for i, part := range v[:parts] {
		if i > 0 {
			text = append(text, '.')
		}
		text = strconv.AppendInt(text, int64(part), 10)
	}
	return string(text)
}

func (v netVersion) String() string { return v.format(v.length()) }

func (v netVersion) compare(other object) (int, bool) {
	w, ok := other.(netVersion)
	return slices.Compare(v[:], w[:]), ok
}

func (v netVersion) member(key string) member {
	if index := slices.Index([]string{"major", "minor", "build", "revision"}, key); index >= 0 {
		return constant(ofInt(v[index]))
	}
	if key != "tostring()" {
		return member{}
	}
	return member{0, 1, func(c *call) Value {
		parts := v.length()
		if len(c.args) > 0 {
			parts = c.integer(0)
		}
		if parts < 0 || parts > v.length() {
			return c.outOfRange()
		}
		return ofString(v.format(parts))
	}}
}

func versionStatic(key string) member {
	switch key {
	case "parse()":
		return member{1, 1, func(c *call) Value { return ofObject(c.version(0)) }}
	case "tryparse()":
		return tryParse(func(text string) bool { _, ok := parseNetVersion(text); return ok })
	case "new()":
		return member{1, 4, newVersion}
	}
	return comparisonOperator[netVersion](key, "Version")
}

// tryParse is a TryParse whose result is discarded with "out _".
func tryParse(isValid func(text string) bool) member {
	return member{2, 2, func(c *call) Value {
		if c.exactText(1) != "out _" {
			c.mismatch(1, "out _")
		}
		return ofBool(isValid(c.exactText(0)))
	}}
}

func newVersion(c *call) Value {
	if len(c.args) == 1 {
		return ofObject(c.version(0))
	}
	v := netVersion{absent, absent, absent, absent}
	for i := range c.args {
		if v[i] = c.integer(i); v[i] < 0 {
			return c.outOfRange()
		}
	}
	return ofObject(v)
}

func versionIntrinsic(key string) member {
	switch key {
	case "versionequals()":
		return versionTest(false, true, false)
	case "versionnotequals()":
		return versionTest(true, false, true)
	case "versionlessthan()":
		return versionTest(true, false, false)
	case "versionlessthanorequals()":
		return versionTest(true, true, false)
	case "versiongreaterthan()":
		return versionTest(false, false, true)
	case "versiongreaterthanorequals()":
		return versionTest(false, true, true)
	}
	return member{}
}

func versionTest(ifLess, ifEqual, ifGreater bool) member {
	results := [...]bool{ifLess, ifEqual, ifGreater}
	return member{2, 2, func(c *call) Value {
		a, b := c.looseVersion(0), c.looseVersion(1)
		return ofBool(results[slices.Compare(a[:], b[:])+1])
	}}
}

// looseVersion reads a version as the intrinsics do: a leading v and any label are dropped, and missing parts are zero.
func (c *call) looseVersion(i int) (v netVersion) {
	text := strings.TrimSpace(c.text(i))
	if text != "" && text[0]|0x20 == 'v' {
		text = text[1:]
	}
	part, digits := 0, 0
	for j := 0; j < len(text) && text[j] != '-' && text[j] != '+'; j++ {
		switch next := int64(v[part])*10 + int64(text[j]-'0'); {
		case isDigit(text[j]) && next <= math.MaxInt32:
			v[part], digits = int(next), digits+1
		case text[j] == '.' && digits > 0 && part < len(v)-1:
			part, digits = part+1, 0
		default:
			c.mismatch(i, "a version")
		}
	}
	if digits == 0 {
		c.mismatch(i, "a version")
	}
	return v
}
