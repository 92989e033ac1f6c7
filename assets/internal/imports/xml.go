package imports

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"nugo/internal/jsonout"
	"nugo/internal/ordinal"
)

// markup is XML as .NET's XDocument saves it, which encoding/xml does not. Every line starts with a line break.
type markup struct {
	text []byte
	// err tells of the first character that XML cannot hold.
	err error
}

func (m *markup) raw(parts ...string) {
	for _, part := range parts {
		m.text = append(m.text, part...)
	}
}

// line starts a line inside depth elements.
func (m *markup) line(depth int, parts ...string) {
	m.raw(jsonout.Newline(), "        "[:2*depth])
	m.raw(parts...)
}

func (m *markup) attribute(name string, value ...string) {
	m.raw(" ", name, `="`)
	for _, part := range value {
		m.escape(part, true)
	}
	m.raw(`"`)
}

// end closes a start tag and writes its element's text and end tag.
func (m *markup) end(name, text string) {
	m.raw(">")
	m.escape(text, false)
	m.raw("</", name, ">")
}

func (m *markup) property(name, value string) {
	m.line(2, "<", name)
	m.attribute("Condition", " '$(", name, ")' == '' ")
	m.end(name, value)
}

func (m *markup) metadata(name, value string) {
	m.line(3, "<", name)
	m.end(name, value)
}

// existing starts an element that names a file and counts only if the file exists.
func (m *markup) existing(element, attribute, path string) {
	m.line(2, "<", element)
	m.attribute(attribute, path)
	m.attribute("Condition", "Exists('", path, "')")
}

func (m *markup) escape(text string, inAttribute bool) {
	start := 0
	for i := range len(text) {
		if c := text[i]; c < ' ' || c == '&' || c == '<' || c == '>' || c == '"' || c >= utf8.RuneSelf {
			break
		}
		start++
	}
	m.raw(text[:start])
	rest := text[start:]
	if !inAttribute {
		rest = strings.ReplaceAll(rest, "\r\n", "\n")
	}
	for _, r := range rest {
		m.character(r, inAttribute, text)
	}
}

func (m *markup) character(r rune, inAttribute bool, text string) {
	isBreak := r == '\n' || r == '\r'
	switch {
	case r == '&':
		m.raw("&amp;")
	case r == '<':
		m.raw("&lt;")
	case r == '>':
		m.raw("&gt;")
	case r == '"' && inAttribute:
		m.raw("&quot;")
	case (isBreak || r == '\t') && inAttribute:
		m.text = fmt.Appendf(m.text, "&#x%X;", r)
	case isBreak:
		m.raw(jsonout.Newline())
	case r < ' ' && r != '\t' || r == 0xFFFE || r == 0xFFFF:
		m.err = cmp.Or(m.err, fmt.Errorf("%q holds the character %U, which XML does not allow", text, r))
	default:
		m.text = utf8.AppendRune(m.text, r)
	}
}

// position orders the groups of a file.
type position uint8

const (
	header position = iota
	multiTargeting
	contentItems
	perFramework
	pathProperties
)

// group is a child of Project. Its own children are a range of the document's body.
type group struct {
	element, condition string
	position           position
	start, end         int
}

// document collects groups in any order.
type document struct {
	markup
	groups []group
	// grouped is how much of the text belongs to a group.
	grouped int
}

// group makes one of all that was written since the last, if anything was.
func (d *document) group(element string, at position, conditions ...string) {
	if d.grouped == len(d.text) {
		return
	}
	const unlessRestoring = "'$(ExcludeRestorePackageImports)' != 'true'"
	condition := " " + strings.Join(append(slices.Clip(conditions), unlessRestoring), " AND ") + " "
	d.groups = append(d.groups, group{element, condition, at, d.grouped, len(d.text)})
	d.grouped = len(d.text)
}

const opening = `<Project ToolsVersion="14.0" xmlns="http://schemas.microsoft.com/developer/msbuild/2003"`

// file wraps the children of Project, which write adds.
func file(size int, write func(*markup)) ([]byte, error) {
	m := markup{text: make([]byte, 0, size+256)}
	m.raw("\uFEFF", `<?xml version="1.0" encoding="utf-8" standalone="no"?>`)
	m.line(0, opening, ">")
	empty := len(m.text)
	if write(&m); len(m.text) == empty {
		return append(m.text[:empty-1], " />"...), nil
	}
	m.line(0, "</Project>")
	return m.text, m.err
}

func (d *document) bytes() ([]byte, error) {
	if d.err != nil {
		return nil, d.err
	}
	slices.SortStableFunc(d.groups, func(a, b group) int {
		return cmp.Or(cmp.Compare(a.position, b.position), ordinal.CompareFold(a.condition, b.condition))
	})
	return file(len(d.text)+160*len(d.groups), func(m *markup) {
		for _, g := range d.groups {
			m.line(1, "<", g.element)
			m.attribute("Condition", g.condition)
			m.raw(">")
			m.text = append(m.text, d.text[g.start:g.end]...)
			m.line(1, "</", g.element, ">")
		}
	})
}
