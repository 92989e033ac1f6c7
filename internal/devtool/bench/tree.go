package bench

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// tree is a throwaway copy of a repository.
type tree struct{ root, target string }

// copyTree copies the git work tree around a target, or else the target's folder.
func copyTree(target, destination string) (tree, error) {
	source := filepath.Dir(target)
	for folder := source; folder != filepath.Dir(folder); folder = filepath.Dir(folder) {
		if _, err := os.Lstat(filepath.Join(folder, ".git")); err == nil {
			source = folder
			break
		}
	}
	return tree{destination, filepath.Join(destination, target[len(source):])}, copyFolder(source, destination)
}

func copyFolder(source, destination string) error {
	return filepath.WalkDir(source, func(path string, entry fs.DirEntry, err error) error {
		copied := filepath.Join(destination, path[len(source):])
		switch {
		case err != nil:
			return err
		case entry.IsDir() && (entry.Name() == ".git" || entry.Name() == "node_modules" || entry.Name() == "obj"):
			return fs.SkipDir
		case entry.IsDir():
			return os.MkdirAll(copied, 0o777)
		case entry.Type()&fs.ModeSymlink != 0:
			link, err := os.Readlink(path)
			if err != nil {
				return err
			}
			return os.Symlink(link, copied)
		}
		content, err := os.ReadFile(path)
		if err != nil {
			return err
		}
		return os.WriteFile(copied, content, 0o666)
	})
}

func isOutput(name string) bool {
	return name == "project.assets.json" || name == "project.nuget.cache" || strings.Contains(name, ".nuget.g.") || strings.HasSuffix(name, ".nuget.dgspec.json")
}

func (t tree) visit(matches func(name string) bool, action func(path string) error) error {
	return filepath.WalkDir(t.root, func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() || !matches(entry.Name()) {
			return err
		}
		return action(path)
	})
}

// clean removes what either tool has written, apart from lock files.
func (t tree) clean() error {
	return t.visit(func(name string) bool { return isOutput(name) || strings.Contains(name, ".nugo.") }, os.Remove)
}

// digests identify the outputs without holding them, which would count towards every child's peak memory.
type digests map[string][sha256.Size]byte

func (t tree) outputs() (found digests, size int64, err error) {
	found = digests{}
	err = t.visit(isOutput, func(path string) error {
		file, err := os.Open(path)
		if err != nil {
			return err
		}
		defer file.Close()
		hash := sha256.New()
		n, err := io.Copy(hash, file)
		found[path], size = [sha256.Size]byte(hash.Sum(nil)), size+n
		return err
	})
	return found, size, err
}

// mustEqual fails unless nugo wrote what dotnet restore wrote. A time counts only then.
func (stock digests) mustEqual(ours digests) error {
	for _, path := range slices.Sorted(maps.Keys(stock)) {
		if stock[path] != ours[path] {
			return fmt.Errorf("nugo and dotnet restore differ in %s", path)
		}
	}
	if len(stock) == 0 || len(stock) != len(ours) {
		return fmt.Errorf("dotnet restore wrote %d files and nugo %d", len(stock), len(ours))
	}
	return nil
}

// restored describes a restored tree.
type restored struct {
	// projects are sorted, and nupkgs are all those that they need.
	projects, nupkgs []string
	// leaf is a project that no other references.
	leaf string
}

func (t tree) inspect() (restored, error) {
	var result restored
	referenced := map[string]bool{}
	err := t.visit(isOutput, func(path string) error {
		var file struct {
			ProjectFilePath      string
			ExpectedPackageFiles []string
			Restore, Projects    map[string]struct{}
		}
		if !strings.HasSuffix(path, ".cache") && !strings.HasSuffix(path, ".dgspec.json") {
			return nil
		}
		content, err := os.ReadFile(path)
		if err != nil {
			return err
		}
		err = json.Unmarshal(content, &file)
		for _, hashFile := range file.ExpectedPackageFiles {
			result.nupkgs = append(result.nupkgs, strings.TrimSuffix(hashFile, ".sha512"))
		}
		for project := range file.Projects {
			if _, isRoot := file.Restore[project]; !isRoot {
				referenced[project] = true
			}
		}
		if file.ProjectFilePath != "" {
			result.projects = append(result.projects, file.ProjectFilePath)
		}
		return err
	})
	slices.Sort(result.projects)
	slices.Sort(result.nupkgs)
	result.nupkgs = slices.Compact(result.nupkgs)
	for _, project := range result.projects {
		if !referenced[project] {
			result.leaf = project
		}
	}
	return result, err
}
