package store

import (
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"time"

	"github.com/gofrs/flock"

	"nugo/internal/atomicfile"
	"nugo/internal/cachedir"
	"nugo/internal/fsys"
	"nugo/internal/restore"
)

// change is a set of files that enter a store together or not at all.
// They are staged inside the store, so that each then appears by a rename.
type change struct {
	lock    *flock.Flock
	staging string
	moves   []move
	slots   int
	// created holds the folders and files to take back, until the change is committed.
	created []string
}

type move struct{ from, to string }

// begin waits for any other run on the same store.
func begin(ctx context.Context, request restore.Request, root string) (*change, error) {
	c := &change{staging: filepath.Join(root, ".nugo-staging")}
	if err := c.acquire(ctx, request, root); err != nil {
		return nil, fmt.Errorf("cannot lock the store %s: %w", root, err)
	}
	// A run that was killed leaves its staging folder behind.
	if err := cmp.Or(os.RemoveAll(c.staging), c.makeFolder(c.staging)); err != nil {
		c.end()
		return nil, fmt.Errorf("cannot write to the store %s: %w", root, err)
	}
	return c, nil
}

// acquire keeps the lock outside the store, which then holds only what dotnet store would put there.
func (c *change) acquire(ctx context.Context, request restore.Request, root string) error {
	dir := filepath.Join(cmp.Or(cachedir.Find(request.Env), filepath.Join(os.TempDir(), "nugo")), "locks")
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	c.lock = flock.New(filepath.Join(dir, fmt.Sprintf("store-%.12x", sha256.Sum256([]byte(realPath(root))))))
	locked, err := c.lock.TryLock()
	if err == nil && !locked {
		if request.Observer != nil {
			request.Observer.Notice("Waiting for another nugo store on " + root)
		}
		_, err = c.lock.TryLockContext(ctx, 50*time.Millisecond)
	}
	return err
}

// realPath resolves the links in as much of a path as exists.
func realPath(path string) string {
	if real, err := filepath.EvalSymlinks(path); err == nil {
		return real
	}
	if parent := filepath.Dir(path); parent != path {
		return filepath.Join(realPath(parent), filepath.Base(path))
	}
	return path
}

func (c *change) makeFolder(dir string) error {
	if fsys.IsFolder(dir) || filepath.Dir(dir) == dir {
		return nil
	}
	if err := c.makeFolder(filepath.Dir(dir)); err != nil {
		return err
	}
	if err := os.Mkdir(dir, 0o777); err != nil {
		return err
	}
	c.created = append(c.created, dir)
	return nil
}

// slot returns an unused path in the staging folder.
func (c *change) slot() string {
	c.slots++
	return filepath.Join(c.staging, strconv.Itoa(c.slots))
}

func (c *change) add(staged, destination string) {
	c.moves = append(c.moves, move{staged, destination})
}

func (c *change) write(destination string, content []byte) error {
	if atomicfile.Holds(destination, content) {
		return nil
	}
	staged := c.slot()
	c.add(staged, destination)
	return os.WriteFile(staged, content, 0o666)
}

func (c *change) copy(source, destination string) error {
	from, err := os.Open(source)
	if err != nil {
		return err
	}
	defer from.Close()
	info, err := from.Stat()
	if err != nil {
		return err
	}
	to, err := os.OpenFile(c.slot(), os.O_WRONLY|os.O_CREATE|os.O_EXCL, info.Mode().Perm())
	if err != nil {
		return err
	}
	c.add(to.Name(), destination)
	_, err = io.Copy(to, from)
	return cmp.Or(err, to.Close())
}

// commit moves the files into place in the order in which they were added. Whatever can be seen to fail is tried first.
func (c *change) commit(ctx context.Context) error {
	for _, m := range c.moves {
		if err := cmp.Or(ctx.Err(), c.makeFolder(filepath.Dir(m.to))); err != nil {
			return err
		}
		if info, err := os.Lstat(m.to); errors.Is(err, fs.ErrNotExist) {
			c.created = append(c.created, m.to)
		} else if err != nil || info.IsDir() {
			return cmp.Or(err, fmt.Errorf("cannot write %s: a folder is in the way", m.to))
		}
	}
	for _, m := range c.moves {
		if err := os.Rename(m.from, m.to); err != nil {
			return err
		}
	}
	c.created = nil
	return nil
}

// end takes back a change that was not committed.
func (c *change) end() {
	for _, m := range c.moves {
		os.Remove(m.from)
	}
	os.RemoveAll(c.staging)
	for _, path := range slices.Backward(c.created) {
		os.Remove(path)
	}
	c.lock.Unlock()
}
