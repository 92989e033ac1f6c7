//go:build unix

package fsys

import (
	"io/fs"
	"os"
	"syscall"
)

// Open is os.OpenFile for a regular file or a folder. That offers each file to the poller, which takes five more system calls.
func Open(path string, flags int) (*os.File, error) {
	for {
		switch fd, err := syscall.Open(path, flags|syscall.O_CLOEXEC, 0o666); err {
		case nil:
			return os.NewFile(uintptr(fd), path), nil
		case syscall.EINTR:
		default:
			return nil, &fs.PathError{Op: "open", Path: path, Err: err}
		}
	}
}
