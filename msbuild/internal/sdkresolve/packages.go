package sdkresolve

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"nugo/internal/config"
	"nugo/internal/inputs"
	"nugo/internal/jsonc"
	"nugo/internal/pkgid"
	"nugo/internal/version"
	"nugo/msbuild/internal/model"
)

// Use is a project's use of an SDK that is not part of the .NET SDK.
type Use struct {
	Name pkgid.Key
	// Version is normalized, or empty if the project has none for it.
	Version string
	Missing bool
}

// Uses returns what the evaluations of a project have asked for so far.
func (r *Resolver) Uses(project string) []Use {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	return slices.Clone(r.uses[project])
}

func (r *Resolver) noteUse(project string, use Use) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	if !slices.Contains(r.uses[project], use) {
		r.uses[project] = append(r.uses[project], use)
	}
}

type packageQuestion struct {
	id       pkgid.ID
	version  string
	settings *config.Config
}

// resolvePackage finds an SDK that comes as a NuGet package. Its version is in the reference, or else in global.json.
func (r *Resolver) resolvePackage(ctx context.Context, reference model.SDKReference, globalJSON string, tracker *inputs.Tracker) (*model.SDK, error) {
	text := strings.TrimSpace(reference.Version)
	if text == "" {
		text = pinnedVersion(tracker, globalJSON, reference.Name)
	}
	wanted, _ := version.TryParse(text)
	id := pkgid.New(reference.Name)
	found, err := r.findPackage(ctx, id, wanted, reference.Project, tracker)
	r.noteUse(reference.Project, Use{Name: id.Key(), Version: strings.ToLower(wanted.String()), Missing: err != nil})
	if err != nil {
		return nil, fmt.Errorf("the SDK %s cannot be resolved: %w", id, err)
	}
	return found, nil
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

func (r *Resolver) findPackage(ctx context.Context, id pkgid.ID, wanted version.Version, project string, tracker *inputs.Tracker) (*model.SDK, error) {
	switch {
	case r.options.Env.Get("MSBUILDDISABLENUGETSDKRESOLVER") == "1":
		return nil, errors.New("MSBUILDDISABLENUGETSDKRESOLVER is set")
	case wanted.IsZero():
		return nil, errors.New("it is not installed, and neither the project nor global.json gives it a valid version")
	}
	settings, err := r.options.Configs.ForFolder(ctx, tracker, filepath.Dir(project))
	if err != nil {
		return nil, err
	}
	question := packageQuestion{id, strings.ToLower(wanted.String()), settings}
	return share(&r.packages, question, tracker, func(_ packageQuestion, files *inputs.Tracker) (*model.SDK, error) {
		dir, err := r.packageFolder(ctx, question, wanted, files)
		if err != nil {
			return nil, err
		}
		// Packages spell the folder both ways.
		if sdkDir := filepath.Join(dir, "Sdk"); files.DirExists(sdkDir) {
			return r.inFolder(sdkDir), nil
		}
		return r.inFolder(filepath.Join(dir, "sdk")), nil
	})
}

// packageFolder finds a package in the packages folder or a fallback folder, after installing it if need be.
func (r *Resolver) packageFolder(ctx context.Context, question packageQuestion, wanted version.Version, files *inputs.Tracker) (string, error) {
	packages, packagesErr := question.settings.PackagesFolder()
	fallbacks, fallbacksErr := question.settings.FallbackFolders()
	if err := errors.Join(packagesErr, fallbacksErr); err != nil {
		return "", err
	}
	if i := slices.IndexFunc(fallbacks, func(folder string) bool { return !files.DirExists(folder) }); i >= 0 {
		return "", fmt.Errorf("the fallback folder %s does not exist", fallbacks[i])
	}
	roots := append([]string{packages}, fallbacks...)
	// The first look is at a disk of its own, since the install would make its facts false.
	if question.find(inputs.NewDisk().Track(), roots) == "" && r.options.Install != nil {
		if err := r.options.Install(ctx, question.settings, question.id, wanted); err != nil {
			return "", err
		}
	}
	if dir := question.find(files, roots); dir != "" {
		return dir, nil
	}
	return "", fmt.Errorf("version %s is not installed", wanted)
}

// find returns the package's folder in the first root where it is complete, or "".
func (q packageQuestion) find(files *inputs.Tracker, roots []string) string {
	id := string(q.id.Key())
	for _, root := range roots {
		dir := filepath.Join(root, id, q.version)
		if files.FileExists(filepath.Join(dir, ".nupkg.metadata")) || files.FileExists(filepath.Join(dir, id+"."+q.version+".nupkg.sha512")) {
			return dir
		}
	}
	return ""
}
