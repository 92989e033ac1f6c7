// Package syntax reads the XML of MSBuild project files.
//
// It has its own reader because a restore reads 1.5 MB of the SDK's XML, mostly comments and targets that never run:
// names and values are slices of the source, and a target's body is skipped until somebody asks for it.
package syntax

import (
	"strings"
	"unicode/utf16"
	"unsafe"

	"nugo/internal/textfile"
	"nugo/msbuild/internal/model"
)

// Limits on untrusted files.
const (
	maxSize  = 64 << 20
	maxDepth = 200
)

// Document is a parsed file. It is immutable.
type Document struct {
	Path string
	Root Element
	text string
}

// Element is an XML element.
type Element struct {
	Name       string
	Attributes []Attribute
	Children   []Element
	// Text is the character data, less any run between two pieces of markup that is only white space.
	Text string
	// Offset is where the start tag begins.
	Offset int32
	// Markup says that MSBuild would take the content as XML to be written out again, so that Text is not its value.
	Markup bool
	// skipped is where the content begins, if it has not been read.
	skipped int32
}

// Attribute is an XML attribute. As in MSBuild, its line breaks and tabs are kept.
type Attribute struct {
	Name, Value string
	Offset      int32
}

// Parse reads a project file and keeps content, which must not change afterwards.
// A trusted file is taken to be valid; any other is checked as MSBuild checks it. Every error is a *model.Unsupported.
func Parse(path string, content []byte, trusted bool) (*Document, error) {
	document := &Document{Path: path}
	if len(content) > maxSize {
		return nil, document.errorAt(0, "the file is larger than 64 MiB")
	}
	// MSBuild goes by the byte order mark alone, whatever encoding the file declares.
	content = textfile.Decode(content)
	document.text = unsafe.String(unsafe.SliceData(content), len(content))
	r := reader{document: document, text: document.text, trusted: trusted}
	document.Root = r.readDocument()
	if r.err != nil {
		return nil, r.err
	}
	if !trusted {
		if err := check(document); err != nil {
			return nil, err
		}
	}
	return document, nil
}

// IsEmpty reports whether a file holds nothing but white space. A restore ignores the import of such a file.
func IsEmpty(content []byte) bool {
	return len(content) < 100 && isBlank(string(textfile.Decode(content)))
}

// Body returns the children of a Target element, reading them if that was put off.
func (d *Document) Body(target *Element) ([]Element, error) {
	if target.skipped == 0 {
		return target.Children, nil
	}
	r := reader{document: d, text: d.text, at: int(target.skipped), trusted: true}
	whole := Element{Name: target.Name}
	r.readContent(&whole, 2)
	return whole.Children, r.err
}

// Mentions looks for a word, given in lower case, anywhere in the file.
func (d *Document) Mentions(word string) bool { return strings.Contains(strings.ToLower(d.text), word) }

// Locate turns an offset into a line and a column, which counts UTF-16 units.
func (d *Document) Locate(offset int32) model.Location {
	before := d.text[:min(int(offset), len(d.text))]
	line := 1 + strings.Count(before, "\n") + strings.Count(before, "\r") - strings.Count(before, "\r\n")
	column := 1
	for _, r := range before[strings.LastIndexAny(before, "\r\n")+1:] {
		column += utf16.RuneLen(r)
	}
	return model.Location{File: d.Path, Line: line, Column: column}
}

func (d *Document) errorAt(offset int32, construct string) error {
	return &model.Unsupported{Location: d.Locate(offset), Construct: construct}
}

// Find returns an attribute, or nil.
func (e *Element) Find(name string) *Attribute {
	for i := range e.Attributes {
		if e.Attributes[i].Name == name {
			return &e.Attributes[i]
		}
	}
	return nil
}

// Get returns an attribute's value, or "".
func (e *Element) Get(name string) string {
	if attribute := e.Find(name); attribute != nil {
		return attribute.Value
	}
	return ""
}

// NameLength returns the length of the property, item or metadata name that text starts with, or 0.
func NameLength(text string) int {
	for i := range len(text) {
		c := text[i]
		if 'a' <= c|0x20 && c|0x20 <= 'z' || c == '_' || i > 0 && ('0' <= c && c <= '9' || c == '-') {
			continue
		}
		return i
	}
	return len(text)
}

// IsName reports whether text can name a property, an item type or metadata.
func IsName(text string) bool { return text != "" && NameLength(text) == len(text) }
