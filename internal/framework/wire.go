package framework

import "nugo/internal/wire"

// Encode appends the framework for Decode. Neither of its names would do, since each loses something.
func (f Framework) Encode(w *wire.Writer) {
	w.Int(int(f.family))
	for i := range f.version {
		w.Int(int(f.version[i]))
		w.Int(int(f.platformVersion[i]))
	}
	w.Text(f.variant)
	w.Text(f.custom)
}

// Decode reads what Encode wrote.
func Decode(r *wire.Reader) Framework {
	f := Framework{family: family(r.Int())}
	if int(f.family) >= len(families) {
		r.Fail()
		return Framework{}
	}
	for i := range f.version {
		f.version[i], f.platformVersion[i] = int32(r.Int()), int32(r.Int())
	}
	f.variant, f.custom = r.Text(), r.Text()
	return f
}
