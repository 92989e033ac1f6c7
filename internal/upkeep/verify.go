package upkeep

import (
	"context"
	"errors"
	"hash/crc32"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"nugo/internal/install"
	"nugo/internal/nupkg"
	"nugo/internal/pkgid"
	"nugo/internal/version"
)

// Damage is what is wrong with one package.
type Damage struct {
	ID      pkgid.ID        `json:"id"`
	Version version.Version `json:"version"`
	Path    string          `json:"path"`
	Files   []Flaw          `json:"files"`
	// Repaired and Error are the outcome of a repair.
	Repaired bool   `json:"repaired"`
	Error    string `json:"error,omitempty"`

	place install.Place
	// contentHash and source are from the marker, if that can be read.
	contentHash, source string
	soundNupkg          bool
}

// Flaw is a damaged file. Its path is relative to the package's folder.
type Flaw struct {
	Path    string  `json:"path"`
	Problem Problem `json:"problem"`
}

// Problem is a kind of damage.
type Problem string

// The kinds of damage.
const (
	Missing    Problem = "missing"
	ZeroFilled Problem = "zero-filled"
	Changed    Problem = "changed"
	Unreadable Problem = "unreadable"
)

// Verify compares each package's files with its nupkg, and that with its recorded hashes.
// With docsOptional, XML comments may be absent, as they are under NUGET_XMLDOC_MODE.
func Verify(ctx context.Context, folder *install.Folder, packages []Package, docsOptional bool) ([]*Damage, error) {
	found := make([]*Damage, len(packages))
	err := forEach(ctx, len(packages), func(i int) error {
		if found[i] = examine(packages[i], docsOptional); found[i] == nil {
			return nil
		}
		// Another process may have been at work on it. A read-only folder may have no locks, and then the first look stands.
		folder.Locked(ctx, packages[i].place, func() error {
			if _, err := os.Stat(packages[i].Path); err != nil {
				found[i] = nil
			} else {
				found[i] = examine(packages[i], docsOptional)
			}
			return nil
		})
		return nil
	})
	return slices.DeleteFunc(found, func(d *Damage) bool { return d == nil }), err
}

func examine(p Package, docsOptional bool) *Damage {
	d := &Damage{ID: p.ID, Version: p.Version, Path: p.Path, place: p.place}
	d.readMarker()
	if archive, file, err := p.place.OpenNupkg(); err != nil {
		d.add(p.place.NupkgPath())
	} else {
		defer file.Close()
		d.compareWith(archive, docsOptional)
	}
	if d.Files == nil {
		return nil
	}
	return d
}

func (d *Damage) readMarker() {
	// This read is no use of the package.
	defer os.Chtimes(d.place.MarkerPath(), accessTime(d.place.MarkerPath()), time.Time{})
	var err error
	// An install from before markers existed has none.
	if d.contentHash, d.source, err = d.place.ReadMarker(); err != nil && !errors.Is(err, fs.ErrNotExist) {
		d.add(d.place.MarkerPath())
	}
}

func (d *Damage) compareWith(archive *nupkg.Archive, docsOptional bool) {
	hashes, err := archive.Hashes()
	layout, layoutErr := archive.Layout(d.place.ID, d.place.Version)
	recorded, _ := os.ReadFile(d.place.HashPath())
	// Either hash vouches for the nupkg, which then shows whether the other is damaged.
	byFile, byContent := strings.TrimSpace(string(recorded)) == hashes.File, d.contentHash == hashes.Content
	if d.soundNupkg = err == nil && layoutErr == nil && (byFile || byContent); !d.soundNupkg {
		d.add(d.place.NupkgPath())
		return
	}
	if !byFile {
		d.add(d.place.HashPath())
	}
	if !byContent && d.contentHash != "" {
		d.add(d.place.MarkerPath())
	}
	for _, file := range layout.Files {
		path := filepath.Join(d.Path, filepath.FromSlash(file.Path))
		if !matches(path, file.Entry) && !(docsOptional && file.Documentation && diagnose(path) == Missing) {
			d.add(path)
		}
	}
}

func (d *Damage) add(path string) {
	d.Files = append(d.Files, Flaw{filepath.ToSlash(path[len(d.Path)+1:]), diagnose(path)})
}

func matches(path string, entry *nupkg.Entry) bool {
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer file.Close()
	sum := crc32.NewIEEE()
	size, err := io.Copy(sum, file)
	return err == nil && size == entry.Size && sum.Sum32() == entry.Checksum()
}

// diagnose names the problem of a file that is known not to be right.
func diagnose(path string) Problem {
	file, err := os.Open(path)
	if errors.Is(err, fs.ErrNotExist) {
		return Missing
	} else if err != nil {
		return Unreadable
	}
	defer file.Close()
	// A crash leaves a file with its length but not its content.
	problem, buffer := Changed, make([]byte, 32<<10)
	for {
		n, err := file.Read(buffer)
		switch {
		case slices.ContainsFunc(buffer[:n], func(b byte) bool { return b != 0 }):
			return Changed
		case err == io.EOF:
			return problem
		case err != nil:
			return Unreadable
		}
		problem = ZeroFilled
	}
}
