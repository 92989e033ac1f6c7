package diag

import (
	"slices"

	"nugo/internal/pkgid"
	"nugo/internal/wire"
)

// Encode appends a list for Decode.
func Encode(w *wire.Writer, list []Diagnostic) {
	w.Int(len(list))
	for _, d := range list {
		w.Int(int(d.Level))
		w.Int(d.Line)
		w.Int(d.Column)
		for _, text := range [...]string{string(d.Code), d.Message, d.File, d.Project, d.Library.String(), d.Hint} {
			w.Text(text)
		}
		w.Texts(d.TargetGraphs)
	}
}

// Decode reads what Encode wrote.
func Decode(r *wire.Reader) []Diagnostic {
	count := r.Count()
	list := slices.Grow([]Diagnostic(nil), count)
	for range count {
		list = append(list, Diagnostic{
			Level: Level(r.Int()), Line: r.Int(), Column: r.Int(),
			Code: Code(r.Text()), Message: r.Text(), File: r.Text(), Project: r.Text(), Library: pkgid.New(r.Text()), Hint: r.Text(),
			TargetGraphs: r.Texts(),
		})
	}
	return list
}
