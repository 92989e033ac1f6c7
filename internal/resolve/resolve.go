// Package resolve chooses the version of every package and project in a project's graphs, with NuGet's results and diagnostics.
//
// Decisions are sequential, so scheduling never changes them; lookups and installation run ahead in the background.
// NuGet has two resolvers, which differ in corners: choose.go and flatten.go are the current one, legacy_*.go the older one.
package resolve

import (
	"context"
	"strings"
	"sync"

	"nugo/internal/config"
	"nugo/internal/diag"
	"nugo/internal/environ"
	"nugo/internal/framework"
	"nugo/internal/inputs"
	"nugo/internal/once"
	"nugo/internal/pkgid"
	"nugo/internal/rid"
	"nugo/internal/spec"
	"nugo/internal/supply"
	"nugo/internal/version"
)

// Supply finds packages. It is a *supply.Catalog, and equal values must give equal answers.
type Supply interface {
	Find(pkgid.ID, version.Range) supply.Answer
	FindLocked(pkgid.ID, version.Version) supply.Answer
	Prefetch(id pkgid.ID, versions version.Range, then func(*supply.Offer))
	PrefetchLocked(pkgid.ID, version.Version)
	SourcesFor(pkgid.ID) (mapped, unmapped []*config.Source)
	Listings(pkgid.ID) ([]supply.Listing, []diag.Diagnostic, error)
}

// Options configure a Resolver.
type Options struct {
	Env *environ.Env
}

// Request is one project to resolve.
type Request struct {
	Graph    *spec.Graph
	Project  *spec.Project
	Packages Supply
	// Files reads the RID graph.
	Files *inputs.Tracker
	// UsesLockFile says that the project has or wants a lock file. Locked is that file's content, if it is valid.
	UsesLockFile bool
	Locked       []LockedTarget
}

// LockedTarget is one section of a lock file.
type LockedTarget struct {
	Framework framework.Framework
	// Alias is empty in a file that is keyed by framework.
	Alias, Runtime string
	// Versions are those of packages, not of projects.
	Versions map[pkgid.Key]version.Version
}

// Resolver holds what a run's projects share. It is safe for concurrent use.
type Resolver struct {
	symbols symbols
	// ignoreFallback keeps AssetTargetFallback from finding dependencies, as before NuGet 6.0.
	ignoreFallback bool

	mutex    sync.Mutex
	catalogs []*catalog
	tables   sync.Pool

	projects     once.Map[*spec.Project, *projectInfo]
	offers       once.Map[*supply.Offer, *offer]
	runtimeFiles once.Map[string, *rid.Graph]
	merged       once.Map[[2]*rid.Graph, *rid.Graph]
}

// New makes the resolver of one run.
func New(options Options) *Resolver {
	legacyFallback := options.Env.Get("NUGET_USE_LEGACY_ASSET_TARGET_FALLBACK_DEPENDENCY_RESOLUTION")
	return &Resolver{
		symbols:        symbols{names: map[pkgid.Key]name{}, requests: map[request]*request{}},
		ignoreFallback: strings.EqualFold(strings.TrimSpace(legacyFallback), "true"),
		tables:         sync.Pool{New: func() any { return new(table) }},
	}
}

// Resolve finds a project's graphs and installs their packages and its downloads.
// A missing package or a dead source is reported in the result. An error means that no assets file can be written.
func (r *Resolver) Resolve(ctx context.Context, request Request) (*Result, error) {
	j := &job{Resolver: r, Request: request, ctx: ctx, result: &Result{Success: true},
		legacy: usesLegacyResolver(request.Project, request.UsesLockFile)}
	if message, ok := checkTargets(request.Project, j.legacy); !ok {
		return &Result{Diagnostics: []diag.Diagnostic{message}}, nil
	}
	var err error
	if j.closure, err = r.closure(request.Graph, request.Project); err != nil {
		return nil, err
	}
	if err = j.run(); err != nil {
		return j.abandon(err)
	}
	return j.result, nil
}
