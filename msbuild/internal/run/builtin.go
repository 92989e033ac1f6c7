package run

import (
	"context"
	"errors"
	"path/filepath"
	"slices"
	"strings"

	"nugo/internal/ordinal"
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

// Call is one project that an MSBuild task asks for.
type Call struct {
	Path    string
	Globals model.Pairs
}

// Interceptor may answer a whole MSBuild task with each call's target outputs. ErrFailed fails the task;
// any other error comes out of Build unchanged.
type Interceptor func(ctx context.Context, calls []Call, targets []string, skipNonexistentTargets bool) (outputs [][]model.Item, handled bool, err error)

// Intercept offers f the MSBuild tasks that the SDK's files run in the session's first project. The engine runs any others itself.
func (s *Session) Intercept(f Interceptor) { s.interceptor = f }

// buildRequest is the parameters of one MSBuild task.
type buildRequest struct {
	targets             []string
	skipTargets, rebase bool
	// projects are the items of the calls.
	projects []model.Item
	calls    []Call
}

// buildProjects is the MSBuild task.
func (e *execution) buildProjects(ctx context.Context, call *model.Call) error {
	request, err := e.readBuildRequest(call)
	if err != nil || call.Err != nil {
		return err
	}
	e.batch, e.x.Metadata = nil, nil
	outputs, handled, failure := e.offer(ctx, request)
	for i := 0; i < len(request.calls) && !handled; i++ {
		if outputs, err = e.buildProject(ctx, request, i, outputs); errors.Is(err, ErrFailed) {
			failure = err
		} else if err != nil {
			return err
		}
	}
	call.SetItems("TargetOutputs", outputs)
	return failure
}

func (e *execution) readBuildRequest(call *model.Call) (*buildRequest, error) {
	call.Only("Projects", "Targets", "Properties", "RemoveProperties", "BuildInParallel", "SkipNonexistentTargets", "SkipNonexistentProjects",
		"RebaseOutputs", "UseResultsCache", "UnloadProjectsOnCompletion")
	call.Bool("BuildInParallel")
	request := &buildRequest{targets: call.Strings("Targets"), skipTargets: call.Bool("SkipNonexistentTargets"), rebase: call.Bool("RebaseOutputs")}
	properties, removed, skipProjects := call.Strings("Properties"), call.String("RemoveProperties"), call.Bool("SkipNonexistentProjects")
	for _, item := range call.Items("Projects") {
		path := model.AbsolutePath(e.x.ProjectDir, item.Spec())
		exists := e.session.tracker.FileExists(path)
		switch {
		case !exists && skipProjects:
			continue
		case !exists:
			return nil, model.Unsupportedf("the project %s does not exist", path)
		case item.Get("ToolsVersion") != "" && !ordinal.EqualFold(item.Get("ToolsVersion"), "Current"):
			return nil, model.Unsupportedf("a project is built with another ToolsVersion")
		}
		globals, err := e.globalsFor(item, properties, removed)
		if err != nil {
			return nil, err
		}
		request.projects, request.calls = append(request.projects, item), append(request.calls, Call{path, globals})
	}
	return request, nil
}

func splitList(list string) []string {
	return strings.FieldsFunc(list, func(r rune) bool { return r == ';' })
}

func (e *execution) offer(ctx context.Context, request *buildRequest) (outputs []model.Item, handled bool, err error) {
	outputs = []model.Item{}
	if e.session.interceptor == nil || len(request.calls) == 0 || !e.source.FromSDK || e.Project != e.session.projects[0] {
		return outputs, false, nil
	}
	answers, handled, err := e.session.interceptor(ctx, request.calls, request.targets, request.skipTargets)
	if err != nil {
		if !errors.Is(err, ErrFailed) {
			e.session.aborted = err
		}
		return outputs, true, err
	}
	for i := 0; i < len(answers) && handled; i++ {
		outputs = request.appendOutputs(outputs, answers[i], i, strings.Join(request.targets, ";"))
	}
	return outputs, handled, nil
}

func (e *execution) buildProject(ctx context.Context, request *buildRequest, index int, outputs []model.Item) ([]model.Item, error) {
	project, err := e.session.Project(ctx, request.calls[index].Path, request.calls[index].Globals)
	if err != nil {
		return nil, err
	}
	if project == e.Project && e.recording > 0 {
		return nil, model.Unsupportedf("a batched target builds its own project")
	}
	targets := request.targets
	if targets == nil {
		if targets = project.evaluated.DefaultTargets; targets == nil {
			return nil, model.Unsupportedf("the first target of %s is built by default", project.path())
		}
	}
	if request.skipTargets {
		targets = slices.DeleteFunc(slices.Clone(targets), func(name string) bool { return project.definition(name) == nil })
	}
	if _, err := project.Build(ctx, targets...); err != nil {
		return outputs, err
	}
	for i, symbol := range project.symbols(targets) {
		outputs = request.appendOutputs(outputs, project.target(symbol).outputs, index, targets[i])
	}
	return outputs, nil
}

func (r *buildRequest) appendOutputs(list, outputs []model.Item, index int, target string) []model.Item {
	first, project := len(list), r.projects[index]
	list = appendStamped(list, outputs, project.Custom().With(
		model.Pair{Name: "OriginalItemSpec", Value: project.Include},
		model.Pair{Name: "MSBuildSourceProjectFile", Value: r.calls[index].Path},
		model.Pair{Name: "MSBuildSourceTargetName", Value: target}))
	if r.rebase {
		rebase(list[first:], project.Spec())
	}
	return list
}

func rebase(outputs []model.Item, project string) {
	folder, _ := filepath.Split(project)
	for i := range outputs {
		if !filepath.IsAbs(outputs[i].Include) {
			outputs[i].Include = folder + outputs[i].Spec()
		}
	}
}

func (e *execution) globalsFor(item model.Item, properties []string, removed string) (model.Pairs, error) {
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
	for _, name := range splitList(removed + ";" + item.Get("UndefineProperties")) {
		globals = globals.Without(name)
	}
	return globals, nil
}

// appendStamped adds a target's outputs, each with the stamp's metadata where it has no value of its own.
func appendStamped(list, outputs []model.Item, stamp model.Pairs) []model.Item {
	list = slices.Grow(list, len(outputs))
	var from, derived *model.Origin
	none := new(model.Origin)
	for _, item := range outputs {
		if item.Origin == nil {
			item.Origin = none
		}
		if len(item.Origin.Defaults) > 0 {
			item.Metadata = item.Copied()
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
