package feed

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/http"
	"os"
	"sync"

	"nugo/internal/feed/httpcache"
	"nugo/internal/feed/web"
	"nugo/internal/nupkg"
	"nugo/internal/nuspec"
	"nugo/internal/pkgid"
	"nugo/internal/version"
)

const (
	// maxNupkgBytes stops a download that never ends. The largest public packages have about 250 MB.
	maxNupkgBytes = 8 << 30
	copyBuffer    = 256 << 10
)

// Nupkg is an open package file. It belongs to the source or the HTTP cache, and must not be changed or moved.
type Nupkg struct {
	*httpcache.File
	// Archive and Manifest were read to check the package, and need not be read again.
	Archive  *nupkg.Archive
	Manifest *nuspec.Manifest
	// lent says that the file stays open for the next caller.
	lent bool
}

// Close ends the use of the file.
func (p *Nupkg) Close() error {
	if p.lent {
		return nil
	}
	return p.File.Close()
}

func inspect(file *httpcache.File) (*Nupkg, error) {
	archive, err := nupkg.Open(file, file.Size)
	if err != nil {
		return nil, err
	}
	manifest, err := archive.Manifest()
	if err != nil {
		return nil, err
	}
	return &Nupkg{File: file, Archive: archive, Manifest: manifest}, nil
}

func (p *Nupkg) expect(id pkgid.ID, v version.Version) error {
	if m := p.Manifest; !m.ID.Equal(id) || !m.Version.Equal(v) {
		//lint:ignore ST1005 NuGet's text
		return fmt.Errorf("Expected package %s %s, but got package %s %s", id, v, m.ID, m.Version)
	}
	return nil
}

func openPath(path string) (*Nupkg, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	var p *Nupkg
	info, err := file.Stat()
	if err == nil {
		p, err = inspect(&httpcache.File{File: file, Size: info.Size()})
	}
	if err != nil {
		file.Close()
	}
	return p, err
}

func openLocal(path string, id pkgid.ID, v version.Version) (*Nupkg, error) {
	p, err := openPath(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, ErrNotFound
	}
	if err == nil {
		if err = p.expect(id, v); err == nil {
			return p, nil
		}
		p.Close()
	}
	return nil, failure(err, "The nupkg at '%s' is not valid.", path)
}

// download takes a package from the HTTP cache, or streams it there. What is not that package is never kept.
func (s *server) download(ctx context.Context, url string, id pkgid.ID, v version.Version, progress Progress) (*Nupkg, error) {
	key := "nupkg_" + string(id.Key()) + "." + v.String()
	p := s.downloaded(key, id, v)
	if p != nil {
		return p, nil
	}
	var kept bool
	err := s.get(ctx, web.Request{URL: url, Consume: func(body io.Reader, length int64) error {
		draft, err := s.cache.Draft(key)
		if err != nil {
			return err
		}
		if err = receive(draft, body, length, progress); err == nil {
			p, err = accept(draft, url, id, v)
		}
		if err == nil {
			kept, err = s.cache.Keep(key, draft)
		}
		if err != nil {
			draft.Close()
		}
		return err
	}})
	switch {
	case hasStatus(err, http.StatusNotFound, http.StatusNoContent):
		return nil, ErrNotFound
	case err != nil:
		return nil, inDownload(failure(err, "Failed to download package '%s.%s' from '%s'.", id, v, web.Redact(url)))
	case !kept:
		s.hold(key, p)
	}
	return p, nil
}

// downloaded returns nil unless an earlier download is at hand and sound.
func (s *server) downloaded(key string, id pkgid.ID, v version.Version) *Nupkg {
	s.mutex.Lock()
	held := s.uncached[key]
	s.mutex.Unlock()
	if held != nil {
		return held
	}
	if file := s.cache.Open(key); file != nil {
		if p, err := inspect(file); err == nil && p.expect(id, v) == nil {
			return p
		}
		file.Close()
	}
	return nil
}

func (s *server) hold(key string, p *Nupkg) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.uncached != nil && s.uncached[key] == nil {
		s.uncached[key], p.lent = p, true
	}
}

func accept(file *httpcache.File, url string, id pkgid.ID, v version.Version) (*Nupkg, error) {
	p, err := inspect(file)
	if err == nil {
		err = p.expect(id, v)
	}
	if err != nil {
		return nil, web.Invalid(fmt.Sprintf("The nupkg at '%s' is not valid.", web.Redact(url)), err.Error())
	}
	return p, nil
}

var copyBuffers = sync.Pool{New: func() any { return new([copyBuffer]byte) }}

// receive fills its buffer before each write, since a connection yields small pieces.
func receive(file *httpcache.File, body io.Reader, length int64, progress Progress) error {
	buffer := copyBuffers.Get().(*[copyBuffer]byte)
	defer copyBuffers.Put(buffer)
	for {
		if progress != nil {
			progress(file.Size, length)
		}
		if max(length, file.Size) > maxNupkgBytes {
			return tooLarge("package", maxNupkgBytes)
		}
		n, err := io.ReadFull(body, buffer[:])
		if err == io.EOF {
			return nil
		} else if err != nil && err != io.ErrUnexpectedEOF { // a body that is cut off gives neither
			return err
		}
		if _, err := file.Write(buffer[:n]); err != nil {
			return err
		}
		file.Size += int64(n)
	}
}
