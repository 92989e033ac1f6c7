package jsontree

import "strings"

// Split passes each member of an object to visit as text for Read. It checks only that strings end and brackets balance,
// and so is many times faster than Read for a large document of which little is needed.
func Split(source string, visit func(name, raw string)) error {
	r := &reader{source: source}
	if !r.accept('{') {
		return r.fail("expected an object")
	}
	for !r.accept('}') {
		name, err := r.scalar()
		if err != nil {
			return err
		}
		if !r.accept(':') {
			return r.fail("expected ':'")
		}
		start := r.offset
		if !r.skipValue() {
			return r.fail("the text ends inside a value")
		}
		// The comma or brace stays on, because Read takes a number at the very end for one that was cut off.
		visit(name.Text, source[start:r.offset+1])
		r.accept(',')
	}
	return nil
}

// skipValue moves to the comma or brace that follows a member's value.
func (r *reader) skipValue() bool {
	source, depth := r.source, 0
	for i := r.offset; i < len(source); i++ {
		switch source[i] {
		case '"':
			i = endOfString(source, i+1)
		case '{', '[':
			depth++
		case ']':
			depth--
		case ',', '}':
			if depth == 0 {
				r.offset = i
				return true
			}
			if source[i] == '}' {
				depth--
			}
		}
	}
	return false
}

func endOfString(source string, start int) int {
	for {
		length := strings.IndexByte(source[start:], '"')
		if length < 0 {
			return len(source)
		}
		end := start + length
		backslashes := 0
		for source[end-1-backslashes] == '\\' {
			backslashes++
		}
		if backslashes%2 == 0 {
			return end
		}
		start = end + 1
	}
}
