package syntax

import (
	"slices"
	"strings"
	"unicode/utf8"

	"nugo/internal/textfile"
)

// reader is a recursive XML reader. After its first error it is at the end of the text.
type reader struct {
	document *Document
	text     string
	at       int
	trusted  bool
	err      error
	// open holds the children of the elements being read; attributes is the block that attribute lists are cut from.
	open       []Element
	attributes []Attribute
}

func (r *reader) fail(problem string) {
	if r.err == nil {
		r.err = r.document.errorAt(int32(r.at), "malformed XML: "+problem)
	}
	r.at = len(r.text)
}

func (r *reader) rest() string { return r.text[r.at:] }

func (r *reader) readDocument() Element {
	if !r.trusted {
		r.checkCharacters()
	}
	if strings.HasPrefix(r.rest(), "<?xml ") {
		if declaration := r.readUntil("?>"); !strings.Contains(declaration, `"1.0"`) && !strings.Contains(declaration, `'1.0'`) {
			r.fail("the XML version is not 1.0")
		}
	}
	r.skipMiscellany()
	if !strings.HasPrefix(r.rest(), "<") {
		r.fail("there is no root element")
		return Element{}
	}
	root := r.readElement(0)
	if r.skipMiscellany(); r.at < len(r.text) {
		r.fail("text follows the root element")
	}
	return root
}

func (r *reader) checkCharacters() {
	if !utf8.ValidString(r.text) {
		r.text = strings.ToValidUTF8(r.text, "\uFFFD")
		r.document.text = r.text
	}
	for i := range len(r.text) {
		if c := r.text[i]; c < ' ' && !isSpace(c) {
			r.at = i
			r.fail("a control character")
			return
		}
	}
}

func (r *reader) skipMiscellany() {
	for r.skipSpace(); r.skipComment(); r.skipSpace() {
	}
}

// skipComment passes over a comment if one starts here.
func (r *reader) skipComment() bool {
	if !strings.HasPrefix(r.rest(), "<!--") {
		return false
	}
	r.at += len("<!--")
	r.readUntil("--")
	r.expect('>')
	return true
}

func (r *reader) readUntil(end string) string {
	before, _, found := strings.Cut(r.rest(), end)
	if !found {
		r.fail(end + " is missing")
		return ""
	}
	r.at += len(before) + len(end)
	return before
}

func (r *reader) skipSpace() bool {
	start := r.at
	for r.at < len(r.text) && isSpace(r.text[r.at]) {
		r.at++
	}
	return r.at > start
}

func (r *reader) accept(c byte) bool {
	if r.at < len(r.text) && r.text[r.at] == c {
		r.at++
		return true
	}
	return false
}

func (r *reader) expect(c byte) {
	if !r.accept(c) {
		r.fail("expected " + string(c))
	}
}

func (r *reader) readName() string {
	start := r.at
	for ; r.at < len(r.text); r.at++ {
		c := r.text[r.at]
		starts := 'a' <= c|0x20 && c|0x20 <= 'z' || c == '_' || c >= utf8.RuneSelf
		if !starts && (r.at == start || !('0' <= c && c <= ':' || c == '-' || c == '.')) {
			break
		}
	}
	name := r.text[start:r.at]
	if name == "" {
		r.fail("expected a name")
	}
	return name
}

func (r *reader) readElement(depth int) Element {
	element := Element{Offset: int32(r.at)}
	if depth > maxDepth {
		r.fail("elements are nested too deeply")
		return element
	}
	r.at++
	element.Name = r.readName()
	element.Attributes = r.readAttributes()
	if r.accept('/') {
		r.expect('>')
		return element
	}
	r.expect('>')
	if r.trusted && depth == 1 && element.Name == "Target" {
		element.skipped = int32(r.at)
		r.skipTarget()
	} else {
		r.readContent(&element, depth+1)
	}
	return element
}

func (r *reader) readAttributes() []Attribute {
	const block, maxAttributes = 64, 1000
	list := r.attributes
	for r.skipSpace() && r.at < len(r.text) && r.text[r.at] != '>' && r.text[r.at] != '/' {
		attribute := Attribute{Offset: int32(r.at), Name: r.readName()}
		attribute.Value = r.readValue()
		if !r.trusted && (len(list) > maxAttributes || slices.ContainsFunc(list, func(a Attribute) bool { return a.Name == attribute.Name })) {
			r.fail("attribute " + attribute.Name + " is repeated, or one too many")
		}
		if len(list) == cap(list) {
			list = append(make([]Attribute, 0, len(list)+min(block, 4+len(r.rest())/64)), list...)
		}
		list = append(list, attribute)
	}
	r.attributes = list[len(list):]
	return slices.Clip(list)
}

