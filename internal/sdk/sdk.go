// Package sdk finds the .NET SDK that the dotnet command would use, and describes it, without starting a process.
package sdk

import (
	"context"
	"errors"
	"fmt"
	"os/exec"
	"path/filepath"
	"runtime"

	"nugo/internal/environ"
	"nugo/internal/inputs"
)

// SDK is one installed .NET SDK.
type SDK struct {
	// Host is the dotnet executable, with links resolved.
	Host string
	// Root holds the sdk, packs and shared folders. It is Host's folder, unless global.json names other paths.
	Root string
	// Dir holds MSBuild.dll.
	Dir     string
	Version Version
}

// ErrNoHost means that .NET is not installed where nugo can see it.
var ErrNoHost = errors.New("the dotnet command was not found in PATH or DOTNET_ROOT")

// Find returns the SDK that dotnet picks in env's working folder. If there is a host but no SDK fits, hand over to it:
// its message lists the installed SDKs.
func Find(env *environ.Env, files *inputs.Tracker) (*SDK, error) {
	host, err := FindHost(env, files)
	if err != nil {
		return nil, err
	}
	workingDir, err := files.RealPath(env.Dir())
	if err != nil {
		return nil, err
	}
	wanted := readRequirement(files, GlobalJSON(files, workingDir))
	for _, root := range wanted.roots(filepath.Dir(host)) {
		if found, ok := wanted.choose(installed(files, root)); ok {
			return &SDK{Host: host, Root: root, Dir: filepath.Join(root, "sdk", found.String()), Version: found}, nil
		}
	}
	return nil, wanted.notFound()
}

// At describes the SDK in a known folder, such as that of the MSBuild which is calling nugo.
func At(dir string) (*SDK, error) {
	dir = filepath.Clean(dir)
	version, ok := ParseVersion(filepath.Base(dir))
	if !ok {
		return nil, fmt.Errorf("%s is not the folder of a .NET SDK", dir)
	}
	root := filepath.Dir(filepath.Dir(dir))
	return &SDK{Host: filepath.Join(root, hostName()), Root: root, Dir: dir, Version: version}, nil
}

// FindHost returns the dotnet executable, with links resolved.
func FindHost(env *environ.Env, files *inputs.Tracker) (string, error) {
	inFolder := func(dir string) (host string) {
		// As in os/exec, a relative entry is passed over: it would run whatever a repository has put there. So is a link that leads nowhere.
		if candidate := filepath.Join(dir, hostName()); filepath.IsAbs(dir) && files.FileExists(candidate) {
			host, _ = files.RealPath(candidate)
		}
		return host
	}
	for _, dir := range filepath.SplitList(env.Get("PATH")) {
		if host := inFolder(dir); host != "" {
			return host, nil
		}
	}
	if host := inFolder(env.Get("DOTNET_ROOT")); host != "" {
		return host, nil
	}
	return "", ErrNoHost
}

// HasAny reports whether a host has an SDK beside it, and not just runtimes.
func HasAny(files *inputs.Tracker, host string) bool {
	return len(installed(files, filepath.Dir(host))) > 0
}

// Command prepares to run the dotnet executable at host with env's variables and working folder.
func Command(ctx context.Context, host string, env *environ.Env, arguments ...string) *exec.Cmd {
	command := exec.CommandContext(ctx, host, arguments...)
	command.Dir, command.Env = env.Dir(), env.Pairs()
	return command
}

// Checked reports whether nugo's output has been compared with that of this SDK's feature band, or NUGO_ANY_SDK waives that.
func (s *SDK) Checked(env *environ.Env) bool {
	return s.Version.Band() == Version{Major: 10, Minor: 0, Patch: 400} || env.Get("NUGO_ANY_SDK") == "1"
}

func hostName() string {
	if runtime.GOOS == "windows" {
		return "dotnet.exe"
	}
	return "dotnet"
}

// installed lists the SDKs under a root. An uninstaller can leave an empty folder behind, which does not count.
func installed(files *inputs.Tracker, root string) []Version {
	entries, _ := files.ReadDir(filepath.Join(root, "sdk"))
	var versions []Version
	for _, entry := range entries {
		if version, ok := ParseVersion(entry.Name); ok && files.FileExists(filepath.Join(root, "sdk", entry.Name, "dotnet.dll")) {
			versions = append(versions, version)
		}
	}
	return versions
}
