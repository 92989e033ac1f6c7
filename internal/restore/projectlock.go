package restore

import (
	"context"
	"os"
	"path/filepath"
	"time"

	"github.com/gofrs/flock"

	"nugo/internal/atomicfile"
	"nugo/internal/spec"
)

const (
	lockPoll = 5 * time.Millisecond
	// lockPatience is how long a wait goes unmentioned.
	lockPatience = time.Second
)

// ownFile names one of nugo's own files in a project's obj folder.
func ownFile(p *spec.Project, kind string) string {
	return filepath.Join(p.OutputPath, filepath.Base(p.Path)+".nugo."+kind)
}

// lockProject keeps other nugo processes from restoring the project until unlock is called, so that they find it up to date
// and the outputs are never those of two restores. Where no lock can be made, as in a read-only folder, it goes on without.
func lockProject(ctx context.Context, p *spec.Project, observer Observer) (unlock func()) {
	if p.OutputPath == "" {
		return func() {}
	}
	if os.Mkdir(p.OutputPath, 0o777) != nil {
		os.MkdirAll(p.OutputPath, 0o777) // writing the outputs will report any fault
		defer atomicfile.Sweep(p.OutputPath)
	}
	lock := flock.New(ownFile(p, "lock"))
	if locked, err := lock.TryLock(); !locked && err == nil {
		notice := time.AfterFunc(lockPatience, func() { observer.Notice("Waiting for another restore of " + p.Path) })
		defer notice.Stop()
		lock.TryLockContext(ctx, lockPoll)
	}
	return func() { lock.Unlock() }
}
