// Package jsontree reads JSON as leniently as Newtonsoft.Json does: with comments, single quotes, bare names and trailing commas.
// encoding/json refuses those, and loses the order of members.
package jsontree

import (
	"encoding/json"
	"fmt"
	"strings"
)

const maxDepth = 64

// Kind says what a value is.
type Kind uint8

// The kinds. A Literal is a number, a bare word, or a member that is missing.
const (
	Literal Kind = iota
	String
	Array
	Object
)

// Value is a JSON value, with its name if it is a member of an object.
type Value struct {
	Kind       Kind
	Name, Text string
	Items      []Value
}

// Members returns an object's members in order, and nothing for any other value.
func (v Value) Members() []Value {
	if v.Kind != Object {
		return nil
	}
	return v.Items
}

// Get returns a member, or the zero Value.
func (v Value) Get(name string) Value {
	for _, member := range v.Members() {
		if member.Name == name {
			return member
		}
	}
	return Value{}
}

// Texts returns a string, or the items of an array.
func (v Value) Texts() (texts []string) {
	switch v.Kind {
	case String:
		texts = []string{v.Text}
	case Array:
		for _, item := range v.Items {
			texts = append(texts, item.Text)
		}
	}
	return texts
}

type reader struct {
	source string
	offset int
}

// Read reads the first value and ignores what follows it.
func Read(source string) (Value, error) {
	return (&reader{source: source}).value(0)
}

func (r *reader) fail(problem string) error {
	return fmt.Errorf("line %d: %s", 1+strings.Count(r.source[:r.offset], "\n"), problem)
}

// peek skips space and comments, and returns the next byte or 0.
func (r *reader) peek() byte {
	for r.offset < len(r.source) {
		switch rest := r.source[r.offset:]; {
		case rest[0] <= ' ':
			r.offset++
		case strings.HasPrefix(rest, "//"):
			r.skipComment("\n")
		case strings.HasPrefix(rest, "/*"):
			r.skipComment("*/")
		default:
			return rest[0]
		}
	}
	return 0
}

func (r *reader) skipComment(end string) {
	_, rest, _ := strings.Cut(r.source[r.offset+2:], end)
	r.offset = len(r.source) - len(rest)
}

func (r *reader) accept(c byte) bool {
	found := r.peek() == c
	if found {
		r.offset++
	}
	return found
}

func (r *reader) value(depth int) (Value, error) {
	switch {
	case depth > maxDepth:
		return Value{}, r.fail(fmt.Sprintf("nested deeper than %d levels", maxDepth))
	case r.accept('{'):
		members, err := r.list('}', depth, r.member)
		return Value{Kind: Object, Items: lastOfEachName(members)}, err
	case r.accept('['):
		items, err := r.list(']', depth, r.value)
		return Value{Kind: Array, Items: items}, err
	}
	return r.scalar()
}

func (r *reader) list(end byte, depth int, read func(depth int) (Value, error)) (items []Value, err error) {
	for !r.accept(end) {
		item, err := read(depth + 1)
		if err != nil {
			return nil, err
		}
		items = append(items, item)
		if !r.accept(',') && r.peek() != end {
			return nil, r.fail(fmt.Sprintf("expected ',' or '%c'", end))
		}
	}
	return items, nil
}

func (r *reader) member(depth int) (Value, error) {
	name, err := r.scalar()
	if err != nil {
		return name, err
	}
	if !r.accept(':') {
		return name, r.fail("expected ':'")
	}
	member, err := r.value(depth)
	member.Name = name.Text
	return member, err
}

// lastOfEachName gives a repeated name its first place and its last value.
func lastOfEachName(members []Value) []Value {
	if len(members) < 2 {
		return members
	}
	kept, places := members[:0], make(map[string]int, len(members))
	for _, member := range members {
		if place, repeated := places[member.Name]; repeated {
			kept[place] = member
		} else {
			places[member.Name] = len(kept)
			kept = append(kept, member)
		}
	}
	return kept
}

func (r *reader) scalar() (Value, error) {
	if quote := r.peek(); quote == '"' || quote == '\'' {
		return r.quoted(quote)
	}
	rest := r.source[r.offset:]
	length := strings.IndexAny(rest, " \t\r\n,:[]{}/")
	if length <= 0 {
		return Value{}, r.fail("expected a value")
	}
	r.offset += length
	return Value{Text: rest[:length]}, nil
}

func (r *reader) quoted(quote byte) (Value, error) {
	start := r.offset + 1
	for end := start; end < len(r.source); end++ {
		switch r.source[end] {
		case '\\':
			end++
		case quote:
			r.offset = end + 1
			return r.unescape(r.source[start:end])
		}
	}
	return Value{}, r.fail("unterminated string")
}

func (r *reader) unescape(raw string) (Value, error) {
	result := Value{Kind: String, Text: raw}
	if strings.Contains(raw, `\`) {
		strict := strings.NewReplacer(`\\`, `\\`, `\"`, `\"`, `\'`, `'`, `"`, `\"`).Replace(raw)
		if json.Unmarshal([]byte(`"`+strict+`"`), &result.Text) != nil {
			return result, r.fail("bad escape in a string")
		}
	}
	return result, nil
}
