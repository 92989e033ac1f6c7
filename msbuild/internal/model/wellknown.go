package model

import (
	"path/filepath"
	"strings"

	"nugo/internal/ordinal"
	"nugo/msbuild/internal/escape"
)

// WellKnown is a piece of metadata that every item has.
type WellKnown uint8

// The well-known metadata. FileTime stands for the three time stamps, which the engine refuses to read.
const (
	Custom WellKnown = iota
	Identity
	FullPath
	RootDir
	Filename
	Extension
	RelativeDir
	Directory
	RecursiveDir
	DefiningProjectFullPath
	DefiningProjectDirectory
	DefiningProjectName
	DefiningProjectExtension
	FileTime
)

// WellKnownNamed returns the well-known metadata with a name, or Custom.
func WellKnownNamed(name string) WellKnown {
	is := func(other string, kind WellKnown) WellKnown {
		if name[0]|0x20 == other[0]|0x20 && ordinal.EqualFold(name, other) {
			return kind
		}
		return Custom
	}
	switch len(name) {
	case 7:
		return is("RootDir", RootDir)
	case 8:
		return is("Identity", Identity) + is("FullPath", FullPath) + is("Filename", Filename)
	case 9:
		return is("Extension", Extension) + is("Directory", Directory)
	case 11:
		return is("RelativeDir", RelativeDir) + is("CreatedTime", FileTime)
	case 12:
		return is("RecursiveDir", RecursiveDir) + is("ModifiedTime", FileTime) + is("AccessedTime", FileTime)
	case 19:
		return is("DefiningProjectName", DefiningProjectName)
	case 23:
		return is("DefiningProjectFullPath", DefiningProjectFullPath)
	case 24:
		return is("DefiningProjectDirectory", DefiningProjectDirectory) + is("DefiningProjectExtension", DefiningProjectExtension)
	}
	return Custom
}

// WellKnown returns the escaped value of well-known metadata.
func (it Item) WellKnown(kind WellKnown) string {
	var origin Origin
	if it.Origin != nil {
		origin = *it.Origin
	}
	switch kind {
	case Identity:
		return it.Include
	case FullPath:
		return escape.Encode(AbsolutePath(origin.ProjectDir, it.Spec()))
	case RootDir:
		return filepath.VolumeName(it.WellKnown(FullPath)) + string(filepath.Separator)
	case Filename:
		stem, _ := SplitExtension(it.Include)
		return stem
	case Extension:
		_, extension := SplitExtension(it.Include)
		return extension
	case RelativeDir:
		return folderOf(it.Include)
	case Directory:
		full := it.WellKnown(FullPath)
		folder := folderOf(full)
		return folder[min(len(folder), len(filepath.VolumeName(full))+1):]
	case RecursiveDir:
		return origin.RecursiveDir
	case DefiningProjectFullPath:
		return escape.Encode(origin.DefiningFile)
	case DefiningProjectDirectory:
		return escape.Encode(folderOf(origin.DefiningFile))
	case DefiningProjectName:
		stem, _ := SplitExtension(origin.DefiningFile)
		return escape.Encode(stem)
	case DefiningProjectExtension:
		_, extension := SplitExtension(origin.DefiningFile)
		return escape.Encode(extension)
	}
	return ""
}

// FixSlashes turns backslashes into slashes, except on Windows.
func FixSlashes(path string) string {
	if filepath.Separator == '\\' || strings.IndexByte(path, '\\') < 0 {
		return path
	}
	return strings.ReplaceAll(path, `\`, "/")
}

// AbsolutePath resolves an unescaped path against a folder as MSBuild does: backslashes separate, and a final slash stays.
func AbsolutePath(dir, path string) string {
	path = FixSlashes(path)
	var full string
	switch {
	case filepath.IsAbs(path):
		full = filepath.Clean(path)
	case path != "" && isSeparator(path[0]):
		full = filepath.Clean(filepath.VolumeName(dir) + path)
	default:
		full = filepath.Join(dir, path)
	}
	if path != "" && isSeparator(path[len(path)-1]) && !isSeparator(full[len(full)-1]) {
		full += string(filepath.Separator)
	}
	return full
}

// SplitExtension returns the last name in a path without its extension, and the extension.
func SplitExtension(path string) (stem, extension string) {
	name := path[strings.LastIndexAny(path, `/\`)+1:]
	switch dot := strings.LastIndexByte(name, '.'); dot {
	case -1:
		return name, ""
	case len(name) - 1:
		return name[:dot], ""
	default:
		return name[:dot], name[dot:]
	}
}

// folderOf returns a path's folder with one final separator, or "" if it names none. Runs of separators become one.
func folderOf(path string) string {
	folder := filepath.FromSlash(FixSlashes(path[:strings.LastIndexAny(path, `/\`)+1]))
	one := string(filepath.Separator)
	volume := filepath.VolumeName(folder)
	for folder = folder[len(volume):]; strings.Contains(folder, one+one); {
		folder = strings.ReplaceAll(folder, one+one, one)
	}
	return volume + folder
}

func isSeparator(c byte) bool { return c == '/' || c == '\\' }
