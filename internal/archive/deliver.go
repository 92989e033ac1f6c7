package archive

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"nugo/internal/atomicfile"
	"nugo/internal/install"
	"nugo/internal/nupkg"
)

// stagingSuffix makes a name that is no version.
const stagingSuffix = "~extract.nugo.tmp"

// deliver unpacks a package beside its place, and moves it there once every file has passed its check.
func (e *extraction) deliver(ctx context.Context, name string) error {
	place, isPackage := placeOf(e.folder, name)
	if !isPackage {
		place = install.Place{Dir: e.pathOf(name)}
	}
	staging := place.Dir + stagingSuffix
	if name == "" {
		staging = e.pathOf(stagingSuffix)
	}
	return e.folder.Locked(ctx, place, func() error {
		if err := cmp.Or(ctx.Err(), os.RemoveAll(staging)); err != nil {
			return err
		}
		defer func() {
			if os.RemoveAll(staging); name != "" && !exists(place.Dir) {
				os.Remove(filepath.Dir(place.Dir)) // fails while there are other versions
			}
		}()
		names := slices.Sorted(maps.Keys(e.parcels[name]))
		for _, inside := range names {
			d := e.parcels[name][inside]
			if err := stage(ctx, d, filepath.Join(staging, filepath.FromSlash(inside))); err != nil {
				return fmt.Errorf("%s: cannot unpack %s: %w", d.from.name, d.path, err)
			}
		}
		var err error
		if exists(place.Dir) {
			err = merge(staging, place.Dir, names)
		} else {
			err = os.Rename(staging, place.Dir)
		}
		if err != nil || !isPackage {
			return err
		}
		return addMarker(place)
	})
}

// proofRank is 0 for a package's own files, and higher for those that show it to be installed, in the order in which they appear.
func proofRank(inside string) int {
	switch {
	case inside == nupkg.MarkerName:
		return 2
	case strings.HasSuffix(inside, ".nupkg.sha512") && !strings.Contains(inside, "/"):
		return 1
	}
	return 0
}

func stage(ctx context.Context, d delivery, target string) error {
	// As in NuGet's own installs, any file of a package may be a program.
	mode := fs.FileMode(0o766)
	if _, inside := splitPackage(d.path); proofRank(inside) > 0 || path.Ext(inside) == ".nupkg" {
		mode = 0o666
	}
	var file *os.File
	var err error
	// A failed neighbour may remove the id's folder just as it is made.
	for range 10 {
		if file, err = os.OpenFile(target, os.O_WRONLY|os.O_CREATE|os.O_TRUNC, mode); !errors.Is(err, fs.ErrNotExist) {
			break
		}
		if err := os.MkdirAll(filepath.Dir(target), 0o777); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	if err != nil {
		return err
	}
	buffered := bufio.NewWriter(file)
	return cmp.Or(d.writeTo(ctx, buffered), buffered.Flush(), file.Close())
}

// merge moves files into a folder that exists. While it does, no proof that is about to be replaced vouches for the mixture.
func merge(staging, dir string, names []string) error {
	slices.SortStableFunc(names, func(a, b string) int { return proofRank(a) - proofRank(b) })
	for _, inside := range slices.Backward(names) {
		if proofRank(inside) > 0 {
			os.Remove(filepath.Join(dir, inside)) // if this fails, so will the moves
		}
	}
	for _, inside := range names {
		target := filepath.Join(dir, filepath.FromSlash(inside))
		if err := cmp.Or(os.MkdirAll(filepath.Dir(target), 0o777), os.Rename(filepath.Join(staging, filepath.FromSlash(inside)), target)); err != nil {
			return err
		}
	}
	return nil
}

// addMarker serves archives from before 2018, which have none. A restore does not see a package in a fallback folder without it.
func addMarker(place install.Place) error {
	hash, err := os.ReadFile(place.HashPath())
	if err != nil || exists(place.MarkerPath()) {
		return nil
	}
	return atomicfile.Write(place.MarkerPath(), install.MarkerFor(strings.TrimSpace(string(hash))))
}
