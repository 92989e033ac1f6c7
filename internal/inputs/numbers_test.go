package inputs

import "testing"

func TestANumberIsNewOnceUntilTheSetIsCleared(t *testing.T) {
	var set numberSet
	for range 2 {
		for _, wantNew := range []bool{true, false} {
			for number := range int32(5000) {
				if set.add(number) != wantNew {
					t.Fatalf("%d is new: %v, want %v", number, !wantNew, wantNew)
				}
			}
		}
		set.clear()
	}
}
