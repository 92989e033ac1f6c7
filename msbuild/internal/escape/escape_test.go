package escape

import (
	"strings"
	"testing"
)

func TestEncode(t *testing.T) {
	for text, want := range map[string]string{
		"":             "",
		"a/b\\c é\x00": "a/b\\c é\x00",
		"%*?@$();'":    "%25%2a%3f%40%24%28%29%3b%27",
	} {
		if got := Encode(text); got != want {
			t.Errorf("Encode(%q) = %q, want %q", text, got, want)
		}
	}
}

func TestDecode(t *testing.T) {
	for escaped, want := range map[string]string{
		"%3B%3b": ";;", "%": "%", "a%2": "a%2", "%zz%%41": "%zz%A", "%2525": "%25", "%e9": "é",
	} {
		if got := Decode(escaped); got != want {
			t.Errorf("Decode(%q) = %q, want %q", escaped, got, want)
		}
	}
}

func FuzzRoundTrip(f *testing.F) {
	f.Add("a%3b;$(b)")
	f.Fuzz(func(t *testing.T, text string) {
		escaped := Encode(text)
		if strings.ContainsAny(escaped, "*?@$();'") || Decode(escaped) != text {
			t.Errorf("%q became %q, then %q", text, escaped, Decode(escaped))
		}
	})
}
