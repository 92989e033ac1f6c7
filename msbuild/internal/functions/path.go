package functions

import (
	"cmp"
	"crypto/rand"
	"os"
	"path/filepath"
	"runtime"
	"strings"

	"nugo/internal/netpath"
	"nugo/internal/ordinal"
)

const separator = string(filepath.Separator)

// fixSlashes turns backslashes into separators, as MSBuild does before it uses a path.
func fixSlashes(path string) string { return strings.ReplaceAll(path, `\`, separator) }

func isSeparator(r rune) bool { return r == '/' || r == filepath.Separator }

func endsInSeparator(path string) bool { return path != "" && os.IsPathSeparator(path[len(path)-1]) }

func withTrailingSlash(path string) string {
	if path = fixSlashes(path); path != "" && !endsInSeparator(path) {
		return path + separator
	}
	return path
}

func rootLength(path string) int {
	length := len(filepath.VolumeName(path))
	if length < len(path) && os.IsPathSeparator(path[length]) {
		length++
	}
	return length
}

func fileName(path string) string {
	return path[max(rootLength(path), strings.LastIndexFunc(path, isSeparator)+1):]
}

// directoryName is Path.GetDirectoryName. A root has none.
func directoryName(path string) (dir string, ok bool) {
	root := rootLength(path)
	if len(path) <= root {
		return "", false
	}
	dir = path[:root] + strings.TrimRightFunc(path[root:len(path)-len(fileName(path))], isSeparator)
	dir = filepath.FromSlash(dir)
	for volume := len(filepath.VolumeName(dir)); strings.Contains(dir[volume:], separator+separator); {
		dir = dir[:volume] + strings.ReplaceAll(dir[volume:], separator+separator, separator)
	}
	return dir, true
}

// cutExtension cuts a path before the last dot of its file name.
func cutExtension(path string) (stem, extension string) {
	extension = filepath.Ext(path)
	return path[:len(path)-len(extension)], extension
}

func extensionOf(path string) string {
	if _, extension := cutExtension(path); extension != "." {
		return extension
	}
	return ""
}

func (c *call) fullPath(path string) string {
	if path == "" || strings.Contains(path, "\x00") {
		c.refuse("the path is empty or has a null character")
	}
	return c.resolve(path)
}

func (c *call) resolve(path string) string { return netpath.Full(c.Dir, path) }

// combined is Path.Combine of all the arguments.
func (c *call) combined() string {
	if array, ok := c.args[0].object.(stringArray); ok && len(c.args) == 1 {
		return netpath.Combine("", array...)
	}
	path := ""
	for i := range c.args {
		path = netpath.Combine(path, c.exactText(i))
	}
	return path
}

func onPath(function func(path string) Value) member {
	return member{1, 1, func(c *call) Value { return function(c.exactText(0)) }}
}

func pathStatic(key string) member {
	switch key {
	case "directoryseparatorchar", "directoryseparatorchar()":
		return constant(ofChar(filepath.Separator))
	case "altdirectoryseparatorchar":
		return constant(ofChar('/'))
	case "pathseparator":
		return constant(ofChar(filepath.ListSeparator))
	case "combine()":
		return member{1, many, func(c *call) Value { return ofString(c.combined()) }}
	case "join()":
		return member{2, many, joinPaths}
	case "getfullpath()":
		return member{1, 2, getFullPath}
	case "getrelativepath()":
		return member{2, 2, getRelativePath}
	case "changeextension()":
		return member{2, 2, changeExtension}
	case "exists()":
		return member{1, 1, func(c *call) Value { return ofBool(c.exists(c.exactText(0), c.Files.Exists)) }}
	case "gettemppath()":
		return member{0, 0, getTempPath}
	case "getrandomfilename()":
		return member{0, 0, func(*call) Value {
			name := strings.ToLower(rand.Text())
			return ofString(name[:8] + "." + name[8:11]).asVolatile()
		}}
	}
	return pathPartStatic(key)
}

func pathPartStatic(key string) member {
	switch key {
	case "getfilename()":
		return onPath(func(path string) Value { return ofString(fileName(path)) })
	case "getfilenamewithoutextension()":
		return onPath(func(path string) Value {
			stem, _ := cutExtension(fileName(path))
			return ofString(stem)
		})
	case "getextension()":
		return onPath(func(path string) Value { return ofString(extensionOf(path)) })
	case "hasextension()":
		return onPath(func(path string) Value { return ofBool(extensionOf(path) != "") })
	case "getdirectoryname()":
		return onPath(func(path string) Value {
			if dir, ok := directoryName(path); ok {
				return ofString(dir)
			}
			return Value{}
		})
	case "getpathroot()":
		return onPath(func(path string) Value {
			if path == "" {
				return Value{}
			}
			return ofString(filepath.FromSlash(path[:rootLength(path)]))
		})
	case "ispathrooted()":
		return onPath(func(path string) Value { return ofBool(netpath.IsRooted(path)) })
	case "ispathfullyqualified()":
		return onPath(func(path string) Value { return ofBool(filepath.IsAbs(path)) })
	case "endsindirectoryseparator()":
		return onPath(func(path string) Value { return ofBool(endsInSeparator(path)) })
	case "trimendingdirectoryseparator()":
		return onPath(func(path string) Value { return ofString(withoutEndingSeparator(path)) })
	}
	return member{}
}

func withoutEndingSeparator(path string) string {
	if endsInSeparator(path) && len(path) > rootLength(path) {
		return path[:len(path)-1]
	}
	return path
}

func joinPaths(c *call) Value {
	path := ""
	for i := range c.args {
		part := c.exactText(i)
		if path != "" && part != "" && !endsInSeparator(path) && !os.IsPathSeparator(part[0]) {
			path += separator
		}
		path += part
	}
	return ofString(path)
}

func getFullPath(c *call) Value {
	path := c.exactText(0)
	if len(c.args) == 2 {
		if !filepath.IsAbs(c.exactText(1)) {
			return c.refuse("the base path is not fully qualified")
		}
		path = netpath.Combine(c.exactText(1), path)
	}
	return ofString(c.fullPath(path))
}

func getRelativePath(c *call) Value {
	from, to := c.fullPath(c.exactText(0)), c.fullPath(c.exactText(1))
	relative, err := filepath.Rel(from, to)
	switch {
	case runtime.GOOS == "darwin":
		return c.unknown("it ignores case on this system")
	case err != nil:
		return ofString(to)
	case endsInSeparator(to) && relative != "." && filepath.Base(relative) != "..":
		relative += separator
	}
	return ofString(relative)
}

func changeExtension(c *call) Value {
	path := c.exactText(0)
	stem, _ := cutExtension(path)
	if path == "" || c.args[1].IsNull() {
		return ofString(stem)
	}
	return ofString(stem + "." + strings.TrimPrefix(c.exactText(1), "."))
}

func getTempPath(c *call) Value {
	if runtime.GOOS == "windows" {
		return c.unknown("the system chooses the folder")
	}
	dir := cmp.Or(c.Env.Get("TMPDIR"), "/tmp")
	return ofString(strings.TrimSuffix(dir, "/") + "/")
}

func pathIntrinsic(key string) member {
	switch key {
	case "ensuretrailingslash()":
		return member{1, 1, func(c *call) Value { return ofString(withTrailingSlash(c.text(0))) }}
	case "normalizepath()":
		return member{1, many, func(c *call) Value { return ofString(fixSlashes(c.fullPath(c.combined()))) }}
	case "normalizedirectory()":
		return member{1, many, func(c *call) Value { return ofString(withTrailingSlash(c.fullPath(c.combined()))) }}
	case "makerelative()":
		return member{2, 2, makeRelative}
	case "fileexists()":
		return member{1, 1, func(c *call) Value { return ofBool(c.fileExists(fixSlashes(c.text(0)))) }}
	case "directoryexists()":
		return member{1, 1, func(c *call) Value { return ofBool(c.exists(fixSlashes(c.text(0)), c.Files.DirExists)) }}
	case "getdirectorynameoffileabove()":
		return member{2, 2, func(c *call) Value { return ofString(c.directoryOfFileAbove(c.exactText(0), c.exactText(1))) }}
	case "getpathoffileabove()":
		return member{1, 2, pathOfFileAbove}
	}
	return member{}
}

// directoryOfFileAbove keeps the trailing separator of start if the file is right there.
func (c *call) directoryOfFileAbove(start, name string) string {
	for dir, ok := c.fullPath(start), true; ok && c.reason == ""; dir, ok = directoryName(dir) {
		if c.fileExists(netpath.Combine(dir, name)) {
			return dir
		}
	}
	return ""
}

func pathOfFileAbove(c *call) Value {
	name, start := c.exactText(0), filepath.Dir(c.File)
	if len(c.args) == 2 {
		start = c.exactText(1)
	}
	if strings.ContainsFunc(name, isSeparator) {
		return c.refuse("the file name has a directory separator")
	}
	if dir := c.directoryOfFileAbove(start, name); dir != "" {
		return ofString(fixSlashes(c.fullPath(netpath.Combine(dir, name))))
	}
	return ofString("")
}

// makeRelative returns a path that is relative already as it is, and one that shares no folder with the base in full.
func makeRelative(c *call) Value {
	path := c.text(1)
	full := c.fullPath(path)
	from, to := strings.FieldsFunc(c.fullPath(c.text(0)), isSeparator), strings.FieldsFunc(full, isSeparator)
	if len(to) == 0 {
		return c.refuse("the path has no folder")
	}
	same, hasPrefix := ordinal.EqualFold, ordinal.HasPrefixFold
	if runtime.GOOS == "linux" {
		same, hasPrefix = func(a, b string) bool { return a == b }, strings.HasPrefix
	}
	if !hasPrefix(strings.TrimLeft(path, separator), to[0]) {
		return ofString(fixSlashes(path))
	}
	shared := 0
	for shared < min(len(from), len(to)) && same(from[shared], to[shared]) {
		shared++
	}
	switch {
	case shared == len(from) && shared == len(to):
		return ofString(".")
	case shared == 0:
		return ofString(full)
	}
	relative := strings.Repeat(".."+separator, len(from)-shared) + withTrailingSeparator(strings.Join(to[shared:], separator))
	if !endsInSeparator(full) {
		relative = strings.TrimSuffix(relative, separator)
	}
	return ofString(relative)
}

func withTrailingSeparator(path string) string {
	if path == "" {
		return ""
	}
	return path + separator
}
