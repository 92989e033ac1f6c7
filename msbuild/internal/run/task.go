package run

import (
	"context"
	"errors"
	"slices"

	"nugo/internal/diag"
	"nugo/internal/ordinal"
	"nugo/msbuild/internal/expr"
	"nugo/msbuild/internal/model"
	"nugo/msbuild/internal/program"
	"nugo/msbuild/internal/syntax"
)

// arguments expands a task's parameters when the task asks for them.
type arguments struct {
	x    *expr.Expander
	task *program.Task
}

func (a *arguments) find(name string) *expr.Text {
	for i := range a.task.Parameters {
		if p := &a.task.Parameters[i]; len(p.Name) == len(name) && (p.Name == name || ordinal.EqualFold(p.Name, name)) {
			return &p.Value
		}
	}
	return nil
}

func (a *arguments) Names() []string {
	names := make([]string, len(a.task.Parameters))
	for i := range names {
		names[i] = a.task.Parameters[i].Name
	}
	return names
}

func (a *arguments) Items(name string) (items []model.Item, err error) {
	if value := a.find(name); value != nil {
		items = a.x.List(value)
	}
	return items, a.x.Err()
}

func (a *arguments) Text(name string) (text string, err error) {
	if value := a.find(name); value != nil {
		text = a.x.String(value)
	}
	return text, a.x.Err()
}

func (e *execution) runTask(ctx context.Context, step *program.Step) bool {
	return e.eachBatch(step.Task.Batching, func(changes []change) ([]change, bool) {
		if e.x.At(e.source, step.Offset); !e.x.Test(step.Condition, e.x.ProjectDir) {
			return changes, true
		}
		return e.runTaskBatch(ctx, step.Task, changes)
	})
}

func (e *execution) findTask(name string) model.Task {
	for _, user := range e.evaluated.UserTasks {
		if ordinal.EqualFold(user.Name, name) {
			at := user.Source.Locate(user.Offset)
			e.x.Failf("task %s, which %s registers on line %d", name, at.File, at.Line)
			return nil
		}
	}
	switch {
	case ordinal.EqualFold(name, "MSBuild"):
		return e.buildProjects
	case ordinal.EqualFold(name, "CallTarget"):
		return e.callTargets
	}
	task := e.session.engine.tasks.Find(name)
	if task == nil {
		e.x.Failf("task %s", name)
	}
	return task
}

func (e *execution) runTaskBatch(ctx context.Context, element *program.Task, changes []change) ([]change, bool) {
	x, engine := &e.x, e.session.engine
	task, tolerant := e.findTask(element.Name), e.continuesOnError(element)
	if x.Err() != nil {
		return changes, false
	}
	call := &model.Call{
		Arguments: &arguments{x, element}, Project: e.path(), WorkDir: x.WorkDir, Location: model.Location{File: e.source.Path},
		Globals: e.globals, Tracker: e.session.tracker, Env: x.Calls.Env, GraphIsPrivate: !e.session.mentionsGraph,
	}
	offset, current := x.Offset, e.batch
	err := task(ctx, call)
	// The task may have run other targets of this project.
	x.At(e.source, offset)
	e.batch, x.Metadata = current, current
	x.Fail(call.Err)
	nestedFailure := errors.Is(err, ErrFailed)
	if !nestedFailure {
		x.Fail(err)
	}
	failed := nestedFailure || diag.HasErrors(call.Diagnostics)
	if failed && tolerant != stop && (nestedFailure || tolerant == errorAndContinue) {
		x.Failf("task %s fails, and the build goes on with an error", element.Name)
	}
	e.report(call.Diagnostics, tolerant == warnAndContinue)
	result := change{kind: setProperty, symbol: engine.lastTaskResult, value: engine.succeeded}
	if failed {
		result.value = engine.failed
	}
	changes = append(changes, result)
	if failed && tolerant == stop || x.Err() != nil {
		return changes, false
	}
	return e.gatherOutputs(element, call, changes), true
}

type errorHandling uint8

const (
	stop errorHandling = iota
	warnAndContinue
	errorAndContinue
)

func (e *execution) continuesOnError(element *program.Task) errorHandling {
	if element.ContinueOnError == nil {
		return stop
	}
	text := e.x.Unescaped(element.ContinueOnError)
	value, isBool := model.ParseBool(text)
	switch {
	case value || ordinal.EqualFold(text, "WarnAndContinue"):
		return warnAndContinue
	case ordinal.EqualFold(text, "ErrorAndContinue"):
		return errorAndContinue
	case !isBool && !ordinal.EqualFold(text, "ErrorAndStop"):
		e.x.Failf("ContinueOnError=%q", text)
	}
	return stop
}

func (e *execution) gatherOutputs(element *program.Task, call *model.Call, changes []change) []change {
	x, first := &e.x, len(changes)-1
	for i := range element.Outputs {
		output := &element.Outputs[i]
		x.Offset = output.Offset
		if output.Condition != nil && !e.testAfter(changes[first:], output.Condition) {
			continue
		}
		items, name := e.outputValue(call, x.Unescaped(&output.Parameter)), x.Unescaped(&output.Name)
		switch {
		case !syntax.IsItemType(name) || !output.IsItem && syntax.IsReservedProperty(name):
			x.Failf("an output has the invalid name %q", name)
		case output.IsItem && len(items) > 0:
			itemType := x.Symbols.ItemTypes.Intern(name)
			changes = append(changes, change{kind: addOutputs, symbol: itemType, items: items, origin: e.evaluated.Origin(itemType, e.source)})
		case !output.IsItem && items != nil:
			changes = append(changes, change{kind: setProperty, symbol: x.Symbols.Properties.Intern(name), value: expr.NewValue(model.Join(items, ";"))})
		}
	}
	return changes
}

// testAfter tests a condition as it stands once the task's earlier outputs are set.
func (e *execution) testAfter(changes []change, condition *expr.Condition) bool {
	mark := e.record()
	e.applyAll(changes)
	holds := e.x.Test(condition, e.x.ProjectDir)
	e.stop(mark)
	return holds
}

func (e *execution) outputValue(call *model.Call, parameter string) []model.Item {
	for _, output := range slices.Backward(call.Outputs) {
		if ordinal.EqualFold(output.Name, parameter) {
			return output.Items
		}
	}
	e.x.Failf("the task output %s", parameter)
	return nil
}
