package run

import (
	"context"

	"nugo/msbuild/internal/escape"
	"nugo/msbuild/internal/expr"
	"nugo/msbuild/internal/model"
	"nugo/msbuild/internal/program"
)

// execution is one run of a target's body.
type execution struct {
	*Project
	source *expr.Source
	self   *caller
	// mark is where the current batch's changes start in the log. called holds those of the targets that CallTarget ran,
	// which neither see the caller's changes nor show it their own until it ends.
	mark   int
	called []change
}

func (p *Project) execute(ctx context.Context, target *program.Target, body *program.Body, self *caller) bool {
	e := &execution{Project: p, source: target.Source, self: self}
	p.x.At(target.Source, target.Offset)
	batches := p.divide(body.Batching)
	p.enterScope()
	defer p.leaveScope()
	if len(batches) == 0 && !body.CallsTargets {
		return !p.isWanted(body, nil) || e.runSteps(ctx, body.Steps)
	}
	var changes []change
	ok := true
	for i := 0; i < max(len(batches), 1) && ok; i++ {
		var current *batch
		e.mark = p.record()
		if i < len(batches) {
			current = &batches[i]
			for t, itemType := range current.plan.Types {
				p.apply(change{kind: narrowItems, symbol: itemType, items: current.items[t]})
			}
		}
		p.x.At(target.Source, target.Offset)
		ok = !p.isWanted(body, current) || e.runSteps(ctx, body.Steps)
		changes = append(changes, p.stop(e.mark)...)
	}
	p.applyAll(e.called)
	p.applyAll(changes)
	return ok
}

// isWanted is the part of MSBuild's up-to-date check that needs no file times: a target with Inputs is skipped
// if it has no inputs or no outputs, and runs if none of its outputs exists.
func (p *Project) isWanted(body *program.Body, current *batch) bool {
	if body.Inputs == nil {
		return true
	}
	x := &p.x
	if body.Outputs == nil {
		x.Failf("a target has Inputs but no Outputs")
		return false
	}
	x.Metadata = current
	inputs, outputs := x.List(body.Inputs), x.List(body.Outputs)
	x.Metadata = nil
	for _, output := range outputs {
		if len(inputs) > 0 && x.Calls.Files.Exists(model.AbsolutePath(x.ProjectDir, output.Spec())) {
			x.Failf("whether a target runs depends on the time of %s", output.Spec())
		}
	}
	return len(inputs) > 0 && len(outputs) > 0
}

func (e *execution) runSteps(ctx context.Context, steps []program.Step) bool {
	x := &e.x
	for i := range steps {
		step := &steps[i]
		x.At(e.source, step.Offset)
		switch step.Kind {
		case program.PropertyStep:
			e.setProperties(step)
		case program.ItemStep:
			if x.Test(step.Condition, x.ProjectDir) {
				e.changeItems(step.Items)
			}
		case program.TaskStep:
			if !e.runTask(ctx, step) {
				return false
			}
		}
		if e.err() != nil {
			return false
		}
	}
	return true
}

func (e *execution) setProperties(group *program.Step) {
	x := &e.x
	x.Defer(nil)
	enabled := x.Test(group.Condition, x.ProjectDir)
	taint := x.Resume()
	for i := 0; i < len(group.Properties) && (enabled || taint != nil); i++ {
		property := &group.Properties[i]
		x.Offset = property.Offset
		e.eachBatch(group.Batches[i], func(changes []change) ([]change, bool) {
			if value := x.Assign(property, enabled, taint); value != nil {
				changes = append(changes, change{kind: setProperty, symbol: property.Symbol, value: value})
			}
			return changes, true
		})
	}
}

// returned evaluates a target's outputs after it has run.
func (p *Project) returned(target *program.Target, body *program.Body) (outputs []model.Item) {
	if body.Returns == nil || p.err() != nil {
		return nil
	}
	p.x.At(target.Source, target.Offset)
	keepDuplicates := body.KeepDuplicateOutputs != nil && p.x.Test(body.KeepDuplicateOutputs, p.x.ProjectDir)
	p.eachBatch(body.Batching, func([]change) ([]change, bool) {
		outputs = appendShared(outputs, p.x.List(body.Returns))
		return nil, true
	})
	if !keepDuplicates {
		return withoutDuplicates(nil, outputs)
	}
	return outputs
}

// names expands a list that may be absent into its unescaped parts.
func names(x *expr.Expander, list *expr.Text) (parts []string) {
	if list != nil {
		for part := range expr.Split(x.String(list)) {
			parts = append(parts, escape.Decode(part))
		}
	}
	return parts
}
