package version

import "cmp"

// String is NuGet's normalized form, which its ToString gives too: "[1.0.0, )", "[1.*, 2.0.0)", "[1.0.0, 1.0.0]".
func (r Range) String() string { return r.get().normalized }

// MarshalText gives the normalized text to JSON reports.
func (r Range) MarshalText() ([]byte, error) { return []byte(r.String()), nil }

// Original returns the text that was parsed, or else the normalized form. It parses back to the same value.
func (r Range) Original() string { return cmp.Or(r.get().original, r.String()) }

// Legacy is ToLegacyString: the normalized form with the float replaced by its lowest match.
func (r Range) Legacy() string {
	if !r.IsFloating() {
		return r.String()
	}
	return r.p.interval(r.p.min.String())
}

// LegacyShort is ToLegacyShortString: "1.0.0", "[1.0.0]" or the legacy form.
func (r Range) LegacyShort() string {
	switch {
	case r.MinInclusive() && !r.HasMax():
		return r.p.min.String()
	case r.IsExact():
		return "[" + r.p.min.String() + "]"
	}
	return r.Legacy()
}

// Short is ToShortString: "1.0.0", "1.*", "[1.0.0]" or the normalized form.
func (r Range) Short() string {
	switch {
	case r.MinInclusive() && !r.HasMax():
		return r.p.float.format(r.p.min)
	case r.IsExact():
		return "[" + r.p.min.String() + "]"
	}
	return r.String()
}

// Pretty is PrettyPrint: "(>= 1.0.0 && < 2.0.0)", "(= 1.0.0)", or nothing for a range without bounds.
func (r Range) Pretty() string { return r.pretty(r.Min().String()) }

// PrettyFloat is Pretty with the float shown: "(>= 1.*)". It is NuGet's format "F".
func (r Range) PrettyFloat() string { return r.pretty(r.get().float.format(r.Min())) }

func (r Range) pretty(lower string) string {
	p := r.get()
	lower = pick(p.minInclusive, ">= ", "> ") + lower
	upper := pick(p.maxInclusive, "<= ", "< ") + p.max.String()
	switch {
	case r.IsExact():
		return "(= " + p.min.String() + ")"
	case r.HasMin() && r.HasMax():
		return "(" + lower + " && " + upper + ")"
	case r.HasMin():
		return "(" + lower + ")"
	case r.HasMax():
		return "(" + upper + ")"
	}
	return ""
}

func (p *bounds) interval(lower string) string {
	return pick(p.minInclusive, "[", "(") + lower + ", " + p.max.String() + pick(p.maxInclusive, "]", ")")
}

func pick(condition bool, yes, no string) string {
	if condition {
		return yes
	}
	return no
}

// Inequalities is what follows an id in projectFileDependencyGroups: " >= 1.* < 2.0.0", or nothing for a range without bounds.
func (r Range) Inequalities() string {
	text := ""
	if r.HasMin() {
		text = pick(r.p.minInclusive, " >= ", " > ") + r.p.float.format(r.p.min)
	}
	if r.HasMax() {
		text += pick(r.p.maxInclusive, " <= ", " < ") + r.p.max.String()
	}
	return text
}
