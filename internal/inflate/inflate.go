// Package inflate unpacks DEFLATE streams (RFC 1951).
//
// Unpacking is most of a cold restore. The libraries take their input a byte at a time, because they must not read
// past the end of the stream. A zip entry has a known extent, so this decoder takes eight bytes at once.
package inflate

import (
	"errors"
	"io"
)

const (
	// window is how far back a match can reach.
	window = 32 << 10
	// Positions in the buffers are masked with these sizes, which spares the bounds checks.
	inputSize, outputSize = 64 << 10, 256 << 10
	// One step of decoding looks at most inputMargin bytes ahead, and writes at most outputMargin, with what a wide copy spills.
	inputMargin, outputMargin = 32, 512
)

// ErrCorrupt and ErrShort are the faults of a stream. Other errors come from the reader or the writer.
var (
	ErrCorrupt = errors.New("the compressed data is corrupt")
	ErrShort   = errors.New("the compressed data ends early")
)

// Decoder holds the buffers for one stream at a time. The zero value is ready.
type Decoder struct {
	stream
	literals, distances table
	hasFixedCodes       bool
	input               [inputSize + inputMargin]byte
	output              [outputSize + outputMargin]byte
}

// stream is the state that each call of Copy starts afresh.
type stream struct {
	reader io.Reader
	writer io.Writer
	// bits holds count bits of input, the next one lowest.
	bits  uint64
	count uint
	// input[next:end] has yet to enter bits. Zeros follow it once the reader is drained.
	next, end uint
	drained   bool
	// output[written:made] has yet to be written, and wanted counts from written.
	written, made uint
	wanted        int64
}

// Copy writes the first size bytes that r unpacks to, and ignores whatever follows. It may read r to its end.
func (d *Decoder) Copy(w io.Writer, r io.Reader, size int64) error {
	d.stream = stream{reader: r, writer: w, wanted: size}
	for last := false; !d.isSatisfied(); {
		if last {
			return ErrShort
		}
		var err error
		if last, err = d.block(); d.isPastEnd() {
			return ErrShort
		} else if err != nil {
			return err
		}
	}
	return d.flush()
}

func (d *Decoder) isSatisfied() bool { return int64(d.made-d.written) >= d.wanted }

// isPastEnd reports whether any of the zeros that follow the input were taken for data.
func (d *Decoder) isPastEnd() bool { return d.next*8 > d.end*8+d.count }

// inputLimit is the last value of next at which a step may start.
func (d *Decoder) inputLimit() uint {
	if d.drained {
		return d.end + 8
	}
	return d.end - inputMargin
}

// fill makes sure that a step may start.
func (d *Decoder) fill() error {
	if d.drained {
		if d.isPastEnd() {
			return ErrShort
		}
		return nil
	}
	if d.next+2*inputMargin <= d.end {
		return nil
	}
	// The bytes that are in bits stay in the buffer, since a stored block gives them back.
	start := d.next - d.count/8
	kept := copy(d.input[:], d.input[start:d.end])
	n, err := io.ReadFull(d.reader, d.input[kept:inputSize-inputMargin])
	d.next, d.end = d.next-start, uint(kept+n)
	if err == io.EOF || err == io.ErrUnexpectedEOF {
		d.drained, err = true, nil
		clear(d.input[d.end:][:2*inputMargin])
	}
	return err
}

// take returns the next bits, at most 32 of them.
func (d *Decoder) take(n uint) (uint, error) {
	if err := d.load(); err != nil {
		return 0, err
	}
	value := uint(d.bits & (1<<n - 1))
	d.bits, d.count = d.bits>>n, d.count-n
	return value, nil
}

// load brings count to at least 56.
func (d *Decoder) load() error {
	err := d.fill()
	if err == nil {
		d.bits, d.count, d.next = d.refill(d.bits, d.count, d.next)
	}
	return err
}

// outputLimit is the first value of made at which no step may start.
func (d *Decoder) outputLimit() uint {
	return uint(min(int64(d.written)+min(d.wanted, outputSize), outputSize-outputMargin))
}

// makeRoom writes out a full buffer, and keeps what a match can still reach.
func (d *Decoder) makeRoom() error {
	if d.made < d.outputLimit() {
		return nil
	}
	err := d.flush()
	copy(d.output[:], d.output[d.made-window:d.made])
	d.written, d.made = window, window
	return err
}

func (d *Decoder) flush() error {
	n := min(int64(d.made-d.written), d.wanted)
	if n <= 0 {
		return nil
	}
	_, err := d.writer.Write(d.output[d.written:][:n])
	d.written, d.wanted = d.made, d.wanted-n
	return err
}
