// Package paths tells where NuGet keeps packages, and where one package is. It never writes to a package folder.
package paths

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"nugo/internal/config"
	"nugo/internal/environ"
	"nugo/internal/inputs"
	"nugo/internal/install"
	"nugo/internal/pkgid"
	"nugo/internal/version"
)

// ErrNotInstalled says that no folder has a package.
var ErrNotInstalled = errors.New("it is in no package folder")

// Context holds the folders that apply to a project. Its paths are absolute.
type Context struct {
	// UserPackagesFolder is where packages are installed. It need not exist.
	UserPackagesFolder string `json:"packagesFolder"`
	// FallbackFolders are searched after it, in order. Each must exist.
	FallbackFolders []string `json:"fallbackFolders"`
	HTTPCache       string   `json:"httpCache"`
}

// Load reads the NuGet.Config files that apply to a folder, and NuGet's variables among environment, which is in the form of [os.Environ].
// A project's own properties, such as RestorePackagesPath, play no part.
func Load(ctx context.Context, projectRoot string, environment []string) (*Context, error) {
	root, err := filepath.Abs(projectRoot)
	if err != nil {
		return nil, err
	}
	env := environ.New(root, environment)
	settings, err := config.NewLoader(env).ForFolder(ctx, inputs.NewDisk().Track(), root)
	if err != nil {
		return nil, err
	}
	packages, packagesErr := settings.PackagesFolder()
	fallbacks, fallbacksErr := settings.FallbackFolders()
	cache, cacheErr := config.HTTPCacheFolder(env)
	if err := errors.Join(packagesErr, fallbacksErr, cacheErr); err != nil {
		return nil, err
	}
	return &Context{UserPackagesFolder: packages, FallbackFolders: fallbacks, HTTPCache: cache}, nil
}

// PackageDirectory returns the folder of an installed package. The id may be in any case, and the version in any spelling.
// The error wraps [ErrNotInstalled] if there is none. A fallback folder that is missing or unreadable is an error too.
func (c *Context) PackageDirectory(id, packageVersion string) (string, error) {
	v, err := version.Parse(packageVersion)
	if err != nil {
		return "", err
	}
	for _, root := range c.FallbackFolders {
		if _, err := os.Stat(root + string(filepath.Separator) + "."); err != nil {
			return "", fmt.Errorf("cannot use the fallback folder %s: %w", root, errors.Unwrap(err))
		}
	}
	for _, root := range append([]string{c.UserPackagesFolder}, c.FallbackFolders...) {
		place, ok := install.NewFolder(root, install.Options{}).Place(pkgid.New(strings.TrimSpace(id)), v)
		if !ok {
			return "", fmt.Errorf("%q is not a package id", id)
		}
		for _, proof := range []string{place.MarkerPath(), place.HashPath()} {
			if _, err := os.Stat(proof); err == nil {
				return place.Dir, nil
			} else if !errors.Is(err, fs.ErrNotExist) {
				return "", err
			}
		}
	}
	return "", fmt.Errorf("cannot find %s %s: %w", id, v, ErrNotInstalled)
}
