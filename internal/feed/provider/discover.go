package provider

import (
	"cmp"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"

	"nugo/internal/config"
	"nugo/internal/environ"
	"nugo/internal/inputs"
	"nugo/internal/sdk"
)

// program is a plugin's file: an executable, or an assembly for dotnet to run.
type program struct {
	path     string
	assembly bool
}

// discover follows NuGet's rules. The first variable that is set replaces the usual places.
func discover(env *environ.Env) (programs []program) {
	if list := env.Unrecorded("NUGET_NETCORE_PLUGIN_PATHS"); list != "" {
		for _, path := range splitPaths(list) {
			programs = append(programs, program{path, true})
		}
		return programs
	}
	if list := env.Unrecorded("NUGET_PLUGIN_PATHS"); list != "" {
		for _, path := range splitPaths(list) {
			if info, err := os.Stat(path); filepath.IsAbs(path) && (err != nil || info.IsDir()) {
				programs = append(programs, toolsIn(path)...)
			} else {
				programs = append(programs, program{path, !isTool(path)})
			}
		}
		return programs
	}
	root := config.PluginFolder(env)
	folders, _ := os.ReadDir(root)
	for _, folder := range folders {
		path := filepath.Join(root, folder.Name(), folder.Name()+".dll")
		if _, err := os.Stat(path); err == nil {
			programs = append(programs, program{path, true})
		}
	}
	for _, dir := range splitPaths(env.Unrecorded("PATH")) {
		programs = append(programs, toolsIn(dir)...)
	}
	return programs
}

func splitPaths(list string) []string {
	return strings.FieldsFunc(list, func(r rune) bool { return r == filepath.ListSeparator })
}

// toolsIn passes over a relative folder, where a repository could plant a program.
func toolsIn(dir string) (programs []program) {
	if !filepath.IsAbs(dir) {
		return nil
	}
	entries, _ := os.ReadDir(dir)
	for _, entry := range entries {
		if path := filepath.Join(dir, entry.Name()); isTool(path) {
			programs = append(programs, program{path: path})
		}
	}
	return programs
}

func isTool(path string) bool {
	if !strings.HasPrefix(filepath.Base(path), "nuget-plugin-") {
		return false
	}
	if extension := strings.ToLower(filepath.Ext(path)); runtime.GOOS == "windows" {
		return extension == ".exe" || extension == ".bat"
	}
	info, err := os.Stat(path)
	return err == nil && !info.IsDir() && info.Mode()&0o111 != 0
}

func (p program) command(env *environ.Env) (*exec.Cmd, error) {
	if !filepath.IsAbs(p.path) {
		return nil, errors.New("its path is not absolute")
	}
	if _, err := os.Stat(p.path); err != nil {
		return nil, errors.New("there is no such file")
	}
	command := exec.Command(p.path, "-Plugin")
	if p.assembly {
		found, err := sdk.FindHost(env, inputs.NewDisk().Track())
		host := cmp.Or(env.Unrecorded("DOTNET_HOST_PATH"), found)
		if host == "" {
			return nil, err
		}
		command = exec.Command(host, p.path, "-Plugin")
	}
	command.Dir, command.Env = env.Dir(), env.Pairs()
	return command, nil
}
