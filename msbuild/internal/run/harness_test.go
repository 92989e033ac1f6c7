package run

import (
	"context"
	"os"
	"testing"

	"nugo/internal/config"
	"nugo/internal/environ"
	"nugo/internal/inputs"
	"nugo/internal/sdk"
	"nugo/msbuild/internal/model"
	"nugo/msbuild/internal/sdkresolve"
	"nugo/msbuild/internal/tasks"
)

// bareEngine makes an engine that knows no SDK.
func bareEngine(env *environ.Env) (*Engine, *inputs.Disk) {
	disk := inputs.NewDisk()
	return New(Options{Env: env, Tasks: tasks.New(config.NewLoader(env)), SDKs: noSDKs{}}), disk
}

// installedEngine makes an engine for the SDK that dotnet would use in dir.
func installedEngine(t testing.TB, dir string, variables ...string) (*Engine, *inputs.Disk) {
	t.Helper()
	env, disk := environ.New(dir, append(os.Environ(), variables...)), inputs.NewDisk()
	installed, err := sdk.Find(env, disk.Track())
	if err != nil {
		t.Fatal(err)
	}
	env = installed.MSBuildEnv(env)
	toolset, err := installed.Toolset(env, disk.Track())
	if err != nil {
		t.Fatal(err)
	}
	pairs := func(properties []sdk.Property) (list []model.Pair) {
		for _, property := range properties {
			list = append(list, model.Pair(property))
		}
		return list
	}
	loader := config.NewLoader(env)
	return New(Options{
		Env: env, SDKDir: installed.Dir, DotnetRoot: installed.Root,
		Reserved: pairs(toolset.Reserved), Defaults: pairs(toolset.Defaults), Toolset: pairs(toolset.Overrides),
		SDKs: sdkresolve.New(sdkresolve.Options{SDK: installed, Env: env, Configs: loader}), Tasks: tasks.New(loader),
	}), disk
}

type noSDKs struct{}

func (noSDKs) ResolveSDK(_ context.Context, reference model.SDKReference, _ *inputs.Tracker) (*model.SDK, error) {
	return nil, model.Unsupportedf("the SDK %s", reference.Name)
}
