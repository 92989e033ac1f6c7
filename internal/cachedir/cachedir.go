// Package cachedir locates the one folder for nugo's own caches.
package cachedir

import (
	"path/filepath"
	"runtime"

	"nugo/internal/environ"
)

// Find returns NUGO_CACHE, or nugo's folder in the user's cache folder, or "" if the user has none. It may not exist yet.
func Find(env *environ.Env) string {
	if chosen := env.Unrecorded("NUGO_CACHE"); chosen != "" {
		return env.Abs(chosen)
	}
	base, under := env.Unrecorded("HOME"), ".cache"
	switch xdg := env.Unrecorded("XDG_CACHE_HOME"); {
	case runtime.GOOS == "windows":
		base, under = env.Unrecorded("LocalAppData"), ""
	case runtime.GOOS == "darwin":
		under = "Library/Caches"
	case filepath.IsAbs(xdg):
		base, under = xdg, ""
	}
	if base == "" {
		return ""
	}
	return filepath.Join(base, under, "nugo")
}
