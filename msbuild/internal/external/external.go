// Package external gets restore items from real MSBuild: of single projects, or of a whole target with all of its hooks.
package external

import (
	"context"
	"fmt"
	"html"
	"slices"
	"strconv"
	"strings"

	"github.com/hashicorp/go-hclog"

	"nugo/internal/diag"
	"nugo/internal/environ"
	"nugo/internal/sdk"
	"nugo/internal/spec"
	"nugo/msbuild/internal/escape"
	"nugo/msbuild/internal/model"
)

// Options are what every run of MSBuild needs.
type Options struct {
	SDK *sdk.SDK
	// Env is MSBuild's environment.
	Env *environ.Env
	// Globals are the user's global properties.
	Globals model.Pairs
	Logger  hclog.Logger
}

// Project is what MSBuild found in one project.
type Project struct {
	Path string
	// Supported is false for a project that does not import NuGet's targets.
	Supported bool
	// References is filled by Projects alone.
	References []string
	// Items are the restore graph entries.
	Items                              []model.Item
	StrictSourceMapping, LockDownloads bool
}

func (p *Project) add(item model.Item) {
	switch item.Include {
	case supportedRecord:
		p.Supported = true
	case referenceRecord:
		if path := item.Get("Identity"); path != p.Path && !slices.Contains(p.References, path) {
			p.References = append(p.References, path)
		}
	case settingsRecord:
		p.StrictSourceMapping, _ = model.ParseBool(strings.TrimSpace(item.Get("StrictSourceMapping")))
		p.LockDownloads, _ = model.ParseBool(strings.TrimSpace(item.Get("LockDownloads")))
	default:
		p.Items = append(p.Items, item)
	}
}

// Evaluation is the outcome of one run of MSBuild.
type Evaluation struct {
	Projects []*Project
	// Diagnostics may hold errors even if nothing failed: MSBuild goes on past a project SDK that it cannot find.
	Diagnostics []diag.Diagnostic
	// Failed means that a target failed, and there are no items.
	Failed bool
}

// Call is a project to evaluate, and its global properties besides the user's.
type Call struct {
	Path    string
	Globals model.Pairs
	// Removed names those of the user's that it does not get.
	Removed []string
}

// Projects evaluates projects in one process, without their references. The result has them in the order of calls.
func Projects(ctx context.Context, options Options, calls []Call) (*Evaluation, error) {
	p, err := prepare(options, nil)
	if err != nil {
		return nil, err
	}
	defer p.remove()
	if err := p.write("projects.targets", projectsTargets(calls)); err != nil {
		return nil, err
	}
	items, evaluation, err := p.drive(ctx, "projects.targets", projectsDriver(calls))
	if err != nil {
		return nil, err
	}
	for _, call := range calls {
		evaluation.Projects = append(evaluation.Projects, &Project{Path: call.Path})
	}
	for _, item := range items {
		number, err := strconv.Atoi(item.Get("NugoCall"))
		if err != nil || number < 0 || number >= len(calls) {
			return nil, errDamaged
		}
		evaluation.Projects[number].add(item)
	}
	return evaluation, nil
}

// drive runs a project of nugo's own to its end. Those that it builds inherit the way in which a restore evaluates.
func (p *process) drive(ctx context.Context, targetsFile, driver string) ([]model.Item, *Evaluation, error) {
	if err := p.write(driverFile, driver); err != nil {
		return nil, nil, err
	}
	if err := p.start(ctx, p.path(driverFile), targetsFile, nil); err != nil {
		return nil, nil, err
	}
	diagnostics, _ := p.wait(false)
	if ctx.Err() != nil {
		return nil, nil, ctx.Err()
	}
	for i := range diagnostics {
		if diagnostics[i].Project == p.path(driverFile) {
			diagnostics[i].Project = ""
		}
	}
	items, written, err := p.records()
	return items, &Evaluation{Diagnostics: diagnostics, Failed: !written}, err
}

// projectsTargets cuts the walk short in the calls alone, since a hook of theirs may restore other projects.
func projectsTargets(calls []Call) string {
	conditions := make([]string, len(calls))
	for i, call := range calls {
		conditions[i] = "'$(MSBuildProjectFullPath)' == '" + literal(call.Path) + "'"
	}
	return `<Project><Import Project="common.targets" /><Import Project="walk.targets" Condition="` + strings.Join(conditions, " or ") + `" /></Project>`
}

// projectsDriver returns a project that asks each of the calls what NuGet.targets would ask it, in the same order.
// The MSBuild task copies NugoCall from a project's item to all of its outputs.
func projectsDriver(calls []Call) string {
	var groups []string
	var xml strings.Builder
	xml.WriteString("<Project>\n<Import Project=\"write.targets\" />\n<ItemGroup>\n")
	for number, call := range calls {
		properties := propertyAttributes(call)
		if !slices.Contains(groups, properties) {
			groups = append(groups, properties)
		}
		fmt.Fprintf(&xml, "<Group%d Include=\"%s\" NugoCall=\"%d\" />\n", slices.Index(groups, properties), literal(call.Path), number)
	}
	xml.WriteString("</ItemGroup>\n<Target Name=\"Gather\">\n")
	for _, step := range [...]struct{ projects, targets, output string }{
		{"Group", "_IsProjectRestoreSupported", "Supported"},
		{"Group", "_GenerateRestoreProjectPathWalk", "Reference"},
		{"Supported", "_GenerateRestoreGraphProjectEntry", "Ignored"},
		{"Supported", "_GenerateProjectRestoreGraph", "Entry"},
	} {
		for i, properties := range groups {
			fmt.Fprintf(&xml, `<MSBuild Projects="@(%s%d)" Targets="%s" %s BuildInParallel="true" SkipNonexistentTargets="true">`+
				`<Output TaskParameter="TargetOutputs" ItemName="%s%[2]d" /></MSBuild>`+"\n", step.projects, i, step.targets, properties, step.output)
		}
	}
	xml.WriteString("<ItemGroup>\n")
	for i := range groups {
		fmt.Fprintf(&xml, `<_NugoEntry Include="@(Supported%d)" Type="%s" /><_NugoEntry Include="@(Reference%[1]d)" Type="%[3]s" />`+
			`<_NugoEntry Include="@(Entry%[1]d)" />`+"\n", i, supportedRecord, referenceRecord)
	}
	xml.WriteString("</ItemGroup>\n</Target>\n<Target Name=\"Restore\" DependsOnTargets=\"Gather;_NugoWrite\" />\n</Project>\n")
	return xml.String()
}

func propertyAttributes(call Call) string {
	var set, removed strings.Builder
	for _, global := range call.Globals {
		set.WriteString(global.Name + "=" + literal(escape.Decode(global.Value)) + ";")
	}
	for _, name := range call.Removed {
		removed.WriteString(literal(name) + ";")
	}
	return `Properties="` + set.String() + `" RemoveProperties="` + removed.String() + `"`
}

// literal makes text mean itself both to XML and to MSBuild.
func literal(text string) string { return html.EscapeString(escape.Encode(text)) }

// byProject sorts the items of a whole target by the project that they name, in order of first appearance.
func byProject(items []model.Item) []*Project {
	var projects []*Project
	known := map[string]*Project{}
	for _, item := range items {
		path := strings.TrimSpace(item.Get("ProjectUniqueName"))
		if path == "" {
			continue
		}
		project := known[spec.PathKey(path)]
		if project == nil {
			project = &Project{Path: path, Supported: true}
			known[spec.PathKey(path)], projects = project, append(projects, project)
		}
		project.add(item)
	}
	return projects
}
