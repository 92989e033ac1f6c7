package version

import "strings"

// Range is a set of versions between two bounds, the lower of which may float.
// The zero value means "no range was given": it prints as, and is satisfied as, All. == does not compile; use Equal or Key.
type Range struct {
	_ [0]func()
	p *bounds
}

// RangeKey is the same for ranges that choose the same versions, for map keys.
type RangeKey string

type bounds struct {
	min, max                   Version
	minInclusive, maxInclusive bool
	float                      pattern
	original, normalized       string
	key                        RangeKey
}

var unbounded = bounds{normalized: "(, )", key: "(, )"}

func (r Range) get() *bounds {
	if r.p == nil {
		return &unbounded
	}
	return r.p
}

// All returns the range without bounds.
func All() Range { return Range{p: &unbounded} }

// None returns the range that nothing satisfies.
func None() Range { return NewRange(New(0, 0, 0), false, New(0, 0, 0), false) }

// AtLeast returns [v, ).
func AtLeast(v Version) Range { return NewRange(v, true, Version{}, false) }

// Exactly returns [v, v].
func Exactly(v Version) Range { return NewRange(v, true, v, true) }

// NewRange makes a plain range. A zero Version leaves that end open.
func NewRange(lower Version, lowerInclusive bool, upper Version, upperInclusive bool) Range {
	return finish(&bounds{min: lower, max: upper, minInclusive: lowerInclusive, maxInclusive: upperInclusive})
}

func finish(p *bounds) Range {
	p.minInclusive = p.minInclusive && !p.min.IsZero()
	p.maxInclusive = p.maxInclusive && !p.max.IsZero()
	p.normalized = p.interval(p.float.format(p.min))
	p.key = RangeKey(strings.ToLower(p.normalized))
	if p.float.kind != FloatNone {
		// 2.1* prints as 2.*, but starts at 2.10.
		p.key += RangeKey(p.min.Key())
	}
	return Range{p: p}
}

// ParseRange reads a range, floating or not. The error's text is NuGet's.
func ParseRange(text string) (Range, error) {
	r, ok := TryParseRange(text)
	if !ok {
		return r, invalid(text)
	}
	return r, nil
}

// MustParseRange is ParseRange for constants.
func MustParseRange(text string) Range {
	r, err := ParseRange(text)
	if err != nil {
		panic(err)
	}
	return r
}

// TryParseRange is ParseRange without the cost of an error.
func TryParseRange(text string) (Range, bool) {
	p := &bounds{original: text}
	lower, upper, ok := p.split(strings.TrimSpace(text))
	switch {
	case !ok:
	case strings.Contains(lower, "*"):
		p.float, p.min, ok = parsePattern(lower)
	case strings.TrimSpace(lower) != "":
		p.min, ok = TryParse(lower)
	}
	if ok && strings.TrimSpace(upper) != "" {
		p.max, ok = TryParse(upper)
	}
	if ok && !p.min.IsZero() && !p.max.IsZero() {
		order := Compare(p.min, p.max)
		ok = order < 0 || order == 0 && p.minInclusive == p.maxInclusive
	}
	if !ok {
		return Range{}, false
	}
	return finish(p), true
}

// split takes the brackets off, noting which ends are included.
func (p *bounds) split(text string) (lower, upper string, ok bool) {
	if text == "" || text[0] != '[' && text[0] != '(' {
		p.minInclusive = true
		return text, "", text != ""
	}
	last := text[len(text)-1]
	if last != ']' && last != ')' {
		return "", "", false
	}
	p.minInclusive, p.maxInclusive = text[0] == '[', last == ']'
	lower, upper, paired := strings.Cut(text[1:len(text)-1], ",")
	if !paired {
		return lower, lower, lower != "" && p.minInclusive && p.maxInclusive
	}
	return lower, upper, lower != "" || upper != ""
}

// IsZero reports whether no range was given.
func (r Range) IsZero() bool { return r.p == nil }

// Min returns the lower bound, or the zero Version. For a floating range it is the lowest match.
func (r Range) Min() Version { return r.get().min }

// Max returns the upper bound, or the zero Version.
func (r Range) Max() Version { return r.get().max }

// HasMin reports whether there is a lower bound.
func (r Range) HasMin() bool { return !r.Min().IsZero() }

// HasMax reports whether there is an upper bound.
func (r Range) HasMax() bool { return !r.Max().IsZero() }

// MinInclusive reports whether there is a lower bound and it belongs to the range.
func (r Range) MinInclusive() bool { return r.get().minInclusive }

// MaxInclusive reports whether there is an upper bound and it belongs to the range.
func (r Range) MaxInclusive() bool { return r.get().maxInclusive }

// IsExact reports whether the range holds one version.
func (r Range) IsExact() bool { return r.MinInclusive() && r.MaxInclusive() && r.p.min.Equal(r.p.max) }

// Key returns the range's identity, in which case plays no part.
func (r Range) Key() RangeKey { return r.get().key }

// Equal is VersionRange.Equals: the same bounds and the same kind of float.
func (r Range) Equal(other Range) bool { return r.SameBounds(other) && r.Float() == other.Float() }

// SameBounds is VersionRangeComparer's equality, which ignores floats.
func (r Range) SameBounds(other Range) bool {
	a, b := r.get(), other.get()
	return a.minInclusive == b.minInclusive && a.maxInclusive == b.maxInclusive && a.min.Equal(b.min) && a.max.Equal(b.max)
}

// Satisfies reports whether v lies between the bounds. Floats play no part.
func (r Range) Satisfies(v Version) bool {
	p := r.get()
	return (p.min.IsZero() || ordered(p.min, v, p.minInclusive)) && (p.max.IsZero() || ordered(v, p.max, p.maxInclusive))
}

func ordered(low, high Version, orEqual bool) bool {
	order := Compare(low, high)
	return order < 0 || order == 0 && orEqual
}

// isEmpty reports whether the bounds leave no room between them.
func (p *bounds) isEmpty() bool {
	return !p.min.IsZero() && !p.max.IsZero() && !ordered(p.min, p.max, p.minInclusive && p.maxInclusive)
}

// Combine returns the smallest plain range that covers all the ranges, or None.
func Combine(ranges ...Range) Range {
	var hull *bounds
	for _, r := range ranges {
		p := r.get()
		if p.isEmpty() {
			continue
		}
		if hull == nil {
			hull = &bounds{min: p.min, max: p.max, minInclusive: p.minInclusive, maxInclusive: p.maxInclusive}
		}
		if ordered(p.min, hull.min, p.minInclusive && !hull.minInclusive) {
			hull.min, hull.minInclusive = p.min, p.minInclusive
		}
		if !hull.max.IsZero() && (p.max.IsZero() || ordered(hull.max, p.max, p.maxInclusive && !hull.maxInclusive)) {
			hull.max, hull.maxInclusive = p.max, p.maxInclusive
		}
	}
	if hull == nil {
		return None()
	}
	return finish(hull)
}
