package msbuild

import (
	"context"
	"errors"
	"slices"
	"strings"

	"nugo/msbuild/internal/model"
	"nugo/msbuild/internal/run"
)

// The targets that NuGet.targets builds in each project, in order.
const (
	supportTarget = "_IsProjectRestoreSupported"
	walkTarget    = "_GenerateRestoreProjectPathWalk"
	requestTarget = "_GenerateRestoreGraphProjectEntry"
	graphTarget   = "_GenerateProjectRestoreGraph"
)

// evaluateNatively runs a project's part of a restore. With a *model.Unsupported it still returns the references, if it got that far.
func (l *loader) evaluateNatively(ctx context.Context, n *node) (*Project, error) {
	tracker := l.Disk.Track()
	session := l.engine.Session(tracker)
	p := &Project{Path: n.Path, variant: n.variant}
	project, err := session.Project(ctx, n.Path, n.Globals)
	if err == nil {
		_, p.hooksRequest = customization(project, requestTarget)
		err = findReferences(ctx, project, p)
	}
	p.failedEarly = errors.Is(err, run.ErrFailed)
	if err == nil && p.supported {
		err = l.gatherEntries(ctx, project, p)
	}
	p.Diagnostics, p.Inputs, p.sdks = session.Diagnostics(), tracker.Set(), l.sdks.Uses(n.Path)
	if p.failed = errors.Is(err, run.ErrFailed); p.failed {
		return p, nil
	}
	return p, err
}

func findReferences(ctx context.Context, project *run.Project, p *Project) error {
	var present []string
	if _, found := project.Target(supportTarget); found {
		present = append(present, supportTarget)
	}
	valid, err := project.Build(ctx, present...)
	p.supported = len(valid) > 0
	if _, found := project.Target(walkTarget); err != nil || !found {
		return err
	}
	// The walk's own body would build the references. What it depends on lists them, and its hooks may change the list.
	if target, _ := project.Target(walkTarget); !target.FromSDK {
		return unsupportedTarget(target, "replaces NuGet's")
	}
	steps, err := project.DependsOn(walkTarget)
	if err != nil {
		return err
	}
	before, after := project.Hooks(walkTarget)
	if len(after) > 0 {
		return unsupportedTarget(after[0], "follows "+walkTarget)
	}
	for _, hook := range before {
		steps = append(slices.Clip(steps), hook.Name)
	}
	if _, err := project.Build(ctx, steps...); err != nil {
		return err
	}
	references, err := project.Items("_CurrentRestoreProjectPathItems")
	for _, reference := range references {
		p.References = append(p.References, reference.Spec())
	}
	return err
}

func (l *loader) gatherEntries(ctx context.Context, project *run.Project, p *Project) error {
	// Both targets return the same growing list of entries, so the second's result holds the first's.
	if _, err := project.Build(ctx, requestTarget); err != nil {
		return err
	}
	entries, err := project.Build(ctx, graphTarget)
	if err != nil {
		return err
	}
	l.setSpec(p, entries)
	strict, strictErr := project.Property("NugoStrictSourceMapping")
	lock, lockErr := project.Property("NugoLockDownloads")
	p.StrictSourceMapping, p.LockDownloads = isTrue(strict), isTrue(lock)
	return errors.Join(strictErr, lockErr)
}

func isTrue(text string) bool {
	value, _ := model.ParseBool(strings.TrimSpace(text))
	return value
}
