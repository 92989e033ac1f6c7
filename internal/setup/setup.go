// Package setup says where packages come from and go to, for the commands that evaluate no project.
package setup

import (
	"context"
	"strings"

	"github.com/hashicorp/go-hclog"

	"nugo/internal/config"
	"nugo/internal/diag"
	"nugo/internal/environ"
	"nugo/internal/feed"
	"nugo/internal/inputs"
	"nugo/internal/restore/single"
	"nugo/internal/sdk"
	"nugo/internal/supply"
	"nugo/internal/switches"
	"nugo/internal/trust"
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

// Way is an open way to packages, which checks their signatures.
type Way struct {
	hub   *supply.Hub
	feeds *feed.Pool
	// HasSDK says whether there are trusted roots to check certificates against.
	HasSDK bool
}

// Hooks are a caller's part in getting packages. All may be nil.
type Hooks struct {
	Log     hclog.Logger
	Observe func(supply.Event)
	// Admit sees each package before its signature is checked, and refuses it with an error.
	Admit func(supply.Arrival) error
}

// Open returns a way that the caller closes.
func (f *Finder) Open(ctx context.Context, hooks Hooks) *Way {
	isSet := func(property string) bool { return strings.EqualFold(f.line.Value(property), "true") }
	signatures := trust.Options{Env: f.env, Offline: f.line.Offline}
	installed, err := sdk.Find(f.env, f.disk.Track())
	if err == nil {
		signatures.SDKFolder = installed.Dir
	}
	verifier := trust.New(signatures)
	way := &Way{HasSDK: err == nil, feeds: feed.NewPool(feed.Options{
		Env: f.env, Log: hooks.Log, Offline: f.line.Offline,
		NoCache: isSet("RestoreNoCache") || isSet("RestoreNoHttpCache"), Interactive: isSet("NuGetInteractive"),
	})}
	way.hub = supply.NewHub(ctx, supply.Options{
		Env: f.env, Log: hooks.Log, Feeds: way.feeds, Observe: hooks.Observe, IgnoreFailedSources: isSet("RestoreIgnoreFailedSources"),
		Verify: func(ctx context.Context, arrival supply.Arrival) ([]diag.Diagnostic, error) {
			if hooks.Admit != nil {
				if err := hooks.Admit(arrival); err != nil {
					return []diag.Diagnostic{diag.From(err)}, supply.ErrRefused
				}
			}
			return verifier.Admit(ctx, arrival)
		},
	})
	return way
}

// Catalog returns the packages that a setup reaches. Like a restore, it refuses plain HTTP that the user has not allowed.
func (w *Way) Catalog(s supply.Setup) (*supply.Catalog, error) {
	for _, source := range s.Sources {
		if err := single.CheckSecure(source); err != nil {
			return nil, err
		}
	}
	return w.hub.Catalog(s)
}

// Close ends the way's work and connections.
func (w *Way) Close() {
	w.hub.Close()
	w.feeds.Close()
}
