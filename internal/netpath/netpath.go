// Package netpath spells paths as .NET's Path class and NuGet do. Restore's outputs
// repeat these spellings, down to a trailing separator that path/filepath would drop.
package netpath

import (
	"net/url"
	"os"
	"path/filepath"
	"strings"

	"nugo/internal/ordinal"
)

const separator = string(filepath.Separator)

// IsRooted is Path.IsPathRooted: on Windows, `\dir` and `C:dir` count too.
func IsRooted(path string) bool {
	return path != "" && (os.IsPathSeparator(path[0]) || filepath.VolumeName(path) != "")
}

// Combine is Path.Combine: nothing is cleaned, and a rooted part discards those before it.
func Combine(path string, parts ...string) string {
	for _, part := range parts {
		switch {
		case path == "" || IsRooted(part):
			path = part
		case part == "" || endsInSeparator(path):
			path += part
		default:
			path += separator + part
		}
	}
	return path
}

// Full is Path.GetFullPath for a process whose working folder is dir.
func Full(dir, path string) string {
	joined := Combine(dir, path)
	if IsRooted(joined) && !filepath.IsAbs(joined) {
		joined = onDrive(dir, joined)
	}
	full := filepath.Clean(joined)
	if endsInSeparator(joined) && !endsInSeparator(full) {
		return full + separator
	}
	return full
}

// onDrive completes the Windows paths `\dir` and `C:dir`.
func onDrive(dir, path string) string {
	switch drive := filepath.VolumeName(path); {
	case drive == "":
		return filepath.VolumeName(dir) + path
	case strings.EqualFold(drive, filepath.VolumeName(dir)):
		return Combine(dir, path[len(drive):])
	default:
		return drive + separator + path[len(drive):]
	}
}

// IsURI reports whether .NET's Uri class takes text for an absolute URI and not for a path.
func IsURI(text string) bool {
	scheme, rest, found := strings.Cut(strings.TrimLeft(text, " \t\r\n"), ":")
	if !found || len(scheme) < 2 || !isLetter(rune(scheme[0])) || strings.ContainsFunc(scheme, foreignToScheme) {
		return false
	}
	switch strings.ToLower(scheme) {
	case "http", "https", "file", "ftp":
		return len(rest) >= 2 && strings.Trim(rest[:2], `/\`) == ""
	}
	return true
}

// Local turns a file:// URI into a path, and returns anything else unchanged.
func Local(location string) string {
	const prefix = "file://"
	if !ordinal.HasPrefixFold(location, prefix) {
		return location
	}
	path := strings.ReplaceAll(location[len(prefix):], `\`, "/")
	if end := strings.IndexAny(path, "?#"); end >= 0 {
		path = path[:end]
	}
	if unescaped, err := url.PathUnescape(path); err == nil {
		path = unescaped
	}
	bare := strings.TrimLeft(path, "/")
	switch {
	case len(bare) >= 2 && isLetter(rune(bare[0])) && bare[1] == ':':
		return strings.ReplaceAll(bare, "/", `\`)
	case len(path)-len(bare) == 1 || bare == "":
		return path
	default:
		return `\\` + strings.ReplaceAll(bare, "/", `\`)
	}
}

// Resolve makes a source or folder absolute as NuGet does: a file:// URI becomes
// a path, a path is resolved against dir, and any other URI stays as it is.
func Resolve(dir, location string) string {
	if dir == "" || location == "" {
		return location
	}
	if location = Local(location); IsURI(location) {
		return location
	}
	return Full(dir, location)
}

func endsInSeparator(path string) bool {
	return path != "" && os.IsPathSeparator(path[len(path)-1])
}

func isLetter(r rune) bool {
	return 'a' <= r|0x20 && r|0x20 <= 'z'
}

func foreignToScheme(r rune) bool {
	return !isLetter(r) && !strings.ContainsRune("0123456789+-.", r)
}
