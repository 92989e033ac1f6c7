package install

import (
	"context"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"nugo/internal/config"
	"nugo/internal/ordinal"
)

const (
	lockRetry = 5 * time.Millisecond
	// lockPatience is how long a wait goes unreported.
	lockPatience = time.Second
)

// lockName is the name of NuGet's lock file for a path.
func lockName(path string) string {
	var utf32 []byte
	for _, r := range ordinal.Upper(path) {
		utf32 = binary.LittleEndian.AppendUint32(utf32, uint32(r))
	}
	sum := sha256.Sum256(utf32)
	return hex.EncodeToString(sum[:20])
}

func (f *Folder) makeLockFolder() (string, error) {
	scratch := config.ScratchFolder(f.options.Env)
	folder := filepath.Join(scratch, "lock")
	// NuGet keeps its scratch folder to the user alone.
	if err := os.MkdirAll(scratch, 0o700); err != nil {
		return "", err
	}
	return folder, os.MkdirAll(folder, 0o777)
}

// Locked runs work while it holds NuGet's lock on a package. It waits for as long as another process has that.
func (f *Folder) Locked(ctx context.Context, place Place, work func() error) error {
	folder, err := f.lockFolder()
	if err != nil {
		return fmt.Errorf("cannot make the folder for NuGet's locks, which NUGET_SCRATCH can move: %w", err)
	}
	path := filepath.Join(folder, lockName(place.NupkgPath()))
	for start, reported := time.Now(), false; ; {
		unlock, err := tryLock(path)
		if err != nil {
			return fmt.Errorf("cannot take the lock for %s: %w", place.Dir, err)
		}
		if unlock != nil {
			defer unlock()
			return work()
		}
		if !reported && f.options.Waiting != nil && time.Since(start) >= lockPatience {
			f.options.Waiting(place, path)
			reported = true
		}
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(lockRetry + min(time.Since(start)/20, 20*lockRetry)):
		}
	}
}

// WaitNotice tells the user what a wait for the package's lock is about.
func (p Place) WaitNotice(lockFile string) string {
	return fmt.Sprintf("Waiting for another process to finish with %s (it holds the lock %s).", p.Dir, lockFile)
}
