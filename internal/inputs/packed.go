package inputs

import (
	"iter"
	"strings"
	"unsafe"

	"nugo/internal/wire"
)

// Pack encodes facts for Unpack. Each subject leaves out what it shares with the one before.
// A no-op's time goes largely to touching fresh memory, so the result is small and is checked where it lies.
func Pack(facts []*Fact) string {
	var w wire.Writer
	w.Int(len(facts))
	last := ""
	for _, f := range facts {
		shared := 0
		for shared < min(len(last), len(f.subject)) && last[shared] == f.subject[shared] {
			shared++
		}
		w.Int(int(f.kind))
		w.Int(shared)
		w.Text(f.subject[shared:])
		if last = f.subject; f.kind.isPlain() {
			w.Int(int(f.value))
		} else {
			w.Uint64(f.value)
			w.Uint64(uint64(f.stamp))
		}
	}
	return string(w.Bytes())
}

// Unpack yields the facts of Pack. Each is overwritten by the next, so keep only a Copy. Damage shows in r.Err.
func Unpack(r *wire.Reader) iter.Seq[*Fact] {
	return func(yield func(*Fact) bool) {
		var f Fact
		subject := make([]byte, 0, 256)
		for range r.Count() {
			kind, shared := r.Int(), r.Int()
			if kind < 0 || kind >= int(questionKinds) || shared < 0 || shared > len(subject) {
				r.Fail()
				return
			}
			subject = append(subject[:shared], r.Text()...)
			f = Fact{kind: question(kind), subject: unsafe.String(unsafe.SliceData(subject), len(subject))}
			if f.kind.isPlain() {
				f.value = uint64(r.Int())
			} else {
				f.value, f.stamp = r.Uint64(), stamp(r.Uint64())
			}
			if r.Err() != nil || !yield(&f) {
				return
			}
		}
	}
}

// Copy returns a fact that shares no memory with f.
func (f *Fact) Copy() *Fact {
	copied := *f
	copied.subject = strings.Clone(f.subject)
	return &copied
}
