package archive

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/klauspost/compress/zip"

	"nugo/internal/atomicfile"
	"nugo/internal/install"
	"nugo/internal/nupkg"
	"nugo/internal/ordinal"
)

// Order describes an archive to make.
type Order struct {
	Kind   Kind
	Output string
	// Packages may repeat. Of two places for one version, the first counts.
	Packages []install.Place
	// Baselines are earlier archives or lists of paths.
	Baselines []string
}

// Summary counts what was packed or unpacked.
type Summary struct {
	Packages int `json:"packages"`
	Files    int `json:"files"`
	// Size is that of the files, unpacked.
	Size int64 `json:"size"`
}

// source is a file to pack.
type source struct {
	path, onDisk string
	size         int64
}

func (s source) open() (io.ReadCloser, error) { return os.Open(s.onDisk) }

// isNupkg tells a package's copy of itself from any nupkg among its content.
func (s source) isNupkg() bool {
	folder, inside := splitPackage(s.path)
	return inside == strings.Replace(folder, "/", ".", 1)+".nupkg"
}

// Check reports what is wrong with an order, whatever its packages.
func (o Order) Check() error {
	if len(o.Baselines) > 0 && !o.Kind.isPatch() {
		return fmt.Errorf("an archive of the kind %s is always whole; only the patch kinds take a baseline", o.Kind)
	}
	output, _ := os.Stat(o.Output)
	for _, path := range o.Baselines {
		if baseline, err := os.Stat(path); err != nil {
			return fmt.Errorf("cannot read the baseline: %w", err)
		} else if os.SameFile(baseline, output) {
			return fmt.Errorf("%s is a baseline, and cannot be the output too", path)
		}
	}
	return nil
}

// Create writes an archive, which depends on nothing but the paths and content of the files. For an empty patch it writes nothing.
func Create(ctx context.Context, order Order) (summary Summary, err error) {
	if err := order.Check(); err != nil {
		return summary, err
	}
	if len(order.Packages) == 0 {
		return summary, errors.New("the projects need no package, so there is nothing to pack")
	}
	sources, err := gather(order)
	if err != nil {
		return summary, err
	}
	known, err := readBaselines(ctx, order.Baselines)
	if err != nil {
		return summary, err
	}
	sources, needs := subtract(sources, known)
	var packed tally
	for _, s := range sources {
		packed.add(s.path, s.size)
	}
	if len(sources) == 0 {
		return summary, nil
	}
	write := writeZip
	if order.Kind == LZMA {
		write = writeLZMA
	}
	return packed.Summary, atomicfile.WriteFrom(order.Output, func(file io.Writer) error {
		buffered := bufio.NewWriterSize(file, 1<<20)
		if err := write(ctx, buffered, sources, label{order.Kind, needs}); err != nil {
			return err
		}
		return buffered.Flush()
	})
}

// tally sums up files that come in the order of their paths.
type tally struct {
	Summary
	last string
}

func (t *tally) add(path string, size int64) {
	if folder, _ := splitPackage(path); folder != t.last && folder != "" {
		t.Packages, t.last = t.Packages+1, folder
	}
	t.Files, t.Size = t.Files+1, t.Size+size
}

// gather lists the files that the kind keeps, sorted.
func gather(order Order) (sources []source, err error) {
	seen := map[string]bool{}
	for _, place := range order.Packages {
		folder := string(place.ID) + "/" + string(place.Version)
		if seen[folder] {
			continue
		}
		seen[folder] = true
		err := fs.WalkDir(os.DirFS(place.Dir), ".", func(inside string, entry fs.DirEntry, err error) error {
			if err != nil || entry.IsDir() {
				return err
			}
			s := source{path: folder + "/" + inside, onDisk: filepath.Join(place.Dir, filepath.FromSlash(inside))}
			info, err := os.Stat(s.onDisk)
			if err != nil {
				return err
			}
			if cleaned, _ := cleanPath(s.path); !info.Mode().IsRegular() || cleaned != s.path {
				return fmt.Errorf("%s is not a plain file with a portable name", inside)
			}
			if s.size = info.Size(); order.Kind.keeps(s) {
				sources = append(sources, s)
			}
			return nil
		})
		if err != nil {
			return nil, fmt.Errorf("cannot pack %s: %w", place.Dir, err)
		}
	}
	slices.SortFunc(sources, func(a, b source) int { return strings.Compare(a.path, b.path) })
	return sources, nil
}

func (k Kind) keeps(s source) bool {
	switch {
	case k == LZMA:
		return true
	case s.isNupkg():
		return k == CompatPatch
	}
	return !ordinal.HasSuffixFold(s.path, ".xml") || !isDocumentation(s.onDisk)
}

// subtract leaves out the files that a baseline has, and names one of them for each package: its marker if possible.
func subtract(sources []source, known map[string]bool) (kept []source, needs []string) {
	last := ""
	for _, s := range sources {
		folder, inside := splitPackage(s.path)
		switch {
		case !known[s.path]:
			kept = append(kept, s)
		case folder != last:
			needs, last = append(needs, s.path), folder
		case inside == nupkg.MarkerName:
			needs[len(needs)-1] = s.path
		}
	}
	return kept, needs
}

func writeZip(ctx context.Context, out io.Writer, sources []source, l label) error {
	w := zip.NewWriter(out)
	for _, s := range sources {
		method := zip.Deflate
		if s.isNupkg() {
			method = zip.Store
		}
		entry, err := addEntry(w, s.path, method)
		if err == nil {
			_, err = opener(s.open).copyTo(ctx, entry)
		}
		if err != nil {
			return err
		}
	}
	return errors.Join(w.SetComment(l.String()), w.Close())
}
