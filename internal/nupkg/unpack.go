package nupkg

import (
	"errors"
	"hash/crc32"
	"io"
	"sync"
	"time"

	"nugo/internal/inflate"
)

const (
	stored, deflated = 0, 8
	bufferSize       = 256 << 10
)

var (
	decoders = sync.Pool{New: func() any { return new(inflate.Decoder) }}
	buffers  = sync.Pool{New: func() any { return new([bufferSize]byte) }}
)

// Unpack writes an entry's content. It fails if that does not have the stated size and checksum.
func (a *Archive) Unpack(w io.Writer, e *Entry) error {
	start, err := a.contentOffset(e)
	if err != nil {
		return err
	}
	sum := crc32.NewIEEE()
	switch method := le.Uint16(e.record[10:]); {
	case le.Uint16(e.record[8:])&1 != 0:
		return damaged("the entry %q is encrypted", e.Name)
	case method == stored && e.packSize < e.Size:
		return damaged("the entry %q is shorter than the directory says", e.Name)
	case method == stored:
		err = a.copyRange(io.MultiWriter(w, sum), start, start+e.Size)
	case method == deflated:
		decoder := decoders.Get().(*inflate.Decoder)
		defer decoders.Put(decoder)
		err = decoder.Copy(io.MultiWriter(w, sum), io.NewSectionReader(a.File, start, e.packSize), e.Size)
	default:
		return damaged("the entry %q uses compression method %d", e.Name, method)
	}
	switch {
	case errors.Is(err, inflate.ErrCorrupt) || errors.Is(err, inflate.ErrShort):
		return damaged("the entry %q cannot be unpacked: %v", e.Name, err)
	case err == nil && sum.Sum32() != e.Checksum():
		return damaged("the entry %q does not match its checksum", e.Name)
	}
	return err
}

func (a *Archive) contentOffset(e *Entry) (int64, error) {
	var header [localSize]byte
	if err := a.readInto(header[:], e.offset); err != nil {
		return 0, err
	}
	if string(header[:4]) != localMark {
		return 0, damaged("the entry %q is not where the directory says", e.Name)
	}
	return e.offset + localSize + int64(le.Uint16(header[26:])) + int64(le.Uint16(header[28:])), nil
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
