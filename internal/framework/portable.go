package framework

import (
	"slices"
	"strconv"
	"strings"
	"sync"

	"nugo/internal/ordinal"
)

// maxPortableMembers bounds the work on a made-up profile. The largest real ones name about a dozen frameworks.
const maxPortableMembers = 64

// profile is a numbered portable profile.
type profile struct {
	number   int
	xamarin  bool    // the Xamarin frameworks are optional members
	standard Version // the highest .NET Standard that it can use
	required []Framework
}

// profiles is in the order in which NuGet tries to match a list of frameworks.
var profiles = sync.OnceValue(func() []profile {
	const table = `31 win81+wp81 1.0, 32 win81+wpa81 1.2, 44x net451+win81 1.2, 84 wp81+wpa81 1.0,
151x net451+win81+wpa81 1.2, 157 win81+wp81+wpa81 1.0, 7x net45+win8 1.1, 49x net45+wp8 1.0, 78x net45+win8+wp8 1.0,
111x net45+win8+wpa81 1.1, 259x net45+win8+wpa81+wp8 1.0, 2 net4+win8+sl4+wp7, 3 net4+sl4, 4 net45+sl4+win8+wp7,
5x net4+win8, 6x net403+win8, 14x net4+sl5, 18 net403+sl4, 19x net403+sl5, 23 net45+sl4, 24x net45+sl5,
36 net4+sl4+win8+wp8, 37x net4+sl5+win8, 41 net403+sl4+win8, 42x net403+sl5+win8, 46 net45+sl4+win8, 47x net45+sl5+win8,
88 net4+sl4+win8+wp75, 92x net4+win8+wpa81, 95 net403+sl4+win8+wp7, 96 net403+sl4+win8+wp75, 102x net403+win8+wpa81,
104 net45+sl4+win8+wp75, 136x net4+sl5+win8+wp8, 143 net403+sl4+win8+wp8, 147x net403+sl5+win8+wp8, 154 net45+sl4+win8+wp8,
158x net45+sl5+win8+wp8, 225x net4+sl5+win8+wpa81, 240 net403+sl5+win8+wpa81, 255x net45+sl5+win8+wpa81,
328x net4+sl5+win8+wpa81+wp8, 336x net403+sl5+win8+wpa81+wp8, 344x net45+sl5+win8+wpa81+wp8`
	var list []profile
	for row := range strings.SplitSeq(table, ",") {
		var p profile
		fields := append(strings.Fields(row), "")
		fields[0], p.xamarin = strings.CutSuffix(fields[0], "x")
		p.number, _ = strconv.Atoi(fields[0])
		p.standard, _ = ParseVersion(fields[2])
		for name := range strings.SplitSeq(fields[1], "+") {
			identifier, digits := span(name, isLetterOrDot)
			version, _ := folderVersion(digits)
			p.required = append(p.required, New(identifier, version))
		}
		list = append(list, p)
	}
	return list
})

var xamarinMembers = [...]Framework{
	{family: monoAndroid}, {family: monoTouch}, {family: xamarinIOS}, {family: xamarinMac}, {family: xamarinWatchOS}, {family: xamarinTVOS},
}

// numberedProfile looks up "ProfileN". An unknown number gives a profile without members.
func numberedProfile(name string) (profile, bool) {
	if !ordinal.HasPrefixFold(name, "Profile") {
		return profile{}, false
	}
	number, err := strconv.Atoi(name[len("Profile"):])
	for _, p := range profiles() {
		if p.number == number {
			return p, true
		}
	}
	return profile{}, err == nil
}

// members returns the frameworks that a portable one stands for. The caller must not change the list.
func members(f Framework, withOptional bool) []Framework {
	p, numbered := numberedProfile(f.variant)
	switch {
	case !numbered:
		list, _ := parseMembers(f.variant)
		return list
	case p.xamarin && withOptional:
		return slices.Concat(p.required, xamarinMembers[:])
	}
	return p.required
}

func parseMembers(names string) ([]Framework, error) {
	if strings.Count(names, "+") >= maxPortableMembers || strings.Count(names, "-") >= maxPortableMembers {
		return nil, nil
	}
	var list []Framework
	for name := range strings.FieldsFuncSeq(names, func(r rune) bool { return r == '+' }) {
		member, err := parseFolder(name)
		if err != nil {
			return nil, err
		}
		if member.Profile() != "" {
			return nil, hyphenError(names)
		}
		list = append(list, member)
	}
	return list, nil
}

// withPortableProfile names the profile by its number, if the list of frameworks has one.
func withPortableProfile(f Framework, names string) (Framework, error) {
	list, err := parseMembers(names)
	if len(list) == 0 {
		return Unsupported(), err
	}
	list = distinctBy(list, interchangeable)
	withoutXamarin := slices.DeleteFunc(slices.Clone(list), func(member Framework) bool {
		return slices.ContainsFunc(xamarinMembers[:], member.SameFamily)
	})
	f.variant = names
	for _, p := range profiles() {
		if p.xamarin && p.consistsOf(withoutXamarin) || p.consistsOf(list) {
			f.variant = "Profile" + strconv.Itoa(p.number)
			break
		}
	}
	return f, nil
}

func (p profile) consistsOf(list []Framework) bool {
	return len(list) == len(p.required) && all(p.required, func(required Framework) bool {
		return slices.ContainsFunc(list, func(member Framework) bool { return interchangeable(member, required) })
	})
}

// nearestPortable chooses between portable candidates. Each member of the target votes for those that hold its own
// nearest framework, and the narrowest of the winners is taken.
func nearestPortable(target Framework, candidates []Framework) Framework {
	voters := []Framework{target}
	if target.IsPortable() {
		voters = slices.Clone(members(target, true))
		slices.SortStableFunc(voters, compareEquivalents)
		voters = distinctBy(voters, interchangeable)
	}
	var pool []Framework
	for _, candidate := range candidates {
		pool = append(pool, members(candidate, true)...)
	}
	votes := make([]int, len(candidates))
	for _, voter := range voters {
		if choice := Nearest(voter, pool); choice >= 0 {
			for i, candidate := range candidates {
				if slices.ContainsFunc(members(candidate, true), pool[choice].Equal) {
					votes[i]++
				}
			}
		}
	}
	var best Framework
	most := slices.Max(votes)
	for i, candidate := range candidates {
		if votes[i] == most && (best.IsZero() || narrower(candidate, best)) {
			best = candidate
		}
	}
	return best
}

// narrower reports whether profile a runs on less than b does, and so offers more.
func narrower(a, b Framework) bool {
	first, second := members(a, false), members(b, false)
	if len(first) != len(second) {
		return len(first) < len(second)
	}
	newer := 0
	for _, member := range first {
		newer += compareMembers(first, second, member)
	}
	if newer == 0 {
		newer = compareMembers(first, second, Framework{family: net})
	}
	if newer != 0 {
		return newer > 0
	}
	return ordinal.CompareFold(a.Short(), b.Short()) < 0
}

// compareMembers compares the versions that two profiles have of one family, if both have it.
func compareMembers(a, b []Framework, like Framework) int {
	i, j := slices.IndexFunc(a, like.SameFamily), slices.IndexFunc(b, like.SameFamily)
	if i < 0 || j < 0 {
		return 0
	}
	return a[i].version.Compare(b[j].version)
}
