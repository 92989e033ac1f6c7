// Package wire is the binary encoding of nugo's own caches. It exists because encoding/gob alone would take longer than a whole no-op.
package wire

import (
	"encoding/binary"
	"errors"
	"slices"
)

// ErrDamaged is a Reader's only error.
var ErrDamaged = errors.New("damaged cache entry")

// Writer appends values. The zero value is ready.
type Writer struct{ buffer []byte }

// Bytes returns all that was written.
func (w *Writer) Bytes() []byte { return w.buffer }

// Int appends a number in as few bytes as it needs.
func (w *Writer) Int(n int) { w.buffer = binary.AppendVarint(w.buffer, int64(n)) }

// Uint64 appends a hash or a time stamp.
func (w *Writer) Uint64(n uint64) { w.buffer = binary.LittleEndian.AppendUint64(w.buffer, n) }

// Bool appends a flag.
func (w *Writer) Bool(set bool) {
	if set {
		w.Int(1)
	} else {
		w.Int(0)
	}
}

// Text appends a string.
func (w *Writer) Text(s string) {
	// append grows a large slice by only a quarter at a time.
	if needed := len(s) + binary.MaxVarintLen64; needed > cap(w.buffer)-len(w.buffer) {
		w.buffer = slices.Grow(w.buffer, max(needed, len(w.buffer)))
	}
	w.Int(len(s))
	w.buffer = append(w.buffer, s...)
}

// Texts appends a list of strings.
func (w *Writer) Texts(list []string) {
	w.Int(len(list))
	for _, s := range list {
		w.Text(s)
	}
}

// Reader reads values back. After the first fault it returns zero values, so callers check Err once, at the end.
// The strings that it returns share the input's memory.
type Reader struct {
	rest    string
	damaged bool
}

// NewReader reads from data.
func NewReader(data string) *Reader { return &Reader{rest: data} }

// Err reports whether anything read so far was damaged.
func (r *Reader) Err() error {
	if r.damaged {
		return ErrDamaged
	}
	return nil
}

// Fail marks the input as damaged, for a value that decodes but makes no sense.
func (r *Reader) Fail() { r.rest, r.damaged = "", true }

// Int reads a number.
func (r *Reader) Int() int {
	var zigzag uint64
	for i := range min(len(r.rest), binary.MaxVarintLen64) {
		c := r.rest[i]
		zigzag |= uint64(c&0x7f) << (7 * i)
		if c < 0x80 {
			r.rest = r.rest[i+1:]
			return int(int64(zigzag>>1) ^ -int64(zigzag&1))
		}
	}
	r.Fail()
	return 0
}

// Count reads the length of a list. It never exceeds the bytes left, so it is safe to allocate.
func (r *Reader) Count() int {
	n := r.Int()
	if n < 0 || n > len(r.rest) {
		r.Fail()
		return 0
	}
	return n
}

// Uint64 reads a hash or a time stamp.
func (r *Reader) Uint64() uint64 {
	if len(r.rest) < 8 {
		r.Fail()
		return 0
	}
	n := binary.LittleEndian.Uint64([]byte(r.rest[:8]))
	r.rest = r.rest[8:]
	return n
}

// Bool reads a flag.
func (r *Reader) Bool() bool { return r.Int() != 0 }

// Text reads a string.
func (r *Reader) Text() string {
	n := r.Count()
	s := r.rest[:n]
	r.rest = r.rest[n:]
	return s
}

// Texts reads a list of strings; an empty one is nil.
func (r *Reader) Texts() []string {
	n := r.Count()
	if n == 0 {
		return nil
	}
	list := make([]string, n)
	for i := range list {
		list[i] = r.Text()
	}
	return list
}
