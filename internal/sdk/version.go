package sdk

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// Version is a strict semantic version, as SDKs and workload manifests have.
type Version struct {
	Major, Minor, Patch int
	Prerelease, Build   string
}

// ParseVersion reads a version such as 10.0.100-rc.1.25451.107.
func ParseVersion(text string) (version Version, ok bool) {
	rest, build, _ := strings.Cut(text, "+")
	numbers, prerelease, _ := strings.Cut(rest, "-")
	version = Version{Prerelease: prerelease, Build: build}
	parts := strings.Split(numbers, ".")
	if len(parts) != 3 {
		return Version{}, false
	}
	for i, field := range []*int{&version.Major, &version.Minor, &version.Patch} {
		*field, _ = strconv.Atoi(parts[i])
	}
	// Whatever was not a plain number does not survive the way back.
	return version, version.String() == text && !strings.ContainsAny(text, `/\ `)
}

func (v Version) String() string {
	text := fmt.Sprintf("%d.%d.%d", v.Major, v.Minor, v.Patch)
	if v.Prerelease != "" {
		text += "-" + v.Prerelease
	}
	if v.Build != "" {
		text += "+" + v.Build
	}
	return text
}

// Band returns the feature band: 10.0.400 for 10.0.401.
func (v Version) Band() Version {
	return Version{Major: v.Major, Minor: v.Minor, Patch: v.Patch / 100 * 100}
}

// Compare orders versions by semantic precedence.
func (v Version) Compare(other Version) int {
	if order := cmp.Or(cmp.Compare(v.Major, other.Major), cmp.Compare(v.Minor, other.Minor), cmp.Compare(v.Patch, other.Patch)); order != 0 {
		return order
	}
	if v.Prerelease == "" || other.Prerelease == "" {
		return cmp.Compare(other.Prerelease, v.Prerelease)
	}
	return slices.CompareFunc(strings.Split(v.Prerelease, "."), strings.Split(other.Prerelease, "."), compareLabels)
}

func compareLabels(a, b string) int {
	aIsNumber, bIsNumber := strings.Trim(a, "0123456789") == "", strings.Trim(b, "0123456789") == ""
	switch {
	case aIsNumber && bIsNumber:
		return cmp.Or(cmp.Compare(len(a), len(b)), cmp.Compare(a, b))
	case aIsNumber:
		return -1
	case bIsNumber:
		return 1
	}
	return cmp.Compare(a, b)
}
