package framework

import (
	"cmp"
	"slices"

	"nugo/internal/ordinal"
)

// Nearest returns the index of the candidate that suits target best, or -1 if none is compatible.
// Of equal candidates it returns the first.
func Nearest(target Framework, candidates []Framework) int {
	var space [16]Framework
	usable := space[:0]
	ignoreUnsupported := !all(candidates, Framework.IsUnsupported)
	for i, candidate := range candidates {
		switch {
		case candidate.IsUnsupported() && ignoreUnsupported:
		case candidate.Equal(target):
			return i
		case Compatible(target, candidate):
			usable = add(usable, candidate)
		}
	}
	if len(usable) > 1 {
		usable = prefer(usable, func(f Framework) bool { return !f.IsAny() })
		usable = newest(usable)
	}
	switch len(usable) {
	case 0:
		return -1
	case 1:
		return slices.IndexFunc(candidates, usable[0].Equal)
	}
	return slices.IndexFunc(candidates, breakTie(target, slices.Clone(usable)).Equal)
}

// prefer keeps the frameworks that pass the test, unless none does.
func prefer(list []Framework, test func(Framework) bool) []Framework {
	if !slices.ContainsFunc(list, test) {
		return list
	}
	return slices.DeleteFunc(list, func(f Framework) bool { return !test(f) })
}

// newest drops each framework that another in the list builds on.
func newest(list []Framework) []Framework {
	var space [16]Framework
	others := append(space[:0], list...)
	return slices.DeleteFunc(list, func(f Framework) bool {
		return slices.ContainsFunc(others, func(other Framework) bool {
			if other == f || !Compatible(other, f) {
				return false
			}
			return !Compatible(f, other) || f.SameFamily(other) && f.version.IsZero() && !other.version.IsZero()
		})
	})
}

// breakTie chooses between frameworks of which none builds on another.
func breakTie(target Framework, list []Framework) Framework {
	if slices.ContainsFunc(list, target.SameFamily) {
		list = prefer(list, func(f Framework) bool { return target.SameFamily(f) || target.inheritsFrom(f) })
	}
	list = prefer(list, func(f Framework) bool { return !f.IsPortable() })
	if len(list) > 1 && list[0].IsPortable() {
		slices.SortFunc(list, func(a, b Framework) int { return ordinal.CompareFold(a.Long(), b.Long()) })
		return nearestPortable(target, list)
	}
	if !target.IsPackageBased() {
		list = prefer(list, func(f Framework) bool { return !f.IsPackageBased() })
	}
	if profile := target.Profile(); profile != "" {
		list = prefer(list, func(f Framework) bool { return target.SameFamily(f) && ordinal.EqualFold(f.Profile(), profile) })
	}
	list = prefer(list, func(f Framework) bool { return f.Profile() == "" })
	if target.HasPlatform() {
		// A platform's old name wins over .NET 5, but not over anything later.
		list = prefer(list, func(f Framework) bool { return target.SameFamily(f) && f.version[0] >= 6 })
		list = prefer(list, target.inheritsFrom)
	}
	return slices.MinFunc(list, func(a, b Framework) int { return cmp.Or(ComparePrecedence(a, b), Compare(b, a)) })
}

// ComparePrecedence is NuGet's FrameworkPrecedenceSorter, which orders families by how much a project prefers them.
func ComparePrecedence(a, b Framework) int { return cmp.Compare(precedence(a), precedence(b)) }

func precedence(f Framework) int {
	order := []family{net, netCore, windows, windowsPhoneApp, noFamily, netCoreApp, netStandardApp, netStandard, netPlatform}
	if i := slices.Index(order, f.family); i >= 0 {
		return i
	}
	if f.IsPackageBased() {
		return len(order)
	}
	return slices.Index(order, noFamily)
}

// compareEquivalents puts the usual name of a framework before its aliases.
func compareEquivalents(a, b Framework) int {
	order := []family{aspNet, dnx, aspNetCore, dnxCore, silverlight, windowsPhone, winRT, netCore, windows}
	return cmp.Or(cmp.Compare(slices.Index(order, b.family), slices.Index(order, a.family)), Compare(b, a))
}
