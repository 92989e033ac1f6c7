// Package noop keeps the record of what a restore read and wrote, so that the next one can tell what is left to do.
//
// A record is a cache. One that is missing, damaged or from another build of nugo is a miss, never an error.
package noop

import (
	"runtime"
	"sync"

	"nugo/internal/environ"
	"nugo/internal/inputs"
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
	file     *recordFile
	verdicts []inputs.Verdict
}

// Open reads and checks the record at path. It returns nil for a miss. build identifies the running executable.
func Open(path, build string, env *environ.Env) *Record {
	file, err := openRecordFile(path)
	if err != nil {
		return nil
	}
	if file.build != build || !file.reads.SameIn(env) {
		file.close()
		return nil
	}
	return &Record{file, check(file.facts)}
}

// Files lists the files that the record at path relies on, whichever build wrote it and whether or not they have changed.
func Files(path string) []string {
	file, err := openRecordFile(path)
	if err != nil {
		return nil
	}
	defer file.close()
	var paths []string
	for i := range file.facts {
		if fact := &file.facts[i]; fact.IsFile() {
			paths = append(paths, fact.Path())
		}
	}
	return paths
}

// Summary returns the summary, and whether every input of every part is as it was.
func (r *Record) Summary() (summary string, unchanged bool) {
	for _, verdict := range r.verdicts {
		if verdict == inputs.Changed {
			return r.file.summary, false
		}
	}
	return r.file.summary, true
}

// Contents reads the whole record. In Parts, a set whose inputs have changed is marked as volatile.
func (r *Record) Contents() (Contents, error) {
	parts, results, err := r.file.readTail()
	contents := Contents{Reads: r.file.reads, Summary: r.file.summary, Results: results}
	for _, numbers := range parts {
		set := inputs.Set{Facts: make([]*inputs.Fact, len(numbers))}
		for i, number := range numbers {
			if set.Facts[i] = &r.file.facts[number]; r.verdicts[number] == inputs.Changed && set.Volatile == "" {
				set.Volatile = set.Facts[i].Path() + " changed"
			}
		}
		contents.Parts = append(contents.Parts, set)
	}
	return contents, err
}

// Close releases the record. If the caller keeps it, files that were touched but not changed get their new stamps saved,
// so that the next run need not read them again.
func (r *Record) Close(keep bool) {
	defer r.file.close()
	for _, verdict := range r.verdicts {
		if keep && verdict == inputs.Restamped {
			r.file.rewrite() // a failure only costs time
			return
		}
	}
}

// factsPerWorker keeps a small record on one thread, which is faster than waking another.
const factsPerWorker = 400

func check(facts []inputs.Fact) []inputs.Verdict {
	verdicts := make([]inputs.Verdict, len(facts))
	workers := min(runtime.GOMAXPROCS(0), 1+len(facts)/factsPerWorker)
	work := func(first int) {
		for i := first; i < len(facts); i += workers {
			verdicts[i] = facts[i].Check()
		}
	}
	var group sync.WaitGroup
	for worker := 1; worker < workers; worker++ {
		group.Go(func() { work(worker) })
	}
	work(0)
	group.Wait()
	return verdicts
}
