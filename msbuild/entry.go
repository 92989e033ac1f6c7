package msbuild

import (
	"bytes"
	"context"
	"errors"
	"path/filepath"
	"slices"
	"strings"

	"nugo/internal/diag"
	"nugo/internal/inputs"
	"nugo/internal/ordinal"
	"nugo/msbuild/internal/model"
	"nugo/msbuild/internal/run"
	"nugo/msbuild/internal/solution"
)

// entry runs the Restore target of the solution or project that the user named, with all of its hooks.
// Two things in it are nugo's: the walk answers its calls to other projects, and the restore task only takes note of its options.
type entry struct {
	*loader
	tracker *inputs.Tracker
	walk    *walk
	result  *Result

	// path is the project file, or the name of a solution's metaproject.
	path    string
	session *run.Session
	project *run.Project
	// hostLogged counts the first diagnostics of the session, which a hosting MSBuild has shown already.
	hostLogged int
	// atRestore is the state when the restore task ran, or nil.
	atRestore *progress
}

// progress is what a session has done that shows outside it.
type progress struct {
	diagnostics int
	// inputs are taken out of the tracker, so that a second look at one of them shows too.
	inputs inputs.Set
}

func (e *entry) restore(ctx context.Context) (*Result, error) {
	err := e.evaluate(ctx)
	if err == nil {
		err = e.build(ctx)
	}
	var fault diag.Diagnostic
	switch {
	case e.walk.stopped != nil:
		return nil, e.walk.stopped
	case errors.As(err, &fault):
		return &Result{Diagnostics: []diag.Diagnostic{fault}, Inputs: e.tracker.Set(), failed: true}, nil
	case err != nil && !errors.Is(err, run.ErrFailed):
		return nil, err
	}
	r := e.result
	r.failed = err != nil
	r.Projects = e.walk.projects()
	r.Diagnostics = slices.Concat(e.session.Diagnostics()[e.hostLogged:], e.walk.diagnostics)
	for i, d := range r.Diagnostics {
		if d.File == e.path && e.path != e.Target {
			// Nobody can open a metaproject to find the line.
			r.Diagnostics[i].Line, r.Diagnostics[i].Column = 0, 0
		}
	}
	r.Inputs = e.tracker.Set()
	return r, nil
}

func (e *entry) evaluate(ctx context.Context) error {
	if err := e.open(ctx); err != nil || !e.Hosted {
		return err
	}
	// The host has run the InitialTargets. They are repeated only for the properties and items that they set.
	_, err := e.project.Build(ctx)
	e.hostLogged = len(e.session.Diagnostics())
	if err != nil {
		if err := e.open(ctx); err != nil {
			return err
		}
		e.hostLogged = 0
		e.project.Skip(e.project.InitialTargets()...)
	}
	before, after := e.project.Hooks("Restore")
	for _, hook := range slices.Concat(before, after) {
		e.project.Skip(hook.Name)
	}
	return nil
}

func (e *entry) open(ctx context.Context) (err error) {
	e.session = e.engine.Session(e.tracker)
	e.session.Intercept(e.walk.answer)
	if !solution.IsSolution(e.Target) {
		e.path = e.Target
		e.project, err = e.session.Project(ctx, e.Target, e.globals)
		return err
	}
	loaded, err := solution.Load(e.tracker, e.Target)
	if err != nil {
		return err
	}
	path, xml := loaded.Metaproject()
	e.path = path
	e.project, err = e.session.Virtual(ctx, path, xml, e.globals)
	return err
}

func (e *entry) build(ctx context.Context) error {
	if err := e.checkTargets(); err != nil {
		return err
	}
	_, err := e.project.Build(ctx, "Restore")
	if e.atRestore == nil {
		return err
	}
	later := e.tracker.Take()
	e.tracker.Merge(e.atRestore.inputs)
	e.tracker.Merge(later)
	if hookErr := e.checkLaterHooks(err, later); hookErr != nil {
		return hookErr
	}
	entries, err := e.project.Items("FilteredRestoreGraphProjectInputItems")
	for _, item := range entries {
		e.result.Entries = append(e.result.Entries, item.Spec())
	}
	return err
}

