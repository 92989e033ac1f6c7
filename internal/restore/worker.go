package restore

import (
	"context"
	"time"

	"nugo/internal/diag"
	"nugo/internal/inputs"
	"nugo/internal/once"
	"nugo/internal/restore/single"
	"nugo/internal/spec"
	"nugo/msbuild"
)

// worker holds what the restores of a run's projects share.
type worker struct {
	*run
	graph   *spec.Graph
	options msbuild.Options
	*sources
	restorer *single.Restorer
	// changeTimes serves design-time builds.
	changeTimes once.Map[string, time.Time]
}

func (r *run) newWorker(ctx context.Context, graph *spec.Graph, options msbuild.Options) *worker {
	w := &worker{run: r, graph: graph, options: options, sources: r.openSources(ctx, options)}
	w.restorer = single.New(single.Options{
		Env: r.Env, Hub: w.hub, Feeds: w.feeds, ForceEvaluate: options.ForceEvaluate,
		HideRecorded: options.HideWarningsAndErrors || r.isDesignTime(),
	})
	return w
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
	result := w.restorer.Restore(ctx, single.Request{
		Graph: w.graph, Project: j.Spec, Config: j.Config, Files: files, Force: j.force,
		LockDownloads: j.evaluation.LockDownloads, StrictMapping: j.evaluation.StrictSourceMapping,
	})
	j.Diagnostics, j.Resolved, j.audited = result.Diagnostics, result.Resolved, result.Audited
	switch {
	case !result.Success:
		j.Status = Failed
	case result.UpToDate:
		j.Status = UpToDate
	default:
		j.Status = Restored
	}
	if j.Status != UpToDate {
		signCacheFile(j.Spec)
	}
	if result.Success && result.Volatile == "" {
		j.keep(result, files)
	}
}

func (j *job) fail(err error) {
	d := diag.From(err)
	d.Project = j.Path
	j.Status, j.Diagnostics = Failed, append(j.Diagnostics, d)
}

func (j *job) keep(result *single.Result, files *inputs.Tracker) {
	used := files.Set()
	if used.Volatile != "" {
		return
	}
	for _, marker := range result.Markers {
		used.Facts = append(used.Facts, inputs.Present(marker))
	}
	j.kept = &keptRestore{
		path: j.Path, closureSize: len(j.closure), replay: result.Replayed,
		cacheFile: inputs.Set{Facts: []*inputs.Fact{result.CacheFile}}, outputs: inputs.Set{Facts: result.Outputs}, inputs: used,
	}
}
