package functions

import (
	"slices"
	"strconv"
	"strings"

	"nugo/msbuild/internal/netregex"
)

type regexKey struct {
	pattern string
	options netregex.Options
}

// regexObject is a Regex.
type regexObject struct {
	*netregex.Regex
	pattern string
}

// regex compiles the pattern in one argument, with the options in another if that is there.
func (c *call) regex(pattern, options int) (regexObject, bool) {
	key := regexKey{pattern: c.text(pattern)}
	if options < len(c.args) {
		key.options = netregex.Options(c.enum(options, "System.Text.RegularExpressions", "RegexOptions", regexOption))
	}
	if key.options&netregex.CultureInvariant == 0 && (key.options&netregex.IgnoreCase != 0 || strings.Contains(key.pattern, "(?")) {
		c.checkCasing("i")
	}
	compiled, err := c.Library.regexes.Try(key, func() (regexObject, error) {
		compiled, err := netregex.Compile(key.pattern, key.options)
		return regexObject{compiled, key.pattern}, err
	})
	return compiled, c.check(err)
}

// check refuses the call if there is an error.
func (c *call) check(err error) bool {
	if err != nil {
		c.refuse(err.Error())
	}
	return err == nil
}

func regexOption(name string) (int, bool) {
	bit := slices.Index([]string{"IgnoreCase", "Multiline", "ExplicitCapture", "Compiled", "Singleline", "IgnorePatternWhitespace", "RightToLeft"}, name)
	switch {
	case bit >= 0:
		return 1 << bit, true
	case name == "CultureInvariant":
		return int(netregex.CultureInvariant), true
	}
	return 0, name == "None"
}

// regexOperation is a method that Regex has both as a static and as an instance one.
// It takes the input and, for Replace, the replacement.
type regexOperation func(c *call, r regexObject, input, replacement string) Value

func findRegexOperation(key string) regexOperation {
	switch key {
	case "ismatch()":
		return func(c *call, r regexObject, input, _ string) Value { return ofBool(len(c.find(r, input, 1)) > 0) }
	case "match()":
		return func(c *call, r regexObject, input, _ string) Value {
			return ofObject(append(c.find(r, input, 1), regexMatch{})[0])
		}
	case "matches()":
		return func(c *call, r regexObject, input, _ string) Value { return ofObject(c.find(r, input, -1)) }
	case "count()":
		return func(c *call, r regexObject, input, _ string) Value { return ofInt(len(c.find(r, input, -1))) }
	case "split()":
		return func(c *call, r regexObject, input, _ string) Value {
			pieces, err := r.Split(input)
			c.check(err)
			return ofObject(stringArray(pieces))
		}
	case "replace()":
		return func(c *call, r regexObject, input, replacement string) Value {
			replaced, err := r.Replace(input, replacement)
			c.check(err)
			return ofString(replaced)
		}
	}
	return nil
}

func regexStatic(key string) member {
	switch key {
	case "escape()":
		return member{1, 1, func(c *call) Value { return ofString(escapeRegex(c.text(0))) }}
	case "new()":
		return member{1, 2, func(c *call) Value {
			r, _ := c.regex(0, 1)
			return ofObject(r)
		}}
	}
	operation, required := findRegexOperation(key), 2
	if operation == nil {
		return member{}
	}
	if key == "replace()" {
		required = 3
	}
	return member{required, required + 1, func(c *call) Value {
		if r, ok := c.regex(1, required); ok {
			return operation(c, r, c.text(0), c.text(required-1))
		}
		return Value{}
	}}
}

func escapeRegex(text string) string {
	var out strings.Builder
	for _, c := range text {
		if i := strings.IndexRune("\t\n\f\r", c); i >= 0 {
			out.WriteString(`\` + "tnfr"[i:i+1])
			continue
		}
		if strings.ContainsRune(` #$()*+.?[\^{|`, c) {
			out.WriteByte('\\')
		}
		out.WriteRune(c)
	}
	return out.String()
}

func (r regexObject) String() string { return r.pattern }

func (r regexObject) member(key string) member {
	operation, required := findRegexOperation(key), 1
	if operation == nil {
		return member{}
	}
	if key == "replace()" {
		required = 2
	}
	return member{required, required, func(c *call) Value { return operation(c, r, c.text(0), c.text(required-1)) }}
}

func (c *call) find(r regexObject, input string, limit int) matchCollection {
	found, err := r.Find(input, limit)
	c.check(err)
	matches := make(matchCollection, len(found))
	for i, offsets := range found {
		matches[i] = regexMatch{r.Regex, input, offsets}
	}
	return matches
}

// regexMatch is a Match. The zero value is one that failed.
type regexMatch struct {
	regex   *netregex.Regex
	input   string
	offsets netregex.Match
}

// regexGroup is a Group.
type regexGroup struct {
	name, value string
	index       int
	success     bool
}

type (
	matchCollection []regexMatch
	groupCollection regexMatch
)

// group gives an empty group for a number that the pattern lacks.
func (m regexMatch) group(number int) regexGroup {
	switch {
	case m.regex == nil && number == 0:
		return regexGroup{name: "0"}
	case m.regex == nil || number < 0 || number >= len(m.regex.Names()):
		return regexGroup{}
	}
	start := m.offsets[2*number]
	return regexGroup{m.regex.Names()[number], m.offsets.Text(m.input, number), unitLength(m.input[:max(start, 0)]), start >= 0}
}

func (m regexMatch) String() string { return m.group(0).value }

func (m regexMatch) member(key string) member {
	if key == "groups" {
		return constant(ofObject(groupCollection(m)))
	}
	return m.group(0).member(key)
}

func (g regexGroup) String() string { return g.value }

func (g regexGroup) member(key string) member {
	switch key {
	case "value":
		return constant(ofString(g.value))
	case "name":
		return constant(ofString(g.name))
	case "success":
		return constant(ofBool(g.success))
	case "index":
		return constant(ofInt(g.index))
	case "length":
		return constant(ofInt(unitLength(g.value)))
	}
	return member{}
}

func (groupCollection) String() string { return "System.Text.RegularExpressions.GroupCollection" }

func (g groupCollection) elements() []Value {
	values := make([]Value, max(1, len(g.offsets)/2))
	for i := range values {
		values[i] = ofObject(regexMatch(g).group(i))
	}
	return values
}

func (g groupCollection) member(key string) member {
	switch key {
	case "count":
		return constant(ofInt(len(g.elements())))
	case indexerKey, "get_item()":
		return member{1, 1, func(c *call) Value {
			name, number := c.text(0), -1
			if parsed, err := strconv.Atoi(name); g.regex == nil || err == nil && strconv.Itoa(parsed) != name {
				return ofObject(regexGroup{})
			}
			// A string is a name, and a named group does not answer to its number.
			if number = g.regex.Group(name); number >= 0 && c.args[0].kind == stringKind && g.regex.Names()[number] != name {
				number = -1
			}
			return ofObject(regexMatch(g).group(number))
		}}
	}
	return member{}
}

func ofMatch(m regexMatch) Value { return ofObject(m) }

func (matchCollection) String() string      { return "System.Text.RegularExpressions.MatchCollection" }
func (m matchCollection) elements() []Value { return valuesOf(m, ofMatch) }

func (m matchCollection) member(key string) member {
	switch key {
	case "count":
		return constant(ofInt(len(m)))
	case indexerKey, "get_item()":
		return arrayMember(indexerKey, m, ofMatch)
	}
	return member{}
}
