package setup

import (
	"context"

	"github.com/hashicorp/go-hclog"

	"nugo/internal/diag"
	"nugo/internal/environ"
	"nugo/internal/feed"
	"nugo/internal/nuspec"
	"nugo/internal/restore/single"
	"nugo/internal/sdk"
	"nugo/internal/supply"
	"nugo/internal/trust"
)

// Way is an open way to packages, which checks their signatures.
type Way struct {
	Hub   *supply.Hub
	Feeds *feed.Pool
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

// Options describe a way. Of the pointers, only Env is required.
type Options struct {
	Hooks
	Env *environ.Env
	SDK *sdk.SDK
	// TargetDir is as in feed.Options.
	TargetDir string

	Offline, NoCache, Interactive, IgnoreFailedSources bool

	Connections *feed.Connections
	Manifests   *nuspec.Cache
}

// Open returns a way that the caller closes.
func Open(ctx context.Context, o Options) *Way {
	signatures := trust.Options{Env: o.Env, Offline: o.Offline}
	if o.SDK != nil {
		signatures.SDKFolder = o.SDK.Dir
	}
	verifier := trust.New(signatures)
	feeds := feed.NewPool(feed.Options{
		Env: o.Env, Log: o.Log, TargetDir: o.TargetDir, Offline: o.Offline, NoCache: o.NoCache, Interactive: o.Interactive, Connections: o.Connections,
	})
	return &Way{HasSDK: o.SDK != nil, Feeds: feeds, Hub: supply.NewHub(ctx, supply.Options{
		Env: o.Env, Log: o.Log, Feeds: feeds, Observe: o.Observe, IgnoreFailedSources: o.IgnoreFailedSources, Manifests: o.Manifests,
		Verify: func(ctx context.Context, arrival supply.Arrival) ([]diag.Diagnostic, error) {
			if o.Admit != nil {
				if err := o.Admit(arrival); err != nil {
					return []diag.Diagnostic{diag.From(err)}, supply.ErrRefused
				}
			}
			return verifier.Admit(ctx, arrival)
		},
	})}
}

// Catalog returns the packages that a setup reaches. Like a restore, it refuses plain HTTP that the user has not allowed.
func (w *Way) Catalog(s supply.Setup) (*supply.Catalog, error) {
	for _, source := range s.Sources {
		if err := single.CheckSecure(source); err != nil {
			return nil, err
		}
	}
	return w.Hub.Catalog(s)
}

// Close ends the way's work and connections.
func (w *Way) Close() {
	w.Hub.Close()
	w.Feeds.Close()
}
