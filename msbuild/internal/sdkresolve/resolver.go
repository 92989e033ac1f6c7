// Package sdkresolve finds project SDKs where MSBuild's resolvers do: in the SDK, among the workloads, then as NuGet packages.
package sdkresolve

import (
	"cmp"
	"context"
	"path/filepath"
	"strings"
	"sync"

	"nugo/internal/config"
	"nugo/internal/environ"
	"nugo/internal/inputs"
	"nugo/internal/once"
	"nugo/internal/pkgid"
	"nugo/internal/sdk"
	"nugo/internal/version"
	"nugo/msbuild/internal/model"
)

// Options are what a resolver works with.
type Options struct {
	SDK *sdk.SDK
	// Env is MSBuild's environment.
	Env     *environ.Env
	Configs *config.Loader
	// Install, if set, puts a package in the packages folder of a configuration.
	Install func(context.Context, *config.Config, pkgid.ID, version.Version) error
}

// Resolver implements model.SDKResolver for one run. Equal answers are the same pointer.
type Resolver struct {
	options    Options
	builtIn    once.Map[string, shared[*model.SDK]]
	globalJSON once.Map[string, shared[string]]
	manifests  once.Map[string, shared[[]string]]
	workloads  once.Map[workloadQuestion, shared[*model.SDK]]
	packages   once.Map[packageQuestion, shared[*model.SDK]]
	folders    once.Map[string, *model.SDK]

	mutex sync.Mutex
	uses  map[string][]Use // by project
}

// New makes a resolver.
func New(options Options) *Resolver { return &Resolver{options: options, uses: map[string][]Use{}} }

// ResolveSDK finds a project SDK. An SDK that comes as a package is installed if need be.
func (r *Resolver) ResolveSDK(ctx context.Context, reference model.SDKReference, tracker *inputs.Tracker) (*model.SDK, error) {
	if strings.ContainsAny(reference.Name, `/\`) || strings.Trim(reference.Name, ". ") == "" {
		return nil, model.Unsupportedf("the SDK name %q", reference.Name)
	}
	if found, err := share(&r.builtIn, reference.Name, tracker, r.findBuiltIn); found != nil || err != nil {
		return found, err
	}
	globalJSON, _ := share(&r.globalJSON, filepath.Dir(cmp.Or(reference.Solution, reference.Project)), tracker, findGlobalJSON)
	if found, err := share(&r.workloads, workloadQuestion{reference.Name, globalJSON}, tracker, r.findWorkload); found != nil || err != nil {
		return found, err
	}
	return r.resolvePackage(ctx, reference, globalJSON, tracker)
}

func (r *Resolver) findBuiltIn(name string, files *inputs.Tracker) (*model.SDK, error) {
	sdks := cmp.Or(r.options.Env.Get("MSBuildSDKsPath"), filepath.Join(r.options.SDK.Dir, "Sdks"))
	if dir := r.options.Env.Abs(filepath.Join(sdks, name, "Sdk")); files.DirExists(dir) {
		return r.inFolder(dir), nil
	}
	if r.options.Env.Get("MSBUILDADDITIONALSDKRESOLVERSFOLDER") != "" || r.options.Env.Get("MSBUILDADDITIONALSDKRESOLVERSFOLDER_NET") != "" {
		return nil, model.Unsupportedf("an SDK resolver from MSBUILDADDITIONALSDKRESOLVERSFOLDER")
	}
	resolvers, _ := files.ReadDir(filepath.Join(r.options.SDK.Dir, "SdkResolvers"))
	for _, entry := range resolvers {
		if entry.Name != "Microsoft.Build.NuGetSdkResolver" && entry.Name != "Microsoft.NET.Sdk.WorkloadMSBuildSdkResolver" {
			return nil, model.Unsupportedf("the SDK resolver %s", entry.Name)
		}
	}
	return nil, nil
}

func (r *Resolver) inFolder(dir string) *model.SDK {
	return r.folders.Get(dir, func() *model.SDK { return &model.SDK{Paths: []string{dir}} })
}

func findGlobalJSON(dir string, files *inputs.Tracker) (string, error) {
	return sdk.GlobalJSON(files, dir), nil
}

// shared is an answer that many evaluations use, with what it depends on.
type shared[V any] struct {
	value V
	err   error
	used  inputs.Set
}

// share answers each question once, and charges every asker's tracker with the inputs.
func share[Q comparable, V any](answers *once.Map[Q, shared[V]], question Q, tracker *inputs.Tracker, answer func(Q, *inputs.Tracker) (V, error)) (V, error) {
	result := answers.Get(question, func() shared[V] {
		own := tracker.Disk().Track()
		value, err := answer(question, own)
		return shared[V]{value, err, own.Set()}
	})
	tracker.Merge(result.used)
	return result.value, result.err
}
