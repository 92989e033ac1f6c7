package resolve

import (
	"math"
	"slices"

	"nugo/internal/ordinal"
	"nugo/internal/version"
)

// asksAtLeast reports whether range a asks for as high a version as b. Only lower bounds count, a float counts as the
// highest version that it could match, and a range without a lower bound, oddly, beats every other.
func asksAtLeast(a, b version.Range) bool {
	switch {
	case !a.HasMin():
		return true
	case !b.HasMin():
		return false
	case !a.IsFloating() && !b.IsFloating():
		return !a.Min().Less(b.Min())
	case a.Float() == version.FloatMajor:
		return true
	case b.Float() == version.FloatMajor:
		return false
	}
	x, y := highestNumbers(a), highestNumbers(b)
	if order := slices.Compare(x[:], y[:]); order != 0 {
		return order > 0
	}
	return labelsAtLeast(a, b)
}

func highestNumbers(r version.Range) [4]int {
	const top = math.MaxInt32
	v := r.Min()
	switch r.Float() {
	case version.FloatAbsoluteLatest:
		return [4]int{top, top, top, top}
	case version.FloatPrereleaseMajor:
		return [4]int{top, top, top, 0}
	case version.FloatMinor, version.FloatPrereleaseMinor:
		return [4]int{v.Major(), top, top, top}
	case version.FloatPatch, version.FloatPrereleasePatch:
		return [4]int{v.Major(), v.Minor(), top, top}
	case version.FloatRevision, version.FloatPrereleaseRevision:
		return [4]int{v.Major(), v.Minor(), v.Patch(), top}
	}
	return [4]int{v.Major(), v.Minor(), v.Patch(), v.Revision()}
}

// labelsAtLeast breaks a tie of numbers. Labels compare as text, as far as the shorter goes; then the wider pattern wins.
func labelsAtLeast(a, b version.Range) bool {
	x, y := fixedLabels(a), fixedLabels(b)
	if x == "" || y == "" {
		return x == ""
	}
	shared := min(len(x), len(y))
	if order := ordinal.CompareFold(x[:shared], y[:shared]); order != 0 {
		return order > 0
	}
	if a.IsFloating() != b.IsFloating() {
		return a.IsFloating()
	}
	return len(x) <= len(y)
}

func fixedLabels(r version.Range) string {
	if r.IsFloating() {
		return r.FloatPrefix()
	}
	return r.Min().Release()
}

// sameRange is equality as the current resolver tests it: floats are equal only if they were parsed from the same text.
func sameRange(a, b version.Range) bool {
	return a.Key() == b.Key() && (!a.IsFloating() || a.Original() == b.Original())
}
