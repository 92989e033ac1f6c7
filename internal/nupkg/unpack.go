package nupkg

import (
	"bufio"
	"bytes"
	"errors"
	"hash/crc32"
	"io"
	"io/fs"
	"sync"
	"time"

	"github.com/klauspost/compress/flate"
)

const (
	stored, deflated = 0, 8
	bufferSize       = 256 << 10
)

// unpacker holds the buffers for one entry at a time.
type unpacker struct {
	input    *bufio.Reader
	inflater io.Reader
	output   []byte
}

var unpackers sync.Pool

func takeUnpacker() *unpacker {
	if u, ok := unpackers.Get().(*unpacker); ok {
		return u
	}
	return &unpacker{input: bufio.NewReaderSize(nil, bufferSize/2), inflater: flate.NewReader(bytes.NewReader(nil)), output: make([]byte, bufferSize)}
}

// Unpack writes an entry's content. It fails if that does not have the stated size and checksum.
func (a *Archive) Unpack(w io.Writer, e *Entry) error {
	u := takeUnpacker()
	defer unpackers.Put(u)
	content, err := u.open(a, e)
	if err != nil {
		return err
	}
	var sum uint32
	for left := e.Size; left > 0; {
		chunk := u.output[:min(left, bufferSize)]
		if _, err := io.ReadFull(content, chunk); err != nil {
			if _, failed := errors.AsType[*fs.PathError](err); failed {
				return err
			}
			return damaged("the entry %q cannot be unpacked: %v", e.Name, err)
		}
		if _, err := w.Write(chunk); err != nil {
			return err
		}
		sum, left = crc32.Update(sum, crc32.IEEETable, chunk), left-int64(len(chunk))
	}
	if sum != e.Checksum() {
		return damaged("the entry %q does not match its checksum", e.Name)
	}
	return nil
}

func (u *unpacker) open(a *Archive, e *Entry) (io.Reader, error) {
	var header [localSize]byte
	if err := a.readInto(header[:], e.offset); err != nil {
		return nil, err
	}
	if string(header[:4]) != localMark {
		return nil, damaged("the entry %q is not where the directory says", e.Name)
	}
	start := e.offset + localSize + int64(le.Uint16(header[26:])) + int64(le.Uint16(header[28:]))
	packed := io.NewSectionReader(a.File, start, e.packSize)
	switch method := le.Uint16(e.record[10:]); {
	case le.Uint16(e.record[8:])&1 != 0:
		return nil, damaged("the entry %q is encrypted", e.Name)
	case method == stored:
		return packed, nil
	case method == deflated:
		u.input.Reset(packed)
		return u.inflater, u.inflater.(flate.Resetter).Reset(u.input, nil)
	default:
		return nil, damaged("the entry %q uses compression method %d", e.Name, method)
	}
}

// Checksum returns the CRC-32 that the directory states.
func (e *Entry) Checksum() uint32 { return le.Uint32(e.record[16:]) }

// Time returns the time that NuGet gives the unpacked file: the zip's clock reading, taken as UTC.
// It is zero if that reading, taken as local time, is after now.
func (e *Entry) Time(now time.Time) time.Time {
	clock, date := int(le.Uint16(e.record[12:])), int(le.Uint16(e.record[14:]))
	year, month, day := 1980+date>>9, time.Month(date>>5&15), date&31
	hour, minute, second := clock>>11, clock>>5&63, clock&31*2
	t := time.Date(year, month, day, hour, minute, second, 0, time.UTC)
	if t.Month() != month || t.Day() != day || minute > 59 || second > 59 {
		return time.Date(1980, 1, 1, 0, 0, 0, 0, time.UTC)
	}
	// The first test spares most runs from loading the time zone.
	if now.Sub(t) < 24*time.Hour && time.Date(year, month, day, hour, minute, second, 0, now.Location()).After(now) {
		return time.Time{}
	}
	return t
}
