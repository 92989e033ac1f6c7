//go:build unix

package install

import (
	"errors"
	"io/fs"
	"os"
	"slices"
	"time"

	"github.com/gofrs/flock"
	"golang.org/x/sys/unix"
)

// Package os offers every file to the poller, which doubles the system calls for a small one. These functions do not.

// tryLock returns nil if another has the lock. A file that .NET opens with no sharing is one with an exclusive flock.
func tryLock(path string) (unlock func(), err error) {
	lock := flock.New(path)
	held, err := lock.TryLock()
	if errors.Is(err, unix.ENOTSUP) || errors.Is(err, unix.ENOLCK) {
		return func() {}, nil // .NET too goes on where the file system has no locks
	}
	if !held {
		return nil, err
	}
	return func() { lock.Unlock() }, nil
}

func uninterrupted(call func() (int, error)) (int, error) {
	for {
		if n, err := call(); err != unix.EINTR {
			return n, err
		}
	}
}

func pathError(operation, path string, err error) error {
	if err == nil {
		return nil
	}
	return &fs.PathError{Op: operation, Path: path, Err: err}
}

// readFile appends a file to data, but stops once that has more than limit bytes.
func readFile(data []byte, path string, limit int) ([]byte, error) {
	fd, err := uninterrupted(func() (int, error) { return unix.Open(path, unix.O_RDONLY|unix.O_CLOEXEC, 0) })
	if err != nil {
		return nil, pathError("open", path, err)
	}
	defer unix.Close(fd)
	for len(data) <= limit {
		data = slices.Grow(data, 1)
		n, err := uninterrupted(func() (int, error) { return unix.Read(fd, data[len(data):cap(data)]) })
		if n <= 0 {
			return data, pathError("read", path, err)
		}
		data = data[:len(data)+n]
	}
	return data, nil
}

// newFile is a file that is being written.
type newFile struct {
	fd   int
	path string
}

func createFile(path string, mode os.FileMode) (newFile, error) {
	fd, err := uninterrupted(func() (int, error) {
		return unix.Open(path, unix.O_WRONLY|unix.O_CREAT|unix.O_EXCL|unix.O_CLOEXEC, uint32(mode))
	})
	return newFile{fd, path}, pathError("create", path, err)
}

func (f newFile) Write(data []byte) (written int, err error) {
	for written < len(data) {
		n, err := uninterrupted(func() (int, error) { return unix.Write(f.fd, data[written:]) })
		if err != nil {
			return written, pathError("write", f.path, err)
		}
		written += n
	}
	return written, nil
}

// finish closes the file. A zero time is not set, nor is one that the file system refuses.
func (f newFile) finish(modified time.Time) error {
	err := unix.Close(f.fd)
	if !modified.IsZero() {
		os.Chtimes(f.path, time.Time{}, modified)
	}
	return pathError("close", f.path, err)
}
