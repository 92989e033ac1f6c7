package functions

import (
	"crypto/rand"
	"encoding/hex"
	"strings"
)

// guid is a Guid, with its bytes in the order in which they are written.
type guid [16]byte

func guidStatic(key string) member {
	switch key {
	case "empty":
		return constant(ofObject(guid{}))
	case "newguid()":
		return member{0, 0, func(*call) Value {
			var g guid
			rand.Read(g[:])
			g[6], g[8] = g[6]&0x0f|0x40, g[8]&0x3f|0x80
			return ofObject(g).asVolatile()
		}}
	case "parse()", "new()":
		return member{1, 1, parseGUID}
	}
	return member{}
}

func parseGUID(c *call) Value {
	text := strings.ToLower(strings.TrimSpace(c.exactText(0)))
	var g guid
	decoded, _ := hex.DecodeString(strings.ReplaceAll(strings.Trim(text, "{}()"), "-", ""))
	copy(g[:], decoded)
	for _, format := range []string{"D", "N", "B", "P"} {
		if written, _ := g.format(format); written == text {
			return ofObject(g)
		}
	}
	return c.refuse("the argument is not a GUID")
}

func (g guid) String() string {
	digits := hex.EncodeToString(g[:])
	return digits[:8] + "-" + digits[8:12] + "-" + digits[12:16] + "-" + digits[16:20] + "-" + digits[20:]
}

func (g guid) format(format string) (string, bool) {
	switch strings.ToUpper(format) {
	case "", "D":
		return g.String(), true
	case "N":
		return hex.EncodeToString(g[:]), true
	case "B":
		return "{" + g.String() + "}", true
	case "P":
		return "(" + g.String() + ")", true
	}
	return "", false
}

func (g guid) member(key string) member {
	if key != "tostring()" {
		return member{}
	}
	return member{0, 1, func(c *call) Value {
		if len(c.args) == 0 {
			return ofString(g.String())
		}
		text, ok := g.format(c.exactText(0))
		if !ok {
			return c.refuse("it is not implemented for this format")
		}
		return ofString(text)
	}}
}
