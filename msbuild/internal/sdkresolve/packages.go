package sdkresolve

import (
	"context"
	"path/filepath"
	"strings"

	"nugo/internal/config"
	"nugo/internal/inputs"
	"nugo/internal/jsonc"
	"nugo/internal/version"
	"nugo/msbuild/internal/model"
)

type packageQuestion struct {
	name, version string
	settings      *config.Config
}

// resolvePackage finds an SDK that comes as a NuGet package. Its version is in the reference, or else in global.json.
func (r *Resolver) resolvePackage(ctx context.Context, reference model.SDKReference, globalJSON string, tracker *inputs.Tracker) (*model.SDK, error) {
	if r.options.Env.Get("MSBUILDDISABLENUGETSDKRESOLVER") == "1" {
		return nil, unresolved(reference.Name, "MSBUILDDISABLENUGETSDKRESOLVER is set")
	}
	wanted := strings.TrimSpace(reference.Version)
	if wanted == "" {
		wanted = pinnedVersion(tracker, globalJSON, reference.Name)
	}
	if _, ok := version.TryParse(wanted); !ok {
		return nil, unresolved(reference.Name, "it is not installed, and neither the project nor global.json gives it a valid version")
	}
	settings, err := r.options.Configs.ForFolder(ctx, tracker, filepath.Dir(reference.Project))
	if err != nil {
		return nil, err
	}
	return share(&r.packages, packageQuestion{reference.Name, wanted, settings}, tracker,
		func(question packageQuestion, files *inputs.Tracker) (*model.SDK, error) {
			return r.findPackage(ctx, question, files)
		})
}

// pinnedVersion looks an SDK up in the msbuild-sdks of a global.json.
func pinnedVersion(files *inputs.Tracker, globalJSON, name string) string {
	if globalJSON == "" {
		return ""
	}
	data, _ := files.ReadFile(globalJSON)
	document, _ := jsonc.Parse(data, jsonc.CommentsAndCommas)
	pins, _ := jsonc.Field[jsonc.Object](document, "msbuild-sdks")
	spelling := ""
	for id := range pins {
		if strings.EqualFold(id, name) {
			spelling = max(spelling, id)
		}
	}
	pinned, _ := jsonc.Field[string](pins, spelling)
	return pinned
}

func (r *Resolver) findPackage(ctx context.Context, question packageQuestion, files *inputs.Tracker) (*model.SDK, error) {
	dir, err := r.install(ctx, question)
	if err != nil {
		return nil, err
	}
	// Packages spell the folder both ways. Probing it also ends the no-op when the package is deleted.
	if sdkDir := filepath.Join(dir, "Sdk"); files.DirExists(sdkDir) {
		return r.inFolder(sdkDir), nil
	}
	return r.inFolder(filepath.Join(dir, "sdk")), nil
}

func (r *Resolver) install(ctx context.Context, question packageQuestion) (string, error) {
	return "", model.Unsupportedf("the SDK package %s", question.name)
}
