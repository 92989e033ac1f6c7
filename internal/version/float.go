package version

import (
	"strconv"
	"strings"

	"nugo/internal/ordinal"
)

// Float says which parts of a range's lower bound float. The values are in the order of NuGet's NuGetVersionFloatBehavior.
type Float uint8

// The kinds of floating version.
const (
	FloatNone               Float = iota
	FloatPrerelease               // 1.0.0-*
	FloatRevision                 // 1.0.0.*
	FloatPatch                    // 1.0.*
	FloatMinor                    // 1.*
	FloatMajor                    // *
	FloatAbsoluteLatest           // *-*
	FloatPrereleaseRevision       // 1.0.0.*-*
	FloatPrereleasePatch          // 1.0.*-*
	FloatPrereleaseMinor          // 1.*-*
	FloatPrereleaseMajor          // *-rc.*
)

// IncludesPrerelease reports whether the labels float.
func (f Float) IncludesPrerelease() bool { return f == FloatPrerelease || f >= FloatAbsoluteLatest }

// fixedNumbers is how many leading numbers a match must share with the lower bound.
func (f Float) fixedNumbers() int { return int([...]int8{4, 4, 3, 2, 1, 0, 0, 3, 2, 1, 0}[f]) }

// pattern is a lower bound with wildcards.
type pattern struct {
	kind   Float
	prefix string // what the labels must start with
}

// parsePattern reads text that has a "*", and returns the lowest version that it can match.
func parsePattern(text string) (pattern, Version, bool) {
	switch text {
	case "*":
		return pattern{kind: FloatMajor}, New(0, 0, 0), true
	case "*-*":
		return pattern{kind: FloatAbsoluteLatest}, MustParse("0.0.0-0"), true
	}
	body, starred := strings.CutSuffix(text, "*")
	if !starred || strings.Contains(text, "+") {
		return pattern{}, Version{}, false
	}
	numbers, labels, hasLabels := strings.Cut(body, "-")
	dots := min(strings.Count(numbers, "."), 3)
	if !hasLabels {
		lowest, ok := TryParse(numbers + "0")
		return pattern{kind: [...]Float{FloatNone, FloatMinor, FloatPatch, FloatRevision}[dots]}, lowest, ok
	}
	p := pattern{FloatPrerelease, labels}
	if fixed, floats := strings.CutSuffix(numbers, "*"); floats {
		p.kind, numbers = FloatPrereleaseMajor-Float(dots), fixed+"0"
	}
	// NuGet does not complete the label when only labels float and they hold a dash.
	completes := p.kind != FloatPrerelease || !strings.Contains(labels, "-")
	if completes && (labels == "" || strings.HasSuffix(labels, ".")) {
		labels += "0"
	}
	lowest, ok := TryParse(numbers + "-" + labels)
	if !completes {
		p.prefix = lowest.Release()
	}
	return p, lowest, ok
}

func (p pattern) matches(lowest, v Version) bool {
	for i := range p.kind.fixedNumbers() {
		if lowest.get().numbers[i] != v.get().numbers[i] {
			return false
		}
	}
	return !v.IsPrerelease() || p.kind.IncludesPrerelease() && ordinal.HasPrefixFold(v.Release(), p.prefix)
}

func (p pattern) format(lowest Version) string {
	var text []byte
	switch p.kind {
	case FloatNone:
		return lowest.String()
	case FloatPrerelease:
		text = appendNumbers(text, lowest.p.numbers)
	default:
		for _, n := range lowest.p.numbers[:p.kind.fixedNumbers()] {
			text = append(strconv.AppendInt(text, int64(n), 10), '.')
		}
		text = append(text, '*')
	}
	if p.kind.IncludesPrerelease() {
		return string(text) + "-" + p.prefix + "*"
	}
	return string(text)
}

// Float returns the kind of float, which is FloatNone for a plain range.
func (r Range) Float() Float { return r.get().float.kind }

// IsFloating reports whether the lower bound has a wildcard.
func (r Range) IsFloating() bool { return r.Float() != FloatNone }

// FloatPrefix returns the labels before the wildcard.
func (r Range) FloatPrefix() string { return r.get().float.prefix }

// FloatMatches reports whether v fits the wildcard pattern, whatever the bounds say. It is false for a plain range.
func (r Range) FloatMatches(v Version) bool { return r.IsFloating() && r.p.float.matches(r.p.min, v) }

// WithoutFloat is NuGet's ToNonSnapshotRange: 1.0.0-* becomes 1.0.0, and 1.* too.
func (r Range) WithoutFloat() Range {
	if !r.IsFloating() {
		return r
	}
	lowest := r.p.min
	if r.Float() == FloatPrerelease {
		release := lowest.Release()
		if release == "0" || strings.HasSuffix(release, ".0") {
			release = release[:len(release)-1]
		} else {
			release = strings.TrimSuffix(strings.TrimSuffix(release, "-"), "-")
		}
		lowest = build(lowest.p.numbers, strings.TrimSuffix(release, "."), "", "")
	}
	return NewRange(lowest, r.p.minInclusive, r.p.max, r.p.maxInclusive)
}

// IsBetter reports whether a restore prefers candidate to current, which may be zero.
// A plain range wants its lowest version. A floating one wants the highest that fits its pattern, or else the lowest.
func (r Range) IsBetter(current, candidate Version) bool {
	p := r.get()
	allowsPrerelease := p.min.IsPrerelease() || p.max.IsPrerelease() || p.float.kind.IncludesPrerelease()
	if candidate.IsZero() || candidate.IsPrerelease() && !allowsPrerelease || !r.Satisfies(candidate) {
		return false
	}
	if current.IsZero() {
		return true
	}
	if r.IsFloating() {
		switch fits := r.FloatMatches(candidate); {
		case fits != r.FloatMatches(current):
			return fits
		case fits:
			return current.Less(candidate)
		case current.Less(p.min):
			return true
		}
	}
	return candidate.Less(current)
}

// Best returns the version that a restore picks from a list in any order, or the zero Version.
func (r Range) Best(versions []Version) Version {
	var best Version
	for _, v := range versions {
		if r.IsBetter(best, v) {
			best = v
		}
	}
	return best
}
