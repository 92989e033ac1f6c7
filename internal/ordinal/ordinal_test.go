package ordinal_test

import (
	"cmp"
	"testing"

	"nugo/internal/ordinal"
)

func checkOrder(t *testing.T, compare func(a, b string) int, ascending ...string) {
	t.Helper()
	for i, a := range ascending {
		for j, b := range ascending {
			if got := compare(a, b); got != cmp.Compare(i, j) {
				t.Errorf("%q against %q: got %d", a, b, got)
			}
		}
	}
}

func TestCompareOrdersByUTF16(t *testing.T) {
	checkOrder(t, ordinal.Compare, "", "B", "_", "a", "ab", "é", "😀", "\uFF21")
}

func TestCompareFoldPutsUnderscoreAfterLetters(t *testing.T) {
	checkOrder(t, ordinal.CompareFold, "a", "A.b", "ab", "I", "z", "_", "éa", "Éb", "ı")
	if !ordinal.EqualFold("Straße.É", "STRAßE.é") {
		t.Error("letter case made a difference")
	}
}
