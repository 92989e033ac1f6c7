package netregex

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// charSet is what one position may hold.
type charSet struct {
	ranges              [][2]rune
	categories          []category
	negated, ignoreCase bool
	except              *charSet
}

type category struct {
	contains func(rune) bool
	negated  bool
}

func (s *charSet) add(low, high rune) { s.ranges = append(s.ranges, [2]rune{low, high}) }

func (s *charSet) contains(c rune) bool {
	listed := s.lists(c) || s.ignoreCase && (s.inRanges(unicode.ToLower(c)) || s.inRanges(unicode.ToUpper(c)))
	return listed != s.negated && (s.except == nil || !s.except.contains(c))
}

func (s *charSet) lists(c rune) bool {
	for _, category := range s.categories {
		if category.contains(c) != category.negated {
			return true
		}
	}
	return s.inRanges(c)
}

func (s *charSet) inRanges(c rune) bool {
	for _, r := range s.ranges {
		if r[0] <= c && c <= r[1] {
			return true
		}
	}
	return false
}

func isWord(c rune) bool {
	return unicode.IsLetter(c) || unicode.IsDigit(c) || c == '_' || c >= utf8.RuneSelf && unicode.In(c, unicode.Mn, unicode.Pc)
}

// shorthand adds \d, \w, \s, \p{...} or a negation of one to a set, if that is what follows the backslash.
func (p *parser) shorthand(set *charSet) bool {
	if p.rest == "" || strings.IndexByte("dDwWsSpP", p.rest[0]) < 0 {
		return false
	}
	letter := p.next()
	added := category{negated: unicode.IsUpper(letter)}
	switch unicode.ToLower(letter) {
	case 'd':
		added.contains = unicode.IsDigit
	case 'w':
		added.contains = isWord
	case 's':
		added.contains = unicode.IsSpace
	default:
		added.contains = p.unicodeCategory()
	}
	set.categories = append(set.categories, added)
	return true
}

func (p *parser) unicodeCategory() func(rune) bool {
	name, opened := strings.CutPrefix(p.until("}"), "{")
	table := unicode.Categories[name]
	if !opened || table == nil || name == "LC" || p.has(IgnoreCase) && (name == "Lu" || name == "Ll" || name == "Lt") {
		p.fail("the category %q is not supported", name)
		return unicode.IsLetter
	}
	return func(c rune) bool { return unicode.Is(table, c) }
}

// class reads what follows a [.
func (p *parser) class() *charSet {
	set := &charSet{negated: p.take("^"), ignoreCase: p.ignoresCase()}
	for first := true; p.err == nil; first = false {
		switch {
		case !first && p.take("]"):
			return set
		case !first && p.take("-["):
			p.subtraction(set)
			return set
		default:
			p.classMember(set)
		}
	}
	return set
}

func (p *parser) subtraction(set *charSet) {
	if p.depth++; p.depth > maxNesting {
		p.fail("classes are nested more than %d deep", maxNesting)
	}
	if set.except = p.class(); !p.take("]") {
		p.fail("a subtraction must end its class")
	}
	p.depth--
}

// classMember reads a character, a range or a shorthand.
func (p *parser) classMember(set *charSet) {
	if p.take(`\-`) { // it never starts a range
		set.add('-', '-')
		return
	}
	low := p.next()
	if low == '\\' {
		if p.shorthand(set) {
			return
		}
		low = p.escapedCharacter()
	}
	high := low
	if len(p.rest) >= 2 && p.rest[0] == '-' && p.rest[1] != ']' && p.rest[1] != '[' {
		p.next()
		if high = p.next(); high == '\\' {
			high = p.escapedCharacter()
		}
	}
	if high < low {
		p.fail("a range is in reverse order")
	}
	if set.ignoreCase && high > unicode.MaxLatin1 {
		p.fail("ignoring case in a class beyond Latin-1 is not supported")
	}
	set.add(low, high)
}
