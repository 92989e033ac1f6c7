package restore

import (
	"context"
	"fmt"
	"path/filepath"

	"nugo/internal/config"
	"nugo/internal/pkgid"
	"nugo/internal/setup"
	"nugo/internal/supply"
	"nugo/internal/version"
	"nugo/msbuild"
)

func (r *run) openWay(ctx context.Context, options msbuild.Options) *setup.Way {
	return setup.Open(ctx, setup.Options{
		Hooks: setup.Hooks{Log: r.Logger, Observe: r.Observer.Supplying}, Env: r.Env, SDK: r.report.SDK, TargetDir: filepath.Dir(r.Target),
		Offline: r.Offline, NoCache: options.NoCache || options.NoHTTPCache, Interactive: options.Interactive,
		IgnoreFailedSources: options.IgnoreFailedSources, Connections: r.Warm.connections, Manifests: r.Warm.manifests,
	})
}

// installSDK fetches a project SDK that comes as a package. Evaluation needs it before the restore's own options are known.
func (r *run) installSDK(ctx context.Context, settings *config.Config, id pkgid.ID, v version.Version) error {
	folder, err := settings.PackagesFolder()
	if err != nil {
		return err
	}
	options := optionsFrom(r.Properties)
	options.IgnoreFailedSources = true
	way := r.openWay(ctx, options)
	defer way.Close()
	catalog, err := way.Hub.Catalog(supply.Setup{PackagesFolder: folder, Sources: settings.EnabledSources(), Config: settings})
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
