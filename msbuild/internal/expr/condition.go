package expr

import (
	"cmp"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"

	"nugo/internal/ordinal"
	"nugo/msbuild/internal/escape"
	"nugo/msbuild/internal/model"
	"nugo/msbuild/internal/syntax"
)

// Condition is a Condition attribute, parsed when it is first tested. Nil is the condition that always holds.
type Condition struct {
	raw    string
	offset int32
	parsed atomic.Pointer[parsedCondition]
}

// NewCondition takes an attribute that may be absent or empty.
func NewCondition(attribute *syntax.Attribute) *Condition {
	if attribute == nil || attribute.Value == "" {
		return nil
	}
	return &Condition{raw: attribute.Value, offset: attribute.Offset}
}

// Raw returns the condition as written.
func (c *Condition) Raw() string {
	if c == nil {
		return ""
	}
	return c.raw
}

// Test evaluates a condition. Relative paths in Exists start from dir. The answer is false after an error.
func (x *Expander) Test(c *Condition, dir string) bool { return c == nil || x.test(c, dir) }

func (x *Expander) test(c *Condition, dir string) bool {
	parsed := c.parsed.Load()
	if parsed == nil {
		parsed = parseCondition(c.raw)
		c.parsed.Store(parsed)
	}
	if parsed.root == nil || parsed.usesItems && x.Items == nil || parsed.usesMetadata && x.Metadata == nil {
		x.Fail(model.Unsupportedf("the condition %q is not valid here", c.raw))
		return false
	}
	if parsed.ambiguous && !x.Source.FromSDK {
		x.Warn(c.offset, "MSB4130", `The condition "`+c.raw+`" may have been evaluated incorrectly in an earlier version of MSBuild. `+
			"Please verify that the order of the AND and OR clauses is written as intended. To avoid this warning, add parentheses to make the evaluation order explicit.")
	}
	return x.holds(parsed.root, dir) && x.err == nil
}

func (x *Expander) holds(n *node, dir string) bool {
	switch n.operator {
	case or, and:
		decisive := n.operator == or
		for _, child := range n.children {
			if x.holds(child, dir) == decisive {
				return decisive
			}
		}
		return !decisive
	case not:
		return !x.holds(n.children[0], dir)
	case equal, notEqual:
		return x.equal(n.children[0], n.children[1], dir) == (n.operator == equal)
	case operand:
		text := x.Unescaped(&n.text)
		value, ok := model.ParseBool(text)
		if !ok {
			x.Failf("%s is %q in a condition, not a boolean", n.text.Raw, text)
		}
		return value
	case exists:
		return x.allExist(&n.children[0].text, dir)
	case hasTrailingSlash:
		paths := x.paths(&n.children[0].text, make([]string, 0, 2))
		if len(paths) > 1 {
			x.Failf("HasTrailingSlash is given several paths")
		}
		return len(paths) == 1 && isSlash(paths[0][len(paths[0])-1])
	case unknownFunction:
		x.Failf("a condition calls an unknown function, or passes the wrong number of arguments")
		return false
	}
	return x.ordered(n.operator, x.magnitude(n.children[0]), x.magnitude(n.children[1]))
}

func (x *Expander) equal(left, right *node, dir string) bool {
	if left.operator != operand || right.operator != operand {
		return x.holds(left, dir) == x.holds(right, dir)
	}
	if right.word {
		if left.list != "" && right.text.Raw == "" {
			return len(x.itemsOf(left.list)) == 0
		}
		a, b := x.Unescaped(&left.text), right.text.Raw
		return a == b || a != "" && b != "" && ordinal.EqualFold(a, b)
	}
	a, b := x.Unescaped(&left.text), x.Unescaped(&right.text)
	if a == "" || b == "" {
		return a == b
	}
	if first, ok := x.number(left, a); ok {
		if second, ok := x.number(right, b); ok {
			return first == second
		}
	}
	if a == b {
		return true
	}
	if first, ok := model.ParseBool(a); ok {
		if second, ok := model.ParseBool(b); ok {
			return first == second
		}
	}
	return ordinal.EqualFold(a, b)
}