// checkTargets refuses an entry that does not restore in NuGet's way, or whose hooks may want the entries of all projects,
// which reused projects no longer have.
func (e *entry) checkTargets() error {
	static, err := e.project.Property(staticGraphProperty)
	if err != nil {
		return err
	}
	if isTrue(static) {
		return staticGraph
	}
	if target, found := e.project.Target("Restore"); !found || !target.FromSDK {
		return handOver(e.Target + " does not use NuGet's Restore target")
	}
	for _, name := range [...]string{"_GenerateRestoreGraph", "Restore"} {
		target, found := customization(e.project, name)
		if !found || !e.userFilesMention("_RestoreGraphEntry") {
			continue
		}
		cause := unsupportedTarget(target, "may change the restore graph")
		if e.Hosted && name == "Restore" {
			return handOver(cause.Error())
		}
		return cause
	}
	return nil
}

// checkLaterHooks refuses hooks after Restore that did or could see anything, since they ran before the restore.
func (e *entry) checkLaterHooks(buildErr error, looks inputs.Set) error {
	_, after := e.project.Hooks("Restore")
	if len(after) == 0 || e.Hosted || buildErr != nil && !errors.Is(buildErr, run.ErrFailed) {
		return buildErr
	}
	acted := len(looks.Facts) > 0 || len(e.session.Diagnostics()) != e.atRestore.diagnostics
	if acted || e.userFilesMention("RestoreProjectCount", "RestoreSkippedCount", "RestoreProjectsAuditedCount") {
		return unsupportedTarget(after[0], "must run after the restore")
	}
	return buildErr
}

// customization finds a target of the user's that replaces the named one or hooks it.
func customization(project *run.Project, name string) (run.TargetInfo, bool) {
	if target, found := project.Target(name); found && !target.FromSDK {
		return target, true
	}
	before, after := project.Hooks(name)
	for _, hook := range slices.Concat(before, after) {
		if !hook.FromSDK {
			return hook, true
		}
	}
	return run.TargetInfo{}, false
}

func unsupportedTarget(target run.TargetInfo, why string) *model.Unsupported {
	return &model.Unsupported{Location: target.Location, Construct: "the target " + target.Name + " " + why}
}

// userFilesMention looks for names in every MSBuild file of the entry that is not the SDK's.
func (e *entry) userFilesMention(names ...string) bool {
	for _, fact := range e.tracker.Set().Facts {
		path := fact.Path()
		if !fact.IsFile() || strings.HasPrefix(path, e.SDK.Root+string(filepath.Separator)) {
			continue
		}
		content, _ := e.Disk.Track().ReadFile(path) // A file that cannot be read was not imported.
		if !bytes.Contains(content, []byte("<Target")) && !bytes.Contains(content, []byte{'<', 0}) {
			continue
		}
		// Dropping zero bytes makes UTF-16 searchable too.
		text := strings.ToLower(strings.ReplaceAll(string(content), "\x00", ""))
		if slices.ContainsFunc(names, func(name string) bool { return strings.Contains(text, strings.ToLower(name)) }) {
			return true
		}
	}
	return false
}

// withRestoreTask adds the entry's restore task to the other tasks.
type withRestoreTask struct {
	model.Tasks
	entry *entry
}

func (t withRestoreTask) Find(name string) model.Task {
	if ordinal.EqualFold(name, "RestoreTask") {
		return t.entry.restoreTask
	}
	return t.Tasks.Find(name)
}

func (e *entry) restoreTask(_ context.Context, call *model.Call) error {
	if call.Project != e.path || len(call.Globals) != len(e.globals) || e.atRestore != nil {
		return model.Unsupportedf("a restore inside the restore")
	}
	for _, option := range e.result.Options.all() {
		*option.value = call.Bool(option.parameter)
	}
	if len(call.Items("RestoreGraphItems")) == 0 && !e.result.Options.HideWarningsAndErrors {
		e.walk.diagnostics = append(e.walk.diagnostics, nothingToRestore(e.Target))
	}
	for _, output := range [...]string{"EmbedInBinlog", "ProjectsRestored", "ProjectsAlreadyUpToDate", "ProjectsAudited"} {
		call.SetItems(output, nil)
	}
	e.atRestore = &progress{len(e.session.Diagnostics()), e.tracker.Take()}
	return nil
}
