// Package httpcache keeps responses in NuGet's HTTP cache, under NuGet's names, so that each tool uses what the other fetched.
// The cache is only ever a help: a file that cannot be read is a miss, and one that cannot be written is done without.
package httpcache

import (
	"crypto/sha256"
	"encoding/hex"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"time"

	"nugo/internal/atomicfile"
)

// MaxAge is how long NuGet trusts a response.
const MaxAge = 30 * time.Minute

// Cache is one source's folder. The nil Cache holds nothing, and the empty key is never stored.
type Cache struct {
	dir    string
	anyAge bool
}

// New returns the cache of a source under root. With anyAge, nothing expires.
func New(root, source string, anyAge bool) *Cache {
	const hashBytes, tailLength = 20, 32
	hash := sha256.Sum256([]byte(source))
	name := hex.EncodeToString(hash[:hashBytes]) + "$" + source[max(0, len(source)-tailLength):]
	return &Cache{dir: filepath.Join(root, fileName(name)), anyAge: anyAge}
}

func fileName(text string) string {
	text = strings.Map(func(r rune) rune {
		if r == '/' || r == 0 || runtime.GOOS == "windows" && (r < ' ' || strings.ContainsRune(`"<>|:*?\`, r)) {
			return '_'
		}
		return r
	}, text)
	return strings.ReplaceAll(strings.ReplaceAll(text, "__", "_"), "__", "_")
}

// path returns "" for what is not to be stored.
func (c *Cache) path(key string) string {
	if c == nil || key == "" {
		return ""
	}
	return filepath.Join(c.dir, fileName(key)+".dat")
}

// File is an open response.
type File struct {
	*os.File
	Size int64
	// temporary files are removed when closed.
	temporary bool
}

// Close closes the file, and removes it unless it is in the cache.
func (f *File) Close() error {
	err := f.File.Close()
	if f.temporary {
		f.temporary = false
		os.Remove(f.Name())
	}
	return err
}

// Open returns a response that has not expired, or nil.
func (c *Cache) Open(key string) *File {
	file, err := os.Open(c.path(key))
	if err != nil {
		return nil
	}
	info, err := file.Stat()
	if err != nil || !c.anyAge && time.Since(info.ModTime()) >= MaxAge {
		file.Close()
		return nil
	}
	return &File{File: file, Size: info.Size()}
}

// Read is Open for a response of at most limit bytes.
func (c *Cache) Read(key string, limit int64) []byte {
	file := c.Open(key)
	if file == nil {
		return nil
	}
	defer file.Close()
	if file.Size > limit {
		return nil
	}
	content := make([]byte, file.Size)
	if _, err := file.ReadAt(content, 0); err != nil {
		return nil
	}
	return content
}

// Write stores a response.
func (c *Cache) Write(key string, content []byte) {
	if path := c.path(key); path != "" {
		_ = atomicfile.Write(path, content)
	}
}

// Remove forgets a response that the source no longer gives.
func (c *Cache) Remove(key string) {
	if path := c.path(key); path != "" {
		os.Remove(path)
	}
}

// Sweep removes the drafts that killed runs left.
func (c *Cache) Sweep() {
	if c != nil {
		atomicfile.Sweep(c.dir)
	}
}

// Draft returns an empty temporary file for a long response: beside its place in the cache, or else in the system's folder.
func (c *Cache) Draft(key string) (*File, error) {
	if path := c.path(key); path != "" {
		if file, err := atomicfile.Draft(path); err == nil {
			return &File{File: file, temporary: true}, nil
		}
	}
	file, err := os.CreateTemp("", "download.nugo.*")
	if err != nil {
		return nil, err
	}
	// Where an open file can be removed, not even a kill leaves it behind.
	return &File{File: file, temporary: os.Remove(file.Name()) != nil}, nil
}

// Keep moves a finished draft into the cache, if it can. The file stays open.
func (c *Cache) Keep(key string, draft *File) (kept bool, err error) {
	path, name := c.path(key), draft.Name()
	if path == "" || filepath.Dir(name) != c.dir {
		return false, nil
	}
	if runtime.GOOS != "windows" {
		draft.temporary = os.Rename(name, path) != nil
		return !draft.temporary, nil
	}
	// Windows cannot rename an open file.
	if err := draft.File.Close(); err != nil {
		return false, err
	}
	if os.Rename(name, path) == nil {
		name, draft.temporary = path, false
	}
	reopened, err := os.Open(name)
	if err == nil {
		draft.File = reopened
	}
	return !draft.temporary, err
}
