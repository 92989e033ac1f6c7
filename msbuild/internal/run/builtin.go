package run

import (
	"context"
	"errors"
	"path/filepath"
	"slices"
	"strings"

	"nugo/msbuild/internal/escape"
	"nugo/msbuild/internal/eval"
	"nugo/msbuild/internal/model"
)

// callTargets is the CallTarget task.
func (e *execution) callTargets(ctx context.Context, call *model.Call) error {
	call.Only("Targets", "UseResultsCache")
	targets := call.Strings("Targets")
	if call.Err != nil {
		return nil
	}
	own := e.rewind(e.mark)
	e.applyAll(e.called)
	e.batch, e.x.Metadata = nil, nil
	outputs, ok := []model.Item{}, true
	for i, symbol := range e.symbols(targets) {
		if ok = ok && e.buildAll(ctx, e.symbols(targets[i:i+1]), e.self); ok {
			outputs = appendStamped(outputs, e.target(symbol).outputs, model.Pairs{{Name: "MSBuildSourceTargetName", Value: targets[i]}})
		}
	}
	e.called = e.rewind(e.mark)
	e.applyAll(own)
	call.SetItems("TargetOutputs", outputs)
	if !ok {
		return ErrFailed
	}
	return nil
}

// buildRequest is the parameters of the MSBuild task that apply to each project.
type buildRequest struct {
	targets, properties, removed      []string
	skipTargets, skipProjects, rebase bool
}

// buildProjects is the MSBuild task.
func (e *execution) buildProjects(ctx context.Context, call *model.Call) error {
	call.Only("Projects", "Targets", "Properties", "RemoveProperties", "BuildInParallel", "SkipNonexistentTargets", "SkipNonexistentProjects",
		"RebaseOutputs", "UseResultsCache", "UnloadProjectsOnCompletion")
	request := buildRequest{
		targets: call.Strings("Targets"), properties: call.Strings("Properties"), removed: splitList(call.String("RemoveProperties")),
		skipTargets: call.Bool("SkipNonexistentTargets"), skipProjects: call.Bool("SkipNonexistentProjects"), rebase: call.Bool("RebaseOutputs"),
	}
	call.Bool("BuildInParallel")
	projects := call.Items("Projects")
	e.batch, e.x.Metadata = nil, nil
	outputs := []model.Item{}
	var failure error
	for i := 0; i < len(projects) && call.Err == nil; i++ {
		var err error
		if outputs, err = e.buildProject(ctx, projects[i], &request, outputs); errors.Is(err, ErrFailed) {
			failure = err
		} else if err != nil {
			return err
		}
	}
	call.SetItems("TargetOutputs", outputs)
	return failure
}

func splitList(list string) []string {
	return strings.FieldsFunc(list, func(r rune) bool { return r == ';' })
}

func (e *execution) buildProject(ctx context.Context, item model.Item, request *buildRequest, outputs []model.Item) ([]model.Item, error) {
	path := model.AbsolutePath(e.x.Calls.Dir, item.Spec())
	if !e.session.tracker.FileExists(path) {
		if request.skipProjects {
			return outputs, nil
		}
		return nil, model.Unsupportedf("the project %s does not exist", path)
	}
	if item.Get("ToolsVersion") != "" {
		return nil, model.Unsupportedf("a project is built with another ToolsVersion")
	}
	globals, err := e.globalsFor(item, request)
	if err != nil {
		return nil, err
	}
	project, err := e.session.Project(ctx, path, globals)
	if err != nil {
		return nil, err
	}
	if project == e.Project && e.recording > 0 {
		return nil, model.Unsupportedf("a batched target builds its own project")
	}
	targets := request.targets
	if targets == nil {
		if targets = project.evaluated.DefaultTargets; targets == nil {
			return nil, model.Unsupportedf("the first target of %s is built by default", path)
		}
	}
	if request.skipTargets {
		targets = slices.DeleteFunc(slices.Clone(targets), func(name string) bool { return project.definition(name) == nil })
	}
	if _, err := project.Build(ctx, targets...); err != nil {
		return outputs, err
	}
	for i, symbol := range project.symbols(targets) {
		first := len(outputs)
		outputs = appendStamped(outputs, project.target(symbol).outputs, item.Custom().With(
			model.Pair{Name: "OriginalItemSpec", Value: item.Include},
			model.Pair{Name: "MSBuildSourceProjectFile", Value: path},
			model.Pair{Name: "MSBuildSourceTargetName", Value: targets[i]}))
		if request.rebase {
			rebase(outputs[first:], item.Spec())
		}
	}
	return outputs, nil
}

func rebase(outputs []model.Item, project string) {
	folder, _ := filepath.Split(project)
	for i := range outputs {
		if !filepath.IsAbs(outputs[i].Include) {
			outputs[i].Include = folder + outputs[i].Spec()
		}
	}
}

func (e *execution) globalsFor(item model.Item, request *buildRequest) (model.Pairs, error) {
	properties := request.properties
	if own := item.Get("Properties"); own != "" {
		properties = splitList(own)
	}
	globals := slices.Clone(e.globals)
	for _, list := range [...][]string{properties, splitList(item.Get("AdditionalProperties"))} {
		// A part without "=" continues the value before it.
		var name, value string
		for _, part := range list {
			if before, after, found := strings.Cut(part, "="); found {
				name, value = strings.TrimSpace(before), escape.Encode(strings.TrimSpace(after))
			} else {
				value += ";" + escape.Encode(strings.TrimSpace(part))
			}
			if name == "" {
				return nil, model.Unsupportedf("%q is not a property and a value", part)
			}
			globals = eval.SetPair(globals, name, value)
		}
	}
	for _, name := range slices.Concat(request.removed, splitList(item.Get("UndefineProperties"))) {
		globals = globals.Without(name)
	}
	return globals, nil
}

// appendStamped adds a target's outputs, each with the stamp's metadata where it has no value of its own.
func appendStamped(list, outputs []model.Item, stamp model.Pairs) []model.Item {
	list = slices.Grow(list, len(outputs))
	var from, derived *model.Origin
	for _, item := range outputs {
		if len(item.Origin.Defaults) > 0 {
			item.Metadata = item.Custom()
		}
		if item.Origin != from {
			origin := *item.Origin
			origin.Common, origin.Defaults = stamp.With(origin.Common...), nil
			from, derived = item.Origin, &origin
		}
		item.Origin = derived
		for i := 0; i < len(item.Metadata); i++ {
			if pair := item.Metadata[i]; pair.Value == "" && stamp.Index(pair.Name) >= 0 {
				item.Metadata, i = item.Metadata.Without(pair.Name), i-1
			}
		}
		list = append(list, item)
	}
	return list
}
