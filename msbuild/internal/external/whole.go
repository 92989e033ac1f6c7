package external

import (
	"context"
	"errors"
	"fmt"

	"nugo/internal/diag"
	"nugo/msbuild/internal/escape"
	"nugo/msbuild/internal/model"
)

// readyMarker is the line with which MSBuild says that the items are written and that it waits.
const readyMarker = "nugo-restore-items-are-ready"

// ErrOwnRestore means that the target replaces NuGet's Restore target, so that MSBuild ended without asking for a restore.
var ErrOwnRestore = errors.New("the project does not use NuGet's Restore target")

// Target is a whole solution or project, evaluated by MSBuild with all that it references.
type Target struct {
	Evaluation
	// Entries are the paths of the target's own projects.
	Entries []string
	// Properties are the values that were asked for, as the Restore target sees them.
	Properties map[string]string

	waiting *process
	gate    *gate
}

// Whole runs the Restore target of path up to the point where NuGet would restore. Finish must follow.
func Whole(ctx context.Context, options Options, path string, properties []string) (*Target, error) {
	p, err := prepare(options, properties)
	if err != nil {
		return nil, err
	}
	gate, err := newGate(p.dir)
	if err != nil {
		p.remove()
		return nil, err
	}
	err = p.start(ctx, path, "whole.targets", gate.stdin,
		model.Pair{Name: "_NugoTarget", Value: escape.Encode(path)}, model.Pair{Name: "_NugoReady", Value: readyMarker},
		model.Pair{Name: "_NugoOutcomeFile", Value: escape.Encode(gate.name)})
	if err == nil && p.readUntil(readyMarker) {
		return p.pausedTarget(gate)
	}
	defer p.remove()
	gate.discard()
	if err != nil {
		return nil, err
	}
	diagnostics, succeeded := p.wait(false)
	if succeeded {
		return nil, ErrOwnRestore
	}
	return &Target{Evaluation: Evaluation{Diagnostics: diagnostics, Failed: true}}, ctx.Err()
}

func (p *process) pausedTarget(gate *gate) (*Target, error) {
	target := &Target{Evaluation: Evaluation{Diagnostics: p.console.take()}, waiting: p, gate: gate}
	items, written, err := p.records()
	if err == nil && !written {
		err = errDamaged
	}
	if err != nil {
		target.Finish(nil)
		return nil, err
	}
	target.fill(items)
	return target, nil
}

// Graph is Whole without the Restore target and the hooks around it, for when an MSBuild that runs those is nugo's caller.
func Graph(ctx context.Context, options Options, path string, properties []string) (*Target, error) {
	p, err := prepare(options, properties)
	if err != nil {
		return nil, err
	}
	defer p.remove()
	const driver = `<Project><Target Name="Restore"><MSBuild Projects="%s" Targets="_NugoGather;_NugoWrite" /></Target></Project>`
	items, evaluation, err := p.drive(ctx, "whole.targets", fmt.Sprintf(driver, literal(path)))
	if err != nil {
		return nil, err
	}
	target := &Target{Evaluation: *evaluation}
	target.fill(items)
	return target, nil
}

func (t *Target) fill(items []model.Item) {
	t.Projects, t.Properties = byProject(items), map[string]string{}
	for _, item := range items {
		switch item.Include {
		case entryRecord:
			t.Entries = append(t.Entries, item.Get("Identity"))
		case propertyRecord:
			t.Properties[item.Get("Identity")] = item.Get("Value")
		}
	}
}

// Counts are the outputs of NuGet's restore task.
type Counts struct{ Restored, UpToDate, Audited int }

// Finish lets MSBuild go on, and returns what it logs from there. With counts the Restore target succeeds; with nil it fails.
func (t *Target) Finish(counts *Counts) []diag.Diagnostic {
	p := t.waiting
	if p == nil {
		return nil
	}
	t.waiting = nil
	defer p.remove()
	outcome := ""
	if counts != nil {
		outcome = fmt.Sprint(counts.Restored, counts.UpToDate, counts.Audited)
	}
	t.gate.open(outcome)
	diagnostics, _ := p.wait(counts == nil || diag.HasErrors(t.Diagnostics))
	return diagnostics
}
