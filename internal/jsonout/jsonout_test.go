package jsonout_test

import (
	"strings"
	"testing"

	"nugo/internal/jsonout"
)

func TestLayoutAndEscapesAreNewtonsofts(t *testing.T) {
	piece := jsonout.At(1, false)
	piece.Key("list").Strings([]string{"é<\"\\\n\x01\u2028"})
	var w jsonout.Writer
	w.BeginObject()
	w.Key("empty").Strings(nil)
	w.Raw(piece.Buffer)
	w.Key("n").Int(3)
	w.EndObject()
	want := `{
  "empty": [],
  "list": [
    "é<\"\\\n\u0001\u2028"
  ],
  "n": 3
}`
	if got := string(w.Buffer); got != strings.ReplaceAll(want, "\n", jsonout.Newline()) {
		t.Errorf("got\n%s", got)
	}
}
