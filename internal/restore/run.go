package restore

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/hashicorp/go-hclog"

	"nugo/internal/config"
	"nugo/internal/diag"
	"nugo/internal/inputs"
	"nugo/internal/sdk"
	"nugo/internal/spec"
	"nugo/msbuild"
)

// nested turns the shipped targets off in all that nugo evaluates or starts, so that it never calls itself.
const nested = "NUGO_NESTED=1"

// run is one call of Run.
type run struct {
	Request
	disk *inputs.Disk
	// sdkFiles takes what decides which SDK is used.
	sdkFiles *inputs.Tracker
	configs  *config.Loader
	earlier  *earlier
	report   *Report
}

// Run carries out a request. Faults in the user's files and sources are diagnostics of the report, not errors.
func Run(ctx context.Context, request Request) (*Report, error) {
	request.Env = request.Env.With(nested)
	if request.Logger == nil {
		request.Logger = hclog.NewNullLogger()
	}
	if request.Observer == nil {
		request.Observer = Notices(func(string) {})
	}
	if request.Warm == nil {
		request.Warm = new(Warm)
	}
	if request.Working == nil {
		request.Working = func() {}
	}
	if request.Graph != nil || isDGSpec(request.Target) {
		request.Working()
		return newRun(request, new(earlier)).fromGraph(ctx)
	}
	memory := memoryFor(request)
	report, earlier := memory.recall()
	if report != nil {
		return report, nil
	}
	return newRun(request, earlier).fromProjects(ctx, memory)
}

func newRun(request Request, earlier *earlier) *run {
	disk := inputs.NewDisk()
	return &run{Request: request, disk: disk, sdkFiles: disk.Track(), configs: config.NewLoader(request.Env), earlier: earlier, report: &Report{Target: request.Target}}
}

func (r *run) givenGraph() (*spec.Graph, error) {
	if r.Graph != nil {
		return r.Graph, nil
	}
	content, err := os.ReadFile(r.Target)
	if err != nil {
		return nil, err
	}
	graph, err := spec.ReadDGSpec(content)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", r.Target, err)
	}
	return graph, nil
}

func (r *run) fromGraph(ctx context.Context) (*Report, error) {
	graph, err := r.givenGraph()
	if err != nil {
		return nil, err
	}
	if reason := foreignLayout(graph); reason != "" {
		return nil, fmt.Errorf("%s: %s, which only dotnet restore can restore", r.Target, reason)
	}
	r.report.SDK, _ = sdk.Find(r.Env, r.sdkFiles) // only its trusted roots are needed, and only for signed packages
	r.restoreAll(ctx, graph, &msbuild.Result{Options: optionsFrom(r.Properties)})
	return r.report, ctx.Err()
}

func (r *run) fromProjects(ctx context.Context, memory *memory) (*Report, error) {
	cache := r.Warm.borrowEvaluator()
	evaluated, err := r.evaluate(ctx, cache)
	if err != nil {
		return nil, err
	}
	graph := evaluated.Graph()
	if reason := cmp.Or(evaluated.HandOver, foreignLayout(graph)); reason != "" {
		evaluated.Finish(msbuild.Outcome{})
		return &Report{HandOver: reason}, nil
	}
	r.reportEvaluation(evaluated)
	var jobs []*job
	if !evaluated.Failed() {
		jobs = r.restoreAll(ctx, graph, evaluated)
	}
	// Hooks that follow Restore must not run if nothing was restored.
	outcome := msbuild.Outcome{
		Success:  r.report.Success() && r.Depth != Evaluate && ctx.Err() == nil,
		Restored: len(jobs), UpToDate: r.report.Count(UpToDate),
	}
	for _, job := range jobs {
		if job.audited {
			outcome.Audited++
		}
	}
	if after := evaluated.Finish(outcome); r.Depth != Evaluate {
		r.report.Diagnostics = append(r.report.Diagnostics, after...)
	}
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	r.Warm.returnEvaluator(cache)
	if r.Depth != Evaluate {
		if err := memory.save(r, evaluated, jobs); err != nil {
			r.Logger.Debug("the next restore cannot be a no-op", "cause", err)
		}
	}
	return r.report, nil
}

func (r *run) evaluate(ctx context.Context, cache *msbuild.Cache) (*msbuild.Result, error) {
	evaluator, err := evaluatorOf(r.Env)
	if err != nil {
		return nil, err
	}
	if strings.EqualFold(filepath.Ext(r.Target), ".cs") {
		return &msbuild.Result{HandOver: r.Target + " is a file-based app"}, nil
	}
	installed, err := r.findSDK()
	switch {
	case errors.Is(err, sdk.ErrNoHost):
		return nil, err
	case err != nil:
		return &msbuild.Result{HandOver: err.Error()}, nil
	case !installed.Checked(r.Env):
		return &msbuild.Result{HandOver: fmt.Sprintf("nugo has not been checked against SDK %s; NUGO_ANY_SDK=1 tries it anyway", installed.Version)}, nil
	}
	r.report.SDK = installed
	r.earlier.forgetIfSwitchesMatter(installed)
	return msbuild.Load(ctx, msbuild.Request{
		Target: r.Target, Properties: r.Properties, Evaluator: evaluator, Hosted: r.Host != nil && !r.Host.DesignTime,
		SDK: installed, Env: r.Env, Disk: r.disk, Logger: r.Logger, Configs: r.configs, Reuse: r.earlier.evaluation,
		Expected: r.earlier.expectedImports(installed), Offline: r.Offline, InstallSDK: r.installSDK, Cache: cache,
	})
}

// foreignLayout names a project whose outputs go elsewhere than those of PackageReference projects, if there is one.
func foreignLayout(graph *spec.Graph) string {
	for _, p := range graph.Roots {
		if p.Style != spec.PackageReference {
			return fmt.Sprintf("%s has the restore style %s", p.Path, p.Style)
		}
		if p.LegacyPackagesDirectory {
			return p.Path + " uses the legacy layout of the packages folder"
		}
	}
	return ""
}

func (r *run) findSDK() (*sdk.SDK, error) {
	if r.Host != nil && r.Host.MSBuildDir != "" {
		return sdk.At(r.Host.MSBuildDir)
	}
	return sdk.Find(r.Env, r.sdkFiles)
}

func (r *run) reportEvaluation(evaluated *msbuild.Result) {
	report := r.report
	if evaluated.Fallback != "" {
		report.Fallbacks = append(report.Fallbacks, Fallback{r.Target, evaluated.Fallback})
	}
	for _, p := range evaluated.Projects {
		report.Diagnostics = append(report.Diagnostics, p.Diagnostics...)
		if p.Fallback != "" && evaluated.Fallback == "" {
			report.Fallbacks = append(report.Fallbacks, Fallback{p.Path, p.Fallback})
		}
		if r.earlier.evaluation(p.Path) != p {
			report.Evaluated++
		}
	}
	report.Diagnostics = append(report.Diagnostics, evaluated.Diagnostics...)
	if evaluated.Failed() && !diag.HasErrors(report.Diagnostics) {
		report.Diagnostics = append(report.Diagnostics, diag.Errorf("", "%s could not be evaluated", r.Target))
	}
	if r.Depth != Restore {
		all := r.disk.Track()
		all.Merge(r.sdkFiles.Set())
		all.Merge(evaluated.Inputs)
		for _, p := range evaluated.Projects {
			all.Merge(p.Inputs)
		}
		report.Inputs = all.Set()
	}
}
