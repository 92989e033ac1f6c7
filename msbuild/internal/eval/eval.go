// Package eval evaluates a project: its properties, imports and the order of its targets at once,
// and the items of each type when somebody first asks for them.
package eval

import (
	"context"
	"path/filepath"
	"runtime"
	"strings"

	"nugo/internal/diag"
	"nugo/internal/environ"
	"nugo/internal/inputs"
	"nugo/internal/once"
	"nugo/msbuild/internal/escape"
	"nugo/msbuild/internal/expr"
	"nugo/msbuild/internal/functions"
	"nugo/msbuild/internal/model"
	"nugo/msbuild/internal/program"
	"nugo/msbuild/internal/syntax"
)

// Evaluator holds the files of one run. It is safe for concurrent use once its fields are set.
type Evaluator struct {
	Cache   *Cache
	Symbols *expr.Symbols
	Library *functions.Library
	Env     *environ.Env
	SDKs    model.SDKResolver
	// DotnetRoot holds the SDK's own files.
	DotnetRoot string

	files    once.Map[string, *File]
	sdkFiles once.Map[*model.SDK, *File]
	// imports names the files. MSBuild takes paths that differ only in case for one import.
	imports expr.Table
}

// File is a compiled file, with what one run knows about it.
type File struct {
	*program.File
	key *expr.Symbol
	// repeats is set for a resolver's additions, which come with each import of their SDK.
	repeats bool
	// memos go by the numbers of the steps. An import's result is the files that it found.
	memos []expr.Memo[[]*File]
}

func (e *Evaluator) adopt(file *program.File) *File {
	return &File{File: file, key: e.imports.Intern(file.Path), memos: make([]expr.Memo[[]*File], file.Numbered)}
}

// Request names what to evaluate.
type Request struct {
	File        *File
	Globals     model.Pairs
	Files       *inputs.Tracker
	Diagnostics *[]diag.Diagnostic
}

// Project is an evaluated project. It belongs to one goroutine.
type Project struct {
	File *File
	// InitialTargets and DefaultTargets are unescaped names.
	InitialTargets, DefaultTargets []string
	// Targets holds the definition in force for each name.
	Targets expr.Slots[*program.Target]
	// UserTasks are the UsingTask elements outside the SDK.
	UserTasks []UserTask
	// MentionsGraph says that a file of the user's names NuGet's restore graph, as all the items and targets that hold it do.
	MentionsGraph bool

	evaluator *Evaluator
	x         expr.Expander
	imported  []importSite
	// hooking lists the targets that have BeforeTargets or AfterTargets, overridden ones too.
	hooking     []*program.Target
	definitions []*program.ItemGroup
	groups      []placedGroup
	lists       expr.Slots[*itemList]
	// position is the item element being evaluated, and end is one past the last.
	position, end int32
	serial        uint32
	depth         int
}

// UserTask is a task that a user's file registers.
type UserTask struct {
	// Name has no namespace.
	Name   string
	Source *expr.Source
	Offset int32
}

// Load returns a project file, parsed once per run. It is nil if the file is empty.
func (e *Evaluator) Load(files *inputs.Tracker, path string) (*File, error) {
	content, err := files.ReadFile(path)
	if err != nil {
		return nil, err
	}
	return e.files.Try(path, func() (*File, error) {
		if syntax.IsEmpty(content) {
			return nil, nil
		}
		if file := e.Cache.find(path, content); file != nil {
			return e.adopt(file), nil
		}
		file, err := e.Compile(path, content)
		if err == nil && file.FromSDK {
			e.Cache.keep(path, content, file.File)
		}
		return file, err
	})
}

// Compile prepares a file that need not be on disk.
func (e *Evaluator) Compile(path string, content []byte) (*File, error) {
	fromSDK := false
	// A user may keep projects beside a private copy of dotnet, so only its own folders count.
	for _, folder := range [...]string{"sdk", "sdk-manifests", "packs"} {
		fromSDK = fromSDK || e.DotnetRoot != "" && strings.HasPrefix(path, filepath.Join(e.DotnetRoot, folder)+string(filepath.Separator))
	}
	document, err := syntax.Parse(path, content, fromSDK)
	if err != nil {
		return nil, err
	}
	file, err := program.Compile(document, fromSDK, e.Symbols)
	if err != nil {
		return nil, err
	}
	return e.adopt(file), nil
}

