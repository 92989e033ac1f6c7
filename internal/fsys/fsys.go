// Package fsys asks the file system simple things, with no more system calls than they need.
package fsys

import (
	"io"
	"os"
	"path/filepath"
	"slices"
)

// IsFile reports whether path leads to anything but a folder. Links are followed.
func IsFile(path string) bool {
	info, err := os.Stat(path)
	return err == nil && !info.IsDir()
}

// IsFolder reports whether path leads to a folder. Links are followed.
func IsFolder(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}

// IsWithin reports whether path is folder, or lies below it. It goes by the names alone.
func IsWithin(path, folder string) bool {
	relative, err := filepath.Rel(folder, path)
	return err == nil && filepath.IsLocal(relative)
}

// Read is os.ReadFile for a caller that has just seen the file's size. The size is only a hint.
func Read(path string, size int64) ([]byte, error) {
	file, err := Open(path, os.O_RDONLY)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	for content := make([]byte, 0, size+1); ; content = slices.Grow(content, 1) {
		n, err := file.Read(content[len(content):cap(content)])
		if content = content[:len(content)+n]; err == io.EOF {
			return content, nil
		} else if err != nil {
			return nil, err
		}
	}
}
