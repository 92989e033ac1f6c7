// Package upkeep looks after the user's packages folder: what it holds, whether that is sound, and what can go.
package upkeep

import (
	"cmp"
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"time"

	"golang.org/x/sync/errgroup"

	"nugo/internal/install"
	"nugo/internal/pkgid"
	"nugo/internal/version"
)

// Package is an installed package.
type Package struct {
	ID      pkgid.ID        `json:"id"`
	Version version.Version `json:"version"`
	Path    string          `json:"path"`
	Size    int64           `json:"size"`
	// LastUse is the latest of its install, a restore by nugo, and the last read of its marker that the file system noted.
	LastUse time.Time `json:"lastUse"`

	place install.Place
}

// List returns the folder's packages, sorted by name. Links, and folders that nothing marks as a package, are not among them.
// uses gives the time at which a restore last relied on a package's folder.
func List(ctx context.Context, folder *install.Folder, uses map[string]time.Time) ([]Package, error) {
	ids, err := subfolders(folder.Root())
	if err != nil {
		return nil, err
	}
	packages := []Package{}
	for _, id := range ids {
		versions, err := subfolders(filepath.Join(folder.Root(), id))
		if err != nil {
			return nil, err
		}
		for _, name := range versions {
			if p, ok := recognize(folder, id, name); ok {
				if uses[p.Path].After(p.LastUse) {
					p.LastUse = uses[p.Path]
				}
				packages = append(packages, p)
			}
		}
	}
	return packages, forEach(ctx, len(packages), func(i int) (err error) {
		packages[i].Size, err = sizeOf(packages[i].Path)
		return err
	})
}

func subfolders(dir string) (names []string, err error) {
	entries, err := os.ReadDir(dir)
	for _, entry := range entries {
		if entry.IsDir() {
			names = append(names, entry.Name())
		}
	}
	return names, unlessAbsent(err)
}

// unlessAbsent allows for other processes, which may remove a package at any moment.
func unlessAbsent(err error) error {
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	return err
}

func recognize(folder *install.Folder, id, name string) (Package, bool) {
	place, ok := folder.PlaceNamed(id, name)
	if !ok {
		return Package{}, false
	}
	for _, proof := range []string{place.MarkerPath(), place.HashPath()} {
		if info, err := os.Stat(proof); err == nil {
			p := Package{ID: pkgid.New(id), Version: version.MustParse(name), Path: place.Dir, LastUse: info.ModTime(), place: place}
			if read := accessTime(proof); proof == place.MarkerPath() && read.After(p.LastUse) {
				p.LastUse = read
			}
			return p, true
		}
	}
	return Package{}, false
}

func sizeOf(dir string) (size int64, err error) {
	err = filepath.WalkDir(dir, func(_ string, entry fs.DirEntry, err error) error {
		if err != nil || !entry.Type().IsRegular() {
			return unlessAbsent(err)
		}
		info, err := entry.Info()
		if err == nil {
			size += info.Size()
		}
		return unlessAbsent(err)
	})
	return size, err
}

func forEach(ctx context.Context, count int, work func(i int) error) error {
	group, running := errgroup.WithContext(ctx)
	group.SetLimit(2 * runtime.GOMAXPROCS(0))
	for i := 0; i < count && running.Err() == nil; i++ {
		group.Go(func() error { return work(i) })
	}
	return cmp.Or(group.Wait(), ctx.Err())
}

// TotalSize adds up the packages' sizes.
func TotalSize(packages []Package) (total int64) {
	for _, p := range packages {
		total += p.Size
	}
	return total
}
