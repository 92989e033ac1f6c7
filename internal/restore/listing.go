package restore

import (
	"os"
	"path/filepath"
	"slices"

	"nugo/internal/fsys"
	"nugo/internal/restore/single"
)

// RepositoryFiles lists the files of the repository that an evaluated target's restore reads, sorted and relative to dir.
// The repository is the git work tree around dir, or else dir itself, widened until it holds every project.
func (r *Report) RepositoryFiles(dir string) []string {
	root, paths := workTree(dir), []string{r.Target}
	var foreign []string
	for _, fact := range r.Inputs.Facts {
		if fact.IsFile() {
			paths = append(paths, fact.Path())
		}
	}
	for _, p := range r.Graph.Projects {
		for !fsys.IsWithin(p.Path, root) && root != filepath.Dir(root) {
			root = filepath.Dir(root)
		}
		paths = slices.Concat(paths, []string{p.Path}, p.ConfigFiles, single.LockFiles(p))
		foreign = append(append(foreign, p.PackagesPath), p.FallbackFolders...)
	}
	if r.SDK != nil {
		foreign = append(foreign, r.SDK.Root)
	}
	for folder := filepath.Dir(r.Target); fsys.IsWithin(folder, root); folder = filepath.Dir(folder) {
		if response := filepath.Join(folder, "Directory.Build.rsp"); fsys.IsFile(response) || folder == root {
			paths = append(paths, response)
			break
		}
	}
	slices.Sort(paths)
	files := []string{}
	for _, path := range slices.Compact(paths) {
		isForeign := slices.ContainsFunc(foreign, func(folder string) bool { return folder != "" && fsys.IsWithin(path, folder) })
		if relative, err := filepath.Rel(dir, path); err == nil && fsys.IsWithin(path, root) && !isForeign && fsys.IsFile(path) {
			files = append(files, filepath.ToSlash(relative))
		}
	}
	slices.Sort(files)
	return slices.Compact(files)
}

func workTree(dir string) string {
	for folder := dir; folder != filepath.Dir(folder); folder = filepath.Dir(folder) {
		if _, err := os.Lstat(filepath.Join(folder, ".git")); err == nil {
			return folder
		}
	}
	return dir
}
