package install

import (
	"archive/zip"
	"cmp"
	"context"
	"errors"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"nugo/internal/nupkg"
)

// fileMode is what NuGet gives every unpacked file, less the umask: zips do not say which are programs.
const fileMode = 0o766

// A package gets another worker for each share of work. Making a file costs about as much as unpacking fileWeight bytes.
const workShare, fileWeight = 1 << 20, 16 << 10

// unpack hashes the package and writes its files. Workers that no other package needs join in.
func (f *Folder) unpack(ctx context.Context, place Place, archive *nupkg.Archive) (hashes nupkg.Hashes, err error) {
	if err := f.workers.acquire(ctx); err != nil {
		return hashes, err
	}
	defer f.workers.release()
	layout, err := archive.Layout(place.ID, place.Version)
	if err != nil {
		return hashes, err
	}
	u := unpacking{place: place, archive: archive, now: time.Now(), documentation: strings.ToLower(f.options.Env.Unrecorded("NUGET_XMLDOC_MODE"))}
	if err := u.makeFolders(layout); err != nil {
		return hashes, err
	}
	files, weight := layout.Files, int64(0)
	slices.SortFunc(files, func(a, b nupkg.File) int { return cmp.Compare(b.Size, a.Size) })
	for _, file := range files {
		weight += file.Size + fileWeight
	}
	err = f.share(ctx, 1+len(files), int(weight/workShare), func(task int) (err error) {
		if task > 0 {
			return u.write(files[task-1])
		}
		hashes, err = archive.Hashes()
		return err
	})
	return hashes, err
}

// share runs numbered tasks on the caller, who holds a worker's place, and on up to so many helpers.
// It returns the error of the first task that failed.
func (f *Folder) share(ctx context.Context, tasks, helpers int, run func(task int) error) error {
	var next atomic.Int64
	failures := make([]error, tasks)
	needed, dismiss := context.WithCancel(ctx)
	work := func() {
		defer dismiss()
		for needed.Err() == nil {
			task := int(next.Add(1) - 1)
			if task >= tasks {
				return
			}
			if failures[task] = run(task); failures[task] != nil {
				return
			}
		}
	}
	var group sync.WaitGroup
	for range min(helpers, tasks-1, cap(f.workers)-1) {
		group.Go(func() {
			if f.workers.acquire(needed) == nil {
				defer f.workers.release()
				work()
			}
		})
	}
	work()
	group.Wait()
	for _, err := range failures {
		if err != nil {
			return err
		}
	}
	return ctx.Err()
}

type unpacking struct {
	place   Place
	archive *nupkg.Archive
	now     time.Time
	// documentation is "skip", "compress", or anything else to keep those files.
	documentation string
}

func (u *unpacking) skips(file nupkg.File) bool {
	return file.Documentation && u.documentation == "skip"
}

func (u *unpacking) makeFolders(layout *nupkg.Layout) error {
	// A folder of translated comments that are all skipped is not made.
	unused := map[string]bool{}
	for _, file := range layout.Files {
		if u.skips(file) {
			unused[path.Dir(file.Path)] = true
		}
	}
	for _, file := range layout.Files {
		for folder := file.Path; len(unused) > 0 && !u.skips(file) && folder != "."; folder = path.Dir(folder) {
			delete(unused, folder)
		}
	}
	for _, folder := range layout.Folders {
		if unused[path.Dir(folder)] {
			unused[folder] = true
		}
		if unused[folder] {
			continue
		}
		if err := os.Mkdir(u.place.path(filepath.FromSlash(folder)), 0o777); err != nil && !errors.Is(err, fs.ErrExist) {
			return err
		}
	}
	return nil
}

func (u *unpacking) write(file nupkg.File) error {
	if u.skips(file) {
		return nil
	}
	target, fill := u.place.path(filepath.FromSlash(file.Path)), u.archive.Unpack
	if file.Documentation && u.documentation == "compress" {
		target, fill = target[:len(target)-len(".xml")]+".xml.zip", u.compress
	}
	out, err := createFile(target, fileMode)
	if errors.Is(err, fs.ErrExist) {
		return nil // two names for one file, on a disk that ignores case
	}
	if err != nil {
		return err
	}
	err = fill(out, file.Entry)
	return errors.Join(err, out.finish(file.Time(u.now)))
}

func (u *unpacking) compress(w io.Writer, entry *nupkg.Entry) error {
	archive := zip.NewWriter(w)
	content, err := archive.CreateHeader(&zip.FileHeader{Name: path.Base(entry.Name), Method: zip.Deflate, Modified: entry.Time(u.now)})
	if err == nil {
		err = u.archive.Unpack(content, entry)
	}
	if err != nil {
		return err
	}
	return archive.Close()
}
