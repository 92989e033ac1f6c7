package jsonc

import (
	"bytes"
	"encoding/json"
	"testing"
)

func TestParse(t *testing.T) {
	for _, test := range []struct {
		text    string
		dialect Dialect
		want    string // empty for an error
	}{
		{"\ufeff// one\n{/* two */\"a\": \"x\"} // three", Comments, "x"},
		{`{"a": "// \" /* ,}"}`, CommentsAndCommas, `// " /* ,}`},
		{`{"A": "no", "a": "x", "b": [1, /**/ ], }`, CommentsAndCommas, "x"},
		{`{"a": "x",}`, Comments, ""},
		{`{"a": "x"} /*/`, Comments, ""},
		{`{"a": "x\`, Comments, ""},
	} {
		object, err := Parse([]byte(test.text), test.dialect)
		if got, _ := Field[string](object, "a"); got != test.want || (err != nil) != (test.want == "") {
			t.Errorf("%s: got %q, %v; want %q", test.text, got, err, test.want)
		}
	}
}

func FuzzPlainJSONIsUnchanged(f *testing.F) {
	f.Add([]byte(`{"a": ["/*", "\\", "//"]}`))
	f.Fuzz(func(t *testing.T, text []byte) {
		if got := standardize(text, CommentsAndCommas); json.Valid(text) && !bytes.Equal(got, text) {
			t.Errorf("%q became %q", text, got)
		}
	})
}
