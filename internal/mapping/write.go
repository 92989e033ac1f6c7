package mapping

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"nugo/internal/atomicfile"
	"nugo/internal/fsys"
	"nugo/internal/xmledit"
)

const section = "packageSourceMapping"

// Section returns the lines of a mapping in a NuGet.Config.
func Section(entries []Entry) []string {
	// Patterns from other files would widen it.
	lines := []string{"  <" + section + ">", "    <clear />"}
	for _, entry := range entries {
		lines = append(lines, `    <packageSource key="`+xmledit.Attribute(entry.Source)+`">`)
		for _, pattern := range entry.Patterns {
			lines = append(lines, `      <package pattern="`+xmledit.Attribute(pattern)+`" />`)
		}
		lines = append(lines, "    </packageSource>")
	}
	return append(lines, "  </"+section+">")
}

// FileFor returns the config file that a mapping for a folder belongs in: the first of files that lies in or above it, or else a new one in it.
func FileFor(dir string, files []string) string {
	for _, file := range files {
		if fsys.IsWithin(dir, filepath.Dir(file)) {
			return file
		}
	}
	return filepath.Join(dir, "nuget.config")
}

// Write adds a mapping to a config file that has none, and changes no other byte. It creates a missing file.
func Write(path string, entries []Entry) error {
	content, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		content = []byte("<?xml version=\"1.0\" encoding=\"utf-8\"?>\n<configuration>\n</configuration>\n")
	} else if err != nil {
		return err
	}
	document := xmledit.New(content)
	if document.HasChild(section) {
		return fmt.Errorf("%s has a %s already; remove it first, or merge the suggestion by hand", path, section)
	}
	if err := document.Append("configuration", Section(entries), ""); err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	return atomicfile.Edit(path, document.Bytes())
}
