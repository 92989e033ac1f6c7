package nuspec

import (
	"fmt"
	"strings"
	"sync"
	"unicode/utf8"

	"nugo/internal/textfile"
)

// A restore reads hundreds of nuspecs, and encoding/xml would be most of that cost.
// This reader takes the part of XML that NuGet takes: no document type, and so no entities but the five built in.

// Limits on a nuspec's structure.
const (
	maxDepth      = 64
	maxElements   = 200_000
	maxAttributes = 64
)

const space = " \t\r\n"

type element struct {
	name, namespace string
	// defaultNamespace is the one that a child without a prefix inherits.
	defaultNamespace string
	attributes       []attribute
	firstChild, next *element
	text             string
	// tag is the start tag as written, for messages.
	tag string
}

type attribute struct{ name, value string }

func (e *element) lookup(name string) (string, bool) {
	for _, a := range e.attributes {
		if a.name == name {
			return a.value, true
		}
	}
	return "", false
}

func (e *element) get(name string) string {
	value, _ := e.lookup(name)
	return value
}

type scanner struct {
	text     string
	at       int
	elements int
	// bindings are the xmlns attributes in scope, innermost last.
	bindings      []attribute
	elementSlab   []element
	attributeSlab []attribute
}

// arena is room for the tree of nearly any nuspec. The tree is gone once the manifest is made, so arenas are used again.
type arena struct {
	elements   [192]element
	attributes [512]attribute
}

var arenas = sync.Pool{New: func() any { return new(arena) }}

func parseXML(text string, room *arena) (*element, error) {
	s := &scanner{text: text, elementSlab: room.elements[:], attributeSlab: room.attributes[:]}
	for i := range len(text) {
		if c := text[i]; c < ' ' && c != '\n' && c != '\r' && c != '\t' {
			s.at = i
			return nil, s.errorf("character 0x%02X is not allowed", c)
		}
	}
	if err := s.skipMisc(); err != nil {
		return nil, err
	}
	if !s.has("<") {
		return nil, s.errorf("the root element is missing")
	}
	root, err := s.element("", 1)
	if err == nil {
		err = s.skipMisc()
	}
	if err == nil && s.at < len(text) {
		err = s.errorf("there is text after the root element")
	}
	return root, err
}

func (s *scanner) errorf(format string, args ...any) error {
	return fmt.Errorf("line %d: %s", 1+strings.Count(s.text[:s.at], "\n"), fmt.Sprintf(format, args...))
}

func (s *scanner) has(prefix string) bool { return strings.HasPrefix(s.text[s.at:], prefix) }

func (s *scanner) take(prefix string) bool {
	found := s.has(prefix)
	if found {
		s.at += len(prefix)
	}
	return found
}

// until returns the text before a delimiter, and moves past both.
func (s *scanner) until(delimiter string) (string, error) {
	text, _, found := strings.Cut(s.text[s.at:], delimiter)
	if !found {
		return "", s.errorf("the file ends where %s is expected", delimiter)
	}
	s.at += len(text) + len(delimiter)
	return text, nil
}

func (s *scanner) skipSpace() (skipped bool) {
	start := s.at
	for s.at < len(s.text) && s.text[s.at] <= ' ' {
		s.at++
	}
	return s.at > start
}

func (s *scanner) skipMisc() error {
	for {
		s.skipSpace()
		if skipped, err := s.skipAside(); !skipped || err != nil {
			return err
		}
	}
}

// skipAside passes a comment or a processing instruction.
func (s *scanner) skipAside() (skipped bool, err error) {
	switch {
	case s.take("<!--"):
		_, err = s.until("-->")
	case s.at > 0 && s.has("<?xml "):
		err = s.errorf("the XML declaration must come first")
	case s.take("<?"):
		_, err = s.until("?>")
	case s.has("<!DOCTYPE"):
		err = s.errorf("a document type (DTD) is not allowed")
	default:
		return false, nil
	}
	return true, err
}

func (s *scanner) name() (string, error) {
	start := s.at
	for s.at < len(s.text) && isNameByte(s.text[s.at]) {
		s.at++
	}
	if s.at == start {
		return "", s.errorf("a name is expected")
	}
	return s.text[start:s.at], nil
}

func isNameByte(c byte) bool {
	return c|0x20-'a' < 26 || c-'0' < 10 || c == ':' || c == '.' || c == '-' || c == '_' || c >= utf8.RuneSelf
}

func (s *scanner) element(inherited string, depth int) (*element, error) {
	if s.elements++; s.elements > maxElements {
		return nil, s.errorf("there are more elements than the limit of %d", maxElements)
	}
	if depth > maxDepth {
		return nil, s.errorf("elements nest deeper than the limit of %d", maxDepth)
	}
	if len(s.elementSlab) == 0 {
		s.elementSlab = make([]element, 64)
	}
	e, start, outer := &s.elementSlab[0], s.at, len(s.bindings)
	*e, s.elementSlab = element{}, s.elementSlab[1:]
	s.at++
	name, err := s.name()
	if err != nil {
		return nil, err
	}
	if err := s.attributes(e); err != nil {
		return nil, err
	}
	if err := s.bind(e, name, inherited); err != nil {
		return nil, err
	}
	empty := s.take("/")
	if !s.take(">") {
		return nil, s.errorf("the tag <%s is not closed", name)
	}
	if e.tag = s.text[start:s.at]; !empty {
		err = s.content(e, name, depth)
	}
	s.bindings = s.bindings[:outer]
	return e, err
}

