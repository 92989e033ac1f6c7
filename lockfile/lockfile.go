// Package lockfile reads, checks and writes packages.lock.json, in versions 1 to 3, and nugo's own downloads.lock.json.
package lockfile

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"nugo/internal/framework"
	"nugo/internal/netpath"
	"nugo/internal/ordinal"
	"nugo/internal/pkgid"
	"nugo/internal/resolve"
	"nugo/internal/spec"
	"nugo/internal/version"
)

// The formats. NuGet writes the lowest one that can describe the project.
const (
	plainFormat   = 1
	centralFormat = 2
	aliasedFormat = 3
)

// File is the content of packages.lock.json. The zero value has no targets.
type File struct {
	format  int
	targets []section
	// packages lists each package once, as it first appears, and places finds it there.
	packages []Package
	places   map[identity]int
}

// Package is a locked package.
type Package struct {
	ID          pkgid.ID
	Version     version.Version
	ContentHash string
}

type identity struct {
	id      pkgid.Key
	version version.Key
}

// section lists what one framework resolved to. With a runtime, it lists only what differs from the section without one.
type section struct {
	Framework framework.Framework
	// Alias is empty before version 3.
	Alias   string
	Runtime string
	Entries []library
}

// kind says why a library is in a graph.
type kind uint8

// The kinds, in the order in which the file lists them.
const (
	kindDirect kind = iota
	kindTransitive
	kindProject
	kindCentral
)

var kindNames = [...]string{"Direct", "Transitive", "Project", "CentralTransitive"}

// library is a package or a project in a section. A project has only an id and dependencies.
type library struct {
	ID           pkgid.ID
	Kind         kind
	Requested    version.Range
	Resolved     version.Version
	ContentHash  string
	Dependencies []spec.RangeEntry
}

func (f *File) index() {
	f.places = map[identity]int{}
	for _, target := range f.targets {
		for _, entry := range target.Entries {
			key := identity{entry.ID.Key(), entry.Resolved.Key()}
			if _, known := f.places[key]; !known && entry.Kind != kindProject {
				f.places[key] = len(f.packages)
				f.packages = append(f.packages, Package{entry.ID, entry.Resolved, entry.ContentHash})
			}
		}
	}
}

// CheckVersion fails unless the file states a version that this package knows. Parse, like NuGet, reads any.
func (f *File) CheckVersion() error {
	if f.format < plainFormat || f.format > aliasedFormat {
		return fmt.Errorf(`its "version" is not one of %d to %d`, plainFormat, aliasedFormat)
	}
	return nil
}

// Packages returns the packages of all targets, each once. The caller must not change them.
func (f *File) Packages() []Package { return f.packages }

// Hash returns the locked hash of a package, or "".
func (f *File) Hash(id pkgid.Key, v version.Key) string {
	if i, known := f.places[identity{id, v}]; known {
		return f.packages[i].ContentHash
	}
	return ""
}

// Versions returns each target's versions, for the resolver to take instead of choosing.
func (f *File) Versions() []resolve.LockedTarget {
	locked := make([]resolve.LockedTarget, len(f.targets))
	for i, target := range f.targets {
		versions := make(map[pkgid.Key]version.Version, len(target.Entries))
		for _, entry := range slices.Backward(target.Entries) {
			if entry.Kind != kindProject {
				versions[entry.ID.Key()] = entry.Resolved
			}
		}
		locked[i] = resolve.LockedTarget{Framework: target.Framework, Alias: target.Alias, Runtime: target.Runtime, Versions: versions}
	}
	return locked
}

// Locate returns where a project's lock file is or would be, and whether it is there.
// A file named after the project wins over the common name, but only if it exists.
func Locate(project *spec.Project, exists func(path string) bool) (path string, found bool) {
	if project.Lock.Path != "" {
		path = netpath.Combine(project.Dir(), project.Lock.Path)
		return path, exists(path)
	}
	path = filepath.Join(project.Dir(), "packages."+strings.ReplaceAll(stem(project.Path), " ", "_")+".lock.json")
	if exists(path) {
		return path, true
	}
	path = filepath.Join(project.Dir(), "packages.lock.json")
	return path, exists(path)
}

func stem(path string) string { return strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)) }

// target finds the first target for one of a project's frameworks.
func (f *File) target(of *spec.Target) *section {
	for i := range f.targets {
		t := &f.targets[i]
		if t.Framework.Equal(of.Framework.Framework) && (f.format != aliasedFormat || ordinal.EqualFold(t.Alias, of.Alias)) {
			return t
		}
	}
	return nil
}

// name is the target's key in the file.
func (t *section) name() string {
	name := t.Framework.String()
	// Plain .NET 5 had shipped under its long name before the short one was chosen.
	if t.Framework.Version().Major() == 5 && !t.Framework.HasPlatform() {
		name = t.Framework.Long()
	}
	if name = cmp.Or(t.Alias, name); t.Runtime != "" {
		name += "/" + t.Runtime
	}
	return name
}
