package config

import (
	"cmp"
	"os/user"
	"path/filepath"
	"runtime"
	"strings"

	"nugo/internal/environ"
	"nugo/internal/netpath"
)

// PackagesFolder returns the global packages folder, spelled as NuGet spells it:
// the default ends in a separator, a chosen one only if it was written so.
func (c *Config) PackagesFolder() (string, error) {
	env := c.loader.env
	standard := netpath.Combine(home(env), ".nuget", "packages"+string(filepath.Separator))
	return folderFrom(env, "NUGET_PACKAGES", cmp.Or(c.packagesFolder, standard))
}

// FallbackFolders returns the read-only package folders in order of search.
func (c *Config) FallbackFolders() ([]string, error) {
	const variable = "NUGET_FALLBACK_PACKAGES"
	env := c.loader.env
	list := env.Get(variable)
	if list == "" {
		return c.fallbackFolders, nil
	}
	var folders []string
	for path := range strings.FieldsFuncSeq(list, func(r rune) bool { return r == ';' }) {
		folder, err := absolute(env, variable, path)
		if err != nil {
			return nil, err
		}
		folders = append(folders, folder)
	}
	return folders, nil
}

// HTTPCacheFolder returns the folder in which NuGet keeps responses.
func HTTPCacheFolder(env *environ.Env) (string, error) {
	return folderFrom(env, "NUGET_HTTP_CACHE_PATH", localData(env, "v3-cache", "http-cache"))
}

// PluginCacheFolder returns the folder in which NuGet remembers what its plugins can do.
func PluginCacheFolder(env *environ.Env) (string, error) {
	return folderFrom(env, "NUGET_PLUGINS_CACHE_PATH", localData(env, "plugins-cache", "plugin-cache"))
}

// PluginFolder returns the folder whose subfolders hold the user's credential providers.
func PluginFolder(env *environ.Env) string {
	return filepath.Join(home(env), ".nuget", "plugins", "netcore")
}

// ScratchFolder returns NuGet's temporary folder, which holds its lock files. It may not exist yet.
func ScratchFolder(env *environ.Env) string {
	if folder := env.Unrecorded("NUGET_SCRATCH"); folder != "" {
		return env.Abs(folder)
	}
	if runtime.GOOS == "windows" {
		return filepath.Join(cmp.Or(env.Unrecorded("TMP"), env.Unrecorded("TEMP"), env.Unrecorded("USERPROFILE")), "NuGetScratch")
	}
	name := "NuGetScratch"
	if runtime.GOOS == "linux" {
		name += account().Username
	}
	return env.Abs(filepath.Join(cmp.Or(env.Unrecorded("TMPDIR"), "/tmp"), name))
}

func folderFrom(env *environ.Env, variable, otherwise string) (string, error) {
	if path := env.Get(variable); path != "" {
		return absolute(env, variable, path)
	}
	return otherwise, nil
}

func absolute(env *environ.Env, variable, path string) (string, error) {
	if !netpath.IsRooted(path) {
		return "", failure("'%s' must contain an absolute path '%s'.", variable, path)
	}
	return netpath.Full(env.Dir(), path), nil
}

func home(env *environ.Env) string {
	variable := "HOME"
	if runtime.GOOS == "windows" {
		variable = "USERPROFILE"
	}
	if folder := cmp.Or(env.Get("DOTNET_CLI_HOME"), env.Get(variable)); folder != "" {
		return folder
	}
	return account().HomeDir
}

// account is the process's user. One without an entry in the user database has no name, as in .NET.
func account() user.User {
	if current, err := user.Current(); err == nil {
		return *current
	}
	return user.User{}
}

func localData(env *environ.Env, onWindows, elsewhere string) string {
	if runtime.GOOS == "windows" {
		return filepath.Join(env.Unrecorded("LOCALAPPDATA"), "NuGet", onWindows)
	}
	return env.Abs(filepath.Join(cmp.Or(env.Unrecorded("XDG_DATA_HOME"), filepath.Join(home(env), ".local", "share")), "NuGet", elsewhere))
}

// userFolder holds the user's own NuGet.Config.
func userFolder(env *environ.Env) string {
	if runtime.GOOS == "windows" {
		return env.Abs(filepath.Join(env.Get("APPDATA"), "NuGet"))
	}
	return env.Abs(filepath.Join(home(env), ".nuget", "NuGet"))
}

// machineFolder holds NuGetDefaults.config and the folder of machine-wide files.
func machineFolder(env *environ.Env) string {
	var base string
	switch runtime.GOOS {
	case "windows":
		base = cmp.Or(env.Get("PROGRAMFILES(X86)"), env.Get("PROGRAMFILES"))
	case "darwin":
		base = "/Library/Application Support"
	default:
		base = cmp.Or(env.Get("NUGET_COMMON_APPLICATION_DATA"), "/etc/opt")
	}
	return env.Abs(filepath.Join(base, "NuGet"))
}
