package archive

import (
	"context"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"golang.org/x/sync/errgroup"

	"nugo/internal/install"
	"nugo/internal/ordinal"
)

// delivery is a file, and the archive that has the last word on it.
type delivery struct {
	*file
	from *reader
}

// parcel is all that the archives hold of one package, by its path inside that.
type parcel map[string]delivery

// extraction merges archives before it writes, so that a package which several of them share is still whole when it appears.
type extraction struct {
	folder  *install.Folder
	parcels map[string]parcel
}

// Extract applies archives in order to a packages folder. It checks all paths, and that each patch has its base, before it writes anything.
func Extract(ctx context.Context, archives []string, folder *install.Folder) (Summary, error) {
	e := &extraction{folder: folder, parcels: map[string]parcel{}}
	for _, path := range archives {
		r, err := open(ctx, path)
		if err != nil {
			return Summary{}, err
		}
		defer r.close()
		if err := e.add(r); err != nil {
			return Summary{}, err
		}
	}
	if err := os.MkdirAll(folder.Root(), 0o777); err != nil {
		return Summary{}, err
	}
	var unpacked tally
	group, running := errgroup.WithContext(ctx)
	group.SetLimit(runtime.GOMAXPROCS(0) + 1)
	for _, name := range slices.Sorted(maps.Keys(e.parcels)) {
		for _, d := range e.parcels[name] {
			unpacked.add(d.path, d.size())
		}
		group.Go(func() error { return e.deliver(running, name) })
	}
	return unpacked.Summary, group.Wait()
}

func (e *extraction) add(r *reader) error {
	for _, path := range r.needs {
		if !e.has(path) {
			return e.missingBase(r, path)
		}
	}
	var names []string
	for _, f := range r.files {
		name, inside := splitPackage(f.path)
		if e.parcels[name] == nil {
			e.parcels[name] = parcel{}
		}
		e.parcels[name][inside], names = delivery{f, r}, append(names, name)
	}
	// Another tool's patch does not say what it needs, but it shows in a piece of a package that has no manifest.
	for _, name := range slices.Compact(names) {
		if _, isPackage := placeOf(e.folder, name); r.isZip && isPackage && !e.hasManifest(name) {
			return e.missingBase(r, "the nuspec of "+name)
		}
	}
	return nil
}

func (e *extraction) missingBase(r *reader, what string) error {
	return fmt.Errorf("%s is a patch whose base is missing: neither %s nor an earlier archive has %s. Extract the base first", r.name, e.folder.Root(), what)
}

func (e *extraction) pathOf(relative string) string {
	return filepath.Join(e.folder.Root(), filepath.FromSlash(relative))
}

func (e *extraction) has(path string) bool {
	name, inside := splitPackage(path)
	return e.parcels[name][inside].file != nil || exists(e.pathOf(path))
}

func (e *extraction) hasManifest(name string) bool {
	names := slices.Collect(maps.Keys(e.parcels[name]))
	entries, _ := os.ReadDir(e.pathOf(name))
	for _, entry := range entries {
		names = append(names, entry.Name())
	}
	return slices.ContainsFunc(names, func(name string) bool { return ordinal.HasSuffixFold(name, ".nuspec") && !strings.Contains(name, "/") })
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}
