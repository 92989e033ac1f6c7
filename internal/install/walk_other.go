//go:build !linux

package install

import (
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"nugo/internal/fsys"
)

// walk visits the slash-separated names of the files below a folder. It follows symbolic links.
func walk(dir string, visit func(name string)) error { return walkBelow(dir, "", visit) }

func walkBelow(dir, prefix string, visit func(name string)) error {
	if strings.Count(prefix, "/") > maxFolderDepth {
		return tooDeep(dir)
	}
	entries, err := os.ReadDir(filepath.Join(dir, prefix))
	if err != nil {
		return err
	}
	for _, entry := range entries {
		name := prefix + entry.Name()
		if !entry.IsDir() && (entry.Type()&(fs.ModeSymlink|fs.ModeIrregular) == 0 || !fsys.IsFolder(filepath.Join(dir, name))) {
			visit(name)
		} else if err := walkBelow(dir, name+"/", visit); err != nil {
			return err
		}
	}
	return nil
}
