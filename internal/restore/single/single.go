// Package single restores one project: from NuGet's own no-op check to the files in its output folder.
package single

import (
	"context"
	"errors"
	"runtime"
	"slices"
	"sync"

	"nugo/assets"
	"nugo/internal/audit"
	"nugo/internal/config"
	"nugo/internal/diag"
	"nugo/internal/environ"
	"nugo/internal/feed"
	"nugo/internal/inputs"
	"nugo/internal/install"
	"nugo/internal/once"
	"nugo/internal/resolve"
	"nugo/internal/spec"
	"nugo/internal/supply"
)

// Options are a run's settings for all projects.
type Options struct {
	Env   *environ.Env
	Hub   *supply.Hub
	Feeds *feed.Pool
	// ForceEvaluate resolves afresh and rewrites lock files, even in locked mode.
	ForceEvaluate bool
	// HideRecorded keeps what goes into the assets file off the console, for a build that will show it from there.
	HideRecorded bool
}

// Restorer holds what the projects of a run share. It is safe for concurrent use.
type Restorer struct {
	options  Options
	resolver *resolve.Resolver
	builder  *assets.Builder
	auditor  audit.Auditor
	markers  markers
	origins  once.Map[originKey, *install.Package]
	// rendering limits how many projects select and write at once. More would be no faster, and each needs buffers of megabytes.
	rendering chan struct{}
	// downloadLocks guards downloads.lock.json, which the projects of one folder share.
	downloadLocks sync.Mutex
}

// New does no work until a project needs it.
func New(options Options) *Restorer {
	return &Restorer{
		options: options, resolver: resolve.New(resolve.Options{Env: options.Env}), builder: assets.NewBuilder(options.Env),
		rendering: make(chan struct{}, runtime.GOMAXPROCS(0)+1),
	}
}

// Request names a project to restore.
type Request struct {
	// Graph holds at least the project and all that it references.
	Graph   *spec.Graph
	Project *spec.Project
	Config  *config.Config
	// Files reads whatever else the result depends on, such as the RID graph.
	Files *inputs.Tracker
	// Force skips NuGet's no-op check.
	Force bool
	// LockDownloads and StrictMapping are the properties NugoLockDownloads and NugoStrictSourceMapping.
	LockDownloads, StrictMapping bool
}

// Result is how a project's restore went.
type Result struct {
	Success, UpToDate, Audited bool
	// Diagnostics are to be shown now, and Replayed by every later no-op.
	Diagnostics, Replayed []diag.Diagnostic
	// CacheFile is the fact about project.nuget.cache. Outputs are those about the other files, absent lock files included.
	CacheFile *inputs.Fact
	Outputs   []*inputs.Fact
	// Markers are the facts about the files that show the project's packages to be installed, and hold their hashes.
	Markers []*inputs.Fact
	// Volatile says why the result must not be remembered. It is empty if it may be.
	Volatile string
	// Resolved is nil if the project was up to date.
	Resolved *resolve.Result
}

// job is one project's restore.
type job struct {
	*Restorer
	Request
	log    log
	lock   packagesLock
	result Result
}

// Restore restores a project. Whatever goes wrong is among the result's diagnostics.
func (r *Restorer) Restore(ctx context.Context, request Request) *Result {
	j := &job{Restorer: r, Request: request, log: log{project: request.Project, hideRecorded: r.options.HideRecorded}}
	err := j.run(ctx)
	var bypassed []diag.Diagnostic
	if err == nil && j.result.Success && j.Config.Mapping != nil {
		bypassed, err = j.checkOrigins()
	}
	if err == nil && j.result.Success && j.LockDownloads {
		err = j.lockDownloads()
	}
	if err != nil {
		d, coded := errors.AsType[diag.Diagnostic](err)
		if !coded {
			d = diag.Errorf("", "%s", err)
		}
		j.log.show(d)
		j.result.Success = false
	}
	if j.Config.UpdateLastAccessTime {
		r.markers.touch(j.Project.PackagesPath, j.result.Markers)
		j.result.Volatile = "updatePackageLastAccessTime is set"
	}
	if !j.result.Success {
		j.result.Volatile = "the restore failed"
	}
	j.result.Diagnostics, j.result.Replayed = j.log.shown, slices.Concat(j.log.replayed, bypassed)
	return &j.result
}

