package glob

import (
	"strings"
	"testing"
)

func TestPatterns(t *testing.T) {
	paths := []string{"a.txt", "x/noext", "x/dir/b.txt", "x/dir/sub/c.CS"}
	for _, test := range []struct{ pattern, includes, excludes string }{
		{"", "", ""},
		{"**", "a.txt x/noext x/dir/b.txt x/dir/sub/c.CS", "a.txt x/noext x/dir/b.txt x/dir/sub/c.CS"},
		{"x/*.*", "x/noext", "x/noext x/dir/b.txt x/dir/sub/c.CS"},
		{"**.cs", "x/dir/sub/c.CS", "x/dir/sub/c.CS"},
		{`X\dir`, "", "x/dir/b.txt x/dir/sub/c.CS"},
		{"/x/./dir/", "x/dir/b.txt x/dir/sub/c.CS", "x/dir/b.txt x/dir/sub/c.CS"},
		{"?.txt", "", ""},
		{"a*t*t", "a.txt", "a.txt"},
		{"../**", "", ""},
	} {
		p, err := Parse(test.pattern)
		if err != nil {
			t.Fatal(err)
		}
		var included, excluded []string
		for _, path := range paths {
			if p.Includes(path) {
				included = append(included, path)
			}
			if p.Excludes(path) {
				excluded = append(excluded, path)
			}
		}
		if strings.Join(included, " ") != test.includes || strings.Join(excluded, " ") != test.excludes {
			t.Errorf("%q includes %q and excludes %q", test.pattern, included, excluded)
		}
	}
}

func TestParentInTheMiddle(t *testing.T) {
	if _, err := Parse("a/../b"); err == nil {
		t.Error("no error")
	}
}

func FuzzPattern(f *testing.F) {
	f.Add("**/a*b/**.cs", "x/ab/y/z.cs")
	f.Add(strings.Repeat("**/", 40)+"x", strings.Repeat("a/", 40)+"y")
	f.Fuzz(func(t *testing.T, pattern, path string) {
		if p, err := Parse(pattern); err == nil && p.Includes(path) && !p.Excludes(path) {
			t.Errorf("%q names %q, but would not exclude it", pattern, path)
		}
	})
}
