package netregex

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"
)

type nodeKind uint8

const (
	setNode nodeKind = iota
	anchorNode
	sequenceNode
	choiceNode
	repeatNode
	captureNode
	referenceNode
	atomicNode
	lookNode
	conditionNode // its two children are the branches for a group that has matched, and one that has not
)

const unbounded = math.MaxInt32

type node struct {
	kind     nodeKind
	children []*node
	set      *charSet
	anchor   anchor
	// group is the name or number of the group that is captured, referred to or tested.
	group                             string
	min, max                          int
	lazy, negated, behind, ignoreCase bool
}

// parser records its first error and then sees the end of the pattern.
type parser struct {
	rest      string
	options   Options
	depth     int
	unnamed   int
	named     []string
	foldsCase bool
	err       error
}

func (p *parser) parse() *node {
	const supported = IgnoreCase | Multiline | ExplicitCapture | Compiled | Singleline | IgnorePatternWhitespace | CultureInvariant
	if p.options&^supported != 0 {
		p.fail("the options %d are not supported", p.options&^supported)
	}
	tree := p.choice()
	if p.rest != "" {
		p.fail("too many )")
	}
	return tree
}

// numberGroups lists the groups in .NET's order: the whole match, the unnamed ones, then the named ones.
func (p *parser) numberGroups() []string {
	var names []string
	for number := range p.unnamed + 1 {
		names = append(names, strconv.Itoa(number))
	}
	return append(names, p.named...)
}

func (p *parser) fail(format string, args ...any) *node {
	if p.err == nil {
		p.err = fmt.Errorf(format, args...)
	}
	p.rest = ""
	return &node{kind: sequenceNode}
}

func (p *parser) take(prefix string) (found bool) {
	p.rest, found = strings.CutPrefix(p.rest, prefix)
	return found
}

func (p *parser) next() rune {
	if p.rest == "" {
		p.fail("the pattern ends too soon")
	}
	c, width := utf8.DecodeRuneInString(p.rest)
	p.rest = p.rest[width:]
	return c
}

// until consumes a closer, and returns the text before it.
func (p *parser) until(closer string) string {
	text, rest, found := strings.Cut(p.rest, closer)
	if p.rest = rest; !found {
		p.fail("%s is missing", closer)
	}
	return text
}

func (p *parser) has(option Options) bool { return p.options&option != 0 }

func (p *parser) ignoresCase() bool {
	p.foldsCase = p.foldsCase || p.has(IgnoreCase)
	return p.has(IgnoreCase)
}

func (p *parser) choice() *node {
	choice := &node{kind: choiceNode, children: []*node{p.sequence()}}
	for p.take("|") {
		choice.children = append(choice.children, p.sequence())
	}
	return choice
}

func (p *parser) sequence() *node {
	sequence := &node{kind: sequenceNode}
	for p.skipBlanks(); p.rest != "" && p.rest[0] != '|' && p.rest[0] != ')'; p.skipBlanks() {
		if p.quantifier() != nil {
			return p.fail("a quantifier follows nothing, or another quantifier")
		}
		atom := p.atom()
		if atom == nil {
			continue
		}
		p.skipBlanks()
		if repeat := p.quantifier(); repeat != nil {
			p.skipBlanks()
			repeat.children, repeat.lazy = []*node{atom}, p.take("?")
			atom = repeat
		}
		sequence.children = append(sequence.children, atom)
	}
	return sequence
}

func (p *parser) skipBlanks() {
	for {
		if p.has(IgnorePatternWhitespace) {
			p.rest = strings.TrimLeft(p.rest, " \t\n\f\r")
		}
		switch {
		case p.has(IgnorePatternWhitespace) && p.take("#"):
			_, p.rest, _ = strings.Cut(p.rest, "\n")
		case p.take("(?#"):
			p.until(")")
		default:
			return
		}
	}
}

// quantifier returns nil if there is none. A brace that starts no quantifier is a plain character.
func (p *parser) quantifier() *node {
	switch {
	case p.take("*"):
		return &node{kind: repeatNode, max: unbounded}
	case p.take("+"):
		return &node{kind: repeatNode, min: 1, max: unbounded}
	case p.take("?"):
		return &node{kind: repeatNode, max: 1}
	case !strings.HasPrefix(p.rest, "{"):
		return nil
	}
	low, rest := cutDigits(p.rest[1:])
	high := low
	if strings.HasPrefix(rest, ",") {
		high, rest = cutDigits(rest[1:])
	}
	if low == "" || !strings.HasPrefix(rest, "}") {
		return nil
	}
	p.rest = rest[1:]
	repeat := &node{kind: repeatNode, max: unbounded}
	if repeat.min, _ = strconv.Atoi(low); high != "" {
		repeat.max, _ = strconv.Atoi(high)
	}
	if repeat.min > repeat.max || repeat.max > unbounded {
		p.fail("the bounds {%s,%s} are not valid", low, high)
	}
	return repeat
}

// atom returns nil for (?options), which matches nothing and cannot be repeated.
func (p *parser) atom() *node {
	switch c := p.next(); c {
	case '(':
		return p.group()
	case '[':
		return &node{kind: setNode, set: p.class()}
	case '\\':
		return p.escape()
	case '.':
		dot := &charSet{negated: true}
		if !p.has(Singleline) {
			dot.add('\n', '\n')
		}
		return &node{kind: setNode, set: dot}
	case '^':
		return p.lineAnchor(textStart, lineStart)
	case '$':
		return p.lineAnchor(lastLineEnd, lineEnd)
	default:
		return p.literal(c)
	}
}

