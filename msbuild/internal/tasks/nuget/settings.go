package nuget

import (
	"cmp"
	"context"
	"errors"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"nugo/internal/config"
	"nugo/internal/diag"
	"nugo/internal/netpath"
	"nugo/internal/ordinal"
	"nugo/msbuild/internal/model"
)

// settings works out a project's sources and folders. Each comes from the first of three places:
// the command line, relative to the folder where it was typed; the project, relative to its own; NuGet.Config.
type settings struct {
	call                   *model.Call
	project                string
	projectDir, startupDir string
}

func (t *Tasks) restoreSettings(ctx context.Context, call *model.Call) error {
	project := call.Required("ProjectUniqueName")
	s := settings{call, project, filepath.Dir(project), call.Required("MSBuildStartupDirectory")}
	err := s.resolve(ctx, t.Config)
	if refusal := (diag.Diagnostic{}); errors.As(err, &refusal) {
		call.Log(refusal)
		call.Outputs = nil
		for _, name := range []string{"OutputConfigFilePaths", "OutputPackagesPath", "OutputRepositoryPath", "OutputSources", "OutputFallbackFolders"} {
			call.SetItems(name, nil)
		}
		return nil
	}
	return err
}

func (s settings) resolve(ctx context.Context, loader *config.Loader) error {
	sources, ownSources, sourcesErr := s.list("RestoreSources", repairURL)
	fallbacks, ownFallbacks, fallbacksErr := s.list("RestoreFallbackFolders", asWritten)
	if err := cmp.Or(sourcesErr, fallbacksErr); err != nil {
		return err
	}
	files, err := s.load(ctx, loader)
	if err != nil {
		return err
	}
	packages := s.folder("RestorePackagesPath")
	if packages == "" {
		if packages, err = files.PackagesFolder(); err != nil {
			return err
		}
	}
	if !ownFallbacks {
		if fallbacks, err = files.FallbackFolders(); err != nil {
			return err
		}
	}
	if !ownSources {
		for _, source := range files.EnabledSources() {
			sources = append(sources, source.Location)
		}
	}
	s.call.SetStrings("OutputConfigFilePaths", files.Files)
	s.call.SetString("OutputPackagesPath", packages)
	s.call.SetString("OutputRepositoryPath", cmp.Or(s.folder("RestoreRepositoryPath"), files.RepositoryPath))
	s.call.SetStrings("OutputSources", s.withAdditional(sources, "RestoreAdditionalProjectSources", nil, repairURL))
	excluded := s.perFramework("RestoreAdditionalProjectFallbackFoldersExcludes")
	s.call.SetStrings("OutputFallbackFolders", s.withAdditional(fallbacks, "RestoreAdditionalProjectFallbackFolders", excluded, asWritten))
	return nil
}

func (s settings) load(ctx context.Context, loader *config.Loader) (*config.Config, error) {
	if file := s.call.String("RestoreConfigFile"); file != "" {
		return loader.ForFile(s.call.Tracker, netpath.Resolve(s.startupDir, file))
	}
	dir := cmp.Or(s.call.String("RestoreRootConfigDirectory"), s.projectDir)
	if solution := s.call.String("RestoreSolutionDirectory"); solution != "" {
		dir = netpath.Combine(solution, ".nuget")
	}
	if !filepath.IsAbs(dir) {
		return nil, model.Unsupportedf("a search for NuGet.Config from the relative folder %q", dir)
	}
	return loader.ForFolder(ctx, s.call.Tracker, dir)
}

// folder returns a path that the command line or the project sets, or "".
func (s settings) folder(name string) string {
	if path := s.call.String(name + "Override"); path != "" {
		return netpath.Resolve(s.startupDir, path)
	}
	return netpath.Resolve(s.projectDir, s.call.String(name))
}

// list returns the locations that the command line or the project sets, and whether either does.
// In a project, the one word "clear" sets an empty list.
func (s settings) list(name string, prepare func(string) string) (locations []string, set bool, err error) {
	if locations = s.call.Strings(name + "Override"); locations != nil {
		return resolveAll(s.startupDir, locations, prepare), true, nil
	}
	locations = s.call.Strings(name)
	others := slices.DeleteFunc(slices.Clone(locations), func(location string) bool { return ordinal.EqualFold(location, "clear") })
	if len(others) > 0 && len(others) < len(locations) {
		refusal := diag.Errorf("NU1002", "'Clear' cannot be used in conjunction with other values.")
		refusal.File = s.project
		return nil, false, refusal
	}
	return resolveAll(s.projectDir, others, prepare), locations != nil, nil
}

// withAdditional appends what the project's frameworks add, sorted as written. The result is never nil.
func (s settings) withAdditional(locations []string, name string, excluded []string, prepare func(string) string) []string {
	added := slices.DeleteFunc(s.perFramework(name), func(location string) bool { return slices.Contains(excluded, location) })
	slices.SortFunc(added, ordinal.Compare)
	return append(append([]string{}, locations...), resolveAll(s.projectDir, slices.Compact(added), prepare)...)
}

func (s settings) perFramework(name string) (values []string) {
	for _, item := range s.call.Items("RestoreSettingsPerFramework") {
		values = append(values, splitList(item.Get(name))...)
	}
	return values
}

func resolveAll(dir string, locations []string, prepare func(string) string) []string {
	for i, location := range locations {
		locations[i] = netpath.Resolve(dir, prepare(location))
	}
	return locations
}

func asWritten(location string) string { return location }

// repairURL gives back the slashes that MSBuild merges when it takes a URL for a path.
func repairURL(location string) string {
	scheme, rest, _ := strings.Cut(location, ":/")
	if rest == "" || strings.Contains(location, "//") {
		return location
	}
	switch lower := strings.ToLower(scheme); {
	case lower == "file" && runtime.GOOS != "windows":
		return scheme + ":///" + rest
	case lower == "file", lower == "http", lower == "https":
		return scheme + "://" + rest
	}
	return location
}
