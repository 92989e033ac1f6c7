// Package nupkg reads package files: their entries, their manifest, their hashes, and what of them gets installed.
//
// It reads the zip's directory itself, because the content hash of a signed package depends on where each record lies,
// and because NuGet takes names and times as .NET's zip reader gives them.
package nupkg

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"strings"

	"nugo/internal/diag"
	"nugo/internal/nuspec"
	"nugo/internal/ordinal"
)

// Limits on a package. The largest real ones hold some 50,000 entries, or unpack to a few gigabytes.
const (
	maxEntries       = 250_000
	maxDirectorySize = 64 << 20
	maxUnpackedSize  = 16 << 30
	// Beyond freeSize, a package may unpack to at most maxRatio times its own size.
	freeSize = 256 << 20
	maxRatio = 200
)

// The records of a zip file: their marks, and the sizes of their fixed parts.
const (
	localMark, localSize         = "PK\x03\x04", 30
	recordMark, recordSize       = "PK\x01\x02", 46
	endMark, endSize             = "PK\x05\x06", 22
	locator64Mark, locator64Size = "PK\x06\x07", 20
	end64Mark, end64Size         = "PK\x06\x06", 56
)

var le = binary.LittleEndian

// Archive is an open package. It is safe for concurrent use.
type Archive struct {
	File io.ReaderAt
	Size int64

	entries []Entry
	// directory holds the entries' records, and starts at directoryAt in the file.
	directory   []byte
	directoryAt int64
}

// Entry is a file or folder in a package.
type Entry struct {
	// Name is the name in the zip, with its percent escapes undone.
	Name string
	// Size is the unpacked size.
	Size int64

	record           []byte
	offset, packSize int64
}

func (e *Entry) rawName() []byte { return e.record[recordSize:][:le.Uint16(e.record[28:])] }

func damaged(format string, args ...any) error {
	return fmt.Errorf("the file is not a valid package: "+format, args...)
}

// Open reads a package's directory and checks it against the limits.
func Open(file io.ReaderAt, size int64) (*Archive, error) {
	a := &Archive{File: file, Size: size}
	count, err := a.readDirectory()
	if err != nil {
		return nil, err
	}
	if err := a.readEntries(count); err != nil {
		return nil, err
	}
	return a, a.checkSizes()
}

func (a *Archive) read(offset, length int64) ([]byte, error) {
	if offset < 0 || length < 0 || offset > a.Size-length {
		return nil, damaged("it is cut short")
	}
	data := make([]byte, length)
	return data, a.readInto(data, offset)
}

func (a *Archive) readInto(data []byte, offset int64) error {
	n, err := a.File.ReadAt(data, offset)
	switch {
	case n == len(data):
		return nil
	case err == io.EOF:
		return damaged("it is cut short")
	}
	return err
}

// findEnd returns the end record and its place. Only a long comment puts it far from the end of the file.
func (a *Archive) findEnd() (end []byte, at int64, err error) {
	for _, reach := range []int64{256, endSize + math.MaxUint16} {
		start := max(a.Size-reach, 0)
		tail, err := a.read(start, a.Size-start)
		if err != nil {
			return nil, 0, err
		}
		if i := bytes.LastIndex(tail[:max(len(tail)-endSize+len(endMark), 0)], []byte(endMark)); i >= 0 {
			return tail[i:], start + int64(i), nil
		}
	}
	return nil, 0, a.describeNonZip()
}

func (a *Archive) describeNonZip() error {
	head, _ := a.read(0, min(a.Size, 64))
	switch {
	case a.Size == 0:
		return damaged("it is empty")
	case bytes.HasPrefix(head, []byte(localMark)):
		return damaged("it is cut short")
	case bytes.HasPrefix(bytes.TrimLeft(head, "\xEF\xBB\xBF \t\r\n"), []byte("<")):
		return damaged("it is an HTML or XML page")
	}
	return damaged("it is not a zip file")
}

func (a *Archive) readDirectory() (count int, err error) {
	end, endAt, err := a.findEnd()
	if err != nil {
		return 0, err
	}
	entries, start := uint64(le.Uint16(end[10:])), uint64(le.Uint32(end[16:]))
	if entries == math.MaxUint16 || start == math.MaxUint32 {
		if end64 := a.readEnd64(endAt); end64 != nil {
			entries, start = le.Uint64(end64[32:]), le.Uint64(end64[48:])
		}
	}
	switch {
	case start > uint64(endAt):
		return 0, damaged("its directory lies outside the file")
	case entries > maxEntries:
		return 0, fmt.Errorf("the package has more entries than the limit of %d", maxEntries)
	case uint64(endAt)-start > maxDirectorySize:
		return 0, fmt.Errorf("the package's directory is larger than the limit of %d MiB", maxDirectorySize>>20)
	}
	a.directoryAt = int64(start)
	a.directory, err = a.read(a.directoryAt, endAt-a.directoryAt)
	return int(entries), err
}

