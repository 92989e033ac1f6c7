package lockfile

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"nugo/internal/pkgid"
	"nugo/internal/spec"
	"nugo/internal/textfile"
	"nugo/internal/version"
)

// DownloadsName is the name of the file, beside a project, that holds the hashes of its PackageDownload items.
const DownloadsName = "downloads.lock.json"

// LocateDownloads returns where a project's downloads.lock.json is or would be.
func LocateDownloads(project *spec.Project) string {
	return filepath.Join(project.Dir(), DownloadsName)
}

const downloadsFormat = 1

// Downloads is the content of downloads.lock.json. The zero value is an empty file.
type Downloads struct {
	packages []Package
}

type downloadsDocument struct {
	Version int `json:"version"`
	// Downloads has keys of the form ID/VERSION.
	Downloads map[string]downloadEntry `json:"downloads"`
}

type downloadEntry struct {
	ContentHash string `json:"contentHash"`
}

// ParseDownloads reads downloads.lock.json.
func ParseDownloads(data []byte) (*Downloads, error) {
	if len(data) > maxSize {
		return nil, errTooLarge
	}
	var document downloadsDocument
	err := json.Unmarshal(textfile.Decode(data), &document)
	if document.Version > downloadsFormat {
		return nil, fmt.Errorf("it has version %d, and this nugo knows only version %d", document.Version, downloadsFormat)
	}
	if err != nil {
		return nil, err
	}
	if document.Version != downloadsFormat {
		return nil, errors.New(`it has no "version"`)
	}
	file := new(Downloads)
	for _, key := range slices.Sorted(maps.Keys(document.Downloads)) {
		id, text, _ := strings.Cut(key, "/")
		v, valid := version.TryParse(text)
		p := Package{pkgid.New(id), v, document.Downloads[key].ContentHash}
		switch recorded := file.Hash(p.ID.Key(), v.Key()); {
		case id == "" || !valid:
			return nil, fmt.Errorf("%q is not of the form ID/VERSION", key)
		case p.ContentHash == "":
			return nil, fmt.Errorf("%s has no contentHash", key)
		case recorded == "":
			file.Add(p)
		case recorded != p.ContentHash:
			return nil, fmt.Errorf("%s is listed with two hashes", key)
		}
	}
	return file, nil
}

// Packages returns the entries. The caller must not change them.
func (d *Downloads) Packages() []Package { return d.packages }

// Hash returns the recorded hash of a package, or "".
func (d *Downloads) Hash(id pkgid.Key, v version.Key) string {
	if i := slices.IndexFunc(d.packages, func(p Package) bool { return p.ID.Key() == id && p.Version.Key() == v }); i >= 0 {
		return d.packages[i].ContentHash
	}
	return ""
}

// Add records a package that has no entry yet.
func (d *Downloads) Add(p Package) { d.packages = append(d.packages, p) }

// Forget drops every version of an id.
func (d *Downloads) Forget(id pkgid.ID) {
	d.packages = slices.DeleteFunc(d.packages, func(p Package) bool { return p.ID.Equal(id) })
}

// Bytes returns the file, which is the same on every system.
func (d *Downloads) Bytes() []byte {
	document := downloadsDocument{downloadsFormat, map[string]downloadEntry{}}
	for _, p := range d.packages {
		document.Downloads[p.ID.String()+"/"+p.Version.String()] = downloadEntry{p.ContentHash}
	}
	data, _ := json.MarshalIndent(document, "", "  ") // strings and numbers cannot fail
	return append(data, '\n')
}
