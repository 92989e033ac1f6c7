package store

import (
	"errors"
	"fmt"
	"html"
	"io/fs"
	"os"
	"path/filepath"

	"nugo/internal/jsonout"
	"nugo/internal/pkgid"
	"nugo/internal/version"
)

// Package is one version of a package in a store.
type Package struct {
	ID      pkgid.ID    `json:"id"`
	Version version.Key `json:"version"`
}

func (p Package) in(dir string) string {
	return filepath.Join(dir, string(p.ID.Key()), string(p.Version))
}

// catalogue lists all that a store will hold: what its artifact.xml names and is still there, then the packages of the files,
// then any that another tool left without listing them.
func catalogue(artifact string, files []*file) ([]Package, error) {
	dir := filepath.Dir(artifact)
	listed, err := readArtifact(artifact)
	if err != nil {
		return nil, err
	}
	all, seen := []Package{}, map[string]bool{}
	add := func(p Package) {
		if key := p.in(""); !seen[key] {
			all, seen[key] = append(all, p), true
		}
	}
	for _, p := range listed {
		if holdsFile(p.in(dir)) {
			add(p)
		}
	}
	for _, f := range files {
		add(f.owner)
	}
	folders, _ := fs.Glob(os.DirFS(dir), "*/*")
	for _, folder := range folders {
		v, ok := version.TryParse(filepath.Base(folder))
		if p := (Package{pkgid.New(filepath.Dir(folder)), v.Key()}); ok && !seen[p.in("")] && holdsFile(p.in(dir)) {
			add(p)
		}
	}
	return all, nil
}

func holdsFile(dir string) (found bool) {
	filepath.WalkDir(dir, func(path string, entry fs.DirEntry, err error) error {
		if found = err == nil && path != dir && !entry.IsDir(); found {
			return fs.SkipAll
		}
		return nil
	})
	return found
}

// readArtifact returns nothing if the file is absent.
func readArtifact(path string) ([]Package, error) {
	content, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	root, err := parseXML(content, "StoreArtifacts")
	if err != nil {
		return nil, fmt.Errorf("%s is damaged (%w); delete it, and it will be rebuilt from the store's folders", path, err)
	}
	var list []Package
	for _, element := range root.SelectElements("Package") {
		if v, ok := version.TryParse(element.SelectAttr("Version")); ok && element.SelectAttr("Id") != "" {
			list = append(list, Package{pkgid.New(element.SelectAttr("Id")), v.Key()})
		}
	}
	return list, nil
}

func renderArtifact(packages []Package) []byte {
	newline := jsonout.Newline()
	text := []byte("<StoreArtifacts>" + newline)
	for _, p := range packages {
		text = fmt.Appendf(text, `  <Package Id="%s" Version="%s" />%s`, html.EscapeString(p.ID.String()), p.Version, newline)
	}
	return append(text, "</StoreArtifacts>"+newline...)
}
