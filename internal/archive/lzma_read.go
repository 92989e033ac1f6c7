package archive

import (
	"bufio"
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/klauspost/compress/zip"
	"github.com/ulikunitz/xz/lzma"
)

const (
	lzmaHeaderSize = 13
	// lzmaProperties is the number of valid first bytes.
	lzmaProperties = 9 * 5 * 5
)

var errNoArchive = errors.New("it is neither a zip nor an lzma archive")

// decompress writes the inner zip, and returns its size.
func decompress(ctx context.Context, out io.Writer, in io.Reader) (int64, error) {
	buffered := bufio.NewReaderSize(in, 1<<20)
	// The coded data always starts with a zero, which is all the magic number that the format has.
	header, err := buffered.Peek(lzmaHeaderSize + 1)
	if err != nil || header[0] >= lzmaProperties || header[lzmaHeaderSize] != 0 {
		return 0, errNoArchive
	}
	dictionary, stated := int64(binary.LittleEndian.Uint32(header[1:])), int64(binary.LittleEndian.Uint64(header[5:]))
	if dictionary > maxDictionary {
		return 0, pastLimit("bytes of dictionary", maxDictionary)
	}
	if stated < -1 || stated > maxUnpackedSize {
		return 0, pastLimit("unpacked bytes", maxUnpackedSize)
	}
	decoder, err := lzma.ReaderConfig{DictCap: int(max(dictionary, lzma.MinDictCap))}.NewReader(buffered)
	if err != nil {
		return 0, damaged(err)
	}
	size, err := io.Copy(out, io.LimitReader(cancellable{ctx, blaming{decoder}}, maxUnpackedSize+1))
	switch {
	case err != nil:
		return 0, err
	case size > maxUnpackedSize:
		return 0, pastLimit("unpacked bytes", maxUnpackedSize)
	case stated >= 0 && size != stated:
		return 0, damaged(io.ErrUnexpectedEOF)
	}
	return size, nil
}

// readIndex turns the inner zip into the files that it stands for.
func readIndex(ctx context.Context, inner *zip.Reader) (files []*file, err error) {
	blobs := make(map[string]*zip.File, len(inner.File))
	for _, entry := range inner.File {
		blobs[entry.Name] = entry
	}
	index := blobs[indexName]
	if index == nil {
		return nil, damaged(errors.New("it has no " + indexName))
	}
	if index.UncompressedSize64 > maxIndexSize {
		return nil, pastLimit("bytes of index", maxIndexSize)
	}
	var text strings.Builder
	if _, err := contentOf(index).copyTo(ctx, &text); err != nil {
		return nil, err
	}
	lines, err := parseIndex(text.String())
	if err != nil {
		return nil, err
	}
	zips := map[string]*file{}
	for _, line := range lines {
		blob := blobs[line.blob]
		if blob == nil {
			return nil, damaged(fmt.Errorf("it lacks the content of %s", line.path))
		}
		key := strings.ToLower(line.path)
		switch {
		case line.member == "":
			files = append(files, &file{path: line.path, parts: []part{{entry: blob, hashed: true}}})
		case zips[key] == nil:
			zips[key] = &file{path: line.path}
			files = append(files, zips[key])
			fallthrough
		default:
			zips[key].parts = append(zips[key].parts, part{member: line.member, entry: blob, hashed: true})
		}
	}
	return files, nil
}

// copyBlob checks the content against the hash with which the blob's name starts.
func copyBlob(ctx context.Context, out io.Writer, blob *zip.File) error {
	hash := sha256.New()
	_, err := contentOf(blob).copyTo(ctx, io.MultiWriter(out, hash))
	if !strings.HasPrefix(strings.ToLower(blob.Name), hex.EncodeToString(hash.Sum(nil))) {
		return cmp.Or(err, damaged(errors.New("its content does not have the SHA-256 hash that the index gives")))
	}
	return err
}
