package netregex

import (
	"errors"
	"slices"
	"strings"
	"testing"
)

func TestReplace(t *testing.T) {
	for _, test := range []struct{ pattern, input, replacement, want string }{
		{`(\.0)*$`, "10.0.0", "", "10"},
		{`(?<=<V>)\d+(?=\.)`, "<V>12.3", "[$&]", "<V>[12].3"},
		{`(?<!a)b(?!c)`, "ab bc b", "X", "ab bc X"},
		{`(?<first>a)(b)`, "ab", "$1$2${first}$3$$", "baa$3$"},
		{`(?<=(\d+)(\d+))$`, "1053", " $1 $2", "1053 1 053"},
		{`(?>a+)a|b`, "aab", "X", "aaX"},
		{`a+?`, "aa", "X", "XX"},
		{`(\w)\1`, "aabcc", "<$1>", "<a>b<c>"},
		{`(a)?(?(1)b|c)`, "ab c b", "X", "X X b"},
		{`(?i)é(?-i:x)`, "Éx ÉX", "Y", "Y ÉX"},
		{`[a-z-[aeiou]]`, "nugo", "_", "_u_o"},
		{`x*`, "axé", "-", "-a--é-"},
		{`\Ga`, "aaba", "X", "XXba"},
		{`(a*)*b`, "aab", "[$1]", "[]"},
		{`a{2}|{,1}`, "aaa{,1}", "X", "XaX"},
		{"(?mx) ^ a $ # comment", "a\na\nab", "X", "X\nX\nab"},
	} {
		r, err := Compile(test.pattern, 0)
		if err != nil {
			t.Error(err)
		} else if got, err := r.Replace(test.input, test.replacement); got != test.want || err != nil {
			t.Errorf("%s on %q = %q, %v; want %q", test.pattern, test.input, got, err, test.want)
		}
	}
}

func TestSplitKeepsGroups(t *testing.T) {
	r, err := Compile(`(-)|,`, 0)
	if err != nil {
		t.Fatal(err)
	}
	if got, err := r.Split("a-b,"); err != nil || !slices.Equal(got, []string{"a", "-", "b", ""}) {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestRefusedPatterns(t *testing.T) {
	for _, pattern := range []string{
		`(`, `)`, `[a`, `[b-a]`, `*`, `a**`, `a{2,1}`, `\`, `\q`, `\1`, `\k<x>`, `\x1`, `(?)`, `(?P<a>b)`, `(?<a-b>c)`, `(?(?=a)b)`, `\p{IsGreek}`, "😀",
		strings.Repeat("(", 1000) + strings.Repeat(")", 1000),
	} {
		if _, err := Compile(pattern, 0); err == nil {
			t.Errorf("%.20s compiled", pattern)
		}
	}
}

func TestCatastrophicPatternStops(t *testing.T) {
	r, err := Compile(`^(a+)+$`, 0)
	if err != nil {
		t.Fatal(err)
	}
	if _, err := r.Find(strings.Repeat("a", 60)+"b", 1); !errors.Is(err, errTooCostly) {
		t.Errorf("got %v", err)
	}
}

func FuzzReplaceWithTheMatchChangesNothing(f *testing.F) {
	f.Add(`(?<=a)(?<n>[^b-d]+?)\k<n>|\b`, "aee é")
	f.Fuzz(func(t *testing.T, pattern, input string) {
		if r, err := Compile(pattern, 0); err == nil {
			if got, err := r.Replace(input, "$0"); err == nil && got != input {
				t.Errorf("%q on %q gave %q", pattern, input, got)
			}
		}
	})
}
