package testkit

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"testing"
	"time"
)

// Tree describes each file and folder below a root by its mode and content. A root that does not exist is empty.
// A file's time counts if it is older than a day, as those from packages are.
func Tree(t testing.TB, root string) map[string]string {
	t.Helper()
	tree := map[string]string{}
	err := filepath.WalkDir(root, func(path string, _ fs.DirEntry, err error) error {
		if path == root && (err == nil || errors.Is(err, fs.ErrNotExist)) {
			return nil
		}
		info, err := os.Lstat(path)
		if err != nil {
			return err
		}
		description := info.Mode().String()
		if info.Mode().IsRegular() {
			description += fmt.Sprintf(" %x", sha256.Sum256([]byte(Read(t, path))))
			if time.Since(info.ModTime()) > 24*time.Hour {
				description += " " + info.ModTime().UTC().Format(time.DateTime)
			}
		}
		tree[filepath.ToSlash(path[len(root)+1:])] = description
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return tree
}
