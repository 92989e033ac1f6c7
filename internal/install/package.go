package install

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"sync/atomic"

	"nugo/internal/diag"
	"nugo/internal/nupkg"
	"nugo/internal/nuspec"
	"nugo/internal/ordinal"
	"nugo/internal/pkgid"
	"nugo/internal/version"
)

// RepairHint is the advice beside an error about an installed package.
const RepairHint = "`nugo cache verify --repair` mends damaged packages."

// buffer is room for a small file or a folder's entries.
type buffer [32 << 10]byte

var buffers = sync.Pool{New: func() any { return new(buffer) }}

// Place is where one version of a package lies, or would lie, in a packages folder.
type Place struct {
	// ID and Version are the names of its two folders. The nuspec has their spelling.
	ID      pkgid.Key
	Version version.Key
	// Dir is the package's own folder, without a final separator.
	Dir string
}

func (p Place) path(name string) string { return p.Dir + string(filepath.Separator) + name }

// MarkerPath is the path of .nupkg.metadata, which is written last.
func (p Place) MarkerPath() string { return p.path(nupkg.MarkerName) }

// NupkgPath is the path of the package's copy of itself. A fallback folder may lack it.
func (p Place) NupkgPath() string { return p.path(nupkg.FileName(p.ID, p.Version)) }

// HashPath is the path of the .sha512 file, which project.nuget.cache lists.
func (p Place) HashPath() string { return p.path(nupkg.HashName(p.ID, p.Version)) }

// NuspecPath is the path of the manifest.
func (p Place) NuspecPath() string { return p.path(nupkg.NuspecName(p.ID)) }

// Package is an installed package. A Folder gives one pointer for each. It is safe for concurrent use.
type Package struct {
	Place
	// Root is the packages folder, spelled as it was configured.
	Root     string
	Fallback bool
	// ContentHash is the hash in assets and lock files. Source is where the package came from, or "" if that is not known.
	ContentHash, Source string

	manifest func() (*nuspec.Manifest, error)
	files    func() ([]string, error)
	// claimed says that a call of ListAhead has taken the package on.
	claimed atomic.Bool
}

func (f *Folder) newPackage(place Place, m marker, known *nuspec.Manifest) *Package {
	p := &Package{Place: place, Root: f.root, Fallback: f.options.Fallback, ContentHash: m.ContentHash, Source: m.Source}
	p.manifest = sync.OnceValues(func() (*nuspec.Manifest, error) { return p.readManifest(f.options.Manifests) })
	p.files = sync.OnceValues(p.listFiles)
	if known != nil {
		p.manifest = func() (*nuspec.Manifest, error) { return known, nil }
	}
	return p
}

// Manifest returns the nuspec, which is read on first use.
func (p *Package) Manifest() (*nuspec.Manifest, error) { return p.manifest() }

// Files lists the files as an assets file does: with forward slashes and without the nupkg. They are in ordinal order.
// The folder is read on first use, and the slice is shared.
func (p *Package) Files() ([]string, error) { return p.files() }

func (p *Package) readManifest(cache *nuspec.Cache) (*nuspec.Manifest, error) {
	buffer := buffers.Get().(*buffer)
	defer buffers.Put(buffer)
	path := p.NuspecPath()
	data, err := readFile(buffer[:0], path, nuspec.MaxSize)
	if errors.Is(err, fs.ErrNotExist) {
		if path, err = p.findManifest(); err != nil {
			return nil, err
		}
		data, err = readFile(buffer[:0], path, nuspec.MaxSize)
	}
	if err != nil {
		return nil, err
	}
	manifest, err := cache.Parse(data)
	if err != nil {
		return nil, diag.Diagnostic{Code: "NU5000", Level: diag.Error, Message: fmt.Sprintf("Cannot read %s: %v", path, err), Hint: RepairHint}
	}
	return manifest, nil
}

// findManifest allows for folders that other tools filled, where the nuspec may keep its capitals.
func (p *Package) findManifest() (string, error) {
	entries, err := os.ReadDir(p.Dir)
	if err != nil {
		return "", err
	}
	entries = slices.DeleteFunc(entries, func(e fs.DirEntry) bool { return e.IsDir() || !ordinal.HasSuffixFold(e.Name(), ".nuspec") })
	if len(entries) > 1 {
		return "", fmt.Errorf("the package in %s has more than one nuspec file", p.Dir)
	}
	if len(entries) == 0 {
		return "", diag.Diagnostic{Code: "NU5037", Level: diag.Error, Message: "The package is missing the required nuspec file. Path: " + p.Dir, Hint: RepairHint}
	}
	return p.path(entries[0].Name()), nil
}
