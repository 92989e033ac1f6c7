// Package inputs is the file system as evaluation sees it. It answers each question once per run,
// and keeps the answers as facts that a later run can check cheaply.
package inputs

import (
	"io/fs"
	"sync/atomic"

	"nugo/internal/once"
)

// Disk holds one run's answers. It is safe for concurrent use. All paths are absolute.
type Disk struct {
	answers [questionKinds]once.Map[string, *answer]
	count   atomic.Int32
}

// answer is a fact together with what the asker wanted to know.
type answer struct {
	fact    Fact
	content []byte
	entries []Entry
	target  string
	err     error
}

// Entry is one name in a folder. Links are followed.
type Entry struct {
	Name   string
	IsDir  bool
	IsLink bool
}

// NewDisk starts with no answers.
func NewDisk() *Disk { return new(Disk) }

// Track returns a tracker for one unit of work, such as one project's evaluation.
func (d *Disk) Track() *Tracker { return &Tracker{disk: d} }

// Forget drops the answers about a path that this run has just created or changed.
func (d *Disk) Forget(path string) {
	for kind := range d.answers {
		d.answers[kind].Forget(path)
	}
}

func (d *Disk) ask(kind question, subject string) *answer {
	return d.answers[kind].Get(subject, func() *answer {
		a := observe(kind, subject)
		a.fact.disk, a.fact.number = d, d.count.Add(1)
		return a
	})
}

func notFound(operation, path string) error {
	return &fs.PathError{Op: operation, Path: path, Err: fs.ErrNotExist}
}
