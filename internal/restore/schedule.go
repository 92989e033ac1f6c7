package restore

import (
	"context"
	"slices"
	"sync"

	"nugo/internal/diag"
	"nugo/internal/spec"
	"nugo/msbuild"
)

// maxAtOnce is far above the number of cores, since a project that waits for a download costs nothing.
const maxAtOnce = 64

// job is one project to restore.
type job struct {
	*Project
	// evaluation is empty for a project from a dgspec.
	evaluation *msbuild.Project
	closure    []*spec.Project
	// evaluations covers the closure at least.
	evaluations map[*spec.Project]*msbuild.Project
	force       bool
	audited     bool
	// kept is nil unless the next run may reuse the result.
	kept *keptRestore
}

// restoreAll restores the graph's roots and adds them to the report.
func (r *run) restoreAll(ctx context.Context, graph *spec.Graph, evaluated *msbuild.Result) []*job {
	r.report.Graph = graph
	if len(graph.Roots) == 0 {
		if len(graph.Projects) > 0 {
			r.report.Diagnostics = append(r.report.Diagnostics, diag.Diagnostic{
				Level: diag.Minimal, Message: "Nothing to do. None of the projects specified contain packages to restore.",
			})
		}
		return nil
	}
	if faults := graph.Validate(); len(faults) > 0 {
		r.report.Diagnostics = append(r.report.Diagnostics, faults...)
		return nil
	}
	jobs := r.plan(graph, evaluated)
	pending := slices.DeleteFunc(slices.Clone(jobs), func(j *job) bool { return j.Status != Pending })
	if r.Depth == Evaluate {
		for _, job := range pending {
			job.Config, _ = r.configs.ForFiles(r.disk.Track(), job.Spec.ConfigFiles) // evaluation has read the same files
		}
	} else if len(pending) > 0 {
		r.Observer.Planned(len(pending))
		worker := r.newWorker(ctx, graph, evaluated.Options)
		defer worker.way.Close()
		for wave := range waves(pending) {
			worker.restoreTogether(ctx, wave)
		}
	}
	return jobs
}

// plan lists the jobs in the solution's order, and settles those that the last run's results still cover.
func (r *run) plan(graph *spec.Graph, evaluated *msbuild.Result) []*job {
	evaluations := make(map[*spec.Project]*msbuild.Project, len(evaluated.Projects))
	position := make(map[*spec.Project]int, len(evaluated.Projects))
	for i, p := range evaluated.Projects {
		if p.Spec != nil {
			node := graph.Find(p.Spec.UniqueName)
			evaluations[node], position[node] = p, i
		}
	}
	isFresh := func(p *spec.Project) bool { return r.earlier.evaluation(p.Path) != evaluations[p] }
	roots := withDistinctOutputs(graph.Roots)
	slices.SortStableFunc(roots, func(a, b *spec.Project) int { return position[a] - position[b] })

	jobs := make([]*job, len(roots))
	for i, root := range roots {
		j := &job{Project: &Project{Path: root.Path, Spec: root}, evaluation: evaluations[root], closure: graph.Closure(root), evaluations: evaluations}
		if j.evaluation == nil {
			j.evaluation = new(msbuild.Project)
		}
		j.force = isForced(evaluated.Options) || r.Depth == Resolve
		switch kept := r.earlier.restores[root.Path]; {
		case kept == nil || j.force || r.Depth == Evaluate:
		case kept.isIntact() && kept.closureSize == len(j.closure) && kept.hidden == r.hidesRecorded(evaluated.Options) &&
			!slices.ContainsFunc(j.closure, isFresh):
			j.Status, j.Diagnostics, j.kept = UpToDate, kept.replay, kept
		default:
			j.force = kept.wasDamaged()
		}
		jobs[i] = j
		r.report.Projects = append(r.report.Projects, j.Project)
	}
	return jobs
}

// withDistinctOutputs keeps the first of the projects that share an assets file, as NuGet does.
func withDistinctOutputs(roots []*spec.Project) []*spec.Project {
	taken := make(map[string]bool, len(roots))
	return slices.DeleteFunc(slices.Clone(roots), func(p *spec.Project) bool {
		folder := spec.PathKey(p.OutputPath)
		repeated := taken[folder] && folder != ""
		taken[folder] = true
		return repeated
	})
}

// waves splits jobs wherever the sources change. If two projects would take one package from different sources,
// the first in the solution's order then decides, and not the scheduler.
func waves(jobs []*job) func(yield func([]*job) bool) {
	return func(yield func([]*job) bool) {
		for start, end := 0, 1; start < len(jobs); end++ {
			if end < len(jobs) && sameSources(jobs[start].Spec, jobs[end].Spec) {
				continue
			}
			if !yield(jobs[start:end]) {
				return
			}
			start = end
		}
	}
}

func sameSources(a, b *spec.Project) bool {
	return slices.Equal(a.Sources, b.Sources) && slices.Equal(a.ConfigFiles, b.ConfigFiles)
}

func (w *worker) restoreTogether(ctx context.Context, jobs []*job) {
	queue := make(chan *job, len(jobs))
	for _, job := range jobs {
		queue <- job
	}
	close(queue)
	width := maxAtOnce
	if w.options.DisableParallel {
		width = 1
	}
	var group sync.WaitGroup
	for range min(width, len(jobs)) {
		group.Go(func() {
			for job := range queue {
				if ctx.Err() == nil {
					w.restore(ctx, job)
					w.Observer.Finished(job.Project)
				}
			}
		})
	}
	group.Wait()
}
