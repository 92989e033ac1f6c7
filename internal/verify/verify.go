// Package verify runs two restores from the same start, and compares what they wrote.
package verify

import (
	"bytes"
	"errors"
	"io/fs"
	"os"
	"slices"

	"nugo/internal/atomicfile"
	"nugo/internal/restore/single"
	"nugo/internal/spec"
)

// Restore runs one tool, and reports whether the restore succeeded. An error ends the comparison.
type Restore func() (success bool, err error)

// Result is how the two restores compare.
type Result struct {
	Same          bool         `json:"same"`
	NugoSuccess   bool         `json:"nugoSuccess"`
	DotnetSuccess bool         `json:"dotnetSuccess"`
	Files         int          `json:"files"`
	Differences   []Difference `json:"differences"`
}

// snapshot holds the content of each file that exists.
type snapshot map[string][]byte

// Run restores with nugo and then with dotnet, whose files stay. Each starts without outputs and with the lock files as they were.
// After an error, all files are as they were.
func Run(projects []*spec.Project, nugo, dotnet Restore) (result *Result, err error) {
	var outputs, locks []string
	for _, p := range projects {
		outputs, locks = append(outputs, single.OutputPaths(p)...), append(locks, single.LockFiles(p)[0])
	}
	paths := slices.Compact(slices.Sorted(slices.Values(slices.Concat(outputs, locks))))
	original, err := take(paths)
	if err != nil {
		return nil, err
	}
	defer func() {
		if err != nil {
			err = errors.Join(err, original.put(paths))
		}
	}()
	try := func(restore Restore) (written snapshot, success bool, err error) {
		if err = errors.Join(snapshot{}.put(outputs), original.put(locks)); err == nil {
			success, err = restore()
		}
		if err == nil {
			written, err = take(paths)
		}
		return written, success, err
	}
	result = &Result{Differences: []Difference{}}
	var ours, theirs snapshot
	if ours, result.NugoSuccess, err = try(nugo); err != nil {
		return nil, err
	}
	if theirs, result.DotnetSuccess, err = try(dotnet); err != nil {
		return nil, err
	}
	result.compare(paths, theirs, ours)
	return result, nil
}

func (r *Result) compare(paths []string, theirs, ours snapshot) {
	for _, path := range paths {
		want, wanted := theirs[path]
		got, written := ours[path]
		if !wanted && !written {
			continue
		}
		switch r.Files++; {
		case !written:
			r.Differences = append(r.Differences, Difference{Path: path, OnlyBy: "dotnet"})
		case !wanted:
			r.Differences = append(r.Differences, Difference{Path: path, OnlyBy: "nugo"})
		case !bytes.Equal(want, got):
			r.Differences = append(r.Differences, firstDifference(path, string(want), string(got)))
		}
	}
	r.Same = len(r.Differences) == 0 && r.NugoSuccess == r.DotnetSuccess
}

func take(paths []string) (snapshot, error) {
	s := snapshot{}
	for _, path := range paths {
		if content, err := os.ReadFile(path); err == nil {
			s[path] = content
		} else if !errors.Is(err, fs.ErrNotExist) {
			return nil, err
		}
	}
	return s, nil
}

// put makes the files at these paths what they were in the snapshot.
func (s snapshot) put(paths []string) (faults error) {
	for _, path := range paths {
		var err error
		if content, existed := s[path]; existed {
			_, err = atomicfile.WriteIfChanged(path, content)
		} else if err = os.Remove(path); errors.Is(err, fs.ErrNotExist) {
			err = nil
		}
		faults = errors.Join(faults, err)
	}
	return faults
}
