package framework

import (
	"slices"
	"strings"
	"unicode"

	"nugo/internal/ordinal"
)

// String is NuGetFramework.ToString: the short name from .NET 5 on, and the long name before.
func (f Framework) String() string {
	if f.IsNet5Era() {
		return f.Short()
	}
	return f.Long()
}

// MarshalText gives the short name to JSON reports.
func (f Framework) MarshalText() ([]byte, error) { return []byte(f.Short()), nil }

// Long is DotNetFrameworkName, such as ".NETFramework,Version=v4.0,Profile=Client". It leaves out the platform.
func (f Framework) Long() string {
	if f.IsZero() {
		return ""
	}
	if f == (Framework{family: netPlatform}) {
		f.version[0] = 5
	}
	name := f.Identifier() + ",Version=v" + f.version.String()
	if profile := f.Profile(); profile != "" {
		name += ",Profile=" + profile
	}
	return name
}

// Short is the folder name, such as "net8.0-windows7.0", "net472" or "portable-net45+win8".
func (f Framework) Short() string {
	if !f.IsSpecific() {
		return strings.ToLower(f.Identifier())
	}
	if f == (Framework{family: netPlatform, version: Version{5}}) {
		f.version[0] = 0
	}
	name := f.shortIdentifier() + f.family.shortVersion(f.version)
	switch {
	case f.IsPortable():
		return name + "-" + shortMembers(f)
	case f.variant == "":
		return name
	case f.IsNet5Era():
		return name + "-" + f.variant + f.family.shortVersion(f.platformVersion)
	}
	_, profile := profileNamed(f.variant)
	return name + "-" + ordinal.Lower(profile)
}

func (f Framework) shortIdentifier() string {
	switch {
	case f.IsNet5Era():
		return "net"
	case f.family != customFamily:
		return families[f.family].short
	}
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return r
		}
		return -1
	}, ordinal.Lower(f.custom))
}

func (f family) shortVersion(v Version) string {
	switch {
	case v.IsZero():
		return ""
	case f == netCoreApp || f == netStandard || f == netNano || slices.Max(v[:]) > 9:
		return v.String()
	case f == windows || f == windowsPhone || f == silverlight:
		return v.join(1, "")
	}
	return v.join(2, "")
}

func shortMembers(f Framework) string {
	var names []string
	for _, member := range distinct(members(f, false)) {
		names = append(names, member.Short())
	}
	slices.SortFunc(names, ordinal.CompareFold)
	return strings.Join(names, "+")
}
