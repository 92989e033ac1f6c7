package upkeep

import (
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"nugo/internal/atomicfile"
	"nugo/internal/diag"
	"nugo/internal/fsys"
	"nugo/internal/install"
	"nugo/internal/supply"
)

// Repair reinstalls packages: each from its own nupkg if that is sound, and else from the setup's sources.
// One that cannot be had stays as it is, and its Error says why.
func Repair(ctx context.Context, folder *install.Folder, damages []*Damage, setup supply.Setup, open func(supply.Setup) (*supply.Catalog, error)) error {
	scratch, err := os.MkdirTemp("", "nugo-repair-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(scratch)
	// An empty packages folder makes the catalog go to the sources, with all of a restore's checks.
	setup.PackagesFolder, setup.FallbackFolders = filepath.Join(scratch, "packages"), nil
	return forEach(ctx, len(damages), func(i int) error {
		d := damages[i]
		nupkg, source, err := filepath.Join(scratch, fmt.Sprint(i)), d.source, error(nil)
		if d.soundNupkg {
			err = copyFile(d.place.NupkgPath(), nupkg)
		} else {
			nupkg, source, err = d.download(setup, open)
		}
		if err == nil {
			defer os.Remove(nupkg)
			_, err = folder.Install(ctx, install.Request{
				ID: d.ID, Version: d.Version, Source: source, Replace: true, Open: func() (io.ReadCloser, error) { return os.Open(nupkg) },
			})
		}
		if d.Repaired = err == nil; err != nil {
			d.Error = diag.From(err).Message
		}
		return nil
	})
}

func (d *Damage) download(setup supply.Setup, open func(supply.Setup) (*supply.Catalog, error)) (nupkg, source string, err error) {
	// The source that it came from is the one most sure to have the same package.
	for _, original := range setup.Sources {
		if original.Location == d.source {
			setup.Sources = setup.Config.SourcesAt([]string{d.source})
		}
	}
	if filepath.IsAbs(d.source) && fsys.IsFolder(d.source) {
		setup.Sources = setup.Config.SourcesAt([]string{d.source})
	}
	catalog, err := open(setup)
	if err != nil {
		return "", "", err
	}
	p, diagnostics := catalog.Obtain(d.ID, d.Version)
	if p == nil {
		return "", "", diagnostics[len(diagnostics)-1]
	}
	if d.contentHash != "" && p.ContentHash != d.contentHash {
		return "", "", fmt.Errorf("%s has other content under this version: its hash is %s, not %s", supply.Locations(setup.Config.SourcesAt([]string{p.Source})), p.ContentHash, d.contentHash)
	}
	return p.NupkgPath(), p.Source, nil
}

func copyFile(from, to string) error {
	source, err := os.Open(from)
	if err != nil {
		return err
	}
	defer source.Close()
	return atomicfile.WriteFrom(to, func(target io.Writer) error {
		_, err := io.Copy(target, source)
		return err
	})
}
