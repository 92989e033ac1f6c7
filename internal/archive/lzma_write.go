package archive

import (
	"bufio"
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"path"
	"slices"
	"strings"

	"github.com/klauspost/compress/zip"
	"github.com/ulikunitz/xz/lzma"
)

// dictionarySize keeps the encoder, which needs about six times as much, well inside 512 MB.
const dictionarySize = 32 << 20

// blob is one distinct content, and the first place where it was seen.
type blob struct {
	name string
	size int64
	open opener
}

// blobSet stores each content once.
type blobSet struct {
	byHash map[[sha256.Size]byte]*blob
	index  strings.Builder
}

func (set *blobSet) add(ctx context.Context, line indexLine, open opener) error {
	hash := sha256.New()
	size, err := open.copyTo(ctx, hash)
	if err != nil {
		return fmt.Errorf("cannot read %s: %w", line.path, err)
	}
	sum := [sha256.Size]byte(hash.Sum(nil))
	if set.byHash[sum] == nil {
		set.byHash[sum] = &blob{fmt.Sprintf("%x/%s", sum, path.Base(cmp.Or(line.member, line.path))), size, open}
	}
	line.blob = set.byHash[sum].name
	set.index.WriteString(line.String() + "\n")
	return nil
}

// addMembers takes a nupkg apart, so that it shares blobs with its unpacked files. It reports false for one that must stay whole.
func (set *blobSet) addMembers(ctx context.Context, s source) (bool, error) {
	archive, err := zip.OpenReader(s.onDisk)
	if err != nil {
		return false, nil
	}
	defer archive.Close()
	if len(archive.File) == 0 || slices.ContainsFunc(archive.File, func(f *zip.File) bool { return f.Name == "" || !isIndexable(f.Name) }) {
		return false, nil
	}
	for i, member := range archive.File {
		if strings.HasSuffix(member.Name, "/") {
			continue
		}
		// The first call hashes it now. Only a member that was never unpacked is opened again.
		first := member
		err := set.add(ctx, indexLine{path: s.path, member: member.Name}, func() (io.ReadCloser, error) {
			if now := first; now != nil {
				first = nil
				return now.Open()
			}
			return reopenMember(s.onDisk, i)
		})
		if err != nil {
			return true, err
		}
	}
	return true, nil
}

func reopenMember(file string, index int) (io.ReadCloser, error) {
	archive, err := zip.OpenReader(file)
	if err != nil {
		return nil, err
	}
	var content io.Reader
	if err = fmt.Errorf("%s has changed meanwhile", file); index < len(archive.File) {
		content, err = archive.File[index].Open()
	}
	if err != nil {
		return nil, errors.Join(err, archive.Close())
	}
	return struct {
		io.Reader
		io.Closer
	}{content, archive}, nil
}

func collectBlobs(ctx context.Context, sources []source) (*blobSet, error) {
	set := &blobSet{byHash: map[[sha256.Size]byte]*blob{}}
	// Unpacked files go first, since they are cheaper to read again.
	for _, nupkgs := range []bool{false, true} {
		for _, s := range sources {
			if s.isNupkg() != nupkgs {
				continue
			}
			if !isIndexable(s.path) {
				return nil, fmt.Errorf("the index of an lzma archive cannot hold the name %q; use the kind %s", s.path, CIServer)
			}
			var apart bool
			var err error
			if nupkgs {
				apart, err = set.addMembers(ctx, s)
			}
			if !apart {
				err = set.add(ctx, indexLine{path: s.path}, s.open)
			}
			if err != nil {
				return nil, err
			}
		}
	}
	return set, nil
}

// sorted puts like next to like, which is what lets the versions of one assembly compress against each other.
func (set *blobSet) sorted() []*blob {
	return slices.SortedFunc(maps.Values(set.byHash), func(a, b *blob) int {
		left, right := strings.ToLower(path.Base(a.name)), strings.ToLower(path.Base(b.name))
		return cmp.Or(cmp.Compare(path.Ext(left), path.Ext(right)), cmp.Compare(left, right), cmp.Compare(a.size, b.size), cmp.Compare(a.name, b.name))
	})
}

func (set *blobSet) writeZip(ctx context.Context, out io.Writer, l label) error {
	buffered := bufio.NewWriterSize(out, 1<<20)
	w := zip.NewWriter(buffered)
	index := &blob{name: indexName, open: func() (io.ReadCloser, error) { return io.NopCloser(strings.NewReader(set.index.String())), nil }}
	for _, b := range append([]*blob{index}, set.sorted()...) {
		entry, err := addEntry(w, b.name, zip.Store)
		if err == nil {
			_, err = b.open.copyTo(ctx, entry)
		}
		if err != nil {
			return err
		}
	}
	return errors.Join(w.SetComment(l.String()), w.Close(), buffered.Flush())
}

// writeLZMA goes through a temporary file, since the header states the inner zip's size.
func writeLZMA(ctx context.Context, out io.Writer, sources []source, l label) error {
	set, err := collectBlobs(ctx, sources)
	if err != nil {
		return err
	}
	inner, discard, err := temporaryFile()
	if err != nil {
		return err
	}
	defer discard()
	if err := set.writeZip(ctx, inner, l); err != nil {
		return err
	}
	size, err := inner.Seek(0, io.SeekCurrent)
	if err != nil {
		return err
	}
	// These are the usual parameters, which xz reads too. The historical ones are beyond it.
	w, err := lzma.WriterConfig{Properties: &lzma.Properties{LC: 3, PB: 2}, DictCap: dictionarySize, SizeInHeader: true, Size: size}.NewWriter(out)
	if err != nil {
		return err
	}
	if _, err = io.Copy(w, cancellable{ctx, io.NewSectionReader(inner, 0, size)}); err != nil {
		return err
	}
	return w.Close()
}

// temporaryFile has no name where the system allows, so that not even a kill leaves it behind.
func temporaryFile() (file *os.File, discard func(), err error) {
	if file, err = os.CreateTemp("", "nugo-archive-"); err != nil {
		return nil, nil, err
	}
	unlinked := os.Remove(file.Name()) == nil
	return file, func() {
		if file.Close(); !unlinked {
			os.Remove(file.Name())
		}
	}, nil
}
