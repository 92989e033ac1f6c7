// Package supply finds packages as NuGet does, in the packages folder, the fallback folders and the sources, and installs them.
//
// Every answer is computed once per run, and none depends on which source answers first.
package supply

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"
	"sync"

	"github.com/hashicorp/go-hclog"

	"nugo/internal/config"
	"nugo/internal/diag"
	"nugo/internal/environ"
	"nugo/internal/feed"
	"nugo/internal/install"
	"nugo/internal/nupkg"
	"nugo/internal/nuspec"
	"nugo/internal/once"
	"nugo/internal/pkgid"
	"nugo/internal/version"
)

// Options are a run's settings.
type Options struct {
	Env *environ.Env
	// Log may be nil. Each install is logged at Info.
	Log   hclog.Logger
	Feeds *feed.Pool
	// IgnoreFailedSources turns the failure of a source into a warning.
	IgnoreFailedSources bool
	// Verify, if not nil, sees each package before it is unpacked. Its diagnostics go to the projects that need the package,
	// and an error, such as ErrRefused, prevents the install.
	Verify func(context.Context, Arrival) ([]diag.Diagnostic, error)
	// Observe, if not nil, hears of progress from any goroutine.
	Observe func(Event)
	// Manifests may be nil.
	Manifests *nuspec.Cache
}

// ErrRefused says that a package did not pass verification. The diagnostics beside it say why.
var ErrRefused = errors.New("the package was refused")

// Arrival is a package that is about to be unpacked.
type Arrival struct {
	ID      pkgid.ID
	Version version.Version
	Source  *config.Source
	Feed    *feed.Feed
	Config  *config.Config
	Archive *nupkg.Archive
}

// Event is a step in getting a package.
type Event struct {
	Kind    EventKind
	ID      pkgid.ID
	Version version.Version
	// Detail is the source's location, or for Waiting a sentence that says what for.
	Detail string
}

// EventKind says what happened.
type EventKind uint8

// Downloaded follows each Downloading, and Installed each Installing, whether or not the step succeeded.
const (
	Downloading EventKind = iota
	Downloaded
	Installing
	Installed
	Waiting
)

// Hub is one run's access to packages. It is safe for concurrent use.
type Hub struct {
	options Options
	// ctx is the run's. Work is shared between callers, so no one caller's context could govern it.
	ctx    context.Context
	cancel context.CancelFunc

	folders  once.Map[folderKey, *install.Folder]
	catalogs once.Map[string, *Catalog]
	// absent says whether a user's folder lacked a version when the run first looked.
	absent once.Map[placeKey, bool]

	mutex      sync.Mutex
	background sync.WaitGroup
}

type folderKey struct {
	root     string
	fallback bool
}

type placeKey struct {
	folder *install.Folder
	release
}

// NewHub does no I/O. The caller closes the hub.
func NewHub(ctx context.Context, options Options) *Hub {
	if options.Log == nil {
		options.Log = hclog.NewNullLogger()
	}
	if options.Observe == nil {
		options.Observe = func(Event) {}
	}
	h := &Hub{options: options}
	h.ctx, h.cancel = context.WithCancel(ctx)
	return h
}

// Close stops the work that nobody waited for, and returns once that has cleaned up.
func (h *Hub) Close() {
	h.mutex.Lock()
	h.cancel()
	h.mutex.Unlock()
	h.background.Wait()
}

// start runs work in the background, unless the run is over. Whoever needs its result does it again, or waits for it.
func (h *Hub) start(work func()) {
	h.mutex.Lock()
	defer h.mutex.Unlock()
	if h.ctx.Err() == nil {
		h.background.Go(work)
	}
}

// Setup is where one project looks for packages.
type Setup struct {
	PackagesFolder  string
	FallbackFolders []string
	Sources         []*config.Source
	// Config gives the source mapping, the signature policy and the settings of the connections.
	Config *config.Config
}

// Catalog returns the same catalog for all setups that must give the same answers.
// It fails if a fallback folder is missing or cannot be read.
func (h *Hub) Catalog(setup Setup) (*Catalog, error) {
	sources := make([]source, len(setup.Sources))
	for i, s := range setup.Sources {
		sources[i] = source{s, h.options.Feeds.Open(setup.Config, s)}
	}
	return h.catalogs.Try(catalogKey(setup, sources), func() (*Catalog, error) {
		c := &Catalog{hub: h, config: setup.Config, sources: sources}
		for i, root := range append([]string{setup.PackagesFolder}, setup.FallbackFolders...) {
			folder, err := h.folder(folderKey{root, i > 0})
			if err != nil {
				return nil, err
			}
			c.folders = append(c.folders, folder)
		}
		return c, nil
	})
}

func catalogKey(setup Setup, sources []source) string {
	var key strings.Builder
	settings := setup.Config
	fmt.Fprintf(&key, "%q%q%t%t%#v", setup.PackagesFolder, setup.FallbackFolders, settings.UpdateLastAccessTime, settings.RequireSignatures, settings.TrustedSigners)
	for _, s := range sources {
		fmt.Fprintf(&key, "%q%q%p", s.Name, s.Location, s.feed)
	}
	if settings.Mapping != nil {
		for _, entry := range settings.Mapping.Entries {
			fmt.Fprintf(&key, "%q%q", entry.Source, entry.Patterns)
		}
	}
	return key.String()
}

func (h *Hub) folder(key folderKey) (*install.Folder, error) {
	return h.folders.Try(key, func() (*install.Folder, error) {
		if key.fallback {
			if err := checkFallback(key.root); err != nil {
				return nil, err
			}
		}
		return install.NewFolder(key.root, install.Options{Env: h.options.Env, Fallback: key.fallback, Waiting: h.waiting, Manifests: h.options.Manifests}), nil
	})
}

func checkFallback(root string) error {
	folder, err := os.Open(root)
	if err == nil {
		defer folder.Close()
		_, err = folder.Readdirnames(1)
	}
	switch {
	case err == nil || err == io.EOF:
		return nil
	case errors.Is(err, fs.ErrNotExist):
		missing := diag.Errorf("NU1301", "The local source '%s' doesn't exist.", root)
		missing.Hint = "It is a fallback package folder. Create it, or take it out of fallbackPackageFolders, NUGET_FALLBACK_PACKAGES or RestoreFallbackFolders."
		return missing
	}
	return unreadable(root, err)
}

func unreadable(root string, err error) error {
	return diag.Errorf("NU1301", "Unable to read the package folder '%s': %v", root, err)
}

func (h *Hub) waiting(place install.Place, lockFile string) {
	v, _ := version.TryParse(string(place.Version))
	h.options.Observe(Event{Waiting, pkgid.New(string(place.ID)), v, place.WaitNotice(lockFile)})
}
