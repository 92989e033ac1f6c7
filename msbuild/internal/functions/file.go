package functions

import (
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"unicode/utf8"

	"nugo/internal/inputs"
	"nugo/internal/netpath"
	"nugo/internal/ordinal"
	"nugo/internal/textfile"
)

// maxFolders limits a recursive listing.
const maxFolders = 100_000

// exists asks about a path as .NET's Exists methods do: a path that is not valid does not exist.
func (c *call) exists(path string, ask func(string) bool) bool {
	return path != "" && !strings.Contains(path, "\x00") && ask(withoutEndingSeparator(c.resolve(path)))
}

func (c *call) fileExists(path string) bool {
	return !endsInSeparator(path) && c.exists(path, c.Files.FileExists)
}

func fileStatic(key string) member {
	switch key {
	case "exists()":
		return member{1, 1, func(c *call) Value { return ofBool(c.fileExists(c.textOrEmpty(0))) }}
	case "readalltext()":
		return member{1, 1, readAllText}
	case "getlastwritetime()", "getlastaccesstime()", "getcreationtime()":
		return unknowable()
	}
	return member{}
}

func readAllText(c *call) Value {
	data, err := c.Files.ReadFile(c.fullPath(c.exactText(0)))
	if err != nil {
		return c.refuse(err.Error())
	}
	if data = textfile.Decode(data); !utf8.Valid(data) {
		return c.unknown("the file is not valid UTF-8")
	}
	return ofString(string(data))
}

func directoryStatic(key string) member {
	switch key {
	case "exists()":
		return member{1, 1, func(c *call) Value { return ofBool(c.exists(c.textOrEmpty(0), c.Files.DirExists)) }}
	case "getparent()":
		return member{1, 1, func(c *call) Value { return parentOf(c.fullPath(c.exactText(0))) }}
	case "getfiles()":
		return member{1, 3, func(c *call) Value { return c.list(false) }}
	case "getdirectories()":
		return member{1, 3, func(c *call) Value { return c.list(true) }}
	case "getlastwritetime()", "getlastaccesstime()":
		return unknowable()
	}
	return member{}
}

// list is GetFiles and GetDirectories, which go breadth first.
func (c *call) list(wantFolders bool) Value {
	pattern, recursive := "*", false
	if len(c.args) > 1 && c.exactText(1) != "*.*" && c.exactText(1) != "" {
		pattern = c.exactText(1)
	}
	if len(c.args) > 2 {
		recursive = c.enum(2, "System.IO", "SearchOption", searchOption) == 1
	}
	// The rest of the wildcard rules come from DOS.
	if strings.ContainsAny(pattern, `/\?"<>`) || strings.HasSuffix(pattern, ".") || strings.Contains(pattern, ".*") {
		return c.refuse("it is not implemented for this pattern")
	}
	found, queue := stringArray{}, []string{c.exactText(0)}
	for i := 0; i < len(queue) && c.reason == ""; i++ {
		for _, entry := range c.entries(queue[i], pattern, recursive) {
			path := netpath.Combine(queue[i], entry.Name)
			if entry.IsDir == wantFolders && matchesWildcard(entry.Name, pattern) {
				found = append(found, path)
			}
			if entry.IsDir && recursive {
				if queue = append(queue, path); entry.IsLink || len(queue) > maxFolders {
					return c.unknown("the tree has a link to a folder, or too many folders")
				}
			}
		}
	}
	return ofObject(found)
}

func searchOption(name string) (int, bool) {
	index := slices.Index([]string{"TopDirectoryOnly", "AllDirectories"}, name)
	return index, index >= 0
}

// entries lists a folder in the file system's own order, as .NET does.
func (c *call) entries(dir, pattern string, all bool) []inputs.Entry {
	if dir = withoutEndingSeparator(c.fullPath(dir)); !c.Files.DirExists(dir) {
		c.refuse("the folder " + dir + " does not exist")
		return nil
	}
	prefix, suffix := "", ""
	if first := strings.IndexByte(pattern+"*", '*'); !all {
		prefix, suffix = pattern[:first], pattern[max(first, strings.LastIndexByte(pattern, '*')+1):]
	}
	entries, err := c.Files.ReadDirMatching(dir, prefix, suffix)
	if err == nil && len(entries) > 1 {
		entries, err = inSystemOrder(dir, entries)
	}
	if err != nil {
		c.refuse(err.Error())
	}
	return entries
}

// inSystemOrder reads the folder again, because the tracker sorts its listings.
func inSystemOrder(dir string, sorted []inputs.Entry) ([]inputs.Entry, error) {
	folder, err := os.Open(dir)
	if err != nil {
		return nil, err
	}
	defer folder.Close()
	names, err := folder.Readdirnames(-1)
	var entries []inputs.Entry
	for _, name := range names {
		if i, found := slices.BinarySearchFunc(sorted, name, func(e inputs.Entry, name string) int { return strings.Compare(e.Name, name) }); found {
			entries = append(entries, sorted[i])
		}
	}
	return entries, err
}

func matchesWildcard(name, pattern string) bool {
	if runtime.GOOS != "linux" {
		name, pattern = ordinal.Upper(name), ordinal.Upper(pattern)
	}
	parts := strings.Split(pattern, "*")
	rest, ok := strings.CutPrefix(name, parts[0])
	if len(parts) == 1 {
		return name == pattern
	}
	for _, part := range parts[1 : len(parts)-1] {
		if ok {
			_, rest, ok = strings.Cut(rest, part)
		}
	}
	return ok && strings.HasSuffix(rest, parts[len(parts)-1])
}

// directoryInfo is a DirectoryInfo, by its full path.
type directoryInfo string

func parentOf(path string) Value {
	if dir, ok := directoryName(path); ok {
		return ofObject(directoryInfo(dir))
	}
	return Value{}
}

func (d directoryInfo) String() string { return string(d) }

func (d directoryInfo) member(key string) member {
	switch path := string(d); key {
	case "fullname":
		return constant(ofString(path))
	case "name":
		return constant(ofString(filepath.Base(path)))
	case "extension":
		return constant(ofString(filepath.Ext(path)))
	case "parent":
		return constant(parentOf(path))
	case "root":
		return constant(ofObject(d[:rootLength(path)]))
	case "exists":
		return member{0, 0, func(c *call) Value { return ofBool(c.Files.DirExists(path)) }}
	}
	return member{}
}