func (x *Expander) number(n *node, text string) (float64, bool) {
	return parseNumber(x.comparable(n, text))
}

// comparable lets $(MSBuildToolsVersion), which is now the word "Current", still compare as a version.
func (x *Expander) comparable(n *node, text string) string {
	if text == "Current" && ordinal.EqualFold(n.text.Raw, "$(MSBuildToolsVersion)") {
		return x.Property(x.Symbols.Properties.Intern("MSBuildAssemblyVersion"))
	}
	return text
}

// magnitude is an operand of <, <=, > or >=. Text such as 1.2 is both a number and a version.
type magnitude struct {
	number              float64
	version             [4]int
	isNumber, isVersion bool
}

func (x *Expander) magnitude(n *node) (m magnitude) {
	text := x.comparable(n, x.Unescaped(&n.text))
	m.number, m.isNumber = parseNumber(text)
	m.version, m.isVersion = parseVersion(text)
	if !m.isNumber && !m.isVersion || math.IsNaN(m.number) {
		x.Failf("%s is %q in a comparison, not a number or a version", n.text.Raw, text)
	}
	return m
}

func (x *Expander) ordered(op operator, a, b magnitude) bool {
	var order int
	switch {
	case a.isNumber && b.isNumber:
		order = cmp.Compare(a.number, b.number)
	case a.isVersion && b.isVersion:
		order = slices.Compare(a.version[:], b.version[:])
	// A version counts as a little more than its major number.
	case a.isNumber:
		order = cmp.Or(cmp.Compare(a.number, float64(b.version[0])), -1)
	default:
		order = cmp.Or(cmp.Compare(float64(a.version[0]), b.number), 1)
	}
	return order < 0 && (op == less || op == lessOrEqual) || order > 0 && (op == greater || op == greaterOrEqual) ||
		order == 0 && (op == lessOrEqual || op == greaterOrEqual)
}

// parseNumber reads a signed decimal without an exponent, or 32 bits in hex.
func parseNumber(text string) (float64, bool) {
	if len(text) > 2 && text[0] == '0' && text[1]|0x20 == 'x' {
		bits, err := strconv.ParseUint(text[2:], 16, 32)
		return float64(int32(bits)), err == nil
	}
	digits, points := 0, 0
	for i := range len(text) {
		switch c := text[i]; {
		case '0' <= c && c <= '9':
			digits++
		case c == '.':
			points++
		case i > 0 || c != '+' && c != '-':
			if c|0x20 == 'n' && ordinal.EqualFold(text[i:], "NaN") && digits+points == 0 {
				return math.NaN(), true
			}
			return 0, false
		}
	}
	if digits == 0 || points > 1 {
		return 0, false
	}
	number, err := strconv.ParseFloat(text, 64)
	return number, err == nil
}

// parseVersion reads a System.Version. Absent parts are -1, so 1.0 is less than 1.0.0.
func parseVersion(text string) ([4]int, bool) {
	version, count := [4]int{-1, -1, -1, -1}, 0
	for part := range strings.SplitSeq(text, ".") {
		number, err := strconv.ParseInt(strings.Trim(part, " \t\r\n"), 10, 32)
		if err != nil || number < 0 || count == len(version) {
			return version, false
		}
		version[count] = int(number)
		count++
	}
	return version, count > 1
}

// paths appends the unescaped parts of a function's argument.
func (x *Expander) paths(t *Text, paths []string) []string {
	text := x.WithoutItems(t)
	if strings.IndexByte(text, ';') < 0 && strings.IndexByte(text, '@') < 0 {
		if text = strings.TrimSpace(text); text == "" {
			return paths
		}
		return append(paths, escape.Decode(text))
	}
	for _, item := range x.List(t) {
		paths = append(paths, item.Spec())
	}
	return paths
}

func (x *Expander) allExist(t *Text, dir string) bool {
	paths := x.paths(t, make([]string, 0, 2))
	for _, path := range paths {
		if x.tracing && dir == x.ProjectDir && !filepath.IsAbs(path) {
			x.trace.dir = dir
		}
		if x.stopped() || !x.Calls.Files.Exists(model.AbsolutePath(dir, path)) {
			return false
		}
	}
	return len(paths) > 0
}