func (s *scanner) attributes(e *element) error {
	if len(s.attributeSlab) < 4 {
		s.attributeSlab = make([]attribute, 128)
	}
	e.attributes = s.attributeSlab[:0]
	for s.skipSpace() && !s.has(">") && !s.has("/") {
		a, err := s.attribute()
		if err != nil {
			return err
		}
		if _, repeated := e.lookup(a.name); repeated {
			return s.errorf("the attribute %s is repeated", a.name)
		}
		if e.attributes = append(e.attributes, a); len(e.attributes) > maxAttributes {
			return s.errorf("there are more attributes than the limit of %d", maxAttributes)
		}
	}
	s.attributeSlab = s.attributeSlab[min(len(e.attributes), len(s.attributeSlab)):]
	return nil
}

func (s *scanner) attribute() (a attribute, err error) {
	if a.name, err = s.name(); err != nil {
		return a, err
	}
	s.skipSpace()
	assigned := s.take("=")
	s.skipSpace()
	if !assigned || !s.take(`"`) && !s.take("'") {
		return a, s.errorf("the attribute %s needs a value in quotes", a.name)
	}
	if a.value, err = s.until(s.text[s.at-1 : s.at]); err != nil || !strings.ContainsAny(a.value, "<&\t\r\n") {
		return a, err
	}
	if strings.Contains(a.value, "<") {
		return a, s.errorf("the attribute %s holds a <", a.name)
	}
	a.value, err = s.unescape(strings.NewReplacer("\r\n", " ", "\r", " ", "\n", " ", "\t", " ").Replace(a.value))
	return a, err
}

// bind takes in the element's namespace declarations, and resolves its name.
func (s *scanner) bind(e *element, name, inherited string) error {
	e.defaultNamespace = inherited
	for _, a := range e.attributes {
		if a.name == "xmlns" {
			e.defaultNamespace = a.value
		} else if prefix, ok := strings.CutPrefix(a.name, "xmlns:"); ok {
			s.bindings = append(s.bindings, attribute{prefix, a.value})
		}
	}
	prefix, local, prefixed := strings.Cut(name, ":")
	if !prefixed {
		e.name, e.namespace = name, e.defaultNamespace
		return nil
	}
	for i := len(s.bindings) - 1; i >= 0; i-- {
		if s.bindings[i].name == prefix {
			e.name, e.namespace = local, s.bindings[i].value
			return nil
		}
	}
	return s.errorf("the prefix %s is not declared", prefix)
}

// content reads up to and including the end tag.
func (s *scanner) content(e *element, name string, depth int) error {
	var pieces []string
	link := &e.firstChild
	for {
		text, err := s.until("<")
		if err != nil {
			return s.errorf("the element %s is not closed", name)
		}
		s.at--
		if strings.TrimLeft(text, space) == "" {
			text = ""
		} else if text, err = s.unescape(text); err != nil {
			return err
		}
		if s.take("</") {
			if e.text = text; pieces != nil {
				e.text = strings.Join(pieces, "") + text
			}
			return s.endTag(name)
		}
		if text != "" {
			pieces = append(pieces, text)
		}
		if s.take("<![CDATA[") {
			text, err = s.until("]]>")
			pieces = append(pieces, text)
		} else if *link, err = s.child(e, depth); *link != nil {
			link = &(*link).next
		}
		if err != nil {
			return err
		}
	}
}

// child returns nil for a comment or a processing instruction.
func (s *scanner) child(parent *element, depth int) (*element, error) {
	if skipped, err := s.skipAside(); skipped {
		return nil, err
	}
	return s.element(parent.defaultNamespace, depth+1)
}

func (s *scanner) endTag(name string) error {
	matches := s.take(name)
	if s.skipSpace(); !matches || !s.take(">") {
		return s.errorf("the end tag does not match <%s>", name)
	}
	return nil
}

func (s *scanner) unescape(text string) (string, error) {
	if !strings.Contains(text, "&") {
		return text, nil
	}
	var result strings.Builder
	for {
		plain, rest, found := strings.Cut(text, "&")
		if result.WriteString(plain); !found {
			return result.String(), nil
		}
		name, after, closed := strings.Cut(rest, ";")
		r := textfile.Entity(name)
		if !closed || r < ' ' && !strings.ContainsRune(space, r) {
			return "", s.errorf("the entity &%.20s is not defined", name)
		}
		result.WriteRune(r)
		text = after
	}
}
