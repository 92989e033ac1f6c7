package single

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"nugo/assets"
	"nugo/internal/atomicfile"
	"nugo/internal/diag"
	"nugo/internal/fsys"
	"nugo/internal/inputs"
	"nugo/internal/install"
	"nugo/internal/jsonout"
	"nugo/internal/spec"
	"nugo/lockfile"
)

// packagesLock is a project's packages.lock.json, whether or not it has one.
type packagesLock struct {
	path           string
	found, enabled bool
	// facts are about each path that was tried, this one last.
	facts []*inputs.Fact
	// valid is the content, if it still describes the project.
	valid *lockfile.File
	// rewrite says that the file is to be made from this restore's graphs.
	rewrite bool
}

func findLock(project *spec.Project) (lock packagesLock) {
	lock.path, lock.found = lockfile.Locate(project, func(path string) bool {
		lock.facts = append(lock.facts, inputs.Output(path))
		return fsys.IsFile(path)
	})
	lock.enabled = lock.found || isTrue(project.Lock.WithLockFile)
	return lock
}

// LockFiles returns where a project's packages.lock.json and downloads.lock.json are or would be, in that order.
func LockFiles(project *spec.Project) []string {
	path, _ := lockfile.Locate(project, fsys.IsFile)
	return []string{path, lockfile.LocateDownloads(project)}
}

func isTrue(property string) bool { return strings.EqualFold(strings.TrimSpace(property), "true") }

// checkLock decides what becomes of the lock file, and reports whether the restore may go on.
func (j *job) checkLock() (ok bool, err error) {
	lock, settings := &j.lock, j.Project.Lock
	if lock.found && strings.TrimSpace(settings.WithLockFile) != "" && !isTrue(settings.WithLockFile) {
		d := diag.Errorf("NU1005", "Invalid restore input where RestorePackagesWithLockFile property is set to false "+
			"but a packages lock file exists at %s.", lock.path)
		d.File = lock.path
		j.log.show(d)
		return false, nil
	}
	if lock.enabled && j.options.ForceEvaluate && settings.LockedMode && j.Project.LevelAtLeast(11, 0, 100) {
		j.log.show(diag.Warningf("NU1512", "RestoreForceEvaluate overrides RestoreLockedMode; "+
			"the packages lock file will be re-evaluated and regenerated, and locked mode is ignored."))
	}
	if !lock.found || j.options.ForceEvaluate {
		lock.rewrite = lock.enabled
		return true, nil
	}
	data, err := os.ReadFile(lock.path)
	if err != nil {
		return false, err
	}
	file, damage := lockfile.Parse(data)
	if damage != nil {
		file = new(lockfile.File) // NuGet takes a file that it cannot read for one without targets
		damage = fmt.Errorf("%s cannot be read: %w", lock.path, damage)
	}
	return j.judgeLock(file, damage), nil
}

func (j *job) judgeLock(file *lockfile.File, damage error) bool {
	reasons := file.Stale(j.Graph, j.Project)
	switch {
	case len(reasons) == 0:
		j.lock.valid = file
	case j.Project.Lock.LockedMode:
		d := diag.Errorf("NU1004", "%sThe packages lock file is inconsistent with the project dependencies so restore can't be run in locked mode. "+
			"Disable the RestoreLockedMode MSBuild property or pass an explicit --force-evaluate option to run restore to update the lock file.",
			strings.Join(reasons, jsonout.Newline()))
		if damage != nil {
			d.Hint = damage.Error()
		}
		return j.log.add(d)
	default:
		if j.lock.rewrite = true; damage != nil {
			j.log.show(diag.Diagnostic{Level: diag.Minimal, Message: damage.Error() + ". It is written anew."})
		}
	}
	return true
}

// checkHashes logs one error for all packages that are not what a valid lock file says.
func (j *job) checkHashes(packages []*install.Package) {
	if j.lock.valid == nil {
		return
	}
	var message strings.Builder
	var hints []string
	for _, p := range packages {
		if locked := j.lock.valid.Hash(p.ID, p.Version); locked != p.ContentHash {
			manifest, _ := p.Manifest() // asset selection has read it
			fmt.Fprintf(&message, hashMismatch+"%s", manifest.ID, manifest.Version, jsonout.Newline())
			hints = append(hints, bothHashes(j.lock.path, locked, p))
		}
	}
	if hints != nil {
		j.log.add(diag.Diagnostic{Code: "NU1403", Level: diag.Error, Message: message.String(), Hint: strings.Join(hints, "\n")})
	}
}

const hashMismatch = "Package content hash validation failed for %s.%s. The package is different than the last restore."

func bothHashes(lockPath, locked string, installed *install.Package) string {
	return fmt.Sprintf("%s has %s, but %s has %s.", filepath.Base(lockPath), cmp.Or(locked, "no hash"), installed.Dir, installed.ContentHash)
}

func (j *job) writeLock(selection *assets.Selection) error {
	if j.lock.enabled {
		atomicfile.Sweep(filepath.Dir(j.lock.path))
	}
	if !j.lock.rewrite {
		j.result.Outputs = append(j.result.Outputs, j.lock.facts...)
		return nil
	}
	j.result.Outputs = append(j.result.Outputs, j.lock.facts[:len(j.lock.facts)-1]...)
	return j.write(j.lock.path, lockfile.Render(j.Project, selection))
}
