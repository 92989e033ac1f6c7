package feedserver

import (
	"archive/zip"
	"encoding/xml"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"nugo/internal/version"
)

// catalog knows the packages in a folder. It reads them with none of nugo's own readers, whose tests it serves.
type catalog struct {
	folder string
	static bool

	mutex  sync.Mutex
	byPath map[string]release
	byID   map[string][]release
}

type release struct {
	id, path string
	version  version.Version
}

func (c *catalog) scan() {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	byPath, byID := map[string]release{}, map[string][]release{}
	_ = filepath.WalkDir(c.folder, func(path string, _ fs.DirEntry, _ error) error {
		found, ok := c.byPath[path]
		if !ok && strings.HasSuffix(path, ".nupkg") {
			found, ok = identify(path)
		}
		if key := strings.ToLower(found.id); ok {
			byPath[path], byID[key] = found, append(byID[key], found)
		}
		return nil
	})
	for _, releases := range byID {
		slices.SortFunc(releases, func(a, b release) int { return version.Compare(a.version, b.version) })
	}
	c.byPath, c.byID = byPath, byID
}

// releases returns an id's versions in order.
func (c *catalog) releases(id string) []release {
	if !c.static {
		c.scan()
	}
	c.mutex.Lock()
	defer c.mutex.Unlock()
	return c.byID[strings.ToLower(id)]
}

func identify(path string) (release, bool) {
	archive, err := zip.OpenReader(path)
	if err != nil {
		return release{}, false
	}
	defer archive.Close()
	for _, entry := range archive.File {
		if strings.Contains(entry.Name, "/") || !strings.HasSuffix(entry.Name, ".nuspec") {
			continue
		}
		var nuspec struct {
			ID      string `xml:"metadata>id"`
			Version string `xml:"metadata>version"`
		}
		if text, err := entry.Open(); err == nil && xml.NewDecoder(text).Decode(&nuspec) == nil {
			v, ok := version.TryParse(nuspec.Version)
			return release{strings.TrimSpace(nuspec.ID), path, v}, ok
		}
	}
	return release{}, false
}
