// Package restore runs a restore from end to end: the no-op check, evaluation, each project's restore, and the record for next time.
package restore

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/hashicorp/go-hclog"

	"nugo/internal/environ"
	"nugo/internal/inputs"
	"nugo/internal/sdk"
	"nugo/internal/spec"
	"nugo/internal/switches"
	"nugo/msbuild"
)

// Request names what to restore and how.
type Request struct {
	// Target is the absolute path of a project, a solution or a dgspec.
	Target string
	// Graph, if set, takes the place of Target.
	Graph      *spec.Graph
	Properties []msbuild.Property
	Env        *environ.Env
	Depth      Depth
	Offline    bool
	// Host is set if MSBuild is the caller.
	Host *Host

	// Logger, Observer and Warm may be nil.
	Warm     *Warm
	Logger   hclog.Logger
	Observer Observer
	// Working, if set, is called once it is clear that the run is no no-op.
	Working func()
}

// Depth says how far a run goes.
type Depth uint8

const (
	// Restore does only what is out of date.
	Restore Depth = iota
	// Evaluate stops when the specs are known, and writes nothing.
	Evaluate
	// Resolve restores every project afresh, so that the report holds all graphs.
	Resolve
)

// Host describes the MSBuild that started nugo.
type Host struct {
	// MSBuildDir holds its MSBuild.dll. It is empty for msbuild.exe, which belongs to no SDK.
	MSBuildDir string
	// DesignTime says that an editor's build asks, and not a Restore target.
	DesignTime bool
}

func (r Request) isDesignTime() bool { return r.Host != nil && r.Host.DesignTime }

// FromLine makes the request that a command line describes. It adds Directory.Build.rsp to the line.
func FromLine(env *environ.Env, line *switches.Line) (Request, error) {
	target, err := line.FindTarget(env)
	if err != nil {
		return Request{}, err
	}
	if err := line.AddAutoResponse(env, filepath.Dir(target)); err != nil {
		return Request{}, err
	}
	if line.OS+line.Arch != "" {
		runtime, err := completeRuntime(env, line.OS, line.Arch)
		if err != nil {
			return Request{}, err
		}
		line.Set("RuntimeIdentifier", runtime)
	}
	request := Request{Target: target, Env: env, Offline: line.Offline}
	for _, property := range line.Properties {
		request.Properties = append(request.Properties, msbuild.Property(property))
	}
	return request, nil
}

// completeRuntime takes the part of a runtime identifier that was not given from the SDK's own.
func completeRuntime(env *environ.Env, system, architecture string) (string, error) {
	installed, err := sdk.Find(env, inputs.NewDisk().Track())
	if err != nil {
		return "", err
	}
	path := filepath.Join(installed.Dir, "NETCoreSdkRuntimeIdentifierChain.txt")
	chain, err := os.ReadFile(path)
	if err != nil {
		return "", err
	}
	own, _, _ := strings.Cut(string(chain), "\n")
	dash := strings.LastIndexByte(own, '-')
	if dash < 0 {
		return "", fmt.Errorf("%s does not start with a runtime identifier", path)
	}
	if architecture == "amd64" {
		architecture = "x64"
	}
	return cmp.Or(system, own[:dash]) + "-" + cmp.Or(architecture, strings.TrimSpace(own[dash+1:])), nil
}

func evaluatorOf(env *environ.Env) (msbuild.Evaluator, error) {
	switch name := env.Get("NUGO_EVALUATOR"); strings.ToLower(name) {
	case "", "auto":
		return msbuild.Auto, nil
	case "native":
		return msbuild.Native, nil
	case "msbuild":
		return msbuild.External, nil
	default:
		return 0, fmt.Errorf("NUGO_EVALUATOR is %q: use auto, native or msbuild", name)
	}
}

func isDGSpec(target string) bool {
	extension := strings.ToLower(filepath.Ext(target))
	return extension == ".json" || extension == ".dg" || extension == ".dgspec"
}
