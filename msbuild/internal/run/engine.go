// Package run is the face of the MSBuild interpreter: it evaluates projects and runs their targets.
//
// Every error other than ErrFailed and the context's is a *model.Unsupported.
package run

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"sync"

	"nugo/internal/diag"
	"nugo/internal/environ"
	"nugo/internal/inputs"
	"nugo/msbuild/internal/escape"
	"nugo/msbuild/internal/eval"
	"nugo/msbuild/internal/expr"
	"nugo/msbuild/internal/functions"
	"nugo/msbuild/internal/model"
)

// ErrFailed means that a target failed as it would in MSBuild. The session's diagnostics say why.
var ErrFailed = errors.New("the build failed")

// Options are what all evaluations of one run share.
type Options struct {
	// Env is MSBuild's environment, with the variables that the dotnet command adds. Its Dir is $(MSBuildStartupDirectory).
	Env *environ.Env
	// SDKDir is the folder of MSBuild.dll. Files under DotnetRoot are the SDK's own; all others are the user's.
	SDKDir, DotnetRoot string
	// Reserved are the read-only properties that do not depend on the project, such as MSBuildVersion and MSBuildBinPath.
	// Defaults, such as MSBuildExtensionsPath, give way to the environment; Toolset properties override it.
	Reserved, Defaults, Toolset []model.Pair
	SDKs                        model.SDKResolver
	Tasks                       model.Tasks
	// Cache may be nil.
	Cache *eval.Cache
}

// Engine holds the parsed and compiled files of one run. It is safe for concurrent use.
type Engine struct {
	evaluator eval.Evaluator
	tasks     model.Tasks

	lastTaskResult    *expr.Symbol
	succeeded, failed *expr.Value
}

// New makes an engine.
func New(options Options) *Engine {
	startup := []model.Pair{{Name: "MSBuildStartupDirectory", Value: options.Env.Dir()}}
	cache := cmp.Or(options.Cache, new(eval.Cache))
	symbols := cache.Begin(options.DotnetRoot)
	symbols.Start(options.Env, options.Defaults, slices.Concat(startup, options.Reserved, options.Toolset))
	return &Engine{
		evaluator: eval.Evaluator{
			Cache: cache, Symbols: symbols, Library: functions.NewLibrary(options.SDKDir), Env: options.Env, SDKs: options.SDKs, DotnetRoot: options.DotnetRoot,
		},
		tasks: options.Tasks, lastTaskResult: symbols.Properties.Intern("MSBuildLastTaskResult"), succeeded: expr.NewValue("true"), failed: expr.NewValue("false"),
	}
}

// CompileAhead loads files in the background until stop is called. A fault in one shows if a project imports it.
func (e *Engine) CompileAhead(ctx context.Context, files *inputs.Tracker, paths []string) (stop func()) {
	ctx, cancel := context.WithCancel(ctx)
	var running sync.WaitGroup
	running.Go(func() {
		for i := 0; i < len(paths) && ctx.Err() == nil; i++ {
			e.evaluator.Load(files, paths[i])
		}
	})
	return func() {
		cancel()
		running.Wait()
	}
}

// Session is the work for one project file: its outer and inner builds, and whatever else they call.
// Projects are memoised within it by path and global properties, and each target runs once per project.
// It belongs to one goroutine at a time; run many sessions at once.
type Session struct {
	engine      *Engine
	tracker     *inputs.Tracker
	projects    []*Project
	diagnostics []diag.Diagnostic
	interceptor Interceptor
	// aborted is the interceptor's own error.
	aborted error
	// mentionsGraph is set once any of the projects does.
	mentionsGraph bool
	// depth counts the targets that are running or waiting for others.
	depth int
}

// Session starts a session whose every look at the disk goes to tracker.
func (e *Engine) Session(tracker *inputs.Tracker) *Session {
	return &Session{engine: e, tracker: tracker}
}

// Diagnostics returns what was logged so far, in order, with MSBuildWarningsAsErrors and the like applied.
func (s *Session) Diagnostics() []diag.Diagnostic {
	var list []diag.Diagnostic
	for _, d := range s.diagnostics {
		// MSBuild gives this warning when it parses a condition, not each time that it tests one.
		if d.Code != "MSB4130" || !slices.ContainsFunc(list, func(other diag.Diagnostic) bool { return other.Message == d.Message }) {
			list = append(list, d)
		}
	}
	return list
}

// Project evaluates a file under global properties (escaped), as a restore does: missing imports are ignored.
func (s *Session) Project(ctx context.Context, path string, globals model.Pairs) (*Project, error) {
	return s.project(ctx, path, globals, func() (*eval.File, error) { return s.engine.evaluator.Load(s.tracker, path) })
}

// Virtual is Project for XML that is not on disk, such as a solution's metaproject.
func (s *Session) Virtual(ctx context.Context, path, xml string, globals model.Pairs) (*Project, error) {
	return s.project(ctx, path, globals, func() (*eval.File, error) { return s.engine.evaluator.Compile(path, []byte(xml)) })
}

func (s *Session) project(ctx context.Context, path string, globals model.Pairs, load func() (*eval.File, error)) (*Project, error) {
	const maxProjects = 10000
	for _, p := range s.projects {
		if p.path() == path && sameGlobals(p.globals, globals) {
			return p, nil
		}
	}
	file, err := load()
	switch {
	case err == nil && file == nil:
		err = errors.New("the project file is empty")
	case len(s.projects) == maxProjects:
		err = errors.New("one project builds more than 10000 others")
	}
	if err != nil {
		if _, ok := errors.AsType[*model.Unsupported](err); !ok {
			err = &model.Unsupported{Location: model.Location{File: path}, Construct: err.Error()}
		}
		return nil, err
	}
	evaluated, err := s.engine.evaluator.Evaluate(ctx, eval.Request{
		File: file, Globals: globals, Files: s.tracker, Diagnostics: &s.diagnostics,
	})
	if err != nil {
		return nil, err
	}
	s.mentionsGraph = s.mentionsGraph || evaluated.MentionsGraph
	p, err := newProject(s, evaluated, globals)
	if err == nil {
		s.projects = append(s.projects, p)
	}
	return p, err
}

func sameGlobals(a, b model.Pairs) bool {
	return len(a) == len(b) && !slices.ContainsFunc(a, func(pair model.Pair) bool {
		other, ok := b.Lookup(pair.Name)
		return !ok || other != pair.Value && escape.Decode(other) != escape.Decode(pair.Value)
	})
}
