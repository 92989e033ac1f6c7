package inputs

import (
	"slices"
	"strings"
	"testing"

	"nugo/internal/wire"
)

func TestPackedFactsComeBack(t *testing.T) {
	facts := []*Fact{
		{kind: askContent, subject: "/a/long/path", value: 1 << 63, stamp: 7},
		{kind: askKind, subject: "/a/long/path", value: isDir},
		{kind: askKind, subject: "/a/long"},
		{kind: askListing, subject: "/a/other\x00\x00.props", value: 9},
		{kind: askOutput, subject: "/" + strings.Repeat("é", 300), value: 4, stamp: 5},
		{kind: askRealPath, subject: "C:"},
	}
	unpack := func(packed string) (list []*Fact, err error) {
		r := wire.NewReader(packed)
		for fact := range Unpack(r) {
			list = append(list, fact.Copy())
		}
		return list, r.Err()
	}
	packed := Pack(facts)
	if got, err := unpack(packed); err != nil || !slices.EqualFunc(got, facts, func(a, b *Fact) bool { return *a == *b }) {
		t.Errorf("got %v, %v", got, err)
	}
	for cut := range len(packed) {
		if _, err := unpack(packed[:cut]); err == nil {
			t.Errorf("no error for the first %d bytes", cut)
		}
	}
}
