package config

import (
	"context"
	"errors"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"

	"nugo/internal/environ"
	"nugo/internal/inputs"
	"nugo/internal/once"
)

// Loader reads configuration for one run. It parses each file once and merges each list of
// files once, yet tells every caller's tracker what the answer rests on. It is safe for concurrent use.
type Loader struct {
	env    *environ.Env
	files  once.Map[string, []*element]
	merged once.Map[string, tracked[*Config]]
	// shared holds the user's and machine-wide files, by the path of the user's own.
	shared  once.Map[string, tracked[[]origin]]
	proxies once.Map[string, *proxy]
}

// tracked is a shared result with the inputs that each of its users must record.
type tracked[T any] struct {
	value  T
	err    error
	inputs inputs.Set
}

func share[T any](results *once.Map[string, tracked[T]], key string, disk *inputs.Tracker, compute func(*inputs.Tracker) (T, error)) (T, error) {
	result := results.Get(key, func() tracked[T] {
		own := disk.Disk().Track()
		value, err := compute(own)
		return tracked[T]{value, err, own.Set()}
	})
	disk.Merge(result.inputs)
	return result.value, result.err
}

// NewLoader returns a Loader that has read nothing yet.
func NewLoader(env *environ.Env) *Loader {
	return &Loader{env: env}
}

// ForFolder returns the configuration of the projects in a folder: the files there and above,
// the user's, and the machine's. If the user has no file yet, the SDK is run to create it.
func (l *Loader) ForFolder(ctx context.Context, disk *inputs.Tracker, dir string) (*Config, error) {
	userFile := filepath.Join(userFolder(l.env), defaultName)
	common, err := share(&l.shared, userFile, disk, func(disk *inputs.Tracker) ([]origin, error) {
		if !disk.Disk().Track().FileExists(userFile) {
			if err := l.createUserFile(ctx, disk.Disk(), userFile); err != nil {
				return nil, err
			}
		}
		return append(l.userFiles(disk), l.machineFiles(disk)...), nil
	})
	if err != nil {
		return nil, err
	}
	return l.load(disk, append(filesAbove(disk, dir), common...))
}

// ForFile returns the configuration that --configfile asks for: that file and no other.
func (l *Loader) ForFile(disk *inputs.Tracker, path string) (*Config, error) {
	if !disk.FileExists(path) {
		return nil, failure("File '%s' does not exist.", path)
	}
	return l.ForFiles(disk, []string{path})
}

// ForFiles merges a list of absolute paths, such as a dgspec's configFilePaths, of which
// the first has the highest priority. A file that does not exist counts as empty.
func (l *Loader) ForFiles(disk *inputs.Tracker, paths []string) (*Config, error) {
	files := make([]origin, len(paths))
	for i, path := range paths {
		files[i].path = path
	}
	return l.load(disk, files)
}

func (l *Loader) load(disk *inputs.Tracker, files []origin) (*Config, error) {
	var key strings.Builder
	for _, file := range files {
		key.WriteString(file.path)
		key.WriteByte(0)
		if file.machineWide {
			key.WriteByte(0)
		}
	}
	return share(&l.merged, key.String(), disk, func(disk *inputs.Tracker) (*Config, error) {
		merged, err := l.merge(disk, files)
		if err != nil {
			return nil, err
		}
		defaults, err := l.merge(disk, []origin{{path: filepath.Join(machineFolder(l.env), "NuGetDefaults.config")}})
		if err != nil {
			return nil, err
		}
		defaults.areDefaults = true
		c := &Config{loader: l}
		for _, file := range files {
			c.Files = append(c.Files, file.path)
		}
		if err := merged.interpret(c, defaults); err != nil {
			return nil, err
		}
		return c, nil
	})
}

func (l *Loader) merge(disk *inputs.Tracker, files []origin) (*settings, error) {
	merged := &settings{env: l.env, disk: disk, sections: map[string][]setting{}}
	for _, file := range slices.Backward(files) {
		sections, err := l.read(disk, file.path)
		if err != nil {
			return nil, err
		}
		file.rank = slices.IndexFunc(files, func(other origin) bool { return other.path == file.path })
		merged.overlay(sections, file)
	}
	return merged, nil
}

func (l *Loader) read(disk *inputs.Tracker, path string) ([]*element, error) {
	if !disk.FileExists(path) {
		return nil, nil
	}
	data, err := disk.ReadFile(path)
	switch {
	case errors.Is(err, fs.ErrPermission):
		return nil, failure("Failed to read NuGet.Config due to unauthorized access. Path: '%s'.\n  %v", path, err)
	case err != nil:
		return nil, failure("Unexpected failure reading NuGet.Config. Path: '%s'.\n  %v", path, err)
	}
	return l.files.Try(path, func() ([]*element, error) { return parse(path, data) })
}
