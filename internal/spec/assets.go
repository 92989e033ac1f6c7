package spec

import (
	"strings"

	"nugo/internal/ordinal"
)

// Assets is a set of kinds of asset, as IncludeAssets, ExcludeAssets and PrivateAssets name them.
type Assets uint8

// The kinds, in the order in which NuGet lists them.
const (
	Runtime Assets = 1 << iota
	Compile
	Build
	Native
	ContentFiles
	Analyzers
	BuildTransitive

	NoAssets  Assets = 0
	AllAssets        = Runtime | Compile | Build | Native | ContentFiles | Analyzers | BuildTransitive
	// DefaultPrivate is what does not flow to a referencing project unless PrivateAssets says otherwise.
	DefaultPrivate = Build | ContentFiles | Analyzers
)

var assetNames = [...]string{"Runtime", "Compile", "Build", "Native", "ContentFiles", "Analyzers", "BuildTransitive"}

// ParseAssets returns the union of named kinds. Unknown names add nothing, and buildTransitive implies build.
func ParseAssets(names ...string) Assets {
	set := namedAssets(names)
	if set.Has(BuildTransitive) {
		set |= Build
	}
	return set
}

func namedAssets(names []string) Assets {
	var set Assets
	for _, name := range names {
		if ordinal.EqualFold(name, "all") {
			return AllAssets
		}
		for bit, known := range assetNames {
			if ordinal.EqualFold(name, known) {
				set |= 1 << bit
			}
		}
	}
	return set
}

// Has reports whether the set holds all of kinds.
func (a Assets) Has(kinds Assets) bool { return a&kinds == kinds }

// String returns "None", "All" or a list such as "Runtime, Build".
func (a Assets) String() string {
	switch a {
	case NoAssets:
		return "None"
	case AllAssets:
		return "All"
	}
	names := make([]string, 0, len(assetNames))
	for bit, name := range assetNames {
		if a.Has(1 << bit) {
			names = append(names, name)
		}
	}
	return strings.Join(names, ", ")
}
