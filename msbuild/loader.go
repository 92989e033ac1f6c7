package msbuild

import (
	"cmp"
	"context"
	"errors"

	"github.com/hashicorp/go-hclog"

	"nugo/internal/config"
	"nugo/internal/diag"
	"nugo/internal/environ"
	"nugo/internal/inputs"
	"nugo/internal/ordinal"
	"nugo/internal/sdk"
	"nugo/msbuild/internal/escape"
	"nugo/msbuild/internal/external"
	"nugo/msbuild/internal/model"
	"nugo/msbuild/internal/run"
	"nugo/msbuild/internal/sdkresolve"
	"nugo/msbuild/internal/specbuild"
	"nugo/msbuild/internal/tasks"
)

// codeNotNative is the error for which NUGO_EVALUATOR=native fails.
const codeNotNative diag.Code = "NUGO1001"

// sessionID stands in for the random MSBuildRestoreSessionId, which exists only to defeat MSBuild's caches.
const sessionID = "6e75676f-0000-4000-8000-000000000000"

// loader is one call of Load.
type loader struct {
	Request
	// msbuildEnv is the environment that MSBuild would have.
	msbuildEnv *environ.Env
	// globals are the user's properties and those that MSBuild adds for a restore.
	globals model.Pairs
	engine  *run.Engine
	sdks    *sdkresolve.Resolver
	specs   specbuild.Builder
}

// handOver is the error that ends evaluation because only dotnet restore can do the job.
type handOver string

func (h handOver) Error() string { return string(h) }

func newLoader(request Request) *loader {
	l := &loader{Request: request, msbuildEnv: request.SDK.MSBuildEnv(request.Env)}
	if l.Logger == nil {
		l.Logger = hclog.NewNullLogger()
	}
	if l.Configs == nil {
		l.Configs = config.NewLoader(l.Env)
	}
	l.sdks = sdkresolve.New(sdkresolve.Options{SDK: l.SDK, Env: l.msbuildEnv, Configs: l.Configs, Install: l.InstallSDK})
	if !l.Hosted {
		// The dotnet command passes this unless the user does.
		l.globals = model.Pairs{{Name: "NuGetInteractive", Value: "false"}}
	}
	for _, property := range request.Properties {
		l.globals = l.globals.With(model.Pair(property))
	}
	l.globals = l.globals.With(model.Pair{Name: "MSBuildRestoreSessionId", Value: sessionID}, model.Pair{Name: "MSBuildIsRestoring", Value: "True"})
	return l
}

func (l *loader) load(ctx context.Context) (*Result, error) {
	result, err := l.chooseRoute(ctx)
	var reason handOver
	if errors.As(err, &reason) {
		return &Result{HandOver: string(reason)}, nil
	}
	return result, err
}

func (l *loader) chooseRoute(ctx context.Context) (*Result, error) {
	for _, name := range [...]string{"NUGET_ENABLE_LEGACY_DGSPEC_HASH_FUNCTION", "NUGET_ENABLE_EXPERIMENTAL_MACROS"} {
		if ordinal.EqualFold(l.Env.Get(name), "true") {
			return nil, handOver(name + " is set")
		}
	}
	if l.Evaluator == External {
		return l.wholeInMSBuild(ctx, "NUGO_EVALUATOR is msbuild")
	}
	result, err := l.natively(ctx)
	var unsupported *model.Unsupported
	if !errors.As(err, &unsupported) {
		return result, err
	}
	if refusal, refused := l.refuseFallback(l.Target, unsupported, l.sdks.Uses(l.Target)); refused {
		return &Result{
			Diagnostics: []diag.Diagnostic{refusal}, Fallback: unsupported.Error(), Inputs: inputs.Set{Volatile: unsupported.Error()}, failed: true,
		}, nil
	}
	return l.wholeInMSBuild(ctx, unsupported.Error())
}

func (l *loader) natively(ctx context.Context) (*Result, error) {
	tracker := l.Disk.Track()
	toolset, err := l.SDK.Toolset(l.msbuildEnv, tracker)
	if err != nil {
		return nil, model.Unsupportedf("%v", err)
	}
	e := &entry{loader: l, tracker: tracker, walk: newWalk(l, tracker), result: new(Result)}
	l.engine = run.New(run.Options{
		Cache: &cmp.Or(l.Cache, new(Cache)).files,
		Env:   l.msbuildEnv, SDKDir: l.SDK.Dir, DotnetRoot: l.SDK.Root,
		Reserved: escaped(toolset.Reserved), Defaults: escaped(toolset.Defaults), Toolset: escaped(toolset.Overrides),
		SDKs:  l.sdks,
		Tasks: withRestoreTask{tasks.New(l.Configs), e},
	})
	defer l.engine.CompileAhead(ctx, l.Disk.Track(), l.Expected)()
	return e.restore(ctx)
}

func escaped(properties []sdk.Property) []model.Pair {
	pairs := make([]model.Pair, len(properties))
	for i, property := range properties {
		pairs[i] = model.Pair{Name: property.Name, Value: escape.Encode(property.Value)}
	}
	return pairs
}

func (l *loader) externalOptions() external.Options {
	globals := l.globals.Without("MSBuildRestoreSessionId").Without("MSBuildIsRestoring")
	return external.Options{SDK: l.SDK, Env: l.msbuildEnv, Globals: globals, Logger: l.Logger}
}

// setSpec fills in what a project's restore graph entries say.
func (l *loader) setSpec(p *Project, entries []model.Item) {
	built := l.specs.Build(p.Path, entries)
	p.Spec, p.requested, p.handOver = built.Spec, built.Requested, built.HandOver
}

func (l *loader) announce(p *Project) {
	if l.Evaluated != nil {
		l.Evaluated(p)
	}
}

func nothingToRestore(target string) diag.Diagnostic {
	d := diag.Warningf("", "Unable to find a project to restore!")
	d.Project = target
	return d
}
