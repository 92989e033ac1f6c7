package jsontree

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

func TestReadIsLenientAndKeepsOrder(t *testing.T) {
	got, err := Read(`{z: 1, /* note */ 'a': ["x\n", true,], z: "last",} ignored`)
	want := Value{Kind: Object, Items: []Value{
		{Kind: String, Name: "z", Text: "last"},
		{Kind: Array, Name: "a", Items: []Value{{Kind: String, Text: "x\n"}, {Text: "true"}}},
	}}
	if diff := cmp.Diff(want, got); err != nil || diff != "" {
		t.Error(err, diff)
	}
}

func TestRejects(t *testing.T) {
	for _, source := range []string{"", "{", `{"a"`, `{"a": "b`, `{"a": [1}`, `{"a": 1`, "<html>" + "\n", strings.Repeat("[", 100)} {
		if value, err := Read(source); err == nil && value.Kind != Literal {
			t.Errorf("Read accepts %q", source)
		}
		if Split(source, func(string, string) {}) == nil {
			t.Errorf("Split accepts %q", source)
		}
	}
}

func FuzzSplitAgreesWithRead(f *testing.F) {
	f.Add(`{"a": [{"b": "}\"\\"}, 1], "c": 2, "d": {"e": null}}`)
	f.Fuzz(func(t *testing.T, source string) {
		members := map[string]string{}
		splitErr := Split(source, func(name, raw string) { members[name] = raw })
		whole, err := Read(source)
		if err != nil || whole.Kind != Object || !json.Valid([]byte(source)) {
			return
		}
		for _, want := range whole.Items {
			got, err := Read(members[want.Name])
			if got.Name = want.Name; splitErr != nil || err != nil || !cmp.Equal(want, got) {
				t.Fatalf("member %q: %v, %v, %v", want.Name, got, splitErr, err)
			}
		}
	})
}
