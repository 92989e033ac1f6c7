package msbuild

import (
	"context"
	"errors"
	"slices"

	"nugo/internal/diag"
	"nugo/internal/inputs"
	"nugo/internal/spec"
	"nugo/msbuild/internal/external"
	"nugo/msbuild/internal/model"
	"nugo/msbuild/internal/sdkresolve"
)

const staticGraphProperty = "RestoreUseStaticGraphEvaluation"

// staticGraph is handed over because NuGet then builds its specs by other rules.
const staticGraph = handOver(staticGraphProperty + " is true")

// fallBack replaces the results of nodes with those of one MSBuild process.
func (l *loader) fallBack(ctx context.Context, batch []*node) error {
	var calls []external.Call
	batch = slices.DeleteFunc(slices.Clone(batch), func(n *node) bool {
		sdks, hooksRequest := n.project.sdks, n.project.hooksRequest
		n.project = fallenBack(n.Path, n.cause.Error())
		n.project.sdks, n.project.hooksRequest = sdks, hooksRequest
		refusal, refused := l.refuseFallback(n.Path, n.cause, sdks)
		if refused {
			n.project.Diagnostics, n.project.failed, n.project.failedEarly = []diag.Diagnostic{refusal}, true, true
		} else {
			calls = append(calls, external.Call{Path: n.Path, Globals: l.added(n.Globals), Removed: l.removed(n.Globals)})
		}
		return refused
	})
	if calls == nil {
		return nil
	}
	evaluation, err := external.Projects(ctx, l.externalOptions(), calls)
	if err != nil {
		return err
	}
	for i, n := range batch {
		l.adopt(n.project, evaluation.Projects[i])
		n.project.failed, n.project.failedEarly = evaluation.Failed, evaluation.Failed
	}
	for _, d := range evaluation.Diagnostics {
		owner := slices.IndexFunc(batch, func(n *node) bool { return n.Path == d.Project || n.Path == d.File })
		p := batch[max(owner, 0)].project
		p.Diagnostics = append(p.Diagnostics, d)
	}
	return nil
}

// refuseFallback returns the error for a project that must not go to MSBuild.
func (l *loader) refuseFallback(path string, cause *model.Unsupported, sdks []sdkresolve.Use) (d diag.Diagnostic, refused bool) {
	switch {
	case l.Evaluator == Native:
		d = diag.Errorf(codeNotNative, "NUGO_EVALUATOR is native, but %s needs MSBuild: %s", path, cause.Construct)
	case l.Offline && slices.ContainsFunc(sdks, func(use sdkresolve.Use) bool { return use.Missing }):
		// MSBuild would try to download it.
		d = diag.Errorf("MSB4236", "%s", cause.Construct)
	default:
		return d, false
	}
	d.Project, d.File, d.Line, d.Column = path, cause.File, cause.Line, cause.Column
	return d, true
}

// fallenBack starts the result of a project that real MSBuild evaluates, whose inputs are therefore unknown.
func fallenBack(path, reason string) *Project {
	return &Project{Path: path, Fallback: reason, Inputs: inputs.Set{Volatile: "MSBuild evaluates " + path}}
}

func (l *loader) adopt(p *Project, found *external.Project) {
	p.supported, p.References = found.Supported, found.References
	p.StrictSourceMapping, p.LockDownloads = found.StrictSourceMapping, found.LockDownloads
	l.setSpec(p, found.Items)
}

// wholeInMSBuild has real MSBuild run the target's Restore, hooks and all.
func (l *loader) wholeInMSBuild(ctx context.Context, reason string) (*Result, error) {
	result := &Result{Fallback: reason, Inputs: inputs.Set{Volatile: "MSBuild evaluates " + l.Target}}
	properties := []string{staticGraphProperty}
	for _, option := range result.Options.all() {
		properties = append(properties, option.property())
	}
	evaluate := external.Whole
	if l.Hosted {
		evaluate = external.Graph
	}
	target, err := evaluate(ctx, l.externalOptions(), l.Target, properties)
	if errors.Is(err, external.ErrOwnRestore) {
		return nil, handOver(l.Target + " does not use NuGet's Restore target")
	}
	if err != nil {
		return nil, err
	}
	if err := l.adoptTarget(result, target); err != nil {
		target.Finish(nil)
		return nil, err
	}
	return result, nil
}

func (l *loader) adoptTarget(result *Result, target *external.Target) error {
	result.Entries, result.Diagnostics, result.failed, result.waiting = target.Entries, target.Diagnostics, target.Failed, target
	if isTrue(target.Properties[staticGraphProperty]) {
		return staticGraph
	}
	for _, option := range result.Options.all() {
		*option.value = isTrue(target.Properties[option.property()])
	}
	for _, found := range target.Projects {
		p := fallenBack(found.Path, result.Fallback)
		if l.adopt(p, found); p.handOver != "" {
			return handOver(p.handOver)
		}
		p.References = referencesOf(p.Spec)
		result.Projects = append(result.Projects, p)
		l.announce(p)
	}
	if len(result.Projects) == 0 && !result.failed && !result.Options.HideWarningsAndErrors {
		result.Diagnostics = append(result.Diagnostics, nothingToRestore(l.Target))
	}
	return nil
}

func referencesOf(project *spec.Project) []string {
	if project == nil {
		return nil
	}
	var paths []string
	for _, target := range project.Targets {
		for _, reference := range target.ProjectReferences {
			if !slices.Contains(paths, reference.Path) {
				paths = append(paths, reference.Path)
			}
		}
	}
	return paths
}
