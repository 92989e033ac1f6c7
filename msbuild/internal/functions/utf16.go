package functions

import (
	"unicode/utf16"
	"unicode/utf8"
)

// .NET counts strings in UTF-16 units. Half of a pair has no UTF-8 form, so a result that holds one is not known.
const splitsPair = "it may split a surrogate pair"

func unitLength(text string) int {
	length := 0
	for _, c := range text {
		length += utf16.RuneLen(c)
	}
	return length
}

func isOneChar(text string) bool { return len(text) < utf8.UTFMax && unitLength(text) == 1 }

// offset converts a count of units from the start of text, which may reach its end, to bytes.
func (c *call) offset(text string, units int) int {
	end := len(text)
	if units < 0 {
		c.outOfRange()
		return 0
	}
	for position, character := range text {
		if units <= 0 {
			end = position
			break
		}
		units -= utf16.RuneLen(character)
	}
	if units > 0 {
		c.outOfRange()
	} else if units < 0 {
		c.refuse(splitsPair)
	}
	return end
}

// span converts the arguments from first on, a start and perhaps a length, to byte offsets in text.
func (c *call) span(text string, first, count int) (start, end int) {
	if count > 0 {
		start = c.offset(text, c.integer(first))
	}
	if count > 1 {
		return start, start + c.offset(text[start:], c.integer(first+1))
	}
	return start, len(text)
}

func (c *call) charAt(text string, index int) rune {
	start := c.offset(text, index)
	character, width := utf8.DecodeRuneInString(text[start:])
	if width == 0 {
		c.outOfRange()
	} else if utf16.RuneLen(character) > 1 {
		c.unknown(splitsPair)
	}
	return character
}

// unitIndex converts the result of a search, which may be -1, from bytes to units.
func unitIndex(text string, offset int) Value {
	if offset < 0 {
		return ofInt(-1)
	}
	return ofInt(unitLength(text[:offset]))
}
