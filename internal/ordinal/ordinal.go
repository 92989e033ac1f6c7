// Package ordinal compares strings as .NET's Ordinal and OrdinalIgnoreCase comparers do.
// Both differ from Go's byte order: they compare UTF-16 units, and the second folds to upper case, so "_" follows "z".
package ordinal

import (
	"cmp"
	"encoding/binary"
	"math/bits"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Compare is StringComparer.Ordinal.
func Compare(a, b string) int {
	for i := range min(len(a), len(b)) {
		if a[i] == b[i] {
			continue
		}
		// Only these lead bytes order differently in UTF-16, where surrogates precede U+E000.
		if a[i] >= 0xEE && b[i] >= 0xEE && (a[i] >= 0xF0) != (b[i] >= 0xF0) {
			return cmp.Compare(b[i], a[i])
		}
		return cmp.Compare(a[i], b[i])
	}
	return cmp.Compare(len(a), len(b))
}

// CompareFold is StringComparer.OrdinalIgnoreCase.
func CompareFold(a, b string) int {
	for i := range min(len(a), len(b)) {
		x, y := a[i], b[i]
		if x|y >= utf8.RuneSelf {
			return Compare(Upper(a[i:]), Upper(b[i:]))
		}
		if x != y {
			if x, y = upperASCII(x), upperASCII(y); x != y {
				return cmp.Compare(x, y)
			}
		}
	}
	return cmp.Compare(len(a), len(b))
}

// EqualFold reports whether OrdinalIgnoreCase finds a and b equal.
func EqualFold(a, b string) bool { return a == b || CompareFold(a, b) == 0 }

// HashFold is the same for strings that EqualFold finds equal.
func HashFold(s string) uint32 {
	hash, ascii := hashBytes(s)
	if !ascii {
		hash, _ = hashBytes(Upper(s))
	}
	return uint32(hash >> 32)
}

// hashBytes takes eight bytes at a time, without the bit that tells ASCII's cases apart.
func hashBytes(s string) (hash uint64, ascii bool) {
	const caseBits, highBits, multiplier = 0x2020202020202020, 0x8080808080808080, 0x9E3779B97F4A7C15
	var all uint64
	for ; len(s) > 0; s = s[min(8, len(s)):] {
		var block [8]byte
		if len(s) >= len(block) {
			block = [8]byte([]byte(s[:8]))
		} else {
			copy(block[:], s)
		}
		word := binary.LittleEndian.Uint64(block[:])
		all |= word
		hash = (bits.RotateLeft64(hash, 29) ^ (word | caseBits)) * multiplier
	}
	return hash, all&highBits == 0
}

// HasPrefixFold is strings.HasPrefix, ignoring case.
func HasPrefixFold(s, prefix string) bool {
	return len(s) >= len(prefix) && EqualFold(s[:len(prefix)], prefix)
}

// HasSuffixFold is strings.HasSuffix, ignoring case.
func HasSuffixFold(s, suffix string) bool {
	return len(s) >= len(suffix) && EqualFold(s[len(s)-len(suffix):], suffix)
}

// Upper is ToUpperInvariant as OrdinalIgnoreCase applies it: no other letter becomes an ASCII one.
func Upper(s string) string {
	if _, ascii := hashBytes(s); ascii {
		return strings.ToUpper(s)
	}
	return strings.Map(func(r rune) rune {
		if r == 'ı' || r == 'ſ' {
			return r
		}
		return unicode.ToUpper(r)
	}, s)
}

// Lower is ToLowerInvariant.
func Lower(s string) string {
	if !strings.Contains(s, "İ") {
		return strings.ToLower(s)
	}
	return strings.Map(func(r rune) rune {
		if r == 'İ' {
			return r
		}
		return unicode.ToLower(r)
	}, s)
}

func upperASCII(c byte) byte {
	if 'a' <= c && c <= 'z' {
		return c - ('a' - 'A')
	}
	return c
}
