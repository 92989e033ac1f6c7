// Package framework holds target frameworks: their names, which can use which, and which of several is nearest.
package framework

import (
	"cmp"
	"slices"
	"strconv"

	"nugo/internal/ordinal"
)

// Version is the version of a framework or a platform: major, minor, build and revision.
type Version [4]int32

// Major returns the first number.
func (v Version) Major() int { return int(v[0]) }

// IsZero reports whether all numbers are zero, which stands for every version.
func (v Version) IsZero() bool { return v == Version{} }

// Compare orders versions, lowest first.
func (v Version) Compare(other Version) int { return slices.Compare(v[:], other[:]) }

// String returns two numbers, and more if they are not zero.
func (v Version) String() string { return v.join(2, ".") }

func (v Version) join(atLeast int, separator string) string {
	count := len(v)
	for count > atLeast && v[count-1] == 0 {
		count--
	}
	text := make([]byte, 0, 48)
	for i, n := range v[:count] {
		if i > 0 {
			text = append(text, separator...)
		}
		text = strconv.AppendInt(text, int64(n), 10)
	}
	return string(text)
}

// Framework is a target framework. The zero value means "none".
//
// It is comparable and can key a map. Known names are stored in one spelling, so == differs from Equal only for
// made-up identifiers and profiles that differ in case.
type Framework struct {
	family          family
	version         Version
	platformVersion Version
	variant         string // the platform in lower case for .NET 5 and later, otherwise the profile
	custom          string // the identifier, if the family is not known
}

// Any is the framework of assets outside any framework folder.
func Any() Framework { return Framework{family: anyFamily} }

// Agnostic is the framework of packages that hold only content.
func Agnostic() Framework { return Framework{family: agnostic} }

// Unsupported is what a name that cannot be understood parses to.
func Unsupported() Framework { return Framework{family: unsupported} }

// New makes a framework without profile or platform from a long or short identifier.
func New(identifier string, version Version) Framework {
	if known, ok := familyNamed(identifier); ok {
		return Framework{family: known, version: version}
	}
	return Framework{family: customFamily, custom: identifier, version: version}
}

// WithPlatform returns the framework with another platform. Frameworks before .NET 5 have none and stay as they are.
func (f Framework) WithPlatform(platform string, version Version) Framework {
	if f.IsNet5Era() {
		f.variant, f.platformVersion = ordinal.Lower(platform), version
	}
	return f
}

// Identifier returns the long name of the family, such as ".NETCoreApp".
func (f Framework) Identifier() string { return cmp.Or(f.custom, families[f.family].long) }

// Version returns the framework's version.
func (f Framework) Version() Version { return f.version }

// Profile returns the profile, such as "Client" or "Profile259".
func (f Framework) Profile() string {
	if f.IsNet5Era() {
		return ""
	}
	return f.variant
}

// Platform returns the platform in lower case, such as "windows". SpelledPlatform keeps the case.
func (f Framework) Platform() string {
	if f.IsNet5Era() {
		return f.variant
	}
	return ""
}

// PlatformVersion returns the platform's version.
func (f Framework) PlatformVersion() Version { return f.platformVersion }

// HasPlatform reports whether there is a platform.
func (f Framework) HasPlatform() bool { return f.Platform() != "" }

// IsZero reports whether there is no framework.
func (f Framework) IsZero() bool { return f.family == noFamily }

// IsAny reports whether f is Any.
func (f Framework) IsAny() bool { return f.family == anyFamily }

// IsUnsupported reports whether f is Unsupported.
func (f Framework) IsUnsupported() bool { return f.family == unsupported }

// IsSpecific reports whether f is a real framework: not Any, Agnostic or Unsupported.
func (f Framework) IsSpecific() bool { return f.family >= customFamily }

// IsNet5Era reports whether f is .NET 5 or later.
func (f Framework) IsNet5Era() bool { return f.family == netCoreApp && f.version[0] >= 5 }

// IsPortable reports whether f is a portable class library profile.
func (f Framework) IsPortable() bool { return f.family == portable && f.version[0] < 5 }

// IsDesktop reports whether f is the .NET Framework.
func (f Framework) IsDesktop() bool { return f.family == net }

// IsPackageBased reports whether the framework's own libraries come from packages.
func (f Framework) IsPackageBased() bool {
	switch f.family {
	case dnxCore, netPlatform, netStandard, netStandardApp, netCoreApp, uap, tizen:
		return true
	}
	return f.family == netCore && f.version[0] >= 5
}

// SameFamily reports whether both have the same identifier.
func (f Framework) SameFamily(other Framework) bool {
	return f.family == other.family && (f.family != customFamily || ordinal.EqualFold(f.custom, other.custom))
}

// Equal compares as NuGet does, ignoring case.
func (f Framework) Equal(other Framework) bool {
	return f.SameFamily(other) && f.version == other.version && f.platformVersion == other.platformVersion &&
		ordinal.EqualFold(f.variant, other.variant)
}

// Compare is NuGetFrameworkSorter: Any first, Unsupported last, the rest by identifier, version, profile and platform.
func Compare(a, b Framework) int {
	return cmp.Or(
		cmp.Compare(sortGroup(a), sortGroup(b)),
		ordinal.CompareFold(a.Identifier(), b.Identifier()),
		a.version.Compare(b.version),
		ordinal.CompareFold(a.variant, b.variant),
		a.platformVersion.Compare(b.platformVersion),
	)
}

func sortGroup(f Framework) int {
	switch f.family {
	case anyFamily:
		return -1
	case unsupported:
		return 1
	}
	return 0
}
