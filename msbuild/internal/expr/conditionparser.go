package expr

import (
	"strings"
	"unicode"

	"nugo/internal/ordinal"
	"nugo/msbuild/internal/model"
	"nugo/msbuild/internal/syntax"
)

type operator uint8

const (
	operand operator = iota
	or
	and
	not
	equal
	notEqual
	less
	lessOrEqual
	greater
	greaterOrEqual
	exists
	hasTrailingSlash
	unknownFunction
)

// node is an operand's text, or an operator and its children. "and" and "or" have any number of them.
type node struct {
	operator operator
	// word says that an operand is constant, and neither a number nor a boolean, so that it only compares as text.
	word bool
	// list is the item type of an operand that is nothing but @(list).
	list     string
	text     Text
	children []*node
}

type parsedCondition struct {
	root                    *node // nil if malformed
	usesItems, usesMetadata bool
	// ambiguous says that "and" and "or" meet without parentheses.
	ambiguous bool
}

type conditionParser struct {
	cursor
	result parsedCondition
	failed bool
	depth  int
}

func parseCondition(text string) *parsedCondition {
	p := conditionParser{cursor: cursor{text}}
	p.advance(0)
	if root, _ := p.disjunction(); !p.failed && p.rest == "" {
		p.result.root = root
	}
	result := p.result
	return &result
}

func (p *conditionParser) fail() *node {
	p.failed, p.rest = true, ""
	return new(node)
}

func (p *conditionParser) disjunction() (*node, bool) {
	anyAnd := false
	root, anyOr := p.series(or, "or", func() *node {
		term, several := p.series(and, "and", p.comparison)
		anyAnd = anyAnd || several
		return term
	})
	p.result.ambiguous = p.result.ambiguous || anyAnd && anyOr
	return root, anyOr
}

// series reads terms with a keyword between them, and reports whether there were several.
func (p *conditionParser) series(op operator, keyword string, term func() *node) (*node, bool) {
	first := term()
	var all []*node
	for ordinal.EqualFold(p.peekWord(), keyword) {
		if p.advance(len(keyword)); all == nil {
			all = append(make([]*node, 0, 4), first)
		}
		all = append(all, term())
	}
	if all == nil {
		return first, false
	}
	return &node{operator: op, children: all}, true
}

func (p *conditionParser) peekWord() string {
	for i, r := range p.rest {
		if r != '_' && !unicode.IsLetter(r) && (i == 0 || !unicode.IsDigit(r)) {
			return p.rest[:i]
		}
	}
	return p.rest
}

func (p *conditionParser) comparison() *node {
	left := p.factor()
	var op operator
	switch {
	case p.take("=="):
		op = equal
	case p.take("!="):
		op = notEqual
	case p.take("<="):
		op = lessOrEqual
	case p.take(">="):
		op = greaterOrEqual
	case p.take("<"):
		op = less
	case p.take(">"):
		op = greater
	default:
		return left
	}
	return &node{operator: op, children: []*node{left, p.factor()}}
}

func (p *conditionParser) factor() *node {
	if p.depth++; p.depth > maxNesting {
		return p.fail()
	}
	defer func() { p.depth-- }()
	if p.take("(") {
		inner, _ := p.disjunction()
		if !p.take(")") {
			return p.fail()
		}
		return inner
	}
	if p.take("!") {
		return &node{operator: not, children: []*node{p.factor()}}
	}
	word := p.peekWord()
	if text := p.operand(); word == "" || !p.take("(") {
		return newOperand(text)
	}
	return p.function(word)
}

func (p *conditionParser) function(name string) *node {
	call := &node{operator: unknownFunction}
	for more := !strings.HasPrefix(p.rest, ")"); more; more = p.take(",") {
		call.children = append(call.children, newOperand(model.FixSlashes(p.operand())))
	}
	switch {
	case !p.take(")"):
		return p.fail()
	case len(call.children) != 1:
	case ordinal.EqualFold(name, "Exists"):
		call.operator = exists
	case ordinal.EqualFold(name, "HasTrailingSlash"):
		call.operator = hasTrailingSlash
	}
	return call
}