func (a *Archive) readEnd64(endAt int64) []byte {
	locator, err := a.read(endAt-locator64Size, locator64Size)
	if err != nil || !bytes.HasPrefix(locator, []byte(locator64Mark)) {
		return nil
	}
	end, err := a.read(int64(le.Uint64(locator[8:])), end64Size)
	if err != nil || !bytes.HasPrefix(end, []byte(end64Mark)) {
		return nil
	}
	return end
}

func (a *Archive) readEntries(count int) error {
	a.entries = make([]Entry, 0, min(count, len(a.directory)/recordSize))
	rest := a.directory
	for len(a.entries) <= count && len(rest) >= recordSize && string(rest[:4]) == recordMark {
		size := recordSize + int(le.Uint16(rest[28:])) + int(le.Uint16(rest[30:])) + int(le.Uint16(rest[32:]))
		if size > len(rest) {
			break
		}
		a.entries = append(a.entries, newEntry(rest[:size]))
		rest = rest[size:]
	}
	if len(a.entries) != count {
		return damaged("its directory does not have the %d entries that it announces", count)
	}
	a.directory = a.directory[:len(a.directory)-len(rest)]
	return nil
}

func newEntry(record []byte) Entry {
	e := Entry{record: record, packSize: int64(le.Uint32(record[20:])), Size: int64(le.Uint32(record[24:])), offset: int64(le.Uint32(record[42:]))}
	e.Name = unescape(strings.ToValidUTF8(string(e.rawName()), "\uFFFD"))
	wide := zip64Field(record[recordSize+len(e.rawName()):][:le.Uint16(record[30:])])
	for _, field := range [...]*int64{&e.Size, &e.packSize, &e.offset} {
		if *field == math.MaxUint32 && len(wide) >= 8 {
			*field, wide = int64(le.Uint64(wide)), wide[8:]
		}
	}
	return e
}

// zip64Field returns the extra field that holds the numbers too large for their places.
func zip64Field(extra []byte) []byte {
	for len(extra) >= 4 {
		field := extra[4:min(4+int(le.Uint16(extra[2:])), len(extra))]
		if le.Uint16(extra) == 1 {
			return field
		}
		extra = extra[4+len(field):]
	}
	return nil
}

// checkSizes can trust the directory, since no entry is unpacked beyond its stated size.
func (a *Archive) checkSizes() error {
	var total int64
	for i := range a.entries {
		e := &a.entries[i]
		if e.Size < 0 || e.offset < 0 || e.packSize < 0 || e.offset > a.Size-e.packSize {
			return damaged("the entry %q lies outside the file", e.Name)
		}
		if total += min(e.Size, maxUnpackedSize+1); total > maxUnpackedSize {
			return fmt.Errorf("the package unpacks to more than the limit of %d GiB", maxUnpackedSize>>30)
		}
	}
	if total > freeSize && total/maxRatio > a.Size {
		return fmt.Errorf("the package unpacks to %d MiB, more than the limit of %d times its own size", total>>20, maxRatio)
	}
	return nil
}

func isRoot(name string) bool { return !strings.ContainsAny(name, `/\`) }

func isManifest(name string) bool { return isRoot(name) && ordinal.HasSuffixFold(name, ".nuspec") }

func (a *Archive) manifestEntry() (found *Entry, err error) {
	for i := range a.entries {
		if isManifest(a.entries[i].Name) {
			if found != nil {
				return nil, errors.New("the package has more than one nuspec file")
			}
			found = &a.entries[i]
		}
	}
	if found == nil {
		return nil, diag.Errorf("NU5037", "The package is missing the required nuspec file.")
	}
	return found, nil
}

// Manifest reads the package's nuspec.
func (a *Archive) Manifest() (*nuspec.Manifest, error) {
	e, err := a.manifestEntry()
	if err != nil {
		return nil, err
	}
	if e.Size > nuspec.MaxSize {
		return nil, nuspec.ErrTooLarge
	}
	var text bytes.Buffer
	if err := a.Unpack(&text, e); err != nil {
		return nil, err
	}
	return nuspec.Parse(text.Bytes())
}
