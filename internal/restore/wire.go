package restore

import (
	"time"

	"nugo/internal/diag"
	"nugo/internal/wire"
)

// Encode returns what a report of the depth Restore holds, for DecodeReport in another process of the same build.
func (r *Report) Encode() string {
	var w wire.Writer
	w.Text(r.HandOver)
	diag.Encode(&w, r.Diagnostics)
	w.Int(r.Evaluated)
	w.Int(len(r.Fallbacks))
	for _, fallback := range r.Fallbacks {
		w.Text(fallback.Path)
		w.Text(fallback.Reason)
	}
	w.Int(len(r.Projects))
	for _, p := range r.Projects {
		w.Text(p.Path)
		w.Int(int(p.Status))
		diag.Encode(&w, p.Diagnostics)
		w.Int(int(p.Duration.Milliseconds()))
	}
	return string(w.Bytes())
}

// DecodeReport reads what Encode wrote.
func DecodeReport(encoded string) (*Report, error) {
	r := wire.NewReader(encoded)
	report := &Report{HandOver: r.Text(), Diagnostics: diag.Decode(r), Evaluated: r.Int()}
	for range r.Count() {
		report.Fallbacks = append(report.Fallbacks, Fallback{r.Text(), r.Text()})
	}
	for range r.Count() {
		report.Projects = append(report.Projects, &Project{
			Path: r.Text(), Status: Status(r.Int()), Diagnostics: diag.Decode(r), Duration: time.Duration(r.Int()) * time.Millisecond,
		})
	}
	return report, r.Err()
}
