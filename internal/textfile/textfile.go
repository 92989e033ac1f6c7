// Package textfile turns files as people save them into UTF-8.
package textfile

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

// Decode reads text as .NET's StreamReader does: UTF-8, unless a byte-order mark says UTF-16 or UTF-32. The mark is dropped.
// The result may share data's memory.
func Decode(data []byte) []byte {
	text, _ := decodeMarked(data)
	return text
}

// DecodeXML is Decode, and also honours the encoding that an XML declaration names. The declaration stays in the text,
// so an XML parser must be told to ignore it.
func DecodeXML(data []byte) ([]byte, error) {
	if text, marked := decodeMarked(data); marked {
		return text, nil
	}
	switch {
	case bytes.HasPrefix(data, []byte("<\x00")):
		return fromUTF16(data, binary.LittleEndian), nil
	case bytes.HasPrefix(data, []byte("\x00<")):
		return fromUTF16(data, binary.BigEndian), nil
	}
	name := DeclaredEncoding(data)
	if name == "" || name == "utf-8" || name == "utf8" || isASCII(data) {
		return data, nil
	}
	page := codePage(name)
	if page == nil {
		return nil, fmt.Errorf("the declared encoding %q is not supported; save the file as UTF-8", name)
	}
	return page.NewDecoder().Bytes(data)
}

// DeclaredEncoding returns the encoding in an XML declaration, in lower case, or "" if there is none.
func DeclaredEncoding(text []byte) string {
	if !bytes.HasPrefix(text, []byte("<?xml")) {
		return ""
	}
	declaration, _, _ := bytes.Cut(text, []byte("?>"))
	_, rest, _ := bytes.Cut(declaration, []byte("encoding"))
	rest = bytes.TrimLeft(rest, " \t\r\n=")
	if len(rest) == 0 {
		return ""
	}
	name, _, _ := bytes.Cut(rest[1:], rest[:1])
	return strings.ToLower(string(name))
}

func codePage(name string) *charmap.Charmap {
	switch name {
	case "latin1", "l1":
		return charmap.ISO8859_1
	case "cp1252":
		return charmap.Windows1252
	}
	for _, candidate := range charmap.All {
		if page, ok := candidate.(*charmap.Charmap); ok && strings.EqualFold(strings.ReplaceAll(page.String(), " ", "-"), name) {
			return page
		}
	}
	return nil
}

func decodeMarked(data []byte) (text []byte, marked bool) {
	switch {
	case bytes.HasPrefix(data, []byte("\xEF\xBB\xBF")):
		return data[3:], true
	case bytes.HasPrefix(data, []byte("\xFF\xFE\x00\x00")):
		return fromUTF32(data[4:], binary.LittleEndian), true
	case bytes.HasPrefix(data, []byte("\x00\x00\xFE\xFF")):
		return fromUTF32(data[4:], binary.BigEndian), true
	case bytes.HasPrefix(data, []byte("\xFF\xFE")):
		return fromUTF16(data[2:], binary.LittleEndian), true
	case bytes.HasPrefix(data, []byte("\xFE\xFF")):
		return fromUTF16(data[2:], binary.BigEndian), true
	}
	return data, false
}

func fromUTF16(data []byte, order binary.ByteOrder) []byte {
	units := make([]uint16, len(data)/2)
	for i := range units {
		units[i] = order.Uint16(data[2*i:])
	}
	return []byte(string(utf16.Decode(units)))
}

func fromUTF32(data []byte, order binary.ByteOrder) []byte {
	var text []byte
	for ; len(data) >= 4; data = data[4:] {
		text = utf8.AppendRune(text, rune(order.Uint32(data)))
	}
	return text
}

func isASCII(data []byte) bool {
	return !bytes.ContainsFunc(data, func(r rune) bool { return r >= utf8.RuneSelf })
}
