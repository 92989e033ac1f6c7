package run

import (
	"context"

	"nugo/msbuild/internal/eval"
	"nugo/msbuild/internal/expr"
	"nugo/msbuild/internal/model"
	"nugo/msbuild/internal/program"
)

const maxTargetDepth = 1000

// targetState is what became of a target. One that its condition skipped is not done, and may run later.
type targetState struct {
	done, failed bool
	running      bool
	// pending counts the times that the target is waiting for its turn or for its dependencies.
	pending int
	outputs []model.Item
}

// caller is a chain of targets that wait for each other.
type caller struct {
	target *expr.Symbol
	parent *caller
}

func (p *Project) target(symbol *expr.Symbol) *targetState {
	t := p.targets[symbol]
	if t == nil {
		t = new(targetState)
		p.targets[symbol] = t
	}
	return t
}

// buildAll runs targets in turn until one fails.
func (p *Project) buildAll(ctx context.Context, targets []*expr.Symbol, parent *caller) bool {
	p.schedule(targets)
	return p.buildScheduled(ctx, targets, parent, true)
}

func (p *Project) schedule(targets []*expr.Symbol) {
	for _, symbol := range targets {
		p.target(symbol).pending++
	}
}

// buildScheduled only takes the targets off the schedule if ok is false.
func (p *Project) buildScheduled(ctx context.Context, targets []*expr.Symbol, parent *caller, ok bool) bool {
	for _, symbol := range targets {
		t := p.target(symbol)
		t.pending--
		ok = ok && p.build(ctx, symbol, t, parent)
	}
	return ok
}

// hooksOf lists the targets that have yet to run before or after one. A target that is on its way anyhow is not run after.
func (p *Project) hooksOf(hooked *expr.Symbol) (before, after []*expr.Symbol) {
	for i := range p.hooks {
		hook := &p.hooks[i]
		if hook.Hooked != hooked {
			continue
		}
		switch t := p.target(hook.Target.Symbol); {
		case t.done:
		case !hook.After:
			before = append(before, hook.Target.Symbol)
		case t.pending == 0:
			after = append(after, hook.Target.Symbol)
		}
	}
	return before, after
}

func (p *Project) build(ctx context.Context, symbol *expr.Symbol, t *targetState, parent *caller) bool {
	if t.done {
		return !t.failed
	}
	target, body := p.prepare(ctx, symbol, t, parent)
	if body == nil {
		return false
	}
	p.session.depth++
	before, after := p.hooksOf(symbol)
	p.schedule(after)
	t.pending++
	ok := p.buildWithDependencies(ctx, target, body, before, &caller{symbol, parent})
	t.pending--
	ok = p.buildScheduled(ctx, after, parent, ok)
	p.session.depth--
	return ok && p.err() == nil
}

// prepare returns no body if the target cannot run.
func (p *Project) prepare(ctx context.Context, symbol *expr.Symbol, t *targetState, parent *caller) (*program.Target, *program.Body) {
	target := p.evaluated.Targets.Get(symbol)
	if target == nil {
		p.x.Failf("the target %q does not exist", symbol.Name)
		return nil, nil
	}
	p.x.At(target.Source, target.Offset)
	circular := t.running
	for c := parent; c != nil; c = c.parent {
		circular = circular || c.target == symbol
	}
	if circular || p.session.depth > maxTargetDepth {
		p.x.Failf("the target %q depends on itself, or lies more than %d deep", target.Name, maxTargetDepth)
	}
	body, err := target.Body()
	if p.x.Fail(err); p.err() != nil || ctx.Err() != nil {
		return nil, nil
	}
	return target, body
}

func (p *Project) buildWithDependencies(ctx context.Context, target *program.Target, body *program.Body, before []*expr.Symbol, self *caller) bool {
	if !p.x.Test(body.Condition, p.x.ProjectDir) {
		return p.buildAll(ctx, before, self)
	}
	dependencies := eval.TargetNames(&p.x, body.DependsOn)
	p.schedule(before)
	ok := p.buildScheduled(ctx, before, self, p.buildAll(ctx, dependencies, self))
	t := p.target(target.Symbol)
	if t.done {
		return ok && !t.failed
	}
	if ok {
		t.running = true
		ok = p.execute(ctx, target, body, self)
		t.outputs, t.running = p.returned(target, body), false
	}
	if !ok {
		p.handleFailure(ctx, target, body, self)
	}
	t.done, t.failed = true, !ok
	return ok
}

func (p *Project) handleFailure(ctx context.Context, target *program.Target, body *program.Body, self *caller) {
	var handlers []*expr.Symbol
	for i := range body.OnError {
		step := &body.OnError[i]
		if p.x.At(target.Source, step.Offset); p.x.Test(step.Condition, p.x.ProjectDir) {
			handlers = append(handlers, eval.TargetNames(&p.x, &program.TargetList{Text: step.ErrorTargets})...)
		}
	}
	// One handler's failure does not stop the next.
	for i := range handlers {
		p.buildAll(ctx, handlers[i:i+1], self)
	}
}
