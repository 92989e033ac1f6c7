package framework

import (
	"slices"

	"nugo/internal/ordinal"
)

// Compatible reports whether a project for target can use assets for candidate.
func Compatible(target, candidate Framework) bool {
	switch {
	case target.isMainstream() && candidate.isMainstream():
		return acceptsDirectly(target, candidate) ||
			candidate.family == netStandard && acceptsDirectly(highestStandard(target), candidate)
	case target.Equal(candidate) || target.IsAny() || candidate.IsAny():
		return true
	case target.IsUnsupported() || candidate.IsUnsupported():
		return false
	case candidate.family == agnostic:
		return true
	case candidate.IsPortable():
		return acceptsPortable(target, candidate)
	case target.isMainstream() && !candidate.mayServeMainstream():
		return target.inheritsFrom(candidate)
	}
	return acceptsAnyForm(target, candidate)
}

// isMainstream reports whether f is one of the frameworks that have no other names, for which no search is needed.
func (f Framework) isMainstream() bool {
	return (f.family == net || f.family == netCoreApp || f.family == netStandard) && f.Profile() == ""
}

// mayServeMainstream is false for the many old families of which no name is among those that a mainstream framework implements.
func (f Framework) mayServeMainstream() bool {
	return f.family == net || f.family == netCoreApp || f.family == netStandard || f.family == netPlatform
}

func acceptsPortable(target, candidate Framework) bool {
	needed := []Framework{target}
	if target.IsPortable() {
		needed = members(target, false)
	}
	offered := members(candidate, true)
	return len(needed) <= len(offered) && all(needed, func(need Framework) bool {
		return slices.ContainsFunc(offered, func(offer Framework) bool { return Compatible(need, offer) })
	})
}

// acceptsAnyForm tries all that the target implements against all names of the candidate.
func acceptsAnyForm(target, candidate Framework) bool {
	var targetSpace, candidateSpace [16]Framework
	implemented := append(targetSpace[:0], target)
	for i := 0; i < len(implemented); i++ {
		implemented = addImplemented(implemented, implemented[i])
	}
	if p, _ := numberedProfile(target.variant); target.IsPortable() && !p.standard.IsZero() {
		implemented = append(implemented, Framework{family: netStandard, version: p.standard})
	}
	names := append(candidateSpace[:0], candidate)
	for i := 0; i < len(names); i++ {
		names = addProfileAliases(add(names, aliasGroup(names[i])...), names[i])
	}
	for _, name := range names {
		if slices.ContainsFunc(implemented, func(f Framework) bool { return acceptsDirectly(f, name) }) {
			return true
		}
	}
	return false
}

func acceptsDirectly(target, candidate Framework) bool {
	if !target.SameFamily(candidate) {
		return target.inheritsFrom(candidate)
	}
	if candidate.version.Compare(target.version) > 0 || !ordinal.EqualFold(target.Profile(), candidate.Profile()) {
		return false
	}
	if !candidate.HasPlatform() {
		return true
	}
	// From .NET 10 on, a Windows version's revision stands for a generation of C#/WinRT, and those do not mix.
	have, want := target.platformVersion, candidate.platformVersion
	if target.version[0] >= 10 && target.variant == "windows" && have[0] >= 10 && want[0] >= 10 && have[3] != want[3] {
		return false
	}
	return target.variant == candidate.variant && want.Compare(have) <= 0
}

// inheritsFrom reports whether f is the platform of .NET 6 and later that replaced the candidate's family.
func (f Framework) inheritsFrom(candidate Framework) bool {
	return f.version[0] >= 6 &&
		(candidate.family == monoAndroid && f.Platform() == "android" || candidate.family == tizen && f.Platform() == "tizen")
}

// addImplemented adds what f implements in one step.
func addImplemented(set []Framework, f Framework) []Framework {
	set = addProfileAliases(set, f)
	for _, group := range aliasGroups {
		for _, alias := range group {
			if alias.family == f.family && alias.version.Compare(f.version) <= 0 && ordinal.EqualFold(alias.variant, f.variant) {
				set = add(set, group...)
			}
		}
	}
	if f.Profile() != "" {
		return set
	}
	if standard := highestStandard(f); !standard.IsZero() {
		set = add(set, standard)
	}
	if generation := levelOf(f).generation; !generation.IsZero() {
		set = add(set, Framework{family: netPlatform, version: generation})
	}
	switch f.family {
	case dnx:
		set = add(set, Framework{family: net, version: f.version})
	case dnxCore:
		set = add(set, Framework{family: netPlatform, version: f.version})
	case netStandardApp:
		set = add(set, Framework{family: netStandard, version: f.version})
	case windows:
		set = add(set, Framework{family: winRT, version: Version{4, 5}})
	case uap:
		set = add(set, Framework{family: windows, version: Version{8, 1}}, Framework{family: windowsPhoneApp, version: Version{8, 1}},
			Framework{family: netCore, version: Version{5}})
	}
	return set
}

func highestStandard(f Framework) Framework {
	if standard := levelOf(f).standard; !standard.IsZero() {
		return Framework{family: netStandard, version: standard}
	}
	return Framework{}
}

// level says which .NET Standard and which "dotnet" generation a family implements from one version on.
type level struct {
	family                     family
	from, standard, generation Version
}