func (p *parser) literal(c rune) *node {
	set := &charSet{ignoreCase: p.ignoresCase()}
	set.add(c, c)
	return &node{kind: setNode, set: set}
}

func (p *parser) lineAnchor(plain, multiline anchor) *node {
	if p.has(Multiline) {
		plain = multiline
	}
	return &node{kind: anchorNode, anchor: plain}
}

func (p *parser) group() *node {
	outer := p.options
	group := p.groupOpening()
	if group == nil {
		return nil
	}
	if p.depth++; p.depth > maxNesting {
		return p.fail("groups are nested more than %d deep", maxNesting)
	}
	body := p.choice()
	p.depth--
	if p.options = outer; !p.take(")") {
		return p.fail("not enough )")
	}
	group.children = []*node{body}
	if group.kind == conditionNode {
		if len(body.children) > 2 {
			return p.fail("too many | in a conditional")
		}
		group.children = append(body.children, &node{kind: sequenceNode})[:2]
	}
	return group
}

func (p *parser) groupOpening() *node {
	switch {
	case !p.take("?"):
		if p.has(ExplicitCapture) {
			return &node{kind: sequenceNode}
		}
		p.unnamed++
		return &node{kind: captureNode, group: strconv.Itoa(p.unnamed)}
	case p.take("="):
		return &node{kind: lookNode}
	case p.take("!"):
		return &node{kind: lookNode, negated: true}
	case p.take("<="):
		return &node{kind: lookNode, behind: true}
	case p.take("<!"):
		return &node{kind: lookNode, behind: true, negated: true}
	case p.take(">"):
		return &node{kind: atomicNode}
	case p.take("("):
		return &node{kind: conditionNode, group: p.until(")")}
	case p.take("<"):
		return p.namedGroup(p.until(">"))
	case p.take("'"):
		return p.namedGroup(p.until("'"))
	}
	return p.inlineOptions()
}

func (p *parser) namedGroup(name string) *node {
	if digits, _ := cutDigits(name); name == "" || digits != "" || strings.ContainsFunc(name, func(c rune) bool { return !isWord(c) }) {
		return p.fail("the group name %q is not supported", name)
	}
	if !slices.Contains(p.named, name) {
		p.named = append(p.named, name)
	}
	return &node{kind: captureNode, group: name}
}

// inlineOptions reads the rest of (?imnsx-imnsx: or of (?imnsx-imnsx).
func (p *parser) inlineOptions() *node {
	if strings.HasPrefix(p.rest, ")") {
		return p.fail("a quantifier follows nothing")
	}
	for on := true; ; {
		switch c := p.next(); {
		case c == ':':
			return &node{kind: sequenceNode}
		case c == ')':
			return nil
		case c == '-' || c == '+':
			on = c == '+'
		case !strings.ContainsRune("imnsxIMNSX", c):
			return p.fail("the grouping construct is not known")
		default:
			option := [...]Options{IgnoreCase, Multiline, ExplicitCapture, Singleline, IgnorePatternWhitespace}[strings.IndexRune("imnsx", c|0x20)]
			if p.options &^= option; on {
				p.options |= option
			}
		}
	}
}

// escape reads what follows a backslash outside a class.
func (p *parser) escape() *node {
	if p.rest != "" && strings.IndexByte("AzZGbB", p.rest[0]) >= 0 {
		return &node{kind: anchorNode, anchor: anchor(p.next())}
	}
	if set := new(charSet); p.shorthand(set) {
		return &node{kind: setNode, set: set}
	}
	group, rest := cutDigits(p.rest)
	switch {
	case group != "" && group[0] != '0':
		p.rest = rest
	case p.take("k<"):
		group = p.until(">")
	case p.take("k'"):
		group = p.until("'")
	case len(p.rest) > 1 && (p.rest[0] == '<' || p.rest[0] == '\'') && isBareReference(p.rest):
		return p.fail(`a reference without \k is not supported`)
	default:
		return p.literal(p.escapedCharacter())
	}
	return &node{kind: referenceNode, group: group, ignoreCase: p.ignoresCase()}
}

// isBareReference recognises <name> and 'name'. Otherwise \< and \' are plain characters.
func isBareReference(text string) bool {
	rest := strings.TrimLeftFunc(text[1:], isWord)
	return len(rest) < len(text)-1 && (strings.HasPrefix(rest, ">") || strings.HasPrefix(rest, "'"))
}

func (p *parser) escapedCharacter() rune {
	if octal := len(p.rest) - len(strings.TrimLeft(p.rest, "01234567")); octal > 0 {
		return p.number(min(octal, 3), 8) & 0xff
	}
	c := p.next()
	if i := strings.IndexRune("abefnrtv", c); i >= 0 {
		return rune("\a\b\x1b\f\n\r\t\v"[i])
	}
	switch {
	case c == 'x':
		return p.number(2, 16)
	case c == 'u':
		return p.number(4, 16)
	case c == 'c':
		if letter := p.next(); 'a' <= letter|0x20 && letter|0x20 <= 'z' {
			return letter & 0x1f
		}
		p.fail("the control character is not supported")
	case isWord(c):
		p.fail(`the escape \%c is not known`, c)
	}
	return c
}

func (p *parser) number(digits, base int) rune {
	value, err := strconv.ParseUint(p.rest[:min(digits, len(p.rest))], base, 16)
	if err != nil || len(p.rest) < digits {
		p.fail("an escape has too few digits")
		return 0
	}
	p.rest = p.rest[digits:]
	return rune(value)
}