func (j *job) run(ctx context.Context) error {
	j.lock = findLock(j.Project)
	out := j.openOutputs()
	// NuGet's no-op overlooks a fallback folder that has gone, and leaves the build to fail.
	hasFolders := !slices.ContainsFunc(j.Project.FallbackFolders, func(folder string) bool { return !j.Files.DirExists(folder) })
	if hasFolders && !j.Force && !j.options.ForceEvaluate && j.isUpToDate(out) {
		j.acceptOutputs(out)
		return nil
	}
	ok, err := j.compute(ctx)
	if err == nil {
		err = ctx.Err() // what a cancelled run could not find is not missing
	}
	if err != nil {
		return err
	}
	resolved := j.result.Resolved
	install.ListAhead(resolved.Packages())
	j.rendering <- struct{}{}
	defer func() { <-j.rendering }()
	selection, err := j.builder.Select(j.Project, resolved.Graphs)
	if err != nil {
		return err
	}
	incompatible := selection.Check()
	j.log.add(slices.Concat(selection.Warnings(), resolved.Validation, incompatible)...)
	return j.writeOutputs(out, selection, ok && len(incompatible) == 0)
}

// compute does all that may wait for a source, in the order in which NuGet logs it.
// Its verdict goes into the props file, and does not yet count warnings that are treated as errors.
func (j *job) compute(ctx context.Context) (ok bool, err error) {
	sources := j.Config.SourcesAt(j.Project.Sources)
	audited, faults := audit.Enabled(j.Project.Audit)
	j.log.add(faults...)
	auditing := j.auditRequest(sources)

	ok = checkProject(&j.log, sources, j.Config.Mapping) && j.Project.Unreadable == ""
	if audited && auditing.Dedicated {
		ok = j.log.add(insecureAuditSources(j.Project, auditing.Sources)...) && ok
	}
	lockAllows, err := j.checkLock()
	if err != nil {
		return false, err
	}
	j.log.add(needlessReferences(j.Project)...)

	resolved := resolve.Empty(j.Project)
	if ok = ok && lockAllows; ok {
		if audited {
			j.auditor.Prefetch(ctx, auditing)
		}
		if resolved, err = j.resolve(ctx, sources); err != nil {
			return false, err
		}
	}
	j.result.Resolved, j.log.graphs = resolved, resolved.Graphs
	j.log.add(resolved.Diagnostics...)
	if audited {
		faults, j.result.Audited = j.auditor.Check(ctx, auditing, resolved.Graphs)
		j.log.add(faults...)
	}
	return ok && resolved.Success, nil
}

func (j *job) catalog(sources []*config.Source) (*supply.Catalog, error) {
	return j.options.Hub.Catalog(supply.Setup{
		PackagesFolder: j.Project.PackagesPath, FallbackFolders: j.Project.FallbackFolders, Sources: sources, Config: j.Config,
	})
}

func (j *job) resolve(ctx context.Context, sources []*config.Source) (*resolve.Result, error) {
	catalog, err := j.catalog(sources)
	if fault, ok := errors.AsType[diag.Diagnostic](err); ok {
		return resolve.Unreachable(j.Project, j.lock.enabled, fault), nil
	} else if err != nil {
		return nil, err
	}
	request := resolve.Request{Graph: j.Graph, Project: j.Project, Packages: catalog, Files: j.Files, UsesLockFile: j.lock.enabled}
	if j.lock.valid != nil {
		request.Locked = j.lock.valid.Versions()
		for _, p := range j.lock.valid.Packages() {
			catalog.PrefetchLocked(p.ID, p.Version)
		}
	}
	return j.resolver.Resolve(ctx, request)
}

func (j *job) auditRequest(packageSources []*config.Source) audit.Request {
	request := audit.Request{Project: j.Project, Fetch: func(ctx context.Context, source *config.Source) ([][]byte, []error) {
		return j.options.Feeds.Open(j.Config, source).Vulnerabilities(ctx)
	}}
	request.Sources, request.Dedicated = audit.Sources(j.Config, packageSources)
	return request
}
