// Package archive packs packages folders into the four kinds of package archive, and unpacks them into fallback folders.
package archive

import (
	"context"
	"fmt"
	"io"
	"io/fs"
	"path/filepath"
	"strings"
	"time"

	"github.com/klauspost/compress/zip"
)

// Kind is a variety of archive.
type Kind string

// The kinds. All but LZMA are plain zips.
const (
	LZMA        Kind = "lzma"
	CIServer    Kind = "ci-server"
	Patch       Kind = "ci-server-patch"
	CompatPatch Kind = "ci-server-compat-patch"
)

// ParseKind reads a kind's name.
func ParseKind(name string) (Kind, error) {
	switch kind := Kind(strings.ToLower(name)); kind {
	case LZMA, CIServer, Patch, CompatPatch:
		return kind, nil
	}
	return "", fmt.Errorf("%q is no kind of archive: use %s, %s, %s or %s", name, LZMA, CIServer, Patch, CompatPatch)
}

func (k Kind) isPatch() bool { return k == Patch || k == CompatPatch }

// The limits on what is read. ASP.NET Core's own archives had under 7,000 files.
const (
	maxUnpackedSize = 64 << 30
	maxEntries      = 500_000
	maxIndexSize    = 128 << 20
	maxDictionary   = 256 << 20
)

func pastLimit(what string, limit int64) error {
	return fmt.Errorf("it is past the limit of %d %s", limit, what)
}

// cleanPath gives a path from an archive forward slashes, and refuses one that could lead out of the folder on any system.
func cleanPath(name string) (string, error) {
	path := strings.ReplaceAll(name, `\`, "/")
	hasDrive := len(path) > 1 && path[1] == ':'
	if !fs.ValidPath(path) || path == "." || hasDrive || strings.ContainsRune(path, 0) || !filepath.IsLocal(filepath.FromSlash(path)) {
		return "", fmt.Errorf("the path %q is not a plain path inside the folder", name)
	}
	return path, nil
}

// splitPackage divides a path into ID/VERSION and the rest. A file outside any package has an empty first part.
func splitPackage(path string) (folder, inside string) {
	parts := strings.SplitN(path, "/", 3)
	if len(parts) < 3 {
		return "", path
	}
	return parts[0] + "/" + parts[1], parts[2]
}

// addEntry starts a zip entry whose header does not depend on the machine or the moment.
func addEntry(w *zip.Writer, name string, method uint16) (io.Writer, error) {
	header := &zip.FileHeader{Name: name, Method: method, Modified: time.Date(2000, 1, 1, 0, 0, 0, 0, time.UTC)}
	header.SetMode(0o664)
	return w.CreateHeader(header)
}

// cancellable ends a long copy when its context does.
type cancellable struct {
	ctx context.Context
	io.Reader
}

func (c cancellable) Read(buffer []byte) (int, error) {
	if err := c.ctx.Err(); err != nil {
		return 0, err
	}
	return c.Reader.Read(buffer)
}

// opener gives one file's content.
type opener func() (io.ReadCloser, error)

func (open opener) copyTo(ctx context.Context, w io.Writer) (int64, error) {
	content, err := open()
	if err != nil {
		return 0, err
	}
	defer content.Close()
	return io.Copy(w, cancellable{ctx, content})
}
