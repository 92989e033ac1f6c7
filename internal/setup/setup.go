// Package setup opens the way to packages. For the commands that evaluate no project, it also says where they come from and go to.
package setup

import (
	"context"
	"strings"

	"nugo/internal/config"
	"nugo/internal/environ"
	"nugo/internal/inputs"
	"nugo/internal/sdk"
	"nugo/internal/supply"
	"nugo/internal/switches"
)

// Finder applies a command line to the configuration.
type Finder struct {
	env     *environ.Env
	line    *switches.Line
	configs *config.Loader
	disk    *inputs.Disk
}

// NewFinder reads nothing yet.
func NewFinder(env *environ.Env, line *switches.Line) *Finder {
	return &Finder{env: env, line: line, configs: config.NewLoader(env), disk: inputs.NewDisk()}
}

// For returns what a project in a folder would use if it set no property of its own.
func (f *Finder) For(ctx context.Context, dir string) (s supply.Setup, err error) {
	if file := f.line.Value("RestoreConfigFile"); file != "" {
		s.Config, err = f.configs.ForFile(f.disk.Track(), f.env.Abs(file))
	} else {
		s.Config, err = f.configs.ForFolder(ctx, f.disk.Track(), dir)
	}
	if err != nil {
		return s, err
	}
	if s.Sources = s.Config.EnabledSources(); f.line.Value("RestoreSources") != "" {
		s.Sources = s.Config.SourcesAt(f.locations("RestoreSources"))
	}
	if folder := f.line.Value("RestorePackagesPath"); folder != "" {
		s.PackagesFolder = f.env.Abs(folder)
	} else if s.PackagesFolder, err = s.Config.PackagesFolder(); err != nil {
		return s, err
	}
	if s.FallbackFolders = f.locations("RestoreFallbackFolders"); s.FallbackFolders == nil {
		s.FallbackFolders, err = s.Config.FallbackFolders()
	}
	return s, err
}

func (f *Finder) locations(property string) (list []string) {
	for location := range strings.SplitSeq(f.line.Value(property), ";") {
		if location = strings.TrimSpace(location); strings.Contains(location, "://") {
			list = append(list, location)
		} else if location != "" {
			list = append(list, f.env.Abs(location))
		}
	}
	return list
}

// Open returns a way that the caller closes.
func (f *Finder) Open(ctx context.Context, hooks Hooks) *Way {
	isSet := func(property string) bool { return strings.EqualFold(f.line.Value(property), "true") }
	installed, _ := sdk.Find(f.env, f.disk.Track())
	return Open(ctx, Options{
		Hooks: hooks, Env: f.env, SDK: installed, Offline: f.line.Offline, NoCache: isSet("RestoreNoCache") || isSet("RestoreNoHttpCache"),
		Interactive: isSet("NuGetInteractive"), IgnoreFailedSources: isSet("RestoreIgnoreFailedSources"),
	})
}
