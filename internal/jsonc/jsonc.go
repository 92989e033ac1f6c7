// Package jsonc reads the JSON with comments that global.json, solution filters and workload manifests allow.
package jsonc

import (
	"bytes"
	"encoding/json"

	"nugo/internal/textfile"
)

// Dialect says what is allowed besides comments.
type Dialect bool

// The dialects.
const (
	Comments          Dialect = false
	CommentsAndCommas Dialect = true // a comma may trail the last element
)

// Object is a JSON object. Unlike a struct's fields, its names match by case.
type Object map[string]json.RawMessage

// Parse reads a file that holds an object, in any encoding that has a byte-order mark.
func Parse(data []byte, dialect Dialect) (Object, error) {
	var object Object
	err := json.Unmarshal(standardize(textfile.Decode(data), dialect), &object)
	return object, err
}

// Field decodes a member of an object. One that is absent or null gives the zero value.
func Field[T any](object Object, name string) (value T, err error) {
	if raw, found := object[name]; found {
		err = json.Unmarshal(raw, &value)
	}
	return value, err
}

// standardize returns a copy with spaces in place of whatever plain JSON does not allow.
func standardize(text []byte, dialect Dialect) []byte {
	text = bytes.Clone(text)
	comma := -1 // of the last token, if it is a comma
	for i := 0; i < len(text); i++ {
		switch c := text[i]; c {
		case ' ', '\t', '\r', '\n':
		case '/':
			i = blankComment(text, i)
		case ',':
			comma = i
		case '"':
			i, comma = endOfString(text, i), -1
		default:
			if (c == '}' || c == ']') && comma >= 0 && dialect == CommentsAndCommas {
				text[comma] = ' '
			}
			comma = -1
		}
	}
	return text
}

// blankComment erases the comment at start, if there is a whole one, and returns its last position.
func blankComment(text []byte, start int) int {
	end := start
	if rest := text[start:]; bytes.HasPrefix(rest, []byte("//")) {
		line, _, _ := bytes.Cut(rest, []byte("\n"))
		end += len(line)
	} else if bytes.HasPrefix(rest, []byte("/*")) {
		if length := bytes.Index(rest[2:], []byte("*/")); length >= 0 {
			end += length + len("/**/")
		}
	}
	for i := start; i < end; i++ {
		text[i] = ' '
	}
	return max(start, end-1)
}

func endOfString(text []byte, start int) int {
	i := start + 1
	for ; i < len(text) && text[i] != '"'; i++ {
		if text[i] == '\\' {
			i++
		}
	}
	return i
}
