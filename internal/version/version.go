// Package version holds NuGet's package versions and version ranges. All values are immutable and one word wide.
//
// A version has one to four numbers, optional release labels after "-" and optional metadata after "+".
// Labels compare ignoring case, and metadata takes no part in comparisons.
package version

import (
	"cmp"
	"fmt"
	"math"
	"strconv"
	"strings"

	"nugo/internal/ordinal"
)

// Key is the normalized version in lower case: the form for map keys, folder names and URLs.
type Key string

// Version is a package version. The zero value means "no version": it prints as nothing and sorts first.
// == does not compile; use Equal or Key.
type Version struct {
	_ [0]func()
	p *parts
}

type parts struct {
	numbers              [4]int32
	release, metadata    string
	original, normalized string
	key                  Key
}

// New makes a stable version from three numbers.
func New(major, minor, patch int) Version {
	return build([4]int32{int32(major), int32(minor), int32(patch)}, "", "", "")
}

func build(numbers [4]int32, release, metadata, original string) Version {
	var buffer [64]byte
	text := appendNumbers(buffer[:0], numbers)
	if release != "" {
		text = append(append(text, '-'), release...)
	}
	normalized := original
	if string(text) != original {
		normalized = string(text)
	}
	return Version{p: &parts{numbers, release, metadata, original, normalized, Key(strings.ToLower(normalized))}}
}

func appendNumbers(text []byte, numbers [4]int32) []byte {
	for i, n := range numbers {
		if i == 3 && n == 0 {
			break
		}
		if i > 0 {
			text = append(text, '.')
		}
		text = strconv.AppendInt(text, int64(n), 10)
	}
	return text
}

// Parse reads a version as leniently as NuGet does. The error's text is NuGet's.
func Parse(text string) (Version, error) {
	v, ok := TryParse(text)
	if !ok {
		return v, invalid(text)
	}
	return v, nil
}

// MustParse is Parse for constants.
func MustParse(text string) Version {
	v, err := Parse(text)
	if err != nil {
		panic(err)
	}
	return v
}

// syntaxError is the text that could not be parsed.
type syntaxError string

func (e syntaxError) Error() string {
	return fmt.Sprintf("'%s' is not a valid version string.", string(e))
}

func invalid(text string) error { return syntaxError(text) }

// TryParse is Parse without the cost of an error.
func TryParse(text string) (Version, bool) {
	rest, metadata, hasMetadata := strings.Cut(strings.TrimSpace(text), "+")
	rest, release, hasRelease := strings.Cut(rest, "-")
	if hasMetadata && !validLabels(metadata, true) || hasRelease && !validLabels(release, false) {
		return Version{}, false
	}
	var numbers [4]int32
	for i, more := 0, true; more; i++ {
		var field string
		field, rest, more = strings.Cut(rest, ".")
		n, ok := number(strings.TrimSpace(field))
		if !ok || i == len(numbers) {
			return Version{}, false
		}
		numbers[i] = n
	}
	return build(numbers, release, metadata, strings.ReplaceAll(text, " ", "")), true
}

func number(digits string) (int32, bool) {
	var n int64
	for _, c := range []byte(digits) {
		if n = n*10 + int64(c-'0'); c < '0' || c > '9' || n > math.MaxInt32 {
			return 0, false
		}
	}
	return int32(n), digits != ""
}

func validLabels(labels string, leadingZeros bool) bool {
	for label := range strings.SplitSeq(labels, ".") {
		numeric := true
		for _, c := range []byte(label) {
			switch {
			case '0' <= c && c <= '9':
			case 'a' <= c|0x20 && c|0x20 <= 'z', c == '-':
				numeric = false
			default:
				return false
			}
		}
		if label == "" || numeric && !leadingZeros && len(label) > 1 && label[0] == '0' {
			return false
		}
	}
	return true
}

var absent parts

func (v Version) get() *parts {
	if v.p == nil {
		return &absent
	}
	return v.p
}

// IsZero reports whether there is no version. 0.0.0 is a version.
func (v Version) IsZero() bool { return v.p == nil }

// Major returns the first number.
func (v Version) Major() int { return int(v.get().numbers[0]) }

// Minor returns the second number.
func (v Version) Minor() int { return int(v.get().numbers[1]) }

// Patch returns the third number.
func (v Version) Patch() int { return int(v.get().numbers[2]) }

// Revision returns the fourth number.
func (v Version) Revision() int { return int(v.get().numbers[3]) }

// Release returns the labels, without the leading "-".
func (v Version) Release() string { return v.get().release }

// IsPrerelease reports whether there are labels.
func (v Version) IsPrerelease() bool { return v.get().release != "" }

// Key returns the normalized text in lower case.
func (v Version) Key() Key { return v.get().key }

// String is NuGet's ToNormalizedString: at least three numbers, the labels as spelled, no metadata.
func (v Version) String() string { return v.get().normalized }

// Full is NuGet's ToFullString: the normalized text and the metadata.
func (v Version) Full() string {
	if p := v.get(); p.metadata != "" {
		return p.normalized + "+" + p.metadata
	}
	return v.String()
}

// Original returns the text that was parsed, without spaces. It parses back to the same value.
func (v Version) Original() string {
	if original := v.get().original; original != "" {
		return original
	}
	return v.Full()
}

// Display is NuGetVersion.ToString: the original text ("1.0"), unless that needs SemVer 2, which is normalized.
func (v Version) Display() string {
	if p := v.get(); p.metadata == "" && !strings.Contains(p.release, ".") {
		return v.Original()
	}
	return v.String()
}

// MarshalText gives the normalized text to JSON reports.
func (v Version) MarshalText() ([]byte, error) { return []byte(v.String()), nil }

// Equal reports whether both name the same package version.
func (v Version) Equal(other Version) bool { return v.p == other.p || v.Key() == other.Key() }

// Less reports whether v comes before other.
func (v Version) Less(other Version) bool { return Compare(v, other) < 0 }

// Compare orders versions, lowest first.
func Compare(a, b Version) int {
	switch {
	case a.p == b.p:
		return 0
	case a.p == nil:
		return -1
	case b.p == nil:
		return 1
	}
	if order := CompareNumbers(a, b); order != 0 {
		return order
	}
	x, y := a.p.release, b.p.release
	if x == "" || y == "" {
		return cmp.Compare(len(y), len(x))
	}
	for x != "" && y != "" {
		var first, second string
		first, x, _ = strings.Cut(x, ".")
		second, y, _ = strings.Cut(y, ".")
		if order := compareLabels(first, second); order != 0 {
			return order
		}
	}
	return cmp.Compare(len(x), len(y))
}

// CompareNumbers orders versions by their numbers alone.
func CompareNumbers(a, b Version) int {
	x, y := &a.get().numbers, &b.get().numbers
	for i := range x {
		if x[i] != y[i] {
			return cmp.Compare(x[i], y[i])
		}
	}
	return 0
}

func compareLabels(a, b string) int {
	x, firstNumeric := labelNumber(a)
	y, secondNumeric := labelNumber(b)
	switch {
	case firstNumeric && secondNumeric:
		return cmp.Compare(x, y)
	case firstNumeric:
		return -1
	case secondNumeric:
		return 1
	}
	return ordinal.CompareFold(a, b)
}

// labelNumber follows NuGet in taking "-1" for a number, and digits beyond 32 bits for text.
func labelNumber(label string) (int32, bool) {
	if label[0] != '-' {
		return number(label)
	}
	n, err := strconv.ParseInt(label, 10, 32)
	return int32(n), err == nil
}
