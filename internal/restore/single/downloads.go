package single

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"nugo/internal/atomicfile"
	"nugo/internal/diag"
	"nugo/internal/inputs"
	"nugo/internal/install"
	"nugo/lockfile"
)

// download is an installed PackageDownload.
type download struct {
	lockfile.Package
	installed *install.Package
}

// lockDownloads holds the project's downloads to downloads.lock.json, and records new ones there.
// It runs after NuGet's no-op too, and leaves no trace in NuGet's files.
func (j *job) lockDownloads() error {
	downloads, err := j.installedDownloads()
	if err != nil || len(downloads) == 0 {
		return err
	}
	j.downloadLocks.Lock()
	defer j.downloadLocks.Unlock()
	path := lockfile.LocateDownloads(j.Project)
	atomicfile.Sweep(filepath.Dir(path))
	before := inputs.Output(path)
	file, err := readDownloads(path)
	if err != nil {
		return err
	}
	changed := false
	if j.options.ForceEvaluate {
		for _, d := range downloads {
			file.Forget(d.ID)
		}
	}
	for _, d := range downloads {
		switch recorded := file.Hash(d.ID.Key(), d.Version.Key()); {
		case recorded == d.ContentHash:
		case recorded != "":
			j.refuse(diag.Errorf("NU1403", hashMismatch+" %s", d.ID, d.Version, bothHashes(path, recorded, d.installed)))
		case j.Project.Lock.LockedMode && !j.options.ForceEvaluate:
			j.refuse(diag.Errorf("NU1004", "The download %s %s is not recorded in %s, so restore can't be run in locked mode. "+
				"Restore once without locked mode to record it.", d.ID, d.Version, path))
		default:
			file.Add(d.Package)
			changed = true
		}
	}
	if changed && j.result.Success {
		return j.write(path, file.Bytes())
	}
	j.result.Outputs = append(j.result.Outputs, before)
	return nil
}

func (j *job) refuse(d diag.Diagnostic) {
	j.log.show(d)
	j.result.Success = false
}

func (j *job) installedDownloads() (downloads []download, err error) {
	catalog, err := j.catalog(j.Config.SourcesAt(j.Project.Sources))
	if err != nil {
		return nil, err
	}
	for _, target := range j.Project.Targets {
		for _, item := range target.Downloads {
			installed, err := catalog.Installed(item.ID, item.Range.Min())
			if err != nil {
				return nil, err
			}
			if installed == nil {
				return nil, fmt.Errorf("%s %s is no longer in %s; restore with --force", item.ID, item.Range.Min(), j.Project.PackagesPath)
			}
			if !slices.ContainsFunc(downloads, func(d download) bool { return d.installed == installed }) {
				downloads = append(downloads, download{lockfile.Package{ID: item.ID, Version: item.Range.Min(), ContentHash: installed.ContentHash}, installed})
			}
		}
	}
	return downloads, nil
}

// readDownloads never takes a damaged file for an empty one, since rewriting it would lose other platforms' entries.
func readDownloads(path string) (*lockfile.Downloads, error) {
	data, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return new(lockfile.Downloads), nil
	}
	var file *lockfile.Downloads
	if err == nil {
		file, err = lockfile.ParseDownloads(data)
	}
	if err != nil {
		return nil, fmt.Errorf("%s cannot be read: %w. Mend it, or delete it to record the downloads anew", path, err)
	}
	return file, nil
}
