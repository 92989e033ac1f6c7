package fetch

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"nugo/lockfile"
)

// findLockFiles takes each file as it is, and searches each folder.
func findLockFiles(paths []string) (files []string, err error) {
	for _, root := range paths {
		info, err := os.Stat(root)
		if err != nil {
			return nil, err
		}
		found := []string{root}
		if info.IsDir() {
			if found, err = search(root); err != nil {
				return nil, err
			}
		}
		files = append(files, found...)
	}
	slices.Sort(files)
	return slices.Compact(files), nil
}

func search(root string) (files []string, err error) {
	// The final separator makes the walk follow a root that is a link.
	err = filepath.WalkDir(root+string(filepath.Separator), func(path string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && filepath.Clean(path) != root && isGenerated(entry.Name()):
			return filepath.SkipDir
		case !entry.IsDir() && isLockFile(entry.Name()):
			files = append(files, path)
		}
		return nil
	})
	if err == nil && files == nil {
		err = fmt.Errorf("there is no packages.lock.json or %s under %s; nugo restore --use-lock-file writes them", lockfile.DownloadsName, root)
	}
	return files, err
}

func isGenerated(folder string) bool {
	return slices.Contains([]string{".git", ".nuget", "bin", "obj", "node_modules"}, folder)
}

func isLockFile(name string) bool {
	return name == lockfile.DownloadsName || strings.HasPrefix(name, "packages.") && strings.HasSuffix(name, ".lock.json")
}

func readLockFile(path string) ([]lockfile.Package, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	packages, err := parse(filepath.Base(path), data)
	for _, p := range packages {
		if p.ContentHash == "" || p.Version.IsZero() {
			err = fmt.Errorf("its entry for %s lacks a version or a content hash", p.ID)
		}
	}
	if err != nil {
		return nil, fmt.Errorf("%s cannot be read: %w", path, err)
	}
	return packages, nil
}

func parse(name string, data []byte) ([]lockfile.Package, error) {
	if name == lockfile.DownloadsName {
		file, err := lockfile.ParseDownloads(data)
		if err != nil {
			return nil, err
		}
		return file.Packages(), nil
	}
	file, err := lockfile.Parse(data)
	if err != nil {
		return nil, err
	}
	return file.Packages(), file.CheckVersion()
}
