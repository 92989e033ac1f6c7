// Package netregex matches regular expressions with .NET's syntax and semantics, which Go's regexp lacks: lookaround,
// back-references, atomic groups, and .NET's numbering of groups. Whatever it cannot answer exactly is an error.
package netregex

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Options are .NET's RegexOptions, with the same values.
type Options uint16

// The options that are supported.
const (
	IgnoreCase              Options = 1
	Multiline               Options = 2
	ExplicitCapture         Options = 4
	Compiled                Options = 8
	Singleline              Options = 16
	IgnorePatternWhitespace Options = 32
	CultureInvariant        Options = 512
)

// Limits on a pattern, and on the work and memory of one call.
const (
	maxNesting = 100
	maxSteps   = 20_000_000
	maxStack   = 2_000_000
	maxResult  = 64 << 20
)

var errTooCostly = errors.New("the regular expression needs too many steps or too much memory")

// Regex is a compiled pattern. It is safe for concurrent use.
type Regex struct {
	program   []instruction
	names     []string // of each group by number; an unnamed one has its number
	registers int
	foldsCase bool
}

// Match holds the start and end of each group as byte offsets. Both are -1 for a group that took no part.
type Match []int

// Compile parses a pattern.
func Compile(pattern string, options Options) (*Regex, error) {
	p := &parser{rest: pattern, options: options}
	tree := p.parse()
	r := &Regex{names: p.numberGroups(), foldsCase: p.foldsCase}
	if err := errors.Join(p.err, r.checkText(pattern), r.compile(tree)); err != nil {
		return nil, fmt.Errorf("regular expression %q: %w", pattern, err)
	}
	return r, nil
}

// Group returns the number of the group that has a name or number, or -1.
func (r *Regex) Group(name string) int {
	if digits, other := cutDigits(name); digits != "" && other == "" {
		if number, err := strconv.Atoi(digits); err == nil && number < len(r.names) {
			return number
		}
	}
	return slices.Index(r.names, name)
}

// Names returns the name of each group in order. That of an unnamed one is its number.
func (r *Regex) Names() []string { return r.names }

// Find returns the first limit matches, or all if limit is negative.
func (r *Regex) Find(input string, limit int) ([]Match, error) {
	if err := r.checkText(input); err != nil {
		return nil, err
	}
	m := machine{program: r.program, input: input, registers: make([]int, r.registers)}
	var matches []Match
	for start := 0; start <= len(input) && len(matches) != limit; {
		for i := range m.registers {
			m.registers[i] = -1
		}
		end, found := m.run(0, start)
		if m.exhausted() {
			return nil, errTooCostly
		}
		if found {
			m.registers[0], m.registers[1], m.previousEnd, m.stack = start, end, end, m.stack[:0]
			matches = append(matches, slices.Clone(m.registers[:2*len(r.names)]))
		}
		if found && end > start {
			start = end
		} else {
			_, width := utf8.DecodeRuneInString(input[start:])
			start += max(width, 1)
		}
	}
	return matches, nil
}

// Text returns what a group matched in input.
func (m Match) Text(input string, group int) string {
	if m[2*group] < 0 {
		return ""
	}
	return input[m[2*group]:m[2*group+1]]
}

// Split cuts input at each match, and puts the groups that took part between the pieces.
func (r *Regex) Split(input string) ([]string, error) {
	matches, err := r.Find(input, -1)
	var pieces []string
	last := 0
	for _, match := range matches {
		pieces, last = append(pieces, input[last:match[0]]), match[1]
		for group := 1; group < len(r.names); group++ {
			if match[2*group] >= 0 {
				pieces = append(pieces, match.Text(input, group))
			}
		}
	}
	return append(pieces, input[last:]), err
}

// Replace replaces every match, expanding substitutions such as $1 and ${name}.
func (r *Regex) Replace(input, replacement string) (string, error) {
	matches, err := r.Find(input, -1)
	if len(matches) == 0 {
		return input, err
	}
	var out strings.Builder
	last := 0
	for _, match := range matches {
		out.WriteString(input[last:match[0]])
		last = match[1]
		for rest := replacement; rest != ""; {
			var piece string
			piece, rest = r.nextPiece(rest, input, match)
			if out.WriteString(piece); out.Len() > maxResult {
				return "", errTooCostly
			}
		}
	}
	out.WriteString(input[last:])
	return out.String(), nil
}

// nextPiece expands the start of a replacement. A $ that starts no substitution stands for itself.
func (r *Regex) nextPiece(replacement, input string, match Match) (piece, rest string) {
	switch dollar := strings.IndexByte(replacement, '$'); {
	case dollar < 0 || replacement == "$":
		return replacement, ""
	case dollar > 0:
		return replacement[:dollar], replacement[dollar:]
	}
	switch rest = replacement[2:]; replacement[1] {
	case '$':
		return "$", rest
	case '&':
		return match.Text(input, 0), rest
	case '`':
		return input[:match[0]], rest
	case '\'':
		return input[match[1]:], rest
	case '+':
		return match.Text(input, len(r.names)-1), rest
	case '_':
		return input, rest
	}
	name, rest := cutDigits(replacement[1:])
	if inside, after, closed := strings.Cut(replacement[2:], "}"); closed && replacement[1] == '{' {
		name, rest = inside, after
	}
	if group := r.Group(name); group >= 0 {
		return match.Text(input, group), rest
	}
	return "$", replacement[1:]
}

// checkText refuses the few characters that .NET counts, classes or folds otherwise than Go.
func (r *Regex) checkText(text string) error {
	for _, c := range text {
		if c < utf8.RuneSelf {
			continue
		}
		if c >= utf8.RuneError || c == '\u200c' || c == '\u200d' || unicode.Is(unicode.Mc, c) || r.foldsCase && foldsOddly(c) {
			return fmt.Errorf("the character %U is not supported", c)
		}
	}
	return nil
}

// foldsOddly reports whether c has anything but one plain partner in the other case.
func foldsOddly(c rune) bool {
	return c == 'İ' || c == 'ı' || unicode.SimpleFold(unicode.SimpleFold(c)) != c
}

func cutDigits(text string) (digits, rest string) {
	rest = strings.TrimLeft(text, "0123456789")
	return text[:len(text)-len(rest)], rest
}