func newOperand(text string) *node {
	n := &node{text: Text{Raw: text}}
	// MSBuild does not expand such an operand at all, so its backslashes stay.
	if !strings.Contains(text, "$(") && !strings.Contains(text, "@(") && !strings.Contains(text, "%") {
		n.text.compiled.Store(&template{constant: &Value{text: text, plain: true}})
		_, isBool := model.ParseBool(text)
		_, isNumber := parseNumber(text)
		n.word = !isBool && !isNumber
	} else if v := parseVector(text); v.length == len(text) && v.steps == nil && !v.joined {
		n.list = v.itemType
	}
	return n
}

// operand reads a quoted string, a reference, a number or a word.
func (p *conditionParser) operand() string {
	length, word := 0, p.peekWord()
	switch {
	case p.rest == "" || ordinal.EqualFold(word, "and") || ordinal.EqualFold(word, "or"):
	case word != "":
		length = len(word)
	case p.rest[0] == '\'':
		return p.quotedOperand()
	case strings.HasPrefix(p.rest, "@("):
		length, p.result.usesItems = vectorLength(p.rest), true
	case strings.HasPrefix(p.rest, "%("):
		length, p.result.usesMetadata = referenceLength(p.rest, 0), true
	case strings.HasPrefix(p.rest, "$("):
		length = referenceLength(p.rest, 0)
	default:
		length = numberLength(p.rest)
	}
	text := p.rest[:length]
	if p.advance(length); length == 0 {
		p.fail()
	}
	return text
}

// quotedOperand ends at the first quote that is outside an item reference, even within a property function.
func (p *conditionParser) quotedOperand() string {
	for i := 1; i < len(p.rest); i++ {
		switch rest := p.rest[i:]; {
		case rest[0] == '\'':
			text := p.rest[1:i]
			p.advance(i + 1)
			return text
		case strings.HasPrefix(rest, "%("):
			p.result.usesMetadata = true
		case strings.HasPrefix(rest, "@("):
			length := vectorLength(rest)
			if length == 0 {
				length = len(rest)
			}
			i, p.result.usesItems = i+length-1, true
		}
	}
	p.fail()
	return ""
}

// vectorLength measures @(...), or returns 0.
func vectorLength(text string) int {
	quoted, open := false, 0
	for i := 1; i < len(text); i++ {
		switch c := text[i]; {
		case c == '\'':
			quoted = !quoted
		case c == '(' && !quoted:
			open++
		case c == ')' && !quoted:
			if open--; open == 0 {
				return i + 1
			}
		}
	}
	return 0
}

// referenceLength measures an unquoted $(...) or %(...), or returns 0. A bare name with spaces in it is an error.
func referenceLength(text string, depth int) int {
	spaced, bare, open := false, true, 0
	for i := 1; i < len(text) && depth < maxNesting; i++ {
		switch c := text[i]; {
		case c == '(':
			open++
		case c == ')':
			if open--; open == 0 && spaced && bare {
				return 0
			} else if open == 0 {
				return i + 1
			}
		case unicode.IsSpace(rune(c)):
			spaced = true
		case strings.HasPrefix(text[i:], "$("):
			length := referenceLength(text[i:], depth+1)
			if length == 0 {
				return 0
			}
			i, bare = i+length-1, false
		default:
			bare = bare && (syntax.NameLength(text[i:i+1]) == 1 || c == '-' || '0' <= c && c <= '9')
		}
	}
	return 0
}

func numberLength(text string) int {
	if len(text) > 2 && text[0] == '0' && text[1]|0x20 == 'x' {
		return len(text) - len(strings.TrimLeft(text[2:], "0123456789abcdefABCDEF"))
	}
	digits := text
	if text[0] == '+' || text[0] == '-' {
		digits = text[1:]
	}
	return len(text) - len(strings.TrimLeft(digits, "0123456789."))
}
