package restore

import (
	"context"
	"fmt"

	"nugo/internal/config"
	"nugo/internal/feed"
	"nugo/internal/pkgid"
	"nugo/internal/supply"
	"nugo/internal/trust"
	"nugo/internal/version"
	"nugo/msbuild"
)

// sources is a run's way to packages.
type sources struct {
	feeds *feed.Pool
	hub   *supply.Hub
}

func (r *run) openSources(ctx context.Context, options msbuild.Options) *sources {
	feeds := feed.NewPool(feed.Options{
		Env: r.Env, Log: r.Logger, Offline: r.Offline, NoCache: options.NoCache || options.NoHTTPCache, Interactive: options.Interactive,
		Connections: r.Warm.connections,
	})
	signatures := trust.Options{Env: r.Env, Offline: r.Offline}
	if r.report.SDK != nil {
		signatures.SDKFolder = r.report.SDK.Dir
	}
	return &sources{feeds, supply.NewHub(ctx, supply.Options{
		Env: r.Env, Log: r.Logger, Feeds: feeds, IgnoreFailedSources: options.IgnoreFailedSources, Observe: r.Observer.Supplying,
		Verify: trust.New(signatures).Admit, Manifests: r.Warm.manifests,
	})}
}

func (s *sources) close() {
	s.hub.Close()
	s.feeds.Close()
}

// installSDK fetches a project SDK that comes as a package. Evaluation needs it before the restore's own options are known.
func (r *run) installSDK(ctx context.Context, settings *config.Config, id pkgid.ID, v version.Version) error {
	folder, err := settings.PackagesFolder()
	if err != nil {
		return err
	}
	options := optionsFrom(r.Properties)
	options.IgnoreFailedSources = true
	s := r.openSources(ctx, options)
	defer s.close()
	catalog, err := s.hub.Catalog(supply.Setup{PackagesFolder: folder, Sources: settings.EnabledSources(), Config: settings})
	if err != nil {
		return err
	}
	answer := catalog.FindLocked(id, v)
	if answer.Err != nil {
		return answer.Err
	}
	if answer.Offer == nil {
		return fmt.Errorf("no source has %s %s", id, v)
	}
	_, _, err = answer.Offer.Install()
	return err
}