// levels lists each family's newest version first.
var levels = [...]level{
	{netCoreApp, Version{3}, Version{2, 1}, Version{}},
	{netCoreApp, Version{2}, Version{2}, Version{}},
	{netCoreApp, Version{1, 1}, Version{1, 7}, Version{}},
	{netCoreApp, Version{1}, Version{1, 6}, Version{}},
	{net, Version{4, 6, 2}, Version{2}, Version{5, 6}},
	{net, Version{4, 6, 1}, Version{2}, Version{5, 5}},
	{net, Version{4, 6}, Version{1, 3}, Version{5, 4}},
	{net, Version{4, 5, 1}, Version{1, 2}, Version{5, 3}},
	{net, Version{4, 5}, Version{1, 1}, Version{5, 2}},
	{netCore, Version{5}, Version{1, 4}, Version{5, 5}},
	{netCore, Version{4, 5, 1}, Version{1, 2}, Version{5, 3}},
	{netCore, Version{4, 5}, Version{1, 1}, Version{5, 2}},
	{uap, Version{10, 0, 15064}, Version{2}, Version{5, 5}},
	{uap, Version{}, Version{1, 4}, Version{5, 5}},
	{tizen, Version{6}, Version{2, 1}, Version{}},
	{tizen, Version{4}, Version{2}, Version{}},
	{tizen, Version{3}, Version{1, 6}, Version{}},
	{dnxCore, Version{}, Version{1, 5}, Version{5, 6}},
	{windowsPhoneApp, Version{8, 1}, Version{1, 2}, Version{5, 3}},
	{windowsPhone, Version{8}, Version{1}, Version{5, 1}},
}

func levelOf(f Framework) level {
	switch {
	case f.family >= xamarinPS3:
		return level{standard: Version{2}, generation: Version{5, 6}}
	case f.family >= monoAndroid:
		return level{standard: Version{2, 1}, generation: Version{5, 6}}
	}
	for i := range levels {
		if l := &levels[i]; l.family == f.family && l.from.Compare(f.version) <= 0 {
			return *l
		}
	}
	return level{}
}

// aliasGroups are the sets of names that mean one framework.
var aliasGroups = [...][]Framework{
	{{family: uap}, {family: uap, version: Version{10}}},
	{
		{family: windows}, {family: windows, version: Version{8}}, {family: netCore}, {family: netCore, version: Version{4, 5}},
		{family: winRT}, {family: winRT, version: Version{4, 5}},
	},
	{{family: windows, version: Version{8, 1}}, {family: netCore, version: Version{4, 5, 1}}},
	{{family: windowsPhone}, {family: windowsPhone, version: Version{7}}, {family: silverlight, version: Version{3}, variant: "WindowsPhone"}},
	{{family: windowsPhone, version: Version{7, 1}}, {family: silverlight, version: Version{4}, variant: "WindowsPhone71"}},
	{{family: windowsPhone, version: Version{8}}, {family: silverlight, version: Version{8}, variant: "WindowsPhone"}},
	{{family: windowsPhone, version: Version{8, 1}}, {family: silverlight, version: Version{8, 1}, variant: "WindowsPhone"}},
	{{family: windowsPhoneApp}, {family: windowsPhoneApp, version: Version{8, 1}}},
	{{family: tizen}, {family: tizen, version: Version{3}}},
	{{family: netPlatform}, {family: netPlatform, version: Version{5}}},
	{{family: dnx}, {family: dnx, version: Version{4, 5}}, {family: aspNet}, {family: aspNet, version: Version{5}}},
	{{family: dnxCore}, {family: dnxCore, version: Version{5}}, {family: aspNetCore}, {family: aspNetCore, version: Version{5}}},
}

func aliasGroup(f Framework) []Framework {
	for _, group := range aliasGroups {
		if slices.ContainsFunc(group, f.Equal) {
			return group
		}
	}
	return nil
}

func interchangeable(a, b Framework) bool {
	return a.Equal(b) || slices.ContainsFunc(aliasGroup(a), b.Equal)
}

// addProfileAliases adds f under the profiles that count as the same as its own.
func addProfileAliases(set []Framework, f Framework) []Framework {
	var same []string
	switch f.family {
	case net:
		same = []string{"", "Client", "Full"}
	case silverlight, windowsPhone:
		same = []string{"WindowsPhone", "WindowsPhone71"}
	}
	if slices.ContainsFunc(same, func(profile string) bool { return sameName(profile, f.variant) }) {
		for _, f.variant = range same {
			set = add(set, f)
		}
	}
	return set
}

func add(set []Framework, more ...Framework) []Framework {
	for _, f := range more {
		if !slices.ContainsFunc(set, f.Equal) {
			set = append(set, f)
		}
	}
	return set
}

func all(list []Framework, test func(Framework) bool) bool {
	return !slices.ContainsFunc(list, func(f Framework) bool { return !test(f) })
}

func distinct(list []Framework) []Framework { return add(nil, list...) }

func distinctBy(list []Framework, same func(a, b Framework) bool) []Framework {
	var kept []Framework
	for _, f := range list {
		if !slices.ContainsFunc(kept, func(earlier Framework) bool { return same(earlier, f) }) {
			kept = append(kept, f)
		}
	}
	return kept
}
