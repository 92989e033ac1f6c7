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

func TestHashFoldAgreesWithEqualFold(t *testing.T) {
	texts := []string{"", "a", "A", "System.Text.Json", "system.text.JSON", "System.Text.Jsom", "long enough, é", "LONG ENOUGH, É", "ı", "I", "ⱥ", "Ⱥ"}
	for _, a := range texts {
		for _, b := range texts {
			if same := ordinal.HashFold(a) == ordinal.HashFold(b); same != ordinal.EqualFold(a, b) {
				t.Errorf("%q and %q: the hashes' equality is %t", a, b, same)
			}
		}
	}
}
