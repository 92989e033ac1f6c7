// Package nuspec reads the parts of a package's manifest that a restore uses.
package nuspec

import (
	"errors"
	"fmt"

	"nugo/internal/framework"
	"nugo/internal/pkgid"
	"nugo/internal/spec"
	"nugo/internal/textfile"
	"nugo/internal/version"
)

// MaxSize is the limit on a nuspec, in bytes.
const MaxSize = 16 << 20

// ErrTooLarge is the error for a nuspec beyond MaxSize.
var ErrTooLarge = errors.New("the nuspec is larger than the limit of 16 MiB")

// Manifest is a nuspec. It is shared, and must not be changed.
type Manifest struct {
	// ID and Version keep the nuspec's spelling.
	ID      pkgid.ID
	Version version.Version
	// MinClientVersion is zero if the package asks for none.
	MinClientVersion version.Version
	Serviceable      bool
	PackageTypes     []PackageType

	Dependencies Groups[Dependency]
	// References names the assemblies to compile against.
	References Groups[string]
	// FrameworkAssemblies has one group for each framework. Groups and items are sorted.
	FrameworkAssemblies Groups[string]
	FrameworkReferences Groups[string]
	ContentFiles        []ContentFiles

	// NuGet reads a nuspec piecemeal, so some faults fail only the restores that come upon them.
	// Flaw fails one that lists the package in its assets file, and ContentFilesFlaw one that selects its content files.
	Flaw, ContentFilesFlaw error
}

// Groups holds a list of items for each of some frameworks: Items[i] is for Frameworks[i].
type Groups[T any] struct {
	Frameworks []framework.Framework
	Items      [][]T
}

func (g *Groups[T]) add(f framework.Framework, items []T) {
	g.Frameworks, g.Items = append(g.Frameworks, f), append(g.Items, items)
}

// Dependency is a package that another needs.
type Dependency struct {
	ID pkgid.ID
	// Range is All if the nuspec gives none, or one that does not parse.
	Range version.Range
	// Include is what the include and exclude attributes let through.
	Include spec.Assets
}

// PackageType is a use that a package declares, such as DotnetTool.
type PackageType struct {
	Name string
	// Version is as written, or "".
	Version string
}

// ContentFiles is a rule for the files under contentFiles. A nil flag was not given.
type ContentFiles struct {
	Include, Exclude      string
	BuildAction           string
	HasBuildAction        bool
	CopyToOutput, Flatten *bool
}

// Parse reads a nuspec in any encoding that XML allows.
func Parse(data []byte) (*Manifest, error) {
	if len(data) > MaxSize {
		return nil, ErrTooLarge
	}
	text, err := textfile.DecodeXML(data)
	if err != nil {
		return nil, err
	}
	room := arenas.Get().(*arena)
	defer arenas.Put(room)
	root, err := parseXML(string(text), room)
	if err != nil {
		return nil, fmt.Errorf("the nuspec is not valid XML: %w", err)
	}
	// Old packages declare the namespace here rather than on the root.
	for child := root.firstChild; child != nil; child = child.next {
		if child.name == "metadata" {
			return (&reader{Manifest: new(Manifest), root: root, metadata: child}).read()
		}
	}
	return nil, errors.New("the nuspec has no metadata element")
}
