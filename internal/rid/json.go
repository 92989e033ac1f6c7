package rid

import (
	"encoding/json"
	"fmt"
	"strings"
)

// encoding/json refuses the liberties that published runtime.json files take, and loses the order of members.

const maxDepth = 64

type kind uint8

const (
	literal kind = iota
	text
	array
	object
)

// value is a JSON value, with its name if it is a member of an object.
type value struct {
	kind       kind
	name, text string
	items      []value
}

func (v value) members() []value {
	if v.kind != object {
		return nil
	}
	return v.items
}

func (v value) get(name string) value {
	for _, member := range v.members() {
		if member.name == name {
			return member
		}
	}
	return value{}
}

// texts returns a string, or the items of an array.
func (v value) texts() (texts []string) {
	switch v.kind {
	case text:
		texts = []string{v.text}
	case array:
		for _, item := range v.items {
			texts = append(texts, item.text)
		}
	}
	return texts
}

type reader struct {
	source string
	offset int
}

// readJSON reads the first value and ignores what follows it.
func readJSON(source string) (value, error) {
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

func (r *reader) value(depth int) (value, error) {
	switch {
	case depth > maxDepth:
		return value{}, r.fail(fmt.Sprintf("nested deeper than %d levels", maxDepth))
	case r.accept('{'):
		members, err := r.list('}', depth, r.member)
		return value{kind: object, items: lastOfEachName(members)}, err
	case r.accept('['):
		items, err := r.list(']', depth, r.value)
		return value{kind: array, items: items}, err
	}
	return r.scalar()
}

func (r *reader) list(end byte, depth int, read func(depth int) (value, error)) (items []value, err error) {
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

func (r *reader) member(depth int) (value, error) {
	name, err := r.scalar()
	if err != nil {
		return name, err
	}
	if !r.accept(':') {
		return name, r.fail("expected ':'")
	}
	member, err := r.value(depth)
	member.name = name.text
	return member, err
}

// lastOfEachName gives a repeated name its first place and its last value.
func lastOfEachName(members []value) []value {
	if len(members) < 2 {
		return members
	}
	kept, places := members[:0], make(map[string]int, len(members))
	for _, member := range members {
		if place, repeated := places[member.name]; repeated {
			kept[place] = member
		} else {
			places[member.name] = len(kept)
			kept = append(kept, member)
		}
	}
	return kept
}

func (r *reader) scalar() (value, error) {
	if quote := r.peek(); quote == '"' || quote == '\'' {
		return r.quoted(quote)
	}
	rest := r.source[r.offset:]
	length := strings.IndexAny(rest, " \t\r\n,:[]{}/")
	if length <= 0 {
		return value{}, r.fail("expected a value")
	}
	r.offset += length
	return value{text: rest[:length]}, nil
}

func (r *reader) quoted(quote byte) (value, error) {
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
	return value{}, r.fail("unterminated string")
}

func (r *reader) unescape(raw string) (value, error) {
	result := value{kind: text, text: raw}
	if strings.Contains(raw, `\`) {
		strict := strings.NewReplacer(`\\`, `\\`, `\"`, `\"`, `\'`, `'`, `"`, `\"`).Replace(raw)
		if json.Unmarshal([]byte(`"`+strict+`"`), &result.text) != nil {
			return result, r.fail("bad escape in a string")
		}
	}
	return result, nil
}
