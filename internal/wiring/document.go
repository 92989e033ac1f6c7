package wiring

import (
	"bytes"
	"encoding/binary"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode/utf16"

	"nugo/internal/textfile"
)

// document is a project file that is edited as text, so that every other byte stays as it was.
type document struct {
	// text is the file's own bytes, in whatever encoding extends ASCII, unless order is set.
	text string
	// order is the byte order of a UTF-16 file, whose text is held as UTF-8.
	order binary.AppendByteOrder
}

// expandedMark follows the import in a file whose root was an empty element.
const expandedMark = "<!-- nugo: this file was empty -->"

func newDocument(content []byte) *document {
	switch {
	case bytes.HasPrefix(content, []byte("\xFF\xFE")):
		return &document{string(textfile.Decode(content)), binary.LittleEndian}
	case bytes.HasPrefix(content, []byte("\xFE\xFF")):
		return &document{string(textfile.Decode(content)), binary.BigEndian}
	}
	return &document{text: string(content)}
}

func (d *document) bytes() []byte {
	if d.order == nil {
		return []byte(d.text)
	}
	var content []byte
	for _, unit := range utf16.Encode([]rune("\uFEFF" + d.text)) {
		content = d.order.AppendUint16(content, unit)
	}
	return content
}

func (d *document) hasImport() bool { return strings.Contains(d.text, `<Import Label="nugo"`) }

// importsParent reports whether the file seems to import its namesake in a parent folder, which then brings nugo along.
func (d *document) importsParent(name string) bool {
	for _, rest := range strings.Split(d.text, "<Import")[1:] {
		if element, _, _ := strings.Cut(rest, "/>"); strings.Contains(element, name) || strings.Contains(element, "FileAbove") {
			return true
		}
	}
	return false
}

func (d *document) newline() string {
	if strings.Contains(d.text, "\r\n") {
		return "\r\n"
	}
	return "\n"
}

// addImport makes element the root's last child, so that it sees what the file has set.
func (d *document) addImport(element string) error {
	start, end, err := d.rootEndTag()
	if err != nil {
		return err
	}
	line := d.newline() + "  " + element
	if start == end {
		d.text = d.text[:end-len("/>")] + ">" + line + expandedMark + d.newline() + "</Project>" + d.text[end:]
		return nil
	}
	last := len(strings.TrimRight(d.text[:start], " \t\r\n"))
	d.text = d.text[:last] + line + d.text[last:]
	return nil
}

func (d *document) removeImport(element string) bool {
	before, after, found := strings.Cut(d.text, element)
	if !found {
		return false
	}
	before = strings.TrimSuffix(strings.TrimSuffix(strings.TrimRight(before, " \t"), "\n"), "\r")
	after, expanded := strings.CutPrefix(after, expandedMark)
	rest, closes := strings.CutPrefix(strings.TrimLeft(after, "\r\n"), "</Project>")
	if open := strings.LastIndexByte(before, '<'); expanded && closes && open >= 0 && strings.HasPrefix(before[open:], "<Project") {
		before, after = strings.TrimSuffix(before, ">")+"/>", rest
	}
	d.text = before + after
	return true
}

// rootEndTag finds </Project>. The range is empty if the root is an empty element.
func (d *document) rootEndTag() (start, end int, err error) {
	// Only the markup matters, and this way any encoding parses.
	ascii := []byte(d.text)
	for i, c := range ascii {
		if c >= 0x80 {
			ascii[i] = 'x'
		}
	}
	decoder := xml.NewDecoder(bytes.NewReader(ascii))
	decoder.CharsetReader = func(_ string, input io.Reader) (io.Reader, error) { return input, nil }
	for depth := 0; ; {
		start = int(decoder.InputOffset())
		token, err := decoder.Token()
		if err == io.EOF {
			return 0, 0, errors.New("there is no Project element")
		} else if err != nil {
			return 0, 0, err
		}
		switch tag := token.(type) {
		case xml.StartElement:
			if depth++; depth == 1 && tag.Name.Local != "Project" {
				return 0, 0, fmt.Errorf("the root element is %s, not Project", tag.Name.Local)
			}
		case xml.EndElement:
			if depth--; depth == 0 {
				return start, int(decoder.InputOffset()), nil
			}
		}
	}
}
