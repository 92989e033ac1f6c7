package sdk

import (
	"bytes"
	"cmp"
	"fmt"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"

	"nugo/internal/environ"
	"nugo/internal/inputs"
)

// Property is an MSBuild property.
type Property struct{ Name, Value string }

// Toolset holds the properties that every evaluation starts with, apart from those of the project's own path.
type Toolset struct {
	// Reserved properties are read-only.
	Reserved []Property
	// Defaults give way to environment variables of the same name.
	Defaults []Property
	// Overrides replace environment variables of the same name.
	Overrides []Property
}

// MSBuildEnv returns the environment in which dotnet restore runs MSBuild.
func (s *SDK) MSBuildEnv(env *environ.Env) *environ.Env {
	orDefault := func(name, value string) string {
		if set, found := env.Lookup(name); found {
			value = set
		}
		return name + "=" + value
	}
	pairs := []string{
		orDefault("MSBuildExtensionsPath", s.Dir+string(filepath.Separator)),
		orDefault("MSBuildSDKsPath", filepath.Join(s.Dir, "Sdks")),
		"DOTNET_HOST_PATH=" + s.Host,
		"MSBuildLoadMicrosoftTargetsReadOnly=true",
		"MSBUILDFAILONDRIVEENUMERATINGWILDCARD=" + cmp.Or(env.Unrecorded("MSBUILDFAILONDRIVEENUMERATINGWILDCARD"), "1"),
	}
	if runtime.GOOS == "linux" {
		const name = "DOTNET_NUGET_SIGNATURE_VERIFICATION"
		verify := "True"
		if strings.EqualFold(env.Unrecorded(name), "false") {
			verify = "False"
		}
		pairs = append(pairs, name+"="+verify)
	}
	return env.With(pairs...)
}

// Toolset returns the built-in properties, given the result of MSBuildEnv. After an error only real MSBuild can evaluate.
func (s *SDK) Toolset(env *environ.Env, files *inputs.Tracker) (Toolset, error) {
	for _, name := range []string{"MSBUILDDISABLEFEATURESFROMVERSION", "MSBUILD_EXE_PATH", "MsBuildForceEvaluateAsFullFramework"} {
		if env.Get(name) != "" {
			return Toolset{}, fmt.Errorf("the environment variable %s changes how MSBuild evaluates", name)
		}
	}
	build, err := s.readMSBuildVersion(files)
	if err != nil {
		return Toolset{}, err
	}
	major, _, _ := strings.Cut(build.file, ".")
	localAppData := cmp.Or(LocalAppData(env), s.Dir)
	toolset := Toolset{
		Reserved: []Property{
			{"MSBuildToolsVersion", "Current"},
			{"MSBuildToolsPath", s.Dir},
			{"MSBuildBinPath", s.Dir},
			{"MSBuildStartupDirectory", env.Dir()},
			{"MSBuildNodeCount", strconv.Itoa(runtime.NumCPU())},
			{"MSBuildProgramFiles32", ProgramFiles32(env)},
			{"MSBuildAssemblyVersion", major + ".0"},
			{"MSBuildVersion", strings.TrimSuffix(build.file, filepath.Ext(build.file))},
			{"MSBuildFileVersion", build.file},
			{"MSBuildSemanticVersion", build.semantic},
			{"MSBuildDisableFeaturesFromVersion", "999.999"},
			{"MSBuildRuntimeType", "Core"},
		},
		Defaults: []Property{
			{"MSBuildExtensionsPath", s.Dir},
			{"MSBuildExtensionsPath32", s.Dir},
			{"MSBuildExtensionsPath64", s.Dir},
			{"LocalAppData", localAppData},
			{"MSBuildUserExtensionsPath", filepath.Join(localAppData, `Microsoft\MSBuild`)},
			{"VisualStudioVersion", major + ".0"},
		},
		Overrides: []Property{
			{"MSBuildSDKsPath", env.Get("MSBuildSDKsPath")},
			{"RoslynTargetsPath", filepath.Join(s.Dir, "Roslyn")},
		},
	}
	if runtime.GOOS != "windows" {
		toolset.Defaults = append(toolset.Defaults,
			Property{"OS", "Unix"}, Property{"MSBuildFrameworkToolsRoot", filepath.Join(s.Root, "shared", "Microsoft.NETCore.App")})
	}
	return toolset, nil
}

// LocalAppData is .NET's LocalApplicationData folder, or "" if the user has no home.
func LocalAppData(env *environ.Env) string {
	if runtime.GOOS == "windows" {
		return env.Get("LOCALAPPDATA")
	}
	dir := filepath.Join(env.Get("HOME"), "Library", "Application Support")
	if runtime.GOOS != "darwin" {
		if dir = env.Get("XDG_DATA_HOME"); !filepath.IsAbs(dir) {
			dir = filepath.Join(env.Get("HOME"), ".local", "share")
		}
	}
	if !filepath.IsAbs(dir) {
		return ""
	}
	return dir
}

// ProgramFiles32 is the folder for 32-bit programs, or "" on a system that has none.
func ProgramFiles32(env *environ.Env) string {
	switch runtime.GOOS {
	case "windows":
		return cmp.Or(env.Get("ProgramFiles(x86)"), env.Get("ProgramFiles"))
	case "darwin":
		return "/Applications"
	}
	return ""
}

type msbuildVersion struct{ file, semantic string }

// readMSBuildVersion searches the dependency manifest rather than decoding its 120 KB, or reading the assembly's resources.
func (s *SDK) readMSBuildVersion(files *inputs.Tracker) (msbuildVersion, error) {
	path := filepath.Join(s.Dir, "MSBuild.deps.json")
	manifest, err := files.ReadFile(path)
	if err != nil {
		return msbuildVersion{}, err
	}
	_, entry, _ := bytes.Cut(manifest, []byte(`"Microsoft.Build/`))
	packageVersion, entry, _ := bytes.Cut(entry, []byte(`"`))
	_, entry, _ = bytes.Cut(entry, []byte(`"fileVersion": "`))
	fileVersion, _, _ := bytes.Cut(entry, []byte(`"`))
	stamp, err := files.ReadFile(filepath.Join(s.Dir, ".version"))
	const shortCommit = 9
	if err != nil || len(stamp) < shortCommit || bytes.Count(fileVersion, []byte(".")) != 3 {
		return msbuildVersion{}, fmt.Errorf("cannot tell the version of MSBuild from %s and the .version file beside it", path)
	}
	return msbuildVersion{file: string(fileVersion), semantic: string(packageVersion) + "+" + string(stamp[:shortCommit])}, nil
}
