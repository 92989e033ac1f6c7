package restore

import (
	"cmp"
	"os"
	"path/filepath"
	"strings"

	"nugo/internal/diag"
	"nugo/internal/environ"
	"nugo/internal/fsys"
	"nugo/internal/inputs"
	"nugo/internal/sdk"
	"nugo/internal/wire"
	"nugo/msbuild"
	"nugo/noop"
)

// earlier is what the last run left that may still be used. The zero value has nothing.
type earlier struct {
	reads environ.Reads
	// evaluations holds only the projects whose inputs are unchanged.
	evaluations map[string]*msbuild.Project
	// changed is what the first of the other projects had looked at.
	changed       []*inputs.Fact
	restores      map[string]*keptRestore
	otherSwitches bool
}

// keptRestore is a project's successful restore. A set that has changed since is marked as volatile.
type keptRestore struct {
	path string
	// closureSize shows a reference that was dropped because its project no longer exists.
	closureSize int
	// hidden says that replay leaves out what the assets file holds.
	hidden bool
	replay []diag.Diagnostic
	// cacheFile is project.nuget.cache, outputs are the other files in obj and the lock files, and inputs the packages and configs.
	cacheFile, outputs, inputs inputs.Set
}

func (k *keptRestore) encode(w *wire.Writer) {
	w.Text(k.path)
	w.Int(k.closureSize)
	w.Bool(k.hidden)
	diag.Encode(w, k.replay)
}

func (k *keptRestore) isIntact() bool {
	return k.cacheFile.Volatile == "" && k.outputs.Volatile == "" && k.inputs.Volatile == ""
}

// wasDamaged reports whether an output changed with no restore to account for it. NuGet's own no-op check would not notice.
func (k *keptRestore) wasDamaged() bool {
	return k.cacheFile.Volatile == "" && k.outputs.Volatile != ""
}

func decodeEarlier(contents noop.Contents, sameSwitches bool) *earlier {
	e := &earlier{
		reads: contents.Reads, otherSwitches: !sameSwitches,
		evaluations: map[string]*msbuild.Project{}, restores: map[string]*keptRestore{},
	}
	r, parts := wire.NewReader(contents.Results), contents.Parts
	next := func() (part inputs.Set) {
		if len(parts) == 0 {
			r.Fail()
		} else {
			part, parts = parts[0], parts[1:]
		}
		return part
	}
	projects := msbuild.DecodeResult(r).Projects
	sdkChanged := cmp.Or(r.Text(), next().Volatile) != ""
	r.Text() // the target's own evaluation is never reused
	next()
	for _, p := range projects {
		if p.Inputs = next(); cmp.Or(r.Text(), p.Inputs.Volatile) == "" {
			e.evaluations[p.Path] = p
		} else if e.changed == nil {
			e.changed = p.Inputs.Facts
		}
	}
	for range r.Count() {
		k := &keptRestore{path: r.Text(), closureSize: r.Int(), hidden: r.Bool(), replay: diag.Decode(r), cacheFile: next(), outputs: next(), inputs: next()}
		e.restores[k.path] = k
	}
	if r.Err() != nil || sdkChanged {
		return new(earlier)
	}
	return e
}

func (e *earlier) evaluation(path string) *msbuild.Project { return e.evaluations[path] }

// expectedImports lists the SDK's files that a changed project imported last time. Parsing them is a large part of evaluating only a few.
func (e *earlier) expectedImports(installed *sdk.SDK) (paths []string) {
	for _, fact := range e.changed {
		path := fact.Path()
		if extension := filepath.Ext(path); fact.WasRead() && (extension == ".props" || extension == ".targets") && fsys.IsWithin(path, installed.Dir) {
			paths = append(paths, path)
		}
	}
	return paths
}

// forgetIfSwitchesMatter drops the evaluations if the run has other switches and a file of the user's might look at them.
func (e *earlier) forgetIfSwitchesMatter(installed *sdk.SDK) {
	if !e.otherSwitches {
		return
	}
	seen, ownFiles := map[*inputs.Fact]bool{}, installed.Root+string(filepath.Separator)
	for _, p := range e.evaluations {
		for _, fact := range p.Inputs.Facts {
			if !fact.WasRead() || seen[fact] || strings.HasPrefix(fact.Path(), ownFiles) {
				continue
			}
			seen[fact] = true
			if content, err := os.ReadFile(fact.Path()); err != nil || mentionsSwitch(content) {
				e.evaluations = nil
				return
			}
		}
	}
}
