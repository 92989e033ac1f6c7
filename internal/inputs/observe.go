package inputs

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"

	"github.com/cespare/xxhash/v2"

	"nugo/internal/fsys"
	"nugo/internal/ordinal"
)

// maxFileSize bounds a project, import or config file.
const maxFileSize = 256 << 20

// observe asks the file system. The stamp is taken before the content, so a change in between shows as a different stamp.
func observe(kind question, subject string) *answer {
	a := &answer{fact: Fact{kind: kind, subject: subject}}
	path := a.fact.Path()
	if kind == askRealPath {
		a.target, a.err = filepath.EvalSymlinks(path)
		a.fact.value = xxhash.Sum64String(a.target)
		return a
	}
	if kind.isPlain() {
		a.fact.value = plainValue(kind, path)
		return a
	}
	status := statPath(path)
	a.fact.stamp = status.trustedStamp()
	switch {
	case kind.isListing():
		a.list(path, strings.Split(subject, filterSeparator)[1:])
	case status.missing:
		a.err = &fs.PathError{Op: "open", Path: path, Err: syscall.ENOENT}
	case kind == askContent:
		a.content, a.err = readFile(path, status)
		a.fact.value = xxhash.Sum64(a.content)
	case kind == askOutput:
		a.fact.value, a.err = hashFile(path)
	}
	if a.err != nil {
		a.fact.value, a.fact.stamp = isUnreadable, 0
		if errors.Is(a.err, fs.ErrNotExist) {
			a.fact.value = isAbsent
		}
	}
	return a
}

func plainValue(kind question, path string) uint64 {
	switch {
	case kind == askKind:
		return kindOf(path)
	case isLink(path):
		return 1
	}
	return 0
}

func readFile(path string, status status) ([]byte, error) {
	if status.size > maxFileSize {
		return nil, fmt.Errorf("%s is larger than the limit of %d MB", path, maxFileSize>>20)
	}
	content, err := fsys.Read(path, status.size)
	if errors.Is(err, syscall.ENOTDIR) {
		return nil, notFound("open", path)
	}
	return content, err
}

func hashFile(path string) (uint64, error) {
	file, err := fsys.Open(path, os.O_RDONLY)
	if err != nil {
		return 0, err
	}
	defer file.Close()
	var buffer [32 << 10]byte
	var digest xxhash.Digest
	digest.Reset()
	for {
		n, err := file.Read(buffer[:])
		digest.Write(buffer[:n])
		if err == io.EOF {
			return digest.Sum64(), nil
		} else if err != nil {
			return 0, err
		}
	}
}

// list fills in a listing. filter is empty, or a prefix, a suffix and any names to ignore.
func (a *answer) list(dir string, filter []string) {
	found, err := os.ReadDir(dir)
	if errors.Is(err, fs.ErrNotExist) || errors.Is(err, syscall.ENOTDIR) {
		if err = nil; len(filter) == 0 {
			err = notFound("open", dir)
		}
	}
	a.err = err
	digest := xxhash.New()
	for _, item := range found {
		name := item.Name()
		if len(filter) >= 2 && (!ordinal.HasPrefixFold(name, filter[0]) || !ordinal.HasSuffixFold(name, filter[1]) || slices.Contains(filter[2:], name)) {
			continue
		}
		entry := Entry{Name: name, IsDir: item.IsDir(), IsLink: item.Type()&fs.ModeSymlink != 0}
		if entry.IsLink {
			entry.IsDir = statPath(filepath.Join(dir, name)).kind == isDir
			// A link's target can change without touching this folder.
			a.fact.stamp = 0
		}
		if a.fact.kind == askFolders && !entry.IsDir {
			continue
		}
		a.entries = append(a.entries, entry)
		digest.WriteString(name)
		if entry.IsDir {
			digest.WriteString("/")
		}
		if entry.IsLink {
			digest.WriteString("/@")
		}
		digest.WriteString("\x00")
	}
	a.fact.value = digest.Sum64()
}
