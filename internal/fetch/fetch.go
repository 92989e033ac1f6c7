// Package fetch fills the packages folder from lock files alone, with no project file or SDK.
package fetch

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"

	"golang.org/x/sync/errgroup"

	"nugo/internal/diag"
	"nugo/internal/pkgid"
	"nugo/internal/setup"
	"nugo/internal/supply"
	"nugo/internal/version"
	"nugo/lockfile"
)

// maxAtOnce is far above the number of cores, since most of the time goes on waiting for servers.
const maxAtOnce = 64

// Result is how a fetch went.
type Result struct {
	LockFiles   []string
	Packages    []Package
	Diagnostics []diag.Diagnostic
}

// Package is a locked package that is now in place.
type Package struct {
	ID      pkgid.ID        `json:"id"`
	Version version.Version `json:"version"`
	Path    string          `json:"path"`
	// Installed is false if it was there already.
	Installed bool `json:"installed"`
}

type release struct {
	id      pkgid.Key
	version version.Key
}

// demand is one lock file's entry.
type demand struct {
	lockfile.Package
	file    string
	catalog *supply.Catalog
}

func (d demand) release() release { return release{d.ID.Key(), d.Version.Key()} }

func (d demand) check(actual string) error {
	if actual == d.ContentHash {
		return nil
	}
	mismatch := diag.Errorf("NU1403", "Package content hash validation failed for %s.%s. The lock file has %s, but the package has %s.", d.ID, d.Version, d.ContentHash, actual)
	mismatch.File = d.file
	return mismatch
}

// Run installs what the lock files at or below the given paths name. A package whose hash differs is not installed.
func Run(ctx context.Context, finder *setup.Finder, hooks setup.Hooks, paths []string) (*Result, error) {
	files, err := findLockFiles(paths)
	if err != nil {
		return nil, err
	}
	var demands []demand
	byRelease := map[release][]demand{}
	hooks.Admit = func(arrival supply.Arrival) error {
		hashes, err := arrival.Archive.Hashes()
		for _, d := range byRelease[release{arrival.ID.Key(), arrival.Version.Key()}] {
			if err == nil {
				err = d.check(hashes.Content)
			}
		}
		return err
	}
	way := finder.Open(ctx, hooks)
	defer way.Close()
	for _, file := range files {
		packages, err := readLockFile(file)
		if err != nil {
			return nil, err
		}
		catalog, err := catalogFor(ctx, finder, way, file)
		if err != nil {
			return nil, err
		}
		for _, p := range packages {
			d := demand{p, file, catalog}
			if !slices.ContainsFunc(byRelease[d.release()], func(other demand) bool { return other.ContentHash == p.ContentHash && other.catalog == catalog }) {
				demands, byRelease[d.release()] = append(demands, d), append(byRelease[d.release()], d)
			}
		}
	}
	result := meet(demands)
	result.LockFiles = files
	return result, ctx.Err()
}

func catalogFor(ctx context.Context, finder *setup.Finder, way *setup.Way, file string) (*supply.Catalog, error) {
	s, err := finder.For(ctx, filepath.Dir(file))
	if err != nil {
		return nil, err
	}
	if s.Config.RequireSignatures && !way.HasSDK {
		return nil, fmt.Errorf("%s: signatureValidationMode is set to require, and the trusted roots are part of the .NET SDK, which was not found", file)
	}
	return way.Catalog(s)
}

func meet(demands []demand) *Result {
	packages, diagnostics := make([]Package, len(demands)), make([][]diag.Diagnostic, len(demands))
	var group errgroup.Group
	group.SetLimit(maxAtOnce)
	for i, d := range demands {
		group.Go(func() error {
			packages[i], diagnostics[i] = d.meet()
			return nil
		})
	}
	group.Wait()
	result, seen := &Result{Packages: []Package{}}, map[string]bool{"": true}
	for i, p := range packages {
		if !seen[p.Path] {
			result.Packages, seen[p.Path] = append(result.Packages, p), true
		}
		for _, d := range diagnostics[i] {
			if d.Project = demands[i].file; !seen[d.Message] {
				result.Diagnostics, seen[d.Message] = append(result.Diagnostics, d), true
			}
		}
	}
	return result
}

func (d demand) meet() (Package, []diag.Diagnostic) {
	p, diagnostics := d.catalog.Obtain(d.ID, d.Version)
	if p == nil {
		return Package{}, diagnostics
	}
	if err := d.check(p.ContentHash); err != nil {
		return Package{}, append(diagnostics, diag.From(err))
	}
	return Package{ID: d.ID, Version: d.Version, Path: p.Dir, Installed: d.catalog.FindLocked(d.ID, d.Version).Offer.Source != nil}, diagnostics
}
