package inputs

import (
	"cmp"
	"path/filepath"
	"slices"
	"strings"
	"sync"
)

// Set is everything on disk that a result depends on.
type Set struct {
	Facts []*Fact
	// Volatile says why the facts are not the whole story, so that the result must not be reused. Empty if they are.
	Volatile string
}

// Tracker reads through a Disk and collects the facts that it used. It is safe for concurrent use.
// Work that is shared between trackers gets a tracker of its own, whose Set each user then merges.
type Tracker struct {
	disk  *Disk
	mutex sync.Mutex
	seen  numberSet
	set   Set
}

// Disk returns the disk that t reads through.
func (t *Tracker) Disk() *Disk { return t.disk }

// ReadFile returns a file's content, which the caller must not change.
func (t *Tracker) ReadFile(path string) ([]byte, error) {
	a := t.ask(askContent, path)
	return a.content, a.err
}

// Exists reports whether path is a folder, or a file in the sense of FileExists.
func (t *Tracker) Exists(path string) bool { return t.ask(askKind, path).fact.value != isAbsent }

// BehindLink reports whether an absolute path, or a folder above it, is a symbolic link. It is cheaper to check again than RealPath.
func (t *Tracker) BehindLink(path string) bool {
	for ; path != filepath.Dir(path); path = filepath.Dir(path) {
		if t.ask(askLink, path).fact.value == 1 {
			return true
		}
	}
	return false
}

// FileExists reports whether path is a file. As in .NET, a link that leads nowhere counts as one.
func (t *Tracker) FileExists(path string) bool { return t.ask(askKind, path).fact.value == isFile }

// DirExists reports whether path is a folder.
func (t *Tracker) DirExists(path string) bool { return t.ask(askKind, path).fact.value == isDir }

// ReadDir lists a folder, sorted by name. The caller must not change the list.
// Any name that comes or goes there ends the no-op, so prefer ReadDirMatching.
func (t *Tracker) ReadDir(path string) ([]Entry, error) {
	a := t.ask(askListing, path)
	return a.entries, a.err
}

// ReadDirMatching lists the names in a folder that have the prefix and the suffix, ignoring case. Other names do not end the no-op.
// A missing folder is an empty one.
func (t *Tracker) ReadDirMatching(path, prefix, suffix string) ([]Entry, error) {
	a := t.ask(askListing, path+filterSeparator+prefix+filterSeparator+suffix)
	return a.entries, a.err
}

// ReadFolders is ReadDirMatching for the folders alone, less those with the ignored names.
func (t *Tracker) ReadFolders(path, prefix, suffix string, ignored []string) ([]Entry, error) {
	a := t.ask(askFolders, strings.Join(append([]string{path, prefix, suffix}, ignored...), filterSeparator))
	return a.entries, a.err
}

// RealPath resolves every symbolic link in path.
func (t *Tracker) RealPath(path string) (string, error) {
	a := t.ask(askRealPath, path)
	return a.target, a.err
}

// Volatile records that the result depends on something that cannot be checked later, such as the clock.
func (t *Tracker) Volatile(reason string) { t.Merge(Set{Volatile: reason}) }

// Merge adds the inputs of shared work.
func (t *Tracker) Merge(other Set) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	t.set.Volatile = cmp.Or(t.set.Volatile, other.Volatile)
	for _, fact := range other.Facts {
		t.add(fact)
	}
}

// Set returns what was used so far.
func (t *Tracker) Set() Set {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	return Set{slices.Clip(t.set.Facts), t.set.Volatile}
}

// Take returns what was used so far, and starts afresh.
func (t *Tracker) Take() Set {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	set := t.set
	if t.set = (Set{}); set.Facts != nil {
		t.seen.clear()
	}
	return set
}

func (t *Tracker) ask(kind question, subject string) *answer {
	a := t.disk.ask(kind, subject)
	t.mutex.Lock()
	t.add(&a.fact)
	t.mutex.Unlock()
	return a
}

func (t *Tracker) add(fact *Fact) {
	if fact.disk != t.disk || t.seen.add(fact.number) {
		t.set.Facts = append(t.set.Facts, fact)
	}
}
