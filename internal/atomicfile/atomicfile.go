// Package atomicfile writes files so that a reader, or a crash, sees the old content or the new and nothing between.
package atomicfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"nugo/internal/fsys"
)

// tempMark is in the name of every temporary file. It matches *.nugo.*, the files that are always safe to delete.
const tempMark = ".nugo.tmp"

// abandonedAfter is far longer than any write takes.
const abandonedAfter = time.Minute

// Write replaces the file, creating its folder if need be.
func Write(path string, content []byte) error {
	return WriteFrom(path, func(w io.Writer) error {
		_, err := w.Write(content)
		return err
	})
}

// WriteIfChanged is Write, but leaves a file alone that already has the content, so that its time does not trigger builds.
func WriteIfChanged(path string, content []byte) (changed bool, err error) {
	if Holds(path, content) {
		return false, nil
	}
	return true, Write(path, content)
}

// WriteFrom is Write for content that fill streams. If fill fails, the file stays as it was.
func WriteFrom(path string, fill func(io.Writer) error) error {
	temp := path + tempMark + strconv.FormatUint(uint64(rand.Uint32()), 36)
	file, err := create(temp)
	if err == nil {
		if err = errors.Join(fill(file), file.Close()); err == nil {
			err = os.Rename(temp, path)
		}
		if err != nil {
			os.Remove(temp)
		}
	}
	if err != nil {
		return fmt.Errorf("cannot write %s: %w", path, cause(err, temp))
	}
	return nil
}

func create(path string) (*os.File, error) {
	const flags = os.O_WRONLY | os.O_CREATE | os.O_EXCL
	file, err := fsys.Open(path, flags)
	if errors.Is(err, fs.ErrNotExist) {
		if err = os.MkdirAll(filepath.Dir(path), 0o777); err == nil {
			file, err = fsys.Open(path, flags)
		}
	}
	return file, err
}

// cause drops the temporary file's name, which means nothing to the user.
func cause(err error, temp string) error {
	if pathError, ok := errors.AsType[*fs.PathError](err); ok && pathError.Path == temp {
		return pathError.Err
	}
	if linkError, ok := errors.AsType[*os.LinkError](err); ok && linkError.Old == temp {
		return linkError.Err
	}
	return err
}

// Holds reports whether the file exists with exactly this content.
func Holds(path string, content []byte) bool {
	if info, err := os.Stat(path); err != nil || info.Size() != int64(len(content)) || info.IsDir() {
		return false
	}
	file, err := fsys.Open(path, os.O_RDONLY)
	if err != nil {
		return false
	}
	defer file.Close()
	var buffer [32 << 10]byte
	for len(content) > 0 {
		n, err := file.Read(buffer[:])
		if err != nil || !bytes.HasPrefix(content, buffer[:n]) {
			return false
		}
		content = content[n:]
	}
	return true
}

// Sweep removes the temporary files that killed writers left in a folder.
// Call it whether or not there is anything to write: the run after a kill may have no need to repeat the write.
func Sweep(dir string) {
	folder, err := fsys.Open(dir, os.O_RDONLY)
	if err != nil {
		return
	}
	defer folder.Close()
	// Bare names, unsorted: a source's HTTP cache has thousands.
	names, _ := folder.Readdirnames(-1)
	for _, name := range names {
		if !strings.Contains(name, tempMark) {
			continue
		}
		path := filepath.Join(dir, name)
		if info, err := os.Lstat(path); err == nil && time.Since(info.ModTime()) > abandonedAfter {
			os.Remove(path)
		}
	}
}

// Edit is Write for a file that the user owns: a symbolic link is followed, and the file keeps its permissions.
func Edit(path string, content []byte) error {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	before, statErr := os.Stat(path)
	return WriteFrom(path, func(w io.Writer) error {
		if file, ok := w.(*os.File); ok && statErr == nil {
			if err := file.Chmod(before.Mode().Perm()); err != nil {
				return err
			}
		}
		_, err := w.Write(content)
		return err
	})
}
