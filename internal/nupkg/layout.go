package nupkg

import (
	"fmt"
	"maps"
	"path"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"nugo/internal/diag"
	"nugo/internal/ordinal"
	"nugo/internal/pkgid"
	"nugo/internal/version"
)

// Limits on what a package's names make of its folder.
const (
	maxPathLength = 2048
	maxPathDepth  = 100
)

// MarkerName is the file that says that a package is installed whole.
const MarkerName = ".nupkg.metadata"

// NuspecName is the name of an installed package's manifest.
func NuspecName(id pkgid.Key) string { return string(id) + ".nuspec" }

// FileName is the name of an installed package's copy of itself.
func FileName(id pkgid.Key, v version.Key) string { return string(id) + "." + string(v) + ".nupkg" }

// HashName is the name of the file that holds the hash of that copy.
func HashName(id pkgid.Key, v version.Key) string { return FileName(id, v) + ".sha512" }

// Layout is what a package unpacks to. Paths are clean, have forward slashes, and stay inside the package's folder.
type Layout struct {
	// Folders lists parents before their children.
	Folders []string
	// Files starts with the nuspec.
	Files []File
}

// File is an entry and the path at which it is installed.
type File struct {
	*Entry
	Path string
	// Documentation marks the XML comments of an assembly, which NUGET_XMLDOC_MODE can skip or compress.
	Documentation bool
}

// Layout applies NuGet's rules for which entries are installed, and where. Of two with one path the first wins.
func (a *Archive) Layout(id pkgid.Key, v version.Key) (*Layout, error) {
	manifest, err := a.manifestEntry()
	if err != nil {
		return nil, err
	}
	files := []File{{Entry: manifest, Path: NuspecName(id)}}
	folders := map[string]bool{}
	taken := map[string]bool{identity(NuspecName(id)): true}
	for i := range a.entries {
		e := &a.entries[i]
		if isPackaging(e.Name) {
			continue
		}
		target, err := targetOf(e)
		switch {
		case err != nil:
			return nil, err
		case isReserved(target, id, v):
		case strings.HasSuffix(e.Name, "/") || strings.HasSuffix(e.Name, string(filepath.Separator)):
			addFolder(folders, target)
		case !taken[identity(target)]:
			taken[identity(target)] = true
			addFolder(folders, path.Dir(target))
			files = append(files, File{Entry: e, Path: target})
		}
		if len(folders) > maxEntries {
			return nil, fmt.Errorf("the package has more folders than the limit of %d", maxEntries)
		}
	}
	layout := &Layout{Folders: slices.Sorted(maps.Keys(folders)), Files: files}
	for _, folder := range layout.Folders {
		if taken[identity(folder)] || isReserved(folder, id, v) {
			return nil, damaged("%q is both a file and a folder", folder)
		}
	}
	markDocumentation(files)
	return layout, nil
}

// isPackaging reports whether an entry is part of the container, or has a name that NuGet keeps for its own files.
func isPackaging(name string) bool {
	base := name[strings.LastIndexAny(name, "/"+string(filepath.Separator))+1:]
	return base == ".rels" || base == "[Content_Types].xml" || strings.HasSuffix(base, ".psmdcp") ||
		isManifest(name) || isRoot(name) && ordinal.HasSuffixFold(name, ".nupkg")
}

// isReserved looks at the clean path, so that no spelling such as "./.nupkg.metadata" can forge a marker.
func isReserved(target string, id pkgid.Key, v version.Key) bool {
	if strings.Contains(target, "/") {
		return false
	}
	if runtime.GOOS == "windows" {
		target = strings.TrimRight(target, ". ")
	}
	return ordinal.EqualFold(target, MarkerName) || ordinal.EqualFold(target, HashName(id, v)) || ordinal.EqualFold(target, FileName(id, v))
}

func targetOf(e *Entry) (string, error) {
	name := e.Name
	if strings.HasPrefix(string(e.rawName()), "/") {
		name = name[1:]
	}
	target := path.Clean(filepath.ToSlash(name))
	switch {
	case target == "." || !filepath.IsLocal(target) || strings.Contains(target, "\x00"):
		return "", diag.Errorf("NU1402", "the package contains an entry %q which is unsafe for extraction", name)
	case len(target) > maxPathLength:
		return "", fmt.Errorf("the entry %.60q... has a longer name than the limit of %d bytes", name, maxPathLength)
	case strings.Count(target, "/") >= maxPathDepth:
		return "", fmt.Errorf("the entry %.60q... lies deeper than the limit of %d folders", name, maxPathDepth)
	}
	return target, nil
}

// identity is the same for two paths that name one file on this system's usual disks.
func identity(target string) string {
	if runtime.GOOS == "windows" || runtime.GOOS == "darwin" {
		return ordinal.Upper(target)
	}
	return target
}

func addFolder(folders map[string]bool, folder string) {
	for ; folder != "." && !folders[folder]; folder = path.Dir(folder) {
		folders[folder] = true
	}
}

// markDocumentation finds the XML files under lib and ref that have an assembly beside them or, for a translation, above them.
func markDocumentation(files []File) {
	isLibrary := func(name string) bool {
		return ordinal.HasPrefixFold(name, "lib/") || ordinal.HasPrefixFold(name, "ref/")
	}
	exact, folded := map[string]bool{}, map[string]bool{}
	for _, f := range files {
		if isLibrary(f.Name) && ordinal.HasSuffixFold(f.Name, ".dll") {
			exact[f.Name], folded[ordinal.Upper(f.Name)] = true, true
		}
	}
	for i, f := range files {
		if !isLibrary(f.Name) || identity(path.Ext(f.Name)) != identity(".xml") {
			continue
		}
		stem := f.Name[:len(f.Name)-len(".xml")]
		above := path.Join(path.Dir(path.Dir(stem)), path.Base(stem))
		files[i].Documentation = folded[ordinal.Upper(stem)+".DLL"] || folded[ordinal.Upper(stem)+".RESOURCES.DLL"] || exact[above+".dll"]
	}
}

// unescape is .NET's Uri.UnescapeDataString: escapes that are malformed, or do not make UTF-8, stay as they are.
func unescape(name string) string {
	if !strings.Contains(name, "%") {
		return name
	}
	var result []byte
	for name != "" {
		escaped := leadingEscapes(name)
		if r, size := utf8.DecodeRune(escaped); r != utf8.RuneError || size > 1 {
			result, name = append(result, escaped[:size]...), name[3*size:]
		} else {
			result, name = append(result, name[0]), name[1:]
		}
	}
	return string(result)
}

// leadingEscapes decodes enough of the escapes at the start of text for one character.
func leadingEscapes(text string) (decoded []byte) {
	for ; len(decoded) < utf8.UTFMax && len(text) >= 3 && text[0] == '%'; text = text[3:] {
		b, err := strconv.ParseUint(text[1:3], 16, 8)
		if err != nil {
			break
		}
		decoded = append(decoded, byte(b))
	}
	return decoded
}
