// Package run is the face of the MSBuild interpreter: it evaluates projects and runs their targets.
//
// Every error other than ErrFailed and the context's is a *model.Unsupported.
package run

import (
	"context"
	"errors"

	"nugo/internal/diag"
	"nugo/internal/environ"
	"nugo/internal/inputs"
	"nugo/msbuild/internal/model"
)

// ErrFailed means that a target failed as it would in MSBuild. The session's diagnostics say why.
var ErrFailed = errors.New("the build failed")

// Options are what all evaluations of one run share.
type Options struct {
	// Env is MSBuild's environment, with the variables that the dotnet command adds. Its Dir is $(MSBuildStartupDirectory).
	Env  *environ.Env
	Disk *inputs.Disk
	// SDKDir is the folder of MSBuild.dll. Files under DotnetRoot are the SDK's own; all others are the user's.
	SDKDir, DotnetRoot string
	// Reserved are the read-only properties that do not depend on the project, such as MSBuildVersion and MSBuildBinPath.
	// Defaults, such as MSBuildExtensionsPath, give way to the environment; Toolset properties override it.
	Reserved, Defaults, Toolset []model.Pair
	SDKs                        model.SDKResolver
	Tasks                       model.Tasks
}

// Engine holds the parsed and compiled files of one run. It is safe for concurrent use.
type Engine struct{ options Options }

// New makes an engine.
func New(options Options) *Engine { return &Engine{options} }

// Session is the work for one project file: its outer and inner builds, and whatever else they call.
// Projects are memoised within it by path and global properties, and each target runs once per project.
// It belongs to one goroutine at a time; run many sessions at once.
type Session struct{ diagnostics []diag.Diagnostic }

// Session starts a session whose every look at the disk goes to tracker.
func (e *Engine) Session(tracker *inputs.Tracker) *Session { return &Session{} }

// Diagnostics returns what was logged so far, in order, with MSBuildWarningsAsErrors and the like applied.
func (s *Session) Diagnostics() []diag.Diagnostic { return s.diagnostics }

// Project evaluates a file under global properties (escaped), as a restore does: missing imports are ignored.
func (s *Session) Project(ctx context.Context, path string, globals model.Pairs) (*Project, error) {
	return nil, model.Unsupportedf("native evaluation")
}

// Virtual is Project for XML that is not on disk, such as a solution's metaproject.
func (s *Session) Virtual(ctx context.Context, path, xml string, globals model.Pairs) (*Project, error) {
	return nil, model.Unsupportedf("native evaluation")
}

// Project is an evaluated project, whose state its targets then change.
type Project struct{}

// Build runs the InitialTargets and then the named targets, unless they have run, and returns the named ones' outputs.
// The caller must not change the slice. A missing target is unsupported; ask Target first to skip it.
func (p *Project) Build(ctx context.Context, targets ...string) ([]model.Item, error) {
	return nil, nil
}

// Property returns a property's current unescaped value.
func (p *Project) Property(name string) (string, error) { return "", nil }

// Items returns the current items of a type. The caller must not change the slice.
func (p *Project) Items(itemType string) ([]model.Item, error) { return nil, nil }

// SetItems replaces the items of a type, for a driver that stands in for a target.
func (p *Project) SetItems(itemType string, items []model.Item) {}

// TargetInfo describes the definition of a target that is in force.
type TargetInfo struct {
	Name     string
	Location model.Location
	// FromSDK is false for a target that a user's file or a package defines or overrides.
	FromSDK bool
}

// Target finds a target by name.
func (p *Project) Target(name string) (TargetInfo, bool) { return TargetInfo{}, false }

// Hooks lists the targets that name a target in BeforeTargets and in AfterTargets, in the order in which they run.
func (p *Project) Hooks(name string) (before, after []TargetInfo) { return nil, nil }

// DependsOn expands a target's DependsOnTargets.
func (p *Project) DependsOn(name string) ([]string, error) { return nil, nil }

// InitialTargets lists the targets that every Build runs first.
func (p *Project) InitialTargets() []string { return nil }
