package run

import (
	"cmp"
	"context"
	"slices"

	"nugo/msbuild/internal/escape"
	"nugo/msbuild/internal/eval"
	"nugo/msbuild/internal/expr"
	"nugo/msbuild/internal/model"
	"nugo/msbuild/internal/program"
)

// Project is an evaluated project, whose state its targets then change.
type Project struct {
	session   *Session
	evaluated *eval.Project
	globals   model.Pairs
	hooks     []eval.Hook
	state
	targets map[*expr.Symbol]*targetState
	// policy is nil until a task logs a warning.
	policy *warningPolicy
}

func newProject(session *Session, evaluated *eval.Project, globals model.Pairs) (*Project, error) {
	const typicalTargets = 56
	hooks, err := evaluated.Hooks()
	if err != nil {
		return nil, err
	}
	p := &Project{session: session, evaluated: evaluated, globals: globals, hooks: hooks, targets: make(map[*expr.Symbol]*targetState, typicalTargets)}
	p.state = state{x: evaluated.NewExpander(), base: evaluated, lists: map[*expr.Symbol][]model.Item{}}
	p.x.Items = &p.state
	return p, nil
}

func (p *Project) path() string { return p.evaluated.File.Path }

// err returns the error after which the project can do no more.
func (p *Project) err() error { return cmp.Or(p.evaluated.Err(), p.x.Err()) }

// Build runs the InitialTargets and then the named targets, unless they have run, and returns the named ones' outputs.
// The caller must not change the slice. A missing target is unsupported; ask Target first to skip it.
func (p *Project) Build(ctx context.Context, targets ...string) ([]model.Item, error) {
	succeeded := p.buildAll(ctx, p.symbols(slices.Concat(p.evaluated.InitialTargets, targets)), nil)
	if err := cmp.Or(p.session.aborted, ctx.Err(), p.err()); err != nil {
		return nil, err
	}
	if !succeeded {
		return nil, ErrFailed
	}
	var outputs []model.Item
	for _, target := range p.symbols(targets) {
		outputs = appendShared(outputs, p.target(target).outputs)
	}
	return outputs, nil
}

// appendShared appends without copying to an empty list, and without writing into memory that more shares.
func appendShared(list, more []model.Item) []model.Item {
	if len(list) == 0 {
		return slices.Clip(more)
	}
	return append(list, more...)
}

func (p *Project) symbols(targets []string) []*expr.Symbol {
	symbols := make([]*expr.Symbol, len(targets))
	for i, name := range targets {
		symbols[i] = p.x.Symbols.Targets.Intern(name)
	}
	return symbols
}

// Property returns a property's current unescaped value.
func (p *Project) Property(name string) (string, error) {
	value := p.x.Property(p.x.Symbols.Properties.Intern(name))
	return escape.Decode(value), p.err()
}

// Items returns the current items of a type. The caller must not change the slice.
func (p *Project) Items(itemType string) ([]model.Item, error) {
	items, err := p.state.Items(p.x.Symbols.ItemTypes.Intern(itemType))
	return slices.Clip(items), err
}

// SetItems replaces the items of a type, for a driver that stands in for a target.
func (p *Project) SetItems(itemType string, items []model.Item) {
	symbol := p.x.Symbols.ItemTypes.Intern(itemType)
	p.lists[symbol] = nil
	p.apply(change{kind: addOutputs, symbol: symbol, items: items, origin: p.evaluated.Origin(symbol, p.evaluated.File.Source)})
}

// TargetInfo describes the definition of a target that is in force.
type TargetInfo struct {
	Name     string
	Location model.Location
	// FromSDK is false for a target that a user's file or a package defines or overrides.
	FromSDK bool
}

// describe leaves out the line of the SDK's own targets, which would be costly to count for every project.
func describe(target *program.Target) TargetInfo {
	if target.Source.FromSDK {
		return TargetInfo{target.Name, model.Location{File: target.Source.Path}, true}
	}
	return TargetInfo{target.Name, target.Source.Locate(target.Offset), false}
}

func (p *Project) definition(name string) *program.Target {
	return p.evaluated.Targets.Get(p.x.Symbols.Targets.Intern(name))
}

// Target finds a target by name.
func (p *Project) Target(name string) (TargetInfo, bool) {
	if target := p.definition(name); target != nil {
		return describe(target), true
	}
	return TargetInfo{}, false
}

// Hooks lists the targets that name a target in BeforeTargets and in AfterTargets, in the order in which they run.
func (p *Project) Hooks(name string) (before, after []TargetInfo) {
	hooked := p.x.Symbols.Targets.Intern(name)
	for _, hook := range p.hooks {
		if hook.Hooked == hooked && hook.After {
			after = append(after, describe(hook.Target))
		} else if hook.Hooked == hooked {
			before = append(before, describe(hook.Target))
		}
	}
	return before, after
}

// DependsOn expands a target's DependsOnTargets.
func (p *Project) DependsOn(name string) ([]string, error) {
	target := p.definition(name)
	if target == nil {
		return nil, nil
	}
	body, err := target.Body()
	if err != nil {
		return nil, err
	}
	p.x.At(target.Source, target.Offset)
	var names []string
	for _, symbol := range eval.TargetNames(&p.x, body.DependsOn) {
		if dependency := p.evaluated.Targets.Get(symbol); dependency != nil {
			names = append(names, dependency.Name)
		} else {
			names = append(names, symbol.Name)
		}
	}
	return names, p.err()
}

// InitialTargets lists the targets that every Build runs first.
func (p *Project) InitialTargets() []string { return p.evaluated.InitialTargets }

// Skip marks targets as having run with no outputs, so that neither they nor their hooks run.
func (p *Project) Skip(targets ...string) {
	for _, symbol := range p.symbols(targets) {
		p.target(symbol).done = true
	}
}
