package wildcard

import (
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"nugo/internal/inputs"
	"nugo/internal/ordinal"
	"nugo/msbuild/internal/model"
)

// File is a file that a pattern found. Its fields are not escaped.
type File struct {
	// Path starts with the pattern's fixed folder as that was written.
	Path string
	// RecursiveDir is the folders that wildcards matched.
	RecursiveDir string
}

type walk struct {
	files   *inputs.Tracker
	pattern *Pattern
	// base is the folder to search, and spelled the same as exclusions see it.
	base, spelled string
	excluded      exclusions
	found         []File
}

// Expand lists the files that match, relative to dir, in MSBuild's order, less those that the escaped excludes match.
func (p *Pattern) Expand(files *inputs.Tracker, dir string, excludes []string) ([]File, error) {
	w := walk{files: files, pattern: p, base: p.base(dir)}
	if len(excludes) > 0 {
		w.spelled, w.excluded = p.spelledBase(dir), newExclusions(dir, excludes)
	}
	if file := p.names[len(p.names)-1]; file == "" || strings.HasSuffix(file, ".") {
		return nil, model.Unsupportedf("a wildcard that ends in a slash or a dot")
	}
	if p.names[0] == recursive && filepath.Dir(w.base) == w.base {
		return nil, model.Unsupportedf("a wildcard that searches the whole drive")
	}
	if err := w.visit("", p.names); err != nil {
		return nil, err
	}
	slices.SortStableFunc(w.found, func(a, b File) int { return ordinal.CompareFold(a.Path, b.Path) })
	return slices.Compact(w.found), nil
}

// visit matches names against the content of a folder below the base.
func (w *walk) visit(folder string, names []string) error {
	if w.excluded.cover(w.spelled + folder) {
		return nil
	}
	name, rest := names[0], names[1:]
	if name == recursive {
		if err := w.visit(folder, rest); err != nil {
			return err
		}
		name, rest = "*", names
	}
	prefix, suffix := name, ""
	if first := strings.IndexAny(name, "*?"); first >= 0 {
		prefix, suffix = name[:first], name[strings.LastIndexAny(name, "*?")+1:]
	}
	entries, err := w.list(folder, prefix, suffix, len(rest) > 0)
	for i := 0; i < len(entries) && err == nil; i++ {
		if entries[i].IsDir == (len(rest) > 0) {
			err = w.take(folder, entries[i], name, rest)
		}
	}
	return err
}

// list asks no more than it must, since any change in the answer ends the no-op. Every web project is searched for Razor files,
// and neither a new source file nor the folders that a restore and a build make can change what that finds.
func (w *walk) list(folder, prefix, suffix string, foldersOnly bool) ([]inputs.Entry, error) {
	dir := filepath.Clean(w.base + folder)
	if !foldersOnly {
		return w.files.ReadDirMatching(dir, prefix, suffix)
	}
	var ignored []string
	for _, name := range [...]string{"bin", "obj"} {
		if folder == "" && w.excluded.cover(w.spelled+name+separator) {
			ignored = append(ignored, name)
		}
	}
	return w.files.ReadFolders(dir, prefix, suffix, ignored)
}

func (w *walk) take(folder string, entry inputs.Entry, name string, rest []string) error {
	path := folder + entry.Name
	if !matchName(name, entry.Name) {
		if !matchName(ordinal.Upper(name), ordinal.Upper(entry.Name)) {
			return nil
		}
		// Whether MSBuild heeds case here depends on its phase and on the shape of the pattern.
		if runtime.GOOS != "windows" {
			return model.Unsupportedf("a wildcard that matches %s only if case is ignored", w.base+path)
		}
	}
	switch {
	case entry.IsDir && entry.IsLink && slices.Contains(rest, recursive) && !w.excluded.cover(w.spelled+path+separator):
		return model.Unsupportedf("a wildcard that passes through the link %s", w.base+path)
	case entry.IsDir:
		return w.visit(path+separator, rest)
	case !w.excluded.match(w.spelled+path, w.pattern.fixed+path):
		w.found = append(w.found, File{w.pattern.fixed + path, folder})
	}
	return nil
}
