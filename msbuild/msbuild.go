// Package msbuild turns a solution or a project into the specs that a restore works from.
//
// It interprets the installed SDK's own props and targets. A project that needs something which nugo cannot interpret
// goes to real MSBuild instead, and both routes end in the same restore items.
package msbuild

import (
	"context"
	"slices"

	"github.com/hashicorp/go-hclog"

	"nugo/internal/config"
	"nugo/internal/diag"
	"nugo/internal/environ"
	"nugo/internal/inputs"
	"nugo/internal/pkgid"
	"nugo/internal/sdk"
	"nugo/internal/spec"
	"nugo/internal/version"
	"nugo/msbuild/internal/eval"
	"nugo/msbuild/internal/external"
	"nugo/msbuild/internal/sdkresolve"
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
	// Configs, if set, shares the reading of NuGet.Config files with the rest of the run.
	Configs *config.Loader
	// InstallSDK, if set, puts a project SDK that comes as a package in the packages folder of a configuration.
	// It is called from any goroutine. If it fails, real MSBuild has the next try, unless Offline is set.
	InstallSDK func(context.Context, *config.Config, pkgid.ID, version.Version) error
	Offline    bool
	// Cache, if set, keeps the SDK's compiled files for a later Load.
	Cache *Cache

	// Reuse, if set, returns an earlier run's result for a project whose inputs are unchanged, or nil.
	// The earlier run had the same request and environment. It is called from any goroutine.
	Reuse func(path string) *Project
	// Expected, if set, are imports that evaluation will probably need. They are compiled ahead on a spare core.
	// None may be in a package: Disk would remember it as missing if it has yet to be installed.
	Expected []string
	// Evaluated, if set, is called from any goroutine as each project's result is known, reused ones included.
	Evaluated func(*Project)
}

// Cache serves one Load at a time, until its result is finished. The zero value is empty.
type Cache struct{ files eval.Cache }

// Result is an evaluated target.
type Result struct {
	// Projects are the target's own, in the solution's order, and then those that they reference.
	Projects []*Project
	// Entries are the paths of the target's own projects.
	Entries []string
	Options Options
	// Diagnostics are those of the target itself; each project has its own.
	Diagnostics []diag.Diagnostic
	// Inputs are those of the target itself.
	Inputs inputs.Set
	// HandOver says why only dotnet restore can do the job. If it is set, nothing else is.
	HandOver string
	// Fallback names the file, line and construct that sent the whole target to real MSBuild.
	Fallback string

	failed  bool
	waiting *external.Target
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

	// variant is how the target changed the user's global properties, such as the solution's Configuration for this project.
	variant string
	// hooksRequest says that a target of the user's comes with requestTarget, which nugo runs even where MSBuild would not.
	hooksRequest bool
	// supported says that the project imports NuGet's targets, and requested that it asks to be restored.
	supported, requested bool
	// failed says that a target failed, and failedEarly that the references are not known either.
	failed, failedEarly bool
	handOver            string
	// sdks are the project SDKs that it takes from packages.
	sdks []sdkresolve.Use
}

// Load evaluates a target. Faults in the user's files are diagnostics of the result, not errors.
// Whoever gets a result must call its Finish.
func Load(ctx context.Context, request Request) (*Result, error) {
	return newLoader(request).load(ctx)
}

// Failed reports whether a target failed, so that nothing is to be restored. Otherwise there may still be errors:
// MSBuild reports a project SDK that it cannot find and goes on, and dotnet restore fails only at the end.
func (r *Result) Failed() bool { return r.failed }

// Graph joins the projects' specs. Its roots are the projects to restore; there may be none.
func (r *Result) Graph() *spec.Graph {
	specs := make([]*spec.Project, len(r.Projects))
	for i, p := range r.Projects {
		specs[i] = p.Spec
	}
	graph := spec.NewGraph(specs)
	isRequested := make(map[*spec.Project]bool, len(r.Projects))
	for _, p := range r.Projects {
		isRequested[graph.Find(p.Path)] = p.requested && (r.Options.Recursive || slices.Contains(r.Entries, p.Path))
	}
	// In a recursive restore, one project that asks for it is enough for all.
	requested := slices.DeleteFunc(slices.Clone(graph.Roots), func(p *spec.Project) bool { return !isRequested[p] })
	if !r.Options.Recursive || len(requested) == 0 {
		graph.Roots = requested
	}
	return graph
}

// Outcome is how the restore of a result went. The numbers count projects, and Restored includes UpToDate.
type Outcome struct {
	Success                     bool
	Restored, UpToDate, Audited int
}

// Finish lets real MSBuild, if it is waiting, run the user's hooks that follow Restore. It returns what they log.
func (r *Result) Finish(outcome Outcome) []diag.Diagnostic {
	switch {
	case r.waiting == nil:
		return nil
	case !outcome.Success:
		return r.waiting.Finish(nil)
	}
	return r.waiting.Finish(&external.Counts{Restored: outcome.Restored, UpToDate: outcome.UpToDate, Audited: outcome.Audited})
}
