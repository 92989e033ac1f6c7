package wildcard

import (
	"path/filepath"
	"slices"
	"strings"

	"nugo/msbuild/internal/escape"
	"nugo/msbuild/internal/model"
)

// exclusions are the Exclude of a wildcard. Unlike a Set they go by spelling, as MSBuild's search does:
// "a.txt" does not exclude "./a.txt", and "**/obj/**" excludes "../x/obj/a.txt".
type exclusions []exclusion

type exclusion struct {
	*Pattern
	// folder is the pattern's fixed folder as spelled.
	folder string
}

func newExclusions(dir string, escaped []string) (list exclusions) {
	for _, spec := range escaped {
		pattern := ParseExclude(spec)
		if pattern == nil {
			folder, name := filepath.Split(filepath.FromSlash(model.FixSlashes(escape.Decode(spec))))
			pattern = &Pattern{fixed: folder, names: []string{name}}
		}
		list = append(list, exclusion{pattern, pattern.spelledBase(dir)})
	}
	return list
}

// spelledBase is base without resolving "." and "..".
func (p *Pattern) spelledBase(dir string) string {
	folder := p.fixed
	if !filepath.IsAbs(folder) {
		folder = dir + separator + folder
	}
	return collapseFolder(folder)
}

// collapse replaces a sequence that begins and ends with a separator by one separator, until none is left.
func collapse(path, sequence string) string {
	for strings.Contains(path, sequence) {
		path = strings.ReplaceAll(path, sequence, separator)
	}
	return path
}

// match takes a file's path twice: joined to the project's folder, and as the item would have it.
func (list exclusions) match(spelled, written string) bool {
	return slices.ContainsFunc(list, func(e exclusion) bool {
		return e.matchesUnder(e.folder, spelled) && (e.isSimple() || e.MatchesAsWritten(written))
	})
}

// isSimple reports whether the folders are none, "**" or "**/name/**". For any others MSBuild matches the item's spec as a whole.
func (p *Pattern) isSimple() bool {
	folders := p.names[:len(p.names)-1]
	return len(folders) == 0 || folders[0] == recursive && (len(folders) == 1 || len(folders) == 3 && folders[2] == recursive)
}

// cover reports whether everything under a folder matches.
func (list exclusions) cover(spelled string) bool {
	return slices.ContainsFunc(list, func(e exclusion) bool {
		last := len(e.names) - 1
		return last > 0 && e.names[last] == "*" && e.isSimple() && e.matchesUnder(e.folder, spelled+"*")
	})
}
