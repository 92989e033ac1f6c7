package single

import (
	"os"
	"path/filepath"
	"slices"
	"sync"

	"nugo/assets"
	"nugo/internal/atomicfile"
	"nugo/internal/diag"
	"nugo/internal/fsys"
	"nugo/internal/inputs"
	"nugo/internal/spec"
)

// outputs is a project's output folder as the last restore left it.
type outputs struct {
	// built are the assets file, the props and the targets.
	built         [3]string
	cache, dgspec string

	hash     string
	previous cacheFile
	// sameSpec says that the last restore succeeded, with the same dgspec.
	sameSpec bool
}

func nameOutputs(p *spec.Project) *outputs {
	out := &outputs{
		cache:  filepath.Join(p.OutputPath, "project.nuget.cache"),
		dgspec: filepath.Join(p.OutputPath, filepath.Base(p.Path)+".nuget.dgspec.json"),
	}
	out.built[0], out.built[1], out.built[2] = assets.Paths(p)
	return out
}

// OutputPaths returns the files that a restore writes into a project's output folder, the cache file last.
func OutputPaths(project *spec.Project) []string {
	out := nameOutputs(project)
	return append(out.built[:], out.dgspec, out.cache)
}

func (j *job) openOutputs() *outputs {
	p := j.Project
	out := nameOutputs(p)
	out.hash = j.Graph.Hash(p)
	var err error
	if out.previous, err = readCacheFile(out.cache); err != nil {
		j.log.add(diag.Warningf(undefinedCode, "Problem reading the cache file %s : %s", out.cache, err))
	}
	out.sameSpec = out.previous.success && out.previous.hash == out.hash && spec.PathKey(out.previous.project) == spec.PathKey(p.Path)
	return out
}

// isUpToDate is NuGet's no-op check. It asks only whether files exist, not what they hold.
func (j *job) isUpToDate(out *outputs) bool {
	return out.sameSpec && (j.lock.found || !j.lock.enabled) && allFiles(out.built[:]) && j.markers.allExist(out.previous.packages)
}

// IsFinished reports whether some restore of the project succeeded, with whatever settings, and all its files are still there.
func IsFinished(project *spec.Project) bool {
	out := nameOutputs(project)
	cache, _ := readCacheFile(out.cache)
	return cache.success && allFiles(out.built[:]) && allFiles(cache.packages)
}

// acceptOutputs takes the last restore's files for this one's.
func (j *job) acceptOutputs(out *outputs) {
	j.log.add(out.previous.logs...)
	j.result.Success, j.result.UpToDate = true, true
	j.result.CacheFile, j.result.Markers = inputs.Output(out.cache), j.markers.factsAbout(out.previous.packages)
	j.observe(out.built[:]...)
	j.observe(out.dgspec)
	j.result.Outputs = append(j.result.Outputs, j.lock.facts...)
}

// writeOutputs writes the cache file last, so that an interrupted restore never passes for a finished one.
func (j *job) writeOutputs(out *outputs, selection *assets.Selection, ok bool) (err error) {
	packages := selection.Packages()
	j.checkHashes(packages)
	logs := slices.Concat(j.log.recorded, j.Project.AdditionalMessages())
	// dotnet restore prints nothing of these, so the line has no code that a script could tell from its output.
	for _, d := range j.Project.AdditionalMessages() {
		j.log.show(diag.Diagnostic{Level: d.Level, Message: d.Message, Hint: "The assets file has this as " + string(d.Code) + "."})
	}
	cache := cacheFile{
		hash: out.hash, success: ok && !diag.HasErrors(logs), project: j.Project.Path,
		packages: j.markers.list(j.Project, packages, j.result.Resolved.Graphs), logs: logs,
	}
	if !out.previous.success {
		atomicfile.Sweep(j.Project.OutputPath)
	} else if !out.sameSpec || !cache.success {
		os.Remove(out.cache) // if this fails, so will the writes
	}
	if err = selection.Render(ok, logs, j.write); err != nil {
		return err
	}
	if err = j.writeLock(selection); err != nil {
		return err
	}
	if err = j.writeDGSpec(out); err != nil {
		return err
	}
	j.result.CacheFile, _, err = inputs.WriteOutput(out.cache, cache.bytes())
	j.result.Success, j.result.Markers = cache.success, j.markers.factsAbout(cache.packages)
	return err
}

// buffers are reused because a dgspec repeats every referenced project, and so runs to megabytes.
var buffers = sync.Pool{New: func() any { return new([]byte) }}

func (j *job) writeDGSpec(out *outputs) error {
	if j.Project.SkipDGSpec {
		return nil
	}
	if out.sameSpec && fsys.IsFile(out.dgspec) {
		j.observe(out.dgspec)
		return nil
	}
	buffer := buffers.Get().(*[]byte)
	defer buffers.Put(buffer)
	*buffer = j.Graph.AppendDGSpec((*buffer)[:0], j.Project)
	return j.write(out.dgspec, *buffer)
}

func (j *job) write(path string, content []byte) error {
	fact, _, err := inputs.WriteOutput(path, content)
	j.result.Outputs = append(j.result.Outputs, fact)
	return err
}

func (j *job) observe(paths ...string) {
	for _, path := range paths {
		j.result.Outputs = append(j.result.Outputs, inputs.Output(path))
	}
}

func allFiles(paths []string) bool {
	return !slices.ContainsFunc(paths, func(path string) bool { return !fsys.IsFile(path) })
}
