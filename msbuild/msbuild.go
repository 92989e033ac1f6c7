// Package msbuild turns a solution or a project into the specs that a restore works from.
//
// It interprets the installed SDK's own props and targets. A project that needs something which nugo cannot interpret
// goes to real MSBuild instead, and both routes end in the same restore items.
package msbuild

import (
	"context"
	"errors"
	"slices"

	"github.com/hashicorp/go-hclog"

	"nugo/internal/diag"
	"nugo/internal/environ"
	"nugo/internal/inputs"
	"nugo/internal/sdk"
	"nugo/internal/spec"
)

// Evaluator chooses between the two routes.
type Evaluator uint8

// The values of NUGO_EVALUATOR.
const (
	// Auto evaluates natively, and gives the rest to MSBuild.
	Auto Evaluator = iota
	// Native fails where Auto would fall back.
	Native
	// External gives everything to MSBuild.
	External
)

// Property is a global property. Its value is escaped, as on MSBuild's command line.
type Property struct{ Name, Value string }

// Request names what to evaluate.
type Request struct {
	// Target is the absolute path of a project, or of a .sln, .slnx or .slnf file.
	Target string
	// Properties are the user's global properties. Of two with one name the later wins.
	Properties []Property
	Evaluator  Evaluator
	// Hosted says that MSBuild started nugo from the target's own Restore, and so runs the hooks around that itself.
	Hosted bool

	SDK    *sdk.SDK
	Env    *environ.Env
	Disk   *inputs.Disk
	Logger hclog.Logger

	// Reuse, if set, returns an earlier run's result for a project whose inputs are unchanged, or nil.
	// The earlier run had the same request and environment. It is called from any goroutine.
	Reuse func(path string) *Project
	// Evaluated, if set, is called from any goroutine as each project's result is known, reused ones included.
	Evaluated func(*Project)
}

// Result is an evaluated target.
type Result struct {
	// Projects are the target's own, in the solution's order, and then those that they reference.
	Projects []*Project
	// Entries are the paths of the target's own projects.
	Entries []string
	Options Options
	// Diagnostics are those of the target itself; each project has its own. After an error in either, nothing is to be restored.
	Diagnostics []diag.Diagnostic
	// Inputs are those of the target itself.
	Inputs inputs.Set
	// HandOver says why only dotnet restore can do the job. If it is set, nothing else is.
	HandOver string
}

// Options are the parameters that NuGet's restore task would get.
type Options struct {
	DisableParallel       bool
	NoCache               bool
	NoHTTPCache           bool
	IgnoreFailedSources   bool
	Recursive             bool
	Force                 bool
	ForceEvaluate         bool
	HideWarningsAndErrors bool
	Interactive           bool
}

// Project is an evaluated project. It depends on no other project.
type Project struct {
	Path string
	// Spec is nil for a project that does not support restore, or that failed.
	Spec *spec.Project
	// References are the paths of the projects that it references directly.
	References  []string
	Diagnostics []diag.Diagnostic
	Inputs      inputs.Set
	// Fallback names the file, line and construct that sent the project to real MSBuild.
	Fallback string
	// StrictSourceMapping and LockDownloads are the properties NugoStrictSourceMapping and NugoLockDownloads.
	StrictSourceMapping, LockDownloads bool
}

// Load evaluates a target. Faults in the user's files are diagnostics of the result, not errors.
func Load(ctx context.Context, request Request) (*Result, error) {
	return nil, errors.ErrUnsupported
}

// Failed reports whether evaluation logged an error, after which dotnet restore restores nothing.
func (r *Result) Failed() bool {
	return diag.HasErrors(r.Diagnostics) || slices.ContainsFunc(r.Projects, func(p *Project) bool { return diag.HasErrors(p.Diagnostics) })
}

// Graph joins the projects' specs. Its roots are the projects to restore; there may be none.
func (r *Result) Graph() *spec.Graph {
	specs := make([]*spec.Project, len(r.Projects))
	for i, p := range r.Projects {
		specs[i] = p.Spec
	}
	graph := spec.NewGraph(specs)
	isEntry := make(map[*spec.Project]bool, len(r.Entries))
	for _, path := range r.Entries {
		isEntry[graph.Find(path)] = true
	}
	// References are restored only along with a restorable project of the target's own.
	entries := slices.DeleteFunc(slices.Clone(graph.Roots), func(p *spec.Project) bool { return !isEntry[p] })
	if !r.Options.Recursive || len(entries) == 0 {
		graph.Roots = entries
	}
	return graph
}