// Evaluate runs the passes that are not lazy.
func (e *Evaluator) Evaluate(ctx context.Context, request Request) (*Project, error) {
	const typicalGroups, typicalImports = 256, 128
	p := &Project{
		File: request.File, evaluator: e,
		Targets:  make(expr.Slots[*program.Target], e.Symbols.Targets.Len()),
		imported: make([]importSite, 0, typicalImports),
		groups:   make([]placedGroup, 0, typicalGroups),
		hooking:  make([]*program.Target, 0, typicalGroups),
	}
	p.x.Host = &expr.Host{
		Symbols: e.Symbols, Diagnostics: request.Diagnostics, ProjectDir: request.File.Dir,
		Calls: functions.Context{Library: e.Library, Files: request.Files, Env: e.Env},
	}
	p.x.WorkDir = e.Env.Dir()
	p.x.Properties = make(expr.Slots[*expr.Value], e.Symbols.Properties.Len())
	p.x.At(p.File.Source, p.File.Root.Offset)
	p.setInitialProperties(request.Globals)
	p.evaluateFile(ctx, p.File)
	p.set("MSBuildAllProjects", expr.Poisoned(model.Unsupportedf("$(MSBuildAllProjects), which depends on the times of files")))
	p.lists = make(expr.Slots[*itemList], e.Symbols.ItemTypes.Len())
	p.checkUserItems()
	p.x.Items, p.position = (*itemsSoFar)(p), p.end
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return p, p.x.Err()
}

// NewExpander returns an expander for targets, with its own copy of the evaluated properties, and no items.
func (p *Project) NewExpander() expr.Expander {
	const growth = 64
	properties := make(expr.Slots[*expr.Value], len(p.x.Properties), len(p.x.Properties)+growth)
	copy(properties, p.x.Properties)
	return expr.Expander{Host: p.x.Host, Properties: properties, WorkDir: p.workDir(), Source: p.File.Source}
}

// workDir is the working folder that a process has once it enters the project's. Only Windows keeps the links in it.
func (p *Project) workDir() string {
	dir, files := p.File.Dir, p.x.Calls.Files
	if runtime.GOOS != "windows" && files.BehindLink(dir) {
		if resolved, err := files.RealPath(dir); err == nil {
			return resolved
		}
	}
	return dir
}

func (p *Project) set(name string, value *expr.Value) {
	p.x.Properties.Set(p.x.Symbols.Properties.Intern(name), value)
}

func (p *Project) get(name string) string {
	return escape.Decode(p.x.Property(p.x.Symbols.Properties.Intern(name)))
}

func (p *Project) setInitialProperties(globals model.Pairs) {
	path, dir := escape.Encode(p.File.Path), escape.Encode(p.File.Dir)
	stem, extension := model.SplitExtension(path)
	p.set("MSBuildProjectFullPath", expr.NewValue(path))
	p.set("MSBuildProjectFile", expr.NewValue(filepath.Base(path)))
	p.set("MSBuildProjectName", expr.NewValue(stem))
	p.set("MSBuildProjectExtension", expr.NewValue(extension))
	p.set("MSBuildProjectDirectory", expr.NewValue(dir))
	p.set("MSBuildProjectDirectoryNoRoot", expr.NewValue(strings.Trim(dir[len(filepath.VolumeName(dir)):], `/\`)))
	for _, pair := range globals {
		if !syntax.IsName(pair.Name) || syntax.IsReservedProperty(pair.Name) {
			p.x.Failf("the global property %q has an invalid or reserved name", pair.Name)
		}
		value := expr.NewValue(pair.Value)
		value.Global = true
		p.set(pair.Name, value)
	}
}
