package archive

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/klauspost/compress/zip"
)

const zipStart = "PK"

// reader is an open archive of any kind.
type reader struct {
	label
	name  string
	isZip bool
	// files are sorted by path.
	files []*file
	close func()
}

// file is one file of the unpacked folder: a single part, or the members of a zip to build.
type file struct {
	path  string
	parts []part
}

type part struct {
	member string
	entry  *zip.File
	// hashed says that the entry's name starts with its SHA-256.
	hashed bool
}

func damaged(cause error) error { return fmt.Errorf("the archive is damaged or cut off: %w", cause) }

// blaming tells the faults of an archive from those of the disk that it is copied to.
type blaming struct{ io.Reader }

func (b blaming) Read(buffer []byte) (int, error) {
	n, err := b.Reader.Read(buffer)
	if err != nil && err != io.EOF {
		err = damaged(err)
	}
	return n, err
}

// contentOf fails at the end unless the content has the stated size and CRC.
func contentOf(entry *zip.File) opener {
	return func() (io.ReadCloser, error) {
		content, err := entry.Open()
		if err != nil {
			return nil, damaged(err)
		}
		return struct {
			io.Reader
			io.Closer
		}{blaming{content}, content}, nil
	}
}

// size counts a zip to build by its members.
func (f *file) size() (size int64) {
	for _, p := range f.parts {
		size += int64(min(p.entry.UncompressedSize64, maxUnpackedSize+1))
	}
	return size
}

func (f *file) writeTo(ctx context.Context, out io.Writer) error {
	if f.parts[0].member == "" {
		return f.parts[0].writeTo(ctx, out)
	}
	w := zip.NewWriter(out)
	for _, p := range f.parts {
		entry, err := addEntry(w, p.member, zip.Deflate)
		if err == nil {
			err = p.writeTo(ctx, entry)
		}
		if err != nil {
			return err
		}
	}
	return w.Close()
}

func (p part) writeTo(ctx context.Context, out io.Writer) error {
	if p.hashed {
		return copyBlob(ctx, out, p.entry)
	}
	_, err := contentOf(p.entry).copyTo(ctx, out)
	return err
}

// open reads an archive's list of files and checks every path. The caller closes the reader.
func open(ctx context.Context, path string) (*reader, error) {
	handle, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	r := &reader{name: path, isZip: string(startOf(path, int64(len(zipStart)))) == zipStart, close: func() { handle.Close() }}
	if err := r.load(ctx, handle); err != nil {
		r.close()
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return r, nil
}

func (r *reader) load(ctx context.Context, handle *os.File) error {
	info, err := handle.Stat()
	if err != nil {
		return err
	}
	content, size := handle, info.Size()
	if !r.isZip {
		inner, discard, err := temporaryFile()
		if err != nil {
			return err
		}
		defer r.close()
		r.close, content = discard, inner
		if size, err = decompress(ctx, inner, handle); err != nil {
			return err
		}
	}
	directory, err := zip.NewReader(content, size)
	if directory == nil {
		return damaged(err)
	}
	if len(directory.File) > maxEntries {
		return pastLimit("entries", maxEntries)
	}
	if r.label, err = parseLabel(directory.Comment); err != nil {
		return err
	}
	if r.isZip {
		r.files, err = plainFiles(directory)
	} else {
		r.kind = LZMA
		r.files, err = readIndex(ctx, directory)
	}
	if err != nil {
		return err
	}
	return r.sortAndCheck()
}

func plainFiles(directory *zip.Reader) (files []*file, err error) {
	for _, entry := range directory.File {
		name := strings.TrimRight(entry.Name, `/\`)
		path, err := cleanPath(name)
		switch {
		case err != nil:
			return nil, err
		case name != entry.Name:
		case !entry.Mode().IsRegular():
			return nil, fmt.Errorf("%q is a link or a device, not a file", name)
		default:
			files = append(files, &file{path: path, parts: []part{{entry: entry}}})
		}
	}
	return files, nil
}

func (r *reader) sortAndCheck() error {
	slices.SortFunc(r.files, func(a, b *file) int { return strings.Compare(a.path, b.path) })
	var total int64
	for i, f := range r.files {
		if total += f.size(); total > maxUnpackedSize {
			return pastLimit("unpacked bytes", maxUnpackedSize)
		}
		if i > 0 && r.files[i-1].path == f.path {
			return damaged(errors.New("it has " + f.path + " twice"))
		}
	}
	return nil
}

// Listing is what an archive holds.
type Listing struct {
	// Kind is empty for a zip that another tool made.
	Kind Kind `json:"kind,omitempty"`
	// Packages are ID/VERSION.
	Packages []string `json:"packages"`
	Files    []Entry  `json:"files"`
}

// Entry is a file of an archive.
type Entry struct {
	Path string `json:"path"`
	Size int64  `json:"size"`
}

// List reads an archive's directory.
func List(ctx context.Context, path string) (Listing, error) {
	r, err := open(ctx, path)
	if err != nil {
		return Listing{}, err
	}
	defer r.close()
	listing := Listing{Kind: r.kind, Packages: []string{}, Files: []Entry{}}
	for _, f := range r.files {
		if folder, _ := splitPackage(f.path); folder != "" {
			listing.Packages = append(listing.Packages, folder)
		}
		listing.Files = append(listing.Files, Entry{f.path, f.size()})
	}
	listing.Packages = slices.Compact(listing.Packages)
	return listing, nil
}
