package msbuild

import (
	"nugo/internal/diag"
	"nugo/internal/spec"
	"nugo/internal/wire"
)

// EncodeResult appends a result for DecodeResult, apart from its Inputs and those of its projects.
func EncodeResult(w *wire.Writer, result *Result) {
	w.Texts(result.Entries)
	for _, option := range result.Options.byProperty() {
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
		for _, flag := range p.flags() {
			w.Bool(*flag)
		}
		w.Bool(p.Spec != nil)
		if p.Spec != nil {
			specs.Encode(p.Spec)
		}
	}
}

// DecodeResult reads what EncodeResult wrote. Damage shows in r.Err.
func DecodeResult(r *wire.Reader) *Result {
	result := &Result{Entries: r.Texts()}
	for _, option := range result.Options.byProperty() {
		*option.value = r.Bool()
	}
	result.Diagnostics = diag.Decode(r)
	specs := spec.NewDecoder(r)
	for range r.Count() {
		p := &Project{Path: r.Text(), References: r.Texts(), Diagnostics: diag.Decode(r), Fallback: r.Text()}
		for _, flag := range p.flags() {
			*flag = r.Bool()
		}
		if r.Bool() {
			p.Spec = specs.Decode()
		}
		result.Projects = append(result.Projects, p)
	}
	return result
}

func (p *Project) flags() []*bool { return []*bool{&p.StrictSourceMapping, &p.LockDownloads} }

type option struct {
	property string
	value    *bool
}

// byProperty pairs each option with the property that sets it.
func (o *Options) byProperty() []option {
	return []option{
		{"RestoreDisableParallel", &o.DisableParallel}, {"RestoreNoCache", &o.NoCache}, {"RestoreNoHttpCache", &o.NoHTTPCache},
		{"RestoreIgnoreFailedSources", &o.IgnoreFailedSources}, {"RestoreRecursive", &o.Recursive}, {"RestoreForce", &o.Force},
		{"RestoreForceEvaluate", &o.ForceEvaluate}, {"HideWarningsAndErrors", &o.HideWarningsAndErrors}, {"NuGetInteractive", &o.Interactive},
	}
}
