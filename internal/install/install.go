package install

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"nugo/internal/nupkg"
	"nugo/internal/nuspec"
	"nugo/internal/pkgid"
	"nugo/internal/version"
)

// Request describes a package to install.
type Request struct {
	ID      pkgid.ID
	Version version.Version
	// Source goes into the marker.
	Source string
	// Open gives the nupkg, at its start. It is not called if the package turns out to be installed.
	Open func() (io.ReadCloser, error)
	// Verify, if not nil, can refuse the package before anything is unpacked.
	Verify func(*nupkg.Archive) error
	// Replace installs the package even if it is there. Open must then give a file from outside its folder.
	Replace bool
}

// Install returns the package, installing it unless it is there already. A failed install leaves nothing.
func (f *Folder) Install(ctx context.Context, r Request) (p *Package, err error) {
	place, ok := f.Place(r.ID, r.Version)
	if !ok {
		return nil, fmt.Errorf("the package id %q is not fit to name a folder", r.ID)
	}
	if f.options.Fallback {
		return nil, fmt.Errorf("the fallback folder %s is never written", f.root)
	}
	if err := f.installs.acquire(ctx); err != nil {
		return nil, err
	}
	defer f.installs.release()
	err = f.Locked(ctx, place, func() error {
		if !r.Replace {
			if p, err = f.loadOrUpgrade(place); p != nil || err != nil {
				return err
			}
		}
		if p, err = f.fill(ctx, place, r); err != nil {
			place.Remove()
		}
		return err
	})
	return p, err
}

func (f *Folder) fill(ctx context.Context, place Place, r Request) (*Package, error) {
	if err := place.makeEmpty(); err != nil {
		return nil, err
	}
	// All is read from the copy, so that what is verified, hashed and unpacked is the same even if the source changes.
	file, err := os.OpenFile(place.NupkgPath(), os.O_RDWR|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return nil, err
	}
	manifest, hashes, err := f.receive(ctx, place, r, file)
	if err = errors.Join(err, file.Close()); err != nil {
		return nil, err
	}
	m := marker{ContentHash: hashes.Content, Source: r.Source}
	if err := place.commit(hashes.File, m); err != nil {
		return nil, err
	}
	return f.remember(f.newPackage(place, m, manifest)), nil
}

func (f *Folder) receive(ctx context.Context, place Place, r Request, file *os.File) (manifest *nuspec.Manifest, hashes nupkg.Hashes, err error) {
	archive, err := copyArchive(r, file)
	if err == nil && r.Verify != nil {
		err = r.Verify(archive)
	}
	if err == nil {
		manifest, err = ManifestOf(archive, r.ID, r.Version)
	}
	if err == nil {
		hashes, err = f.unpack(ctx, place, archive)
	}
	return manifest, hashes, err
}

func copyArchive(r Request, file *os.File) (*nupkg.Archive, error) {
	source, err := r.Open()
	if err != nil {
		return nil, err
	}
	defer source.Close()
	size, err := file.ReadFrom(source)
	if err != nil {
		return nil, err
	}
	return nupkg.Open(file, size)
}

// ManifestOf reads a package's nuspec, and checks that it is the package expected.
func ManifestOf(archive *nupkg.Archive, id pkgid.ID, v version.Version) (*nuspec.Manifest, error) {
	manifest, err := archive.Manifest()
	if err == nil && !(manifest.ID.Equal(id) && manifest.Version.Equal(v)) {
		return nil, fmt.Errorf("expected package %s %s, but got package %s %s", id, v, manifest.ID, manifest.Version)
	}
	return manifest, err
}

func (p Place) makeEmpty() error {
	err := os.Mkdir(p.Dir, 0o777)
	if errors.Is(err, fs.ErrExist) {
		if err = p.Remove(); err != nil {
			return err
		}
	} else if err == nil {
		return nil
	}
	// Whoever removes the id's last other version removes the id's folder too, perhaps just now.
	for range 10 {
		if err = os.MkdirAll(p.Dir, 0o777); !errors.Is(err, fs.ErrNotExist) {
			break
		}
	}
	return err
}

// The two files that vouch for a package are drafted beside its folder, where no list of its files can pick them up.
func (p Place) markerDraft() string { return p.Dir + "~metadata.nugo.tmp" }
func (p Place) hashDraft() string   { return p.Dir + "~sha512.nugo.tmp" }

func (p Place) commit(fileHash string, m marker) error {
	if err := writeDraft(p.markerDraft(), m.render()); err != nil {
		return err
	}
	if err := writeDraft(p.hashDraft(), []byte(fileHash)); err != nil {
		return err
	}
	if err := os.Rename(p.hashDraft(), p.HashPath()); err != nil {
		return err
	}
	return os.Rename(p.markerDraft(), p.MarkerPath())
}

func writeDraft(path string, content []byte) error {
	file, err := createFile(path, 0o666)
	if errors.Is(err, fs.ErrExist) && os.Remove(path) == nil {
		file, err = createFile(path, 0o666)
	}
	if err != nil {
		return err
	}
	_, err = file.Write(content)
	return errors.Join(err, file.finish(time.Time{}))
}

// Remove deletes a package, starting with the files that vouch for it. The caller holds its lock.
func (p Place) Remove() error {
	// A kill between the last two leaves a whole package, which gets a new marker.
	for _, path := range []string{p.markerDraft(), p.hashDraft(), p.MarkerPath(), p.HashPath()} {
		if err := os.Remove(path); err != nil && !isAbsent(err) {
			return err
		}
	}
	if err := os.RemoveAll(p.Dir); err != nil {
		return err
	}
	if parent, err := os.Lstat(filepath.Dir(p.Dir)); err == nil && parent.IsDir() {
		os.Remove(filepath.Dir(p.Dir)) // fails while there are other versions
	}
	return nil
}

// loadOrUpgrade gives a marker to a package that has only its .sha512 file: one from before NuGet 4.9,
// or one whose install was killed at the last step. The caller holds its lock.
func (f *Folder) loadOrUpgrade(place Place) (*Package, error) {
	if p, err := f.load(place); p != nil || err != nil {
		return p, err
	}
	if !exists(place.HashPath()) || exists(place.MarkerPath()) {
		return nil, nil
	}
	m, err := readMarker(place.markerDraft())
	if err != nil {
		if m.ContentHash, err = place.contentHash(); err != nil {
			return nil, nil // without a sound nupkg, it is installed again
		}
		if err := writeDraft(place.markerDraft(), m.render()); err != nil {
			os.Remove(place.markerDraft())
			return nil, err
		}
	}
	if err := os.Rename(place.markerDraft(), place.MarkerPath()); err != nil {
		return nil, err
	}
	return f.load(place)
}

func (p Place) contentHash() (string, error) {
	archive, file, err := p.OpenNupkg()
	if err != nil {
		return "", err
	}
	defer file.Close()
	hashes, err := archive.Hashes()
	return hashes.Content, err
}

// OpenNupkg opens the package's copy of itself. The caller closes the file.
func (p Place) OpenNupkg() (*nupkg.Archive, *os.File, error) {
	file, err := os.Open(p.NupkgPath())
	if err != nil {
		return nil, nil, err
	}
	var archive *nupkg.Archive
	info, err := file.Stat()
	if err == nil {
		archive, err = nupkg.Open(file, info.Size())
	}
	if err != nil {
		file.Close()
		return nil, nil, err
	}
	return archive, file, nil
}
