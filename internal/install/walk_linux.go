package install

import (
	"bytes"
	"encoding/binary"
	"strings"

	"golang.org/x/sys/unix"

	"nugo/internal/fsys"
)

// Listing packages is the largest cost of a restore that downloads nothing. Opening each folder from its parent,
// and reading its entries into one buffer, takes a sixth less time than os.ReadDir and leaves no garbage.

// Where the fields of a linux_dirent64 lie.
const direntLength, direntType, direntName = 16, 18, 19

type walker struct {
	dir    string
	buffer *buffer
	visit  func(name string)
}

// walk visits the slash-separated names of the files below a folder. It follows symbolic links.
func walk(dir string, visit func(name string)) error {
	w := walker{dir, buffers.Get().(*buffer), visit}
	defer buffers.Put(w.buffer)
	return w.descend(unix.AT_FDCWD, dir, "")
}

func (w walker) descend(parent int, name, prefix string) error {
	if strings.Count(prefix, "/") > maxFolderDepth {
		return tooDeep(w.dir)
	}
	fd, err := uninterrupted(func() (int, error) {
		return unix.Openat(parent, name, unix.O_RDONLY|unix.O_DIRECTORY|unix.O_CLOEXEC, 0)
	})
	if err != nil {
		return pathError("open", w.dir+"/"+prefix, err)
	}
	defer unix.Close(fd)
	folders, err := w.read(fd, prefix)
	for i := 0; i < len(folders) && err == nil; i++ {
		err = w.descend(fd, folders[i][len(prefix):], folders[i]+"/")
	}
	return err
}

// read visits a folder's files, and returns its folders.
func (w walker) read(fd int, prefix string) (folders []string, err error) {
	for {
		n, err := uninterrupted(func() (int, error) { return unix.Getdents(fd, w.buffer[:]) })
		if err != nil {
			return nil, pathError("read", w.dir+"/"+prefix, err)
		}
		if n == 0 {
			return folders, nil
		}
		for entry := w.buffer[:n]; len(entry) > 0; entry = entry[binary.NativeEndian.Uint16(entry[direntLength:]):] {
			base := entry[direntName : direntName+bytes.IndexByte(entry[direntName:], 0)]
			if string(base) == "." || string(base) == ".." {
				continue
			}
			name := prefix + string(base)
			if kind := entry[direntType]; kind == unix.DT_DIR || kind != unix.DT_REG && fsys.IsFolder(w.dir+"/"+name) {
				folders = append(folders, name)
			} else {
				w.visit(name)
			}
		}
	}
}
