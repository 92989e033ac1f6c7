package expr

import (
	"iter"
	"slices"
	"strings"
	"unicode"

	"nugo/internal/ordinal"
	"nugo/msbuild/internal/syntax"
)

// Split yields the trimmed, non-empty parts of a list. A semicolon within @(...) does not separate.
func Split(list string) iter.Seq[string] {
	return func(yield func(string) bool) {
		for rest := list; rest != ""; {
			end := listSeparator(rest)
			if part := strings.TrimSpace(rest[:end]); part != "" && !yield(part) {
				return
			}
			rest = rest[min(end+1, len(rest)):]
		}
	}
}

func listSeparator(list string) int {
	inVector, quoted := false, false
	for i := range len(list) {
		switch list[i] {
		case ';':
			if !inVector {
				return i
			}
		case '@':
			inVector = inVector || strings.HasPrefix(list[i:], "@(")
		case ')':
			inVector = inVector && quoted
		case '\'':
			quoted = quoted != inVector
		}
	}
	return len(list)
}

// cursor reads references. It passes over the white space after each thing that it takes.
type cursor struct{ rest string }

func (c *cursor) advance(length int) { c.rest = strings.TrimLeftFunc(c.rest[length:], unicode.IsSpace) }

func (c *cursor) take(token string) bool {
	found := strings.HasPrefix(c.rest, token)
	if found {
		c.advance(len(token))
	}
	return found
}

func (c *cursor) name() string {
	length := syntax.NameLength(c.rest)
	if length > 0 && strings.HasPrefix(c.rest[length-1:], "->") {
		length--
	}
	name := c.rest[:length]
	c.advance(length)
	return name
}

func (c *cursor) quoted() (string, bool) {
	if !strings.HasPrefix(c.rest, "'") {
		return "", false
	}
	text, _, closed := strings.Cut(c.rest[1:], "'")
	if closed {
		c.advance(len(text) + 2)
	}
	return text, closed
}

// MetadataReference is %(ItemType.Name) or %(Name).
type MetadataReference struct{ ItemType, Name string }

// Same compares references, ignoring case.
func (r MetadataReference) Same(other MetadataReference) bool {
	return r == other || ordinal.EqualFold(r.Name, other.Name) && ordinal.EqualFold(r.ItemType, other.ItemType)
}

// parseMetadata reads the reference that text starts with. Its length is 0 if there is none.
func parseMetadata(text string) (reference MetadataReference, length int) {
	c := cursor{text}
	if !c.take("%(") {
		return reference, 0
	}
	if reference.Name = c.name(); reference.Name != "" && c.take(".") {
		reference = MetadataReference{reference.Name, c.name()}
	}
	if reference.Name == "" || !strings.HasPrefix(c.rest, ")") {
		return reference, 0
	}
	return reference, len(text) - len(c.rest) + 1
}

// vector is @(itemType->step->step, 'separator').
type vector struct {
	itemType  string
	steps     []step
	separator string
	joined    bool
	// length is that of the whole reference, and stepsEnd is where the last step ends.
	length, stepsEnd int
}

// step is function(text), or 'text' if function is empty.
type step struct{ function, text string }

// parseVector reads the reference that text starts with. Its length is 0 if there is none.
func parseVector(text string) (v vector) {
	c := cursor{text}
	if !c.take("@(") {
		return vector{}
	}
	if v.itemType = c.name(); v.itemType == "" {
		return vector{}
	}
	for c.take("->") {
		next, ok := c.step()
		if !ok {
			return vector{}
		}
		v.steps = append(v.steps, next)
	}
	v.stepsEnd = len(text) - len(c.rest)
	if c.take(",") {
		if v.separator, v.joined = c.quoted(); !v.joined {
			return vector{}
		}
	}
	if !strings.HasPrefix(c.rest, ")") {
		return vector{}
	}
	v.length = len(text) - len(c.rest) + 1
	return v
}

func (c *cursor) step() (step, bool) {
	if text, ok := c.quoted(); ok {
		return step{text: text}, true
	}
	name := c.name()
	if name == "" || !strings.HasPrefix(c.rest, "(") {
		return step{}, false
	}
	end := closingParenthesis(c.rest, 1)
	if end < 0 {
		return step{}, false
	}
	arguments := c.rest[1:end]
	c.advance(end + 1)
	return step{name, arguments}, true
}

// IsWholeList reports whether text is nothing but a reference to all items of a type. A separator makes no difference.
func IsWholeList(text, itemType string) bool {
	v := parseVector(text)
	return v.length == len(text) && v.steps == nil && ordinal.EqualFold(v.itemType, itemType)
}

// findVector returns the first item reference in text and where it starts, or -1.
func findVector(text string) (vector, int) {
	for from := 0; ; from += len("@(") {
		skipped := strings.Index(text[from:], "@(")
		if skipped < 0 {
			return vector{}, -1
		}
		from += skipped
		if v := parseVector(text[from:]); v.length > 0 {
			return v, from
		}
	}
}

// References are what an element mentions outside transforms. They decide how it is batched.
type References struct {
	ItemTypes []string
	Metadata  []MetadataReference
}

// Scan adds the references in raw text.
func (r *References) Scan(text string) {
	for i := 0; i+1 < len(text); i++ {
		if text[i+1] != '(' {
			continue
		}
		if v := parseVector(text[i:]); v.length > 0 {
			r.AddItemType(v.itemType)
			i += v.stepsEnd - 1
		} else if reference, length := parseMetadata(text[i:]); length > 0 && !slices.ContainsFunc(r.Metadata, reference.Same) {
			r.Metadata = append(r.Metadata, reference)
		}
	}
}

// AddItemType adds a type unless it is there.
func (r *References) AddItemType(name string) {
	if !slices.ContainsFunc(r.ItemTypes, func(other string) bool { return ordinal.EqualFold(name, other) }) {
		r.ItemTypes = append(r.ItemTypes, name)
	}
}

// expandMetadata replaces the metadata references that are outside transforms.
func (x *Expander) expandMetadata(text string) string {
	first, copied := len(x.pieces), 0
	for i := 0; i+1 < len(text); i++ {
		if text[i+1] != '(' {
			continue
		}
		if v := parseVector(text[i:]); v.length > 0 {
			i += v.stepsEnd - 1
		} else if reference, length := parseMetadata(text[i:]); length > 0 {
			x.CheckMetadata(reference.Name)
			if value, ok := x.Metadata.Metadata(reference.ItemType, reference.Name); ok {
				x.pieces, copied = append(x.pieces, text[copied:i], value), i+length
			}
			i += length - 1
		}
	}
	return x.joinFrom(first, text[copied:])
}

// joinFrom pops the pieces from first on, and joins them and last.
func (x *Expander) joinFrom(first int, last string) string {
	x.pieces = append(x.pieces, last)
	pieces := x.pieces[first:]
	x.pieces = x.pieces[:first]
	return x.join(pieces)
}