func (r *reader) readValue() string {
	r.skipSpace()
	r.expect('=')
	r.skipSpace()
	quote := `"`
	if r.accept('\'') {
		quote = "'"
	} else {
		r.expect('"')
	}
	value := r.readUntil(quote)
	if !r.trusted && strings.IndexByte(value, '<') >= 0 {
		r.fail("< in an attribute")
	}
	return r.decode(value)
}

// skipTarget moves past </Target>. No element within a target has that name.
func (r *reader) skipTarget() {
	for r.err == nil {
		next := strings.IndexByte(r.rest(), '<')
		if next < 0 {
			r.fail("</Target> is missing")
			return
		}
		r.at += next
		switch rest := r.rest(); {
		case strings.HasPrefix(rest, "</Target") && len(rest) > 8 && (rest[8] == '>' || isSpace(rest[8])):
			r.readUntil(">")
			return
		case strings.HasPrefix(rest, "<![CDATA["):
			r.readUntil("]]>")
		case !r.skipComment():
			r.at++
		}
	}
}

func (r *reader) readContent(element *Element, depth int) {
	first := len(r.open)
	var text textRuns
	started, leadingCDATA := false, false
	for r.err == nil {
		started = r.readText(&text) || started
		switch rest := r.rest(); {
		case strings.HasPrefix(rest, "</"):
			r.readEndTag(element.Name)
			element.Text, element.Children = text.String(), slices.Clone(r.open[first:])
			r.open = r.open[:first]
			return
		case strings.HasPrefix(rest, "<![CDATA["):
			r.at += len("<![CDATA[")
			leadingCDATA = leadingCDATA || !started
			element.Markup = element.Markup || !leadingCDATA
			text.add(r.readUntil("]]>"))
		case rest == "":
			r.fail("</" + element.Name + "> is missing")
		case !r.skipComment():
			child := r.readElement(depth)
			r.open = append(r.open, child)
			element.Markup = true
		}
		started = true
	}
}

// readText reads up to the next markup, and reports whether there was more than white space.
func (r *reader) readText(text *textRuns) bool {
	start := r.at
	if r.skipSpace(); r.at == len(r.text) || r.text[r.at] == '<' {
		return false
	}
	length := strings.IndexByte(r.rest(), '<')
	if length < 0 {
		length = len(r.rest())
	}
	r.at += length
	run := r.text[start:r.at]
	if !r.trusted && strings.Contains(run, "]]>") {
		r.fail("]]> in text")
	}
	text.add(r.decode(run))
	return true
}

func (r *reader) readEndTag(name string) {
	r.at += len("</")
	if r.readName() != name {
		r.fail("expected </" + name + ">")
	}
	r.skipSpace()
	r.expect('>')
}

// textRuns joins pieces of text, copying only if there are several.
type textRuns struct {
	first  string
	joined []byte
}

func (t *textRuns) add(run string) {
	switch {
	case t.first == "":
		t.first = run
	case t.joined == nil:
		t.joined = []byte(t.first + run)
	default:
		t.joined = append(t.joined, run...)
	}
}

func (t *textRuns) String() string {
	if t.joined != nil {
		return string(t.joined)
	}
	return t.first
}

// decode replaces entity and character references.
func (r *reader) decode(text string) string {
	if strings.IndexByte(text, '&') < 0 {
		return text
	}
	decoded := make([]byte, 0, len(text))
	for {
		before, rest, found := strings.Cut(text, "&")
		if decoded = append(decoded, before...); !found {
			return string(decoded)
		}
		name, after, closed := strings.Cut(rest, ";")
		character := textfile.Entity(name)
		if !closed || character == 0 {
			r.fail("an unknown entity")
			return ""
		}
		decoded, text = utf8.AppendRune(decoded, character), after
	}
}

func isSpace(c byte) bool { return c == ' ' || c == '\n' || c == '\t' || c == '\r' }

func isBlank(text string) bool { return strings.Trim(text, " \n\t\r") == "" }
