// Package noop keeps the record of what a restore read and wrote, so that the next one can tell what is left to do.
//
// A record is a cache. One that is missing, damaged or from another build of nugo is a miss, never an error.
package noop

import (
	"errors"
	"runtime"
	"sync"
	"sync/atomic"

	"nugo/internal/environ"
	"nugo/internal/inputs"
	"nugo/internal/wire"
)

// Contents is what a restore leaves for the next.
type Contents struct {
	// Reads is what the restore asked of its environment. Any change there voids the whole record.
	Reads environ.Reads
	// Parts are the inputs of results that can be reused one by one.
	Parts []inputs.Set
	// Summary is all that a run needs if nothing has changed; Results is read only otherwise. Both are the caller's.
	Summary, Results string
}

// Record is an earlier restore's record, checked against the disk as it is now.
type Record struct {
	file *recordFile
	// changed and restamped go by the numbers of the facts. Most runs find neither.
	changed   map[int]bool
	restamped map[int]*inputs.Fact
}

// Open reads and checks the record at path. It returns nil for a miss. build identifies the running executable.
func Open(path, build string, env *environ.Env) *Record {
	file, err := openRecordFile(path)
	if err != nil {
		return nil
	}
	r := &Record{file, map[int]bool{}, map[int]*inputs.Fact{}}
	if file.build != build || !file.reads.SameIn(env) || r.check() != nil {
		file.close()
		return nil
	}
	return r
}

// Files lists the files that the record at path relies on, whichever build wrote it and whether or not they have changed.
func Files(path string) []string {
	file, err := openRecordFile(path)
	if err != nil {
		return nil
	}
	defer file.close()
	var paths []string
	for _, fact := range file.facts() {
		if fact.IsFile() {
			paths = append(paths, fact.Path())
		}
	}
	return paths
}

// Summary returns the summary, and whether every input of every part is as it was.
func (r *Record) Summary() (summary string, unchanged bool) {
	return r.file.summary, len(r.changed) == 0
}

// Contents reads the whole record. In Parts, a set whose inputs have changed is marked as volatile.
func (r *Record) Contents() (Contents, error) {
	facts := r.facts()
	parts, results, err := r.file.readTail(len(facts))
	contents := Contents{Reads: r.file.reads, Summary: r.file.summary, Results: results}
	for _, numbers := range parts {
		set := inputs.Set{Facts: make([]*inputs.Fact, len(numbers))}
		for i, number := range numbers {
			if set.Facts[i] = facts[number]; set.Volatile == "" && r.changed[number] {
				set.Volatile = set.Facts[i].Path() + " changed"
			}
		}
		contents.Parts = append(contents.Parts, set)
	}
	return contents, err
}

func (r *Record) facts() []*inputs.Fact {
	facts := r.file.facts()
	for number, fact := range r.restamped {
		facts[number] = fact
	}
	return facts
}

// Close releases the record. If the caller keeps it, files that were touched but not changed get their new stamps saved,
// so that the next run need not read them again.
func (r *Record) Close(keep bool) {
	defer r.file.close()
	if keep && len(r.restamped) > 0 {
		r.file.rewrite(r.facts()) // a failure only costs time
	}
}

// packsPerWorker keeps a small record on one thread, which is faster than waking another.
const packsPerWorker = 4

func (r *Record) check() error {
	var mutex sync.Mutex
	var next atomic.Int32
	packs := r.file.packs
	faults := make([]error, len(packs))
	work := func() {
		for i := int(next.Add(1) - 1); i < len(packs); i = int(next.Add(1) - 1) {
			faults[i] = r.checkPack(i, &mutex)
		}
	}
	var group sync.WaitGroup
	for range min(runtime.GOMAXPROCS(0)-1, len(packs)/packsPerWorker) {
		group.Go(work)
	}
	work()
	group.Wait()
	return errors.Join(faults...)
}

func (r *Record) checkPack(index int, mutex *sync.Mutex) error {
	pack, number := wire.NewReader(r.file.packs[index]), index*factsPerPack
	for fact := range inputs.Unpack(pack) {
		if verdict := fact.Check(); verdict != inputs.Same {
			mutex.Lock()
			if verdict == inputs.Changed {
				r.changed[number] = true
			} else {
				r.restamped[number] = fact.Copy()
			}
			mutex.Unlock()
		}
		number++
	}
	if full := (index + 1) * factsPerPack; number > full || number < full && index < len(r.file.packs)-1 {
		pack.Fail()
	}
	return pack.Err()
}
