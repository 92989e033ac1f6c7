package msbuild

import (
	"nugo/internal/diag"
	"nugo/internal/pkgid"
	"nugo/internal/spec"
	"nugo/internal/wire"
	"nugo/msbuild/internal/sdkresolve"
)

// EncodeResult appends a result for DecodeResult, apart from its Inputs and those of its projects.
func EncodeResult(w *wire.Writer, result *Result) {
	w.Texts(result.Entries)
	w.Text(result.Fallback)
	w.Bool(result.failed)
	for _, option := range result.Options.all() {
		w.Bool(*option.value)
	}
	diag.Encode(w, result.Diagnostics)
	w.Int(len(result.Projects))
	specs := spec.NewEncoder(w)
	for _, p := range result.Projects {
		w.Text(p.Path)
		w.Texts(p.References)
		diag.Encode(w, p.Diagnostics)
		w.Text(p.Fallback)
		w.Text(p.variant)
		w.Text(p.handOver)
		for _, flag := range p.flags() {
			w.Bool(*flag)
		}
		w.Int(len(p.sdks))
		for _, use := range p.sdks {
			w.Text(string(use.Name))
			w.Text(use.Version)
		}
		w.Bool(p.Spec != nil)
		if p.Spec != nil {
			specs.Encode(p.Spec)
		}
	}
}

// DecodeResult reads what EncodeResult wrote. Damage shows in r.Err.
func DecodeResult(r *wire.Reader) *Result {
	result := &Result{Entries: r.Texts(), Fallback: r.Text(), failed: r.Bool()}
	for _, option := range result.Options.all() {
		*option.value = r.Bool()
	}
	result.Diagnostics = diag.Decode(r)
	specs := spec.NewDecoder(r)
	for range r.Count() {
		p := &Project{Path: r.Text(), References: r.Texts(), Diagnostics: diag.Decode(r), Fallback: r.Text(), variant: r.Text(), handOver: r.Text()}
		for _, flag := range p.flags() {
			*flag = r.Bool()
		}
		for range r.Count() {
			p.sdks = append(p.sdks, sdkresolve.Use{Name: pkgid.Key(r.Text()), Version: r.Text()})
		}
		if r.Bool() {
			p.Spec = specs.Decode()
		}
		result.Projects = append(result.Projects, p)
	}
	return result
}

func (p *Project) flags() []*bool {
	return []*bool{&p.StrictSourceMapping, &p.LockDownloads, &p.supported, &p.requested, &p.failed, &p.failedEarly, &p.hooksRequest}
}
