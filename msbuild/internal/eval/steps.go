package eval

import (
	"context"
	"strings"

	"nugo/msbuild/internal/escape"
	"nugo/msbuild/internal/expr"
	"nugo/msbuild/internal/program"
	"nugo/msbuild/internal/syntax"
)

// evaluateFile is the first pass: it sets properties, follows imports and collects everything else.
func (p *Project) evaluateFile(ctx context.Context, file *File) {
	x := &p.x
	x.At(file.Source, file.Root.Offset)
	p.MentionsGraph = p.MentionsGraph || file.MentionsGraph
	if file.InitialTargets != nil {
		p.InitialTargets = appendNames(p.InitialTargets, x.String(file.InitialTargets))
	}
	if file.LocalProperties != nil {
		p.makeLocal(x.String(file.LocalProperties))
	}
	if file.DefaultTargets != nil && p.DefaultTargets == nil {
		if list := x.String(file.DefaultTargets); list != "" {
			p.DefaultTargets = appendNames(nil, list)
			p.set("MSBuildProjectDefaultTargets", expr.NewValue(escape.Decode(list)))
		}
	}
	p.evaluateSteps(ctx, file, file.Steps)
}

func appendNames(names []string, list string) []string {
	for name := range expr.Split(list) {
		names = append(names, strings.TrimSpace(escape.Decode(name)))
	}
	return names
}

func (p *Project) makeLocal(list string) {
	for name := range expr.Split(list) {
		if !syntax.IsName(name) {
			p.x.Failf("%q in TreatAsLocalProperty is not a name", name)
		}
		symbol := p.x.Symbols.Properties.Intern(name)
		if value := p.x.Properties.Get(symbol); value != nil && value.Global {
			p.x.Properties.Set(symbol, expr.NewValue(p.x.Property(symbol)))
		}
	}
}

func (p *Project) evaluateSteps(ctx context.Context, file *File, steps []program.Step) {
	x, source := &p.x, file.Source
	for i := 0; i < len(steps) && x.Err() == nil; i++ {
		step := &steps[i]
		x.At(source, step.Offset)
		switch step.Kind {
		case program.PropertyStep:
			file.memos[step.Number].Do(x, func() []*File {
				p.setProperties(step)
				return nil
			})
		case program.ItemStep:
			p.groups = append(p.groups, placedGroup{ItemGroup: step.Items, start: p.end})
			p.end += int32(len(step.Items.Elements))
		case program.DefinitionStep:
			p.definitions = append(p.definitions, step.Items)
		case program.ImportStep:
			p.importFiles(ctx, p.filesOf(ctx, file, step))
		case program.ImportGroup:
			if x.Test(step.Condition, source.Dir) {
				p.evaluateSteps(ctx, file, step.Children)
			}
		case program.ChooseStep:
			p.evaluateSteps(ctx, file, p.choose(step.Children))
		case program.TargetStep:
			p.addTargets(step.Targets)
		case program.UsingTaskStep:
			p.addUserTask(step.TaskName)
		}
	}
}

func (p *Project) setProperties(group *program.Step) {
	x := &p.x
	x.Defer(nil)
	enabled := x.Test(group.Condition, x.Source.Dir)
	taint := x.Resume()
	if !enabled && taint == nil {
		return
	}
	for i := range group.Properties {
		x.Set(&group.Properties[i], enabled, taint)
	}
}

func (p *Project) choose(branches []program.Step) []program.Step {
	for i := range branches {
		if p.x.Offset = branches[i].Offset; p.x.Test(branches[i].Condition, p.File.Dir) {
			return branches[i].Children
		}
	}
	return nil
}

func (p *Project) addTargets(targets []*program.Target) {
	for _, target := range targets {
		p.Targets.Set(target.Symbol, target)
		if target.Before != nil || target.After != nil {
			p.hooking = append(p.hooking, target)
		}
	}
}

func (p *Project) addUserTask(name *expr.Text) {
	if !expr.IsConstant(name.Raw) {
		p.x.Failf("a UsingTask whose name is an expression")
	}
	p.UserTasks = append(p.UserTasks, UserTask{name.Raw[strings.LastIndexByte(name.Raw, '.')+1:], p.x.Source, p.x.Offset})
}

// Hook says that Target runs before or after the target named Hooked.
type Hook struct {
	Hooked *expr.Symbol
	Target *program.Target
	After  bool
}

// Hooks expands every BeforeTargets and AfterTargets, in the order of definition.
func (p *Project) Hooks() ([]Hook, error) {
	hooks := make([]Hook, 0, 2*len(p.hooking))
	for _, target := range p.hooking {
		if p.Targets.Get(target.Symbol) != target {
			continue
		}
		p.x.At(target.Source, target.Offset)
		for _, hooked := range TargetNames(&p.x, target.Before) {
			hooks = append(hooks, Hook{hooked, target, false})
		}
		for _, hooked := range TargetNames(&p.x, target.After) {
			hooks = append(hooks, Hook{hooked, target, true})
		}
	}
	return hooks, p.x.Err()
}

// TargetNames expands a list, which may be nil. The caller must not change the result.
func TargetNames(x *expr.Expander, list *program.TargetList) (names []*expr.Symbol) {
	if list == nil {
		return nil
	}
	if list.Text == nil {
		return list.Names
	}
	for name := range expr.Split(x.String(list.Text)) {
		names = append(names, x.Symbols.Targets.Intern(escape.Decode(name)))
	}
	return names
}

// checkUserItems evaluates what it can of the users' item elements and drops the results. Lazy items would otherwise
// hide a mistake that stops MSBuild, if it lies in a type that a restore does not read.
func (p *Project) checkUserItems() {
	for _, group := range p.definitions {
		for i := 0; i < len(group.Elements) && !group.Source.FromSDK; i++ {
			p.x.Defer(nil)
			p.define(group.Elements[i].Type)
			p.x.Resume()
		}
	}
	for _, group := range p.groups {
		p.checkGroup(group.ItemGroup)
	}
}

func (p *Project) checkGroup(group *program.ItemGroup) {
	if group.Source.FromSDK {
		return
	}
	p.x.At(group.Source, group.Offset)
	if !p.checkCondition(group.Condition) {
		return
	}
	for i := range group.Elements {
		element := &group.Elements[i]
		if p.x.Offset = element.Offset; !p.checkCondition(element.Condition) {
			continue
		}
		p.checkText(&element.Spec)
		for j := 0; j < len(element.Metadata) && !element.PerItem; j++ {
			if p.checkCondition(element.Metadata[j].Condition) {
				p.checkText(&element.Metadata[j].Value)
			}
		}
	}
}

// checkCondition is false unless the condition is known to hold.
func (p *Project) checkCondition(condition *expr.Condition) bool {
	if condition == nil {
		return true
	}
	if strings.Contains(condition.Raw(), "@(") {
		return false
	}
	p.x.Defer(nil)
	holds := p.x.Test(condition, p.File.Dir)
	return !p.x.Resume().Poisoned() && holds
}

func (p *Project) checkText(text *expr.Text) {
	if _, rest, found := strings.Cut(text.Raw, "$("); found && strings.ContainsAny(rest, "([$") {
		p.x.Defer(nil)
		p.x.String(text)
		p.x.Resume()
	}
}
