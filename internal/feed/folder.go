package feed

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"

	"github.com/hashicorp/go-hclog"

	"nugo/internal/diag"
	"nugo/internal/feed/web"
	"nugo/internal/fsys"
	"nugo/internal/netpath"
	"nugo/internal/ordinal"
	"nugo/internal/pkgid"
	"nugo/internal/version"
)

const extension = ".nupkg"

// openFolder tells the layouts apart as NuGet does: the first package that it comes across decides.
func openFolder(location string, log hclog.Logger) (protocol, error) {
	root := netpath.Local(location)
	if netpath.IsURI(root) && !netpath.IsRooted(root) {
		return nil, failure(errors.New(web.Redact(location)), "Failed to verify the root directory of local source '%s'.", web.Redact(location))
	}
	tree := &treeFolder{root: root, log: log}
	top, err := readFolder(root)
	if errors.Is(err, fs.ErrPermission) {
		return nil, failure(err, "Failed to verify the root directory of local source '%s'.", location)
	} else if err != nil {
		return nil, failure(nil, "The local source '%s' doesn't exist.", root)
	}
	if len(top.nupkgs) > 0 {
		return newFlatFolder(root, top), nil
	}
	for _, name := range top.folders {
		inner, _ := readFolder(filepath.Join(root, name))
		if len(inner.nupkgs) > 0 {
			return newFlatFolder(root, top), nil
		}
		if tree.holdsPackage(pkgid.New(name), inner.folders) {
			break
		}
	}
	return tree, nil
}

// contents are the names in a folder, in the file system's order, which is the one that NuGet sees.
type contents struct{ nupkgs, folders []string }

func readFolder(dir string) (found contents, err error) {
	folder, err := os.Open(dir)
	if err != nil {
		return found, err
	}
	defer folder.Close()
	entries, err := folder.ReadDir(-1)
	for _, entry := range entries {
		name, isDir := entry.Name(), entry.IsDir()
		if entry.Type()&fs.ModeSymlink != 0 {
			isDir = fsys.IsFolder(filepath.Join(dir, name))
		}
		if isDir {
			found.folders = append(found.folders, name)
		} else if strings.HasSuffix(name, extension) || runtime.GOOS != "linux" && ordinal.HasSuffixFold(name, extension) {
			found.nupkgs = append(found.nupkgs, name)
		}
	}
	return found, err
}

// flatFolder has files named ID.VERSION.nupkg, in its root or one level below.
type flatFolder struct {
	root string
	// candidates holds each file under every id that its name could start with. Only its nuspec can tell.
	candidates map[pkgid.Key][]string
}

func newFlatFolder(root string, top contents) *flatFolder {
	f := &flatFolder{root: root, candidates: map[pkgid.Key][]string{}}
	f.add(root, top.nupkgs)
	for _, name := range top.folders {
		dir := filepath.Join(root, name)
		inner, _ := readFolder(dir) // NuGet passes over a folder that it cannot read
		f.add(dir, inner.nupkgs)
	}
	return f
}

func (f *flatFolder) add(dir string, names []string) {
	for _, name := range names {
		stem := name[:len(name)-len(extension)]
		if ordinal.HasSuffixFold(stem, ".symbols") {
			continue
		}
		for i := range len(stem) {
			if stem[i] != '.' {
				continue
			}
			if _, ok := version.TryParse(stem[i+1:]); ok {
				key := pkgid.New(stem[:i]).Key()
				f.candidates[key] = append(f.candidates[key], filepath.Join(dir, name))
			}
		}
	}
}

func (f *flatFolder) list(_ context.Context, id pkgid.ID, _ cacheUse) (list listing, err error) {
	for _, path := range f.candidates[id.Key()] {
		p, err := openPath(path)
		if d, ok := errors.AsType[diag.Diagnostic](err); ok && d.Code == "NU5037" {
			return listing{}, &Error{Code: d.Code, Message: d.Message + " ", Hint: "The package is " + path + "."}
		} else if err != nil {
			return listing{}, failure(err, "An error occurred while retrieving package metadata for '%s' from source '%s'.", filepath.Base(path), f.root)
		}
		p.Close()
		if p.Manifest.ID.Equal(id) {
			list.add(p.Manifest.Version, path)
		}
	}
	return list, nil
}

func (*flatFolder) locate(pkgid.ID, version.Version) string { return "" }

// treeFolder is laid out like a packages folder: id/version/id.version.nupkg, all in lower case.
type treeFolder struct {
	root string
	log  hclog.Logger
}

func (t *treeFolder) list(_ context.Context, id pkgid.ID, _ cacheUse) (list listing, err error) {
	if !filepath.IsLocal(string(id.Key())) {
		return list, nil
	}
	dir := filepath.Join(t.root, string(id.Key()))
	inner, err := readFolder(dir)
	if errors.Is(err, fs.ErrPermission) {
		return list, failure(err, "An error occurred while retrieving package metadata for '%s' from source '%s'.", id, t.root)
	}
	for _, name := range inner.folders {
		v, ok := version.TryParse(name)
		if !ok {
			t.log.Warn(fmt.Sprintf("The folder '%s' contains an invalid version.", filepath.Join(dir, name)))
			continue
		}
		// Either file marks a package as whole.
		if path := t.path(id, v); fsys.IsFile(path+".sha512") || fsys.IsFile(filepath.Join(filepath.Dir(path), ".nupkg.metadata")) {
			list.add(v, path)
		}
	}
	return list, nil
}

func (*treeFolder) locate(pkgid.ID, version.Version) string { return "" }

func (t *treeFolder) path(id pkgid.ID, v version.Version) string {
	return filepath.Join(t.root, filepath.FromSlash(layoutPath(id, v)))
}

func (t *treeFolder) holdsPackage(id pkgid.ID, versionFolders []string) bool {
	for _, name := range versionFolders {
		if v, ok := version.TryParse(name); ok {
			path := t.path(id, v)
			if fsys.IsFile(path) && fsys.IsFile(path+".sha512") && fsys.IsFile(filepath.Join(filepath.Dir(path), string(id.Key())+".nuspec")) {
				return true
			}
		}
	}
	return false
}

// layoutPath is a package's place in a tree, on disk or on a server.
func layoutPath(id pkgid.ID, v version.Version) string {
	name, number := string(id.Key()), string(v.Key())
	return name + "/" + number + "/" + name + "." + number + extension
}
