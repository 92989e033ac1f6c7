package restore

import (
	"context"
	"time"

	"nugo/internal/diag"
	"nugo/internal/inputs"
	"nugo/internal/once"
	"nugo/internal/restore/single"
	"nugo/internal/setup"
	"nugo/internal/spec"
	"nugo/msbuild"
)

// worker holds what the restores of a run's projects share.
type worker struct {
	*run
	graph    *spec.Graph
	options  msbuild.Options
	way      *setup.Way
	restorer *single.Restorer
	// changeTimes serves design-time builds.
	changeTimes once.Map[string, time.Time]
}

func (r *run) newWorker(ctx context.Context, graph *spec.Graph, options msbuild.Options) *worker {
	w := &worker{run: r, graph: graph, options: options, way: r.openWay(ctx, options)}
	w.restorer = single.New(single.Options{
		Env: r.Env, Hub: w.way.Hub, Feeds: w.way.Feeds, ForceEvaluate: options.ForceEvaluate,
		HideRecorded: r.hidesRecorded(options),
	})
	return w
}

func (r *run) hidesRecorded(options msbuild.Options) bool {
	return options.HideWarningsAndErrors || r.isDesignTime()
}

func (w *worker) restore(ctx context.Context, j *job) {
	start := time.Now()
	defer func() { j.Duration = time.Since(start) }()
	files := w.disk.Track()
	var err error
	if j.Config, err = w.configs.ForFiles(files, j.Spec.ConfigFiles); err != nil {
		j.fail(err)
		return
	}
	defer lockProject(ctx, j.Spec, w.Observer)()
	if w.isDesignTime() && w.restoredByAnotherTool(j) {
		j.Status = UpToDate
		return
	}
	request := single.Request{
		Graph: w.graph, Project: j.Spec, Config: j.Config, Files: files, Force: j.force,
		LockDownloads: j.evaluation.LockDownloads, StrictMapping: j.evaluation.StrictSourceMapping,
	}
	result := w.restorer.Restore(ctx, request)
	if result.UpToDate && result.Success && breaksSeal(j.Spec, result) {
		request.Force = true
		result = w.restorer.Restore(ctx, request)
	}
	j.Diagnostics, j.audited = result.Diagnostics, result.Audited
	if w.Depth == Resolve {
		j.Resolved = result.Resolved
	}
	switch {
	case !result.Success:
		j.Status = Failed
	case result.UpToDate:
		j.Status = UpToDate
	default:
		j.Status = Restored
	}
	// A restore that ends before it writes leaves the last one's files, and so its seal.
	if result.CacheFile != nil && !result.UpToDate {
		writeSeal(j.Spec, result)
	}
	if result.Success && result.Volatile == "" {
		j.keep(result, files, w.hidesRecorded(w.options))
	}
}

func (j *job) fail(err error) {
	d := diag.From(err)
	d.Project = j.Path
	j.Status, j.Diagnostics = Failed, append(j.Diagnostics, d)
}

func (j *job) keep(result *single.Result, files *inputs.Tracker, hidden bool) {
	used := files.Set()
	if used.Volatile != "" {
		return
	}
	used.Facts = append(used.Facts, result.Markers...)
	j.kept = &keptRestore{
		path: j.Path, closureSize: len(j.closure), hidden: hidden, replay: result.Replayed,
		cacheFile: inputs.Set{Facts: []*inputs.Fact{result.CacheFile}}, outputs: inputs.Set{Facts: result.Outputs}, inputs: used,
	}
}
