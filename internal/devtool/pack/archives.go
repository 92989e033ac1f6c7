package pack

import (
	"archive/tar"
	"bytes"
	"io/fs"
	"time"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zip"
)

// The writers here fill memory from well-formed names, so none of their calls can fail.

func fixedTime() time.Time { return time.Date(2020, 1, 1, 0, 0, 0, 0, time.UTC) }

func (f file) mode() fs.FileMode {
	if f.executable {
		return 0o755
	}
	return 0o644
}

func zipFile(files []file) []byte {
	var buffer bytes.Buffer
	archive := zip.NewWriter(&buffer)
	for _, f := range files {
		header := &zip.FileHeader{Name: f.name, Method: zip.Deflate, Modified: fixedTime()}
		header.SetMode(f.mode())
		entry, _ := archive.CreateHeader(header)
		entry.Write(f.content)
	}
	archive.Close()
	return buffer.Bytes()
}

func tarball(files []file) []byte {
	var buffer bytes.Buffer
	compressor := gzip.NewWriter(&buffer)
	archive := tar.NewWriter(compressor)
	for _, f := range files {
		archive.WriteHeader(&tar.Header{Name: f.name, Mode: int64(f.mode()), Size: int64(len(f.content)), ModTime: fixedTime()})
		archive.Write(f.content)
	}
	archive.Close()
	compressor.Close()
	return buffer.Bytes()
}
