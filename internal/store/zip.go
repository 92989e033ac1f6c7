package store

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/klauspost/compress/zip"

	"nugo/internal/fsys"
)

// pack adds a zip to the change. It holds the store's folder for this architecture and framework as the change will leave it,
// without symbols. The same files give the same bytes.
func (c *composer) pack(ctx context.Context, change *change) error {
	sources, err := c.layoutAfter(change)
	if err != nil {
		return err
	}
	if err := change.makeFolder(filepath.Dir(c.result.Zip)); err != nil {
		return err
	}
	out, err := os.Create(c.result.Zip + "." + rand.Text() + ".tmp")
	if err != nil {
		return err
	}
	defer out.Close()
	change.add(out.Name(), c.result.Zip)
	archive := zip.NewWriter(out)
	for _, path := range slices.Sorted(maps.Keys(sources)) {
		name, err := filepath.Rel(c.result.Root, path)
		if err = cmp.Or(err, ctx.Err()); err == nil {
			err = addToZip(archive, filepath.ToSlash(name), sources[path])
		}
		if err != nil {
			return err
		}
	}
	return cmp.Or(archive.Close(), out.Close())
}

// layoutAfter maps the path of each file that the store's packages will have to where its content is now.
func (c *composer) layoutAfter(change *change) (map[string]string, error) {
	sources := map[string]string{c.result.Artifact: c.result.Artifact}
	for _, p := range c.result.Packages {
		err := filepath.WalkDir(p.in(c.result.Dir), func(path string, entry fs.DirEntry, err error) error {
			if err == nil && !entry.IsDir() {
				sources[path] = path
			}
			return err
		})
		if err != nil && !errors.Is(err, fs.ErrNotExist) {
			return nil, err
		}
	}
	for _, m := range change.moves {
		if !fsys.IsWithin(m.to, c.symbolsDir) {
			sources[m.to] = m.from
		}
	}
	return sources, nil
}

func addToZip(archive *zip.Writer, name, source string) error {
	content, err := os.Open(source)
	if err != nil {
		return err
	}
	defer content.Close()
	info, err := content.Stat()
	if err != nil {
		return err
	}
	header := &zip.FileHeader{Name: name, Method: zip.Deflate, Modified: time.Date(2000, 1, 1, 0, 0, 0, 0, time.UTC)}
	header.SetMode(0o644 | info.Mode()&0o111)
	entry, err := archive.CreateHeader(header)
	if err == nil {
		_, err = io.Copy(entry, content)
	}
	return err
}
