package culture

import (
	"cmp"
	"testing"
)

func TestOrder(t *testing.T) {
	ordered := []string{"", "a", "A", "a b", "a_b", "a-b", "a:b", "a.b", "A.b", "a.c", "a/b", "a1", "ab", "aB", "Ab", "b", "Z"}
	for i, a := range ordered {
		for j, b := range ordered {
			if got := Compare(a, b); got != cmp.Compare(i, j) {
				t.Errorf("Compare(%q, %q) = %d", a, b, got)
			}
		}
	}
}
