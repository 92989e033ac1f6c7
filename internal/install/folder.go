// Package install reads and fills packages folders, exactly as NuGet does and under NuGet's own locks,
// so that both tools can share a folder at the same moment.
//
// A package counts as installed once it has its .nupkg.metadata or, outside fallback folders, its .sha512 file.
// Those two appear last and disappear first. Whatever else a crash leaves is cleared by the next install.
package install

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
	"syscall"

	"nugo/internal/environ"
	"nugo/internal/nuspec"
	"nugo/internal/pkgid"
	"nugo/internal/version"
)

// maxInstalls bounds the open files and held locks.
const maxInstalls = 32

// Options describe a packages folder.
type Options struct {
	Env *environ.Env
	// Fallback says that the folder is never written or locked.
	Fallback bool
	// Waiting, if not nil, hears that another process has held a package's lock for a while.
	Waiting func(place Place, lockFile string)
	// Manifests may be nil.
	Manifests *nuspec.Cache
}

// Folder is the user's packages folder or a fallback folder. It is safe for concurrent use.
type Folder struct {
	root    string
	prefix  string
	options Options
	// installs admits packages, and workers the goroutines that hash and unpack.
	installs, workers semaphore
	lockFolder        func() (string, error)

	mutex sync.Mutex
	known map[Place]*Package
}

// NewFolder does no I/O. root is absolute, and need not exist.
func NewFolder(root string, options Options) *Folder {
	const separator = string(filepath.Separator)
	f := &Folder{root: root, prefix: strings.TrimSuffix(filepath.Clean(root), separator) + separator, options: options, known: map[Place]*Package{}}
	f.installs, f.workers = make(semaphore, maxInstalls), make(semaphore, runtime.GOMAXPROCS(0)+1)
	f.lockFolder = sync.OnceValues(f.makeLockFolder)
	return f
}

// Root returns the folder as it was given.
func (f *Folder) Root() string { return f.root }

// Place reports false for an id that is not fit to name a folder. Versions always are.
func (f *Folder) Place(id pkgid.ID, v version.Version) (Place, bool) {
	p := Place{ID: id.Key(), Version: v.Key()}
	p.Dir = f.prefix + string(p.ID) + string(filepath.Separator) + string(p.Version)
	return p, isFolderName(string(p.ID)) && !v.IsZero()
}

// PlaceNamed is Place for the names of two nested folders. It reports false unless they are an id and a version as NuGet spells them.
func (f *Folder) PlaceNamed(id, name string) (Place, bool) {
	v, _ := version.TryParse(name)
	place, ok := f.Place(pkgid.New(id), v)
	return place, ok && string(place.ID) == id && string(place.Version) == name
}

func isFolderName(name string) bool {
	return strings.Trim(name, ". ") != "" && !strings.ContainsAny(name, "/\\\x00") && filepath.IsLocal(name)
}

// isAbsent tells a path that leads nowhere from one that cannot be read.
func isAbsent(err error) bool {
	return errors.Is(err, fs.ErrNotExist) || errors.Is(err, syscall.ENOTDIR) || errors.Is(err, syscall.ENAMETOOLONG)
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

// Find returns an installed package, or nil. In the user's folder it gives an old install its marker,
// and takes a package whose marker is damaged for absent, so that it is installed again.
func (f *Folder) Find(ctx context.Context, id pkgid.ID, v version.Version) (*Package, error) {
	place, ok := f.Place(id, v)
	if !ok {
		return nil, nil
	}
	p, err := f.load(place)
	if p != nil || err != nil || f.options.Fallback || !exists(place.HashPath()) {
		return p, err
	}
	err = f.Locked(ctx, place, func() error {
		p, err = f.loadOrUpgrade(place)
		return err
	})
	return p, err
}

func (f *Folder) load(place Place) (*Package, error) {
	f.mutex.Lock()
	p := f.known[place]
	f.mutex.Unlock()
	if p != nil {
		return p, nil
	}
	m, err := readMarker(place.MarkerPath())
	switch {
	case err == nil:
		return f.remember(f.newPackage(place, m, nil)), nil
	case isAbsent(err), errors.Is(err, errDamagedMarker) && !f.options.Fallback:
		return nil, nil
	}
	return nil, err
}

func (f *Folder) remember(p *Package) *Package {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	if f.known[p.Place] == nil {
		f.known[p.Place] = p
	}
	return f.known[p.Place]
}

// Versions lists the versions that have a folder. Find says which of them are installed.
func (f *Folder) Versions(id pkgid.ID) ([]version.Version, error) {
	if !isFolderName(string(id.Key())) {
		return nil, nil
	}
	entries, err := os.ReadDir(f.prefix + string(id.Key()))
	if err != nil && !isAbsent(err) {
		return nil, err
	}
	var versions []version.Version
	for _, entry := range entries {
		if v, ok := version.TryParse(entry.Name()); ok {
			versions = append(versions, v)
		}
	}
	return versions, nil
}

// semaphore serves those who wait in turn.
type semaphore chan struct{}

func (s semaphore) acquire(ctx context.Context) error {
	select {
	case s <- struct{}{}:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}

func (s semaphore) release() { <-s }
