// Package xmledit changes an XML file as text, so that every other byte stays as it was.
package xmledit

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

// Document is a file being edited.
type Document struct {
	// Text is the file's own bytes, in whatever encoding extends ASCII. A UTF-16 file is held as UTF-8.
	Text  string
	order binary.AppendByteOrder
}

// New starts with a file's content.
func New(content []byte) *Document {
	switch {
	case bytes.HasPrefix(content, []byte("\xFF\xFE")):
		return &Document{string(textfile.Decode(content)), binary.LittleEndian}
	case bytes.HasPrefix(content, []byte("\xFE\xFF")):
		return &Document{string(textfile.Decode(content)), binary.BigEndian}
	}
	return &Document{Text: string(content)}
}

// Bytes returns the file, in its own encoding.
func (d *Document) Bytes() []byte {
	if d.order == nil {
		return []byte(d.Text)
	}
	var content []byte
	for _, unit := range utf16.Encode([]rune("\uFEFF" + d.Text)) {
		content = d.order.AppendUint16(content, unit)
	}
	return content
}

// Newline returns the line ending that the file uses.
func (d *Document) Newline() string {
	if strings.Contains(d.Text, "\r\n") {
		return "\r\n"
	}
	return "\n"
}

// Append makes lines the last content of the root element. If that was an empty element, ifEmpty follows them.
func (d *Document) Append(root string, lines []string, ifEmpty string) error {
	start, end, err := d.rootEndTag(root)
	if err != nil {
		return err
	}
	added := d.Newline() + strings.Join(lines, d.Newline())
	if start == end {
		d.Text = d.Text[:end-len("/>")] + ">" + added + ifEmpty + d.Newline() + "</" + root + ">" + d.Text[end:]
		return nil
	}
	last := len(strings.TrimRight(d.Text[:start], " \t\r\n"))
	d.Text = d.Text[:last] + added + d.Text[last:]
	return nil
}

// HasChild reports whether the root has a child of this name.
func (d *Document) HasChild(name string) (found bool) {
	d.walk(func(element string, depth int) { found = found || depth == 2 && element == name })
	return found
}

// rootEndTag returns an empty range if the root is an empty element.
func (d *Document) rootEndTag(root string) (start, end int, err error) {
	actual := ""
	start, end, err = d.walk(func(element string, depth int) {
		if depth == 1 {
			actual = element
		}
	})
	switch {
	case actual != "" && actual != root:
		err = fmt.Errorf("the root element is %s, not %s", actual, root)
	case errors.Is(err, io.EOF):
		err = fmt.Errorf("there is no %s element", root)
	}
	return start, end, err
}

// walk visits each element, and returns where the root's end tag is.
func (d *Document) walk(visit func(element string, depth int)) (start, end int, err error) {
	// Only the markup matters, and this way any encoding parses.
	ascii := []byte(d.Text)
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
		if err != nil {
			return 0, 0, err
		}
		switch tag := token.(type) {
		case xml.StartElement:
			depth++
			visit(tag.Name.Local, depth)
		case xml.EndElement:
			if depth--; depth == 0 {
				return start, int(decoder.InputOffset()), nil
			}
		}
	}
}

// Attribute escapes a value for use between double quotes. The result is ASCII, and so fits any encoding.
func Attribute(value string) string {
	var escaped strings.Builder
	for _, r := range value {
		if r < ' ' || r > '~' || strings.ContainsRune(`"&<>`, r) {
			fmt.Fprintf(&escaped, "&#%d;", r)
		} else {
			escaped.WriteRune(r)
		}
	}
	return escaped.String()
}
