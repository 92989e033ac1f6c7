package program

import (
	"slices"
	"strings"
	"sync"

	"nugo/msbuild/internal/expr"
	"nugo/msbuild/internal/syntax"
)

// Target is one definition of a target.
type Target struct {
	Symbol *expr.Symbol
	Name   string
	Source *expr.Source
	Offset int32
	// Before and After are nil where absent.
	Before, After *TargetList

	compiler *compiler
	element  *syntax.Element
	once     sync.Once
	body     *Body
	err      error
}

// TargetList is an attribute that names targets.
type TargetList struct {
	// Text is nil if the list is constant, and then Names holds it.
	Text  *expr.Text
	Names []*expr.Symbol
}

// Body is the part of a target that matters only if it is asked to run.
type Body struct {
	Condition, KeepDuplicateOutputs *expr.Condition
	// These are nil where absent. Returns is Outputs if no target in the file has a Returns.
	DependsOn                *TargetList
	Inputs, Outputs, Returns *expr.Text
	Batching                 *Batching
	Steps, OnError           []Step
	// CallsTargets says that a step is a CallTarget task.
	CallsTargets bool
}

// Task is a task element.
type Task struct {
	// Name has no namespace.
	Name            string
	Parameters      []Parameter
	ContinueOnError *expr.Text
	Outputs         []Output
	Batching        *Batching
}

// Parameter is an attribute of a task.
type Parameter struct {
	Name  string
	Value expr.Text
}

// Output is an Output element.
type Output struct {
	Offset    int32
	Condition *expr.Condition
	Parameter expr.Text
	// Name is that of the property or item type to set.
	Name   expr.Text
	IsItem bool
}

// Batching says how an element's items fall into batches. An element that mentions no metadata has none.
type Batching struct {
	// Types are the item types to divide, in order.
	Types []*expr.Symbol
	// Metadata are what the items of one batch agree on. Owners holds the type that each names, or nil.
	Metadata []expr.MetadataReference
	Owners   []*expr.Symbol
}

// batching scans an element's texts. An item element passes its own type as implicit.
func (c *compiler) batching(implicit string, texts ...string) *Batching {
	if !slices.ContainsFunc(texts, func(text string) bool { return strings.Contains(text, "%(") }) {
		return nil
	}
	var mentioned, divided expr.References
	for _, text := range texts {
		mentioned.Scan(text)
	}
	if len(mentioned.Metadata) == 0 {
		return nil
	}
	if implicit != "" {
		mentioned.AddItemType(implicit)
	}
	b := &Batching{Metadata: mentioned.Metadata, Owners: make([]*expr.Symbol, len(mentioned.Metadata))}
	for i, reference := range b.Metadata {
		if reference.ItemType != "" {
			divided.AddItemType(reference.ItemType)
			b.Owners[i] = c.symbols.ItemTypes.Intern(reference.ItemType)
		}
	}
	if slices.Contains(b.Owners, nil) {
		for _, name := range mentioned.ItemTypes {
			divided.AddItemType(name)
		}
	}
	for _, name := range divided.ItemTypes {
		b.Types = append(b.Types, c.symbols.ItemTypes.Intern(name))
	}
	return b
}

func (c *compiler) target(e *syntax.Element) *Target {
	name := e.Get("Name")
	return &Target{
		Symbol: c.symbols.Targets.Intern(name), Name: name, Source: c.source, Offset: e.Offset,
		Before: c.targetList(e.Get("BeforeTargets")), After: c.targetList(e.Get("AfterTargets")),
		compiler: c, element: e,
	}
}

func (c *compiler) targetList(raw string) *TargetList {
	if raw == "" {
		return nil
	}
	if !expr.IsConstant(raw) {
		return &TargetList{Text: &expr.Text{Raw: raw}}
	}
	list := new(TargetList)
	for name := range expr.Split(raw) {
		list.Names = append(list.Names, c.symbols.Targets.Intern(name))
	}
	return list
}

// Body compiles the target, once.
func (t *Target) Body() (*Body, error) {
	t.once.Do(func() { t.body, t.err = t.compiler.body(t.element) })
	return t.body, t.err
}

func (c *compiler) body(e *syntax.Element) (*Body, error) {
	children, err := c.source.Body(e)
	if err != nil {
		return nil, err
	}
	b := &Body{
		Condition: conditionOf(e), KeepDuplicateOutputs: expr.NewCondition(e.Find("KeepDuplicateOutputs")),
		DependsOn: c.targetList(e.Get("DependsOnTargets")),
		Inputs:    optional(e, "Inputs"), Outputs: optional(e, "Outputs"), Returns: optional(e, "Returns"),
		Batching: c.batching("", e.Get("Inputs"), e.Get("Outputs"), e.Get("Returns")),
	}
	if !c.returns {
		b.Returns = b.Outputs
	}
	for i := range children {
		step := c.targetStep(&children[i])
		if step.Kind == OnErrorStep {
			b.OnError = append(b.OnError, step)
		} else {
			b.Steps = append(b.Steps, step)
		}
		b.CallsTargets = b.CallsTargets || step.Kind == TaskStep && strings.EqualFold(step.Task.Name, "CallTarget")
	}
	return b, nil
}

func (c *compiler) targetStep(e *syntax.Element) Step {
	step := Step{Offset: e.Offset, Condition: conditionOf(e)}
	switch e.Name {
	case "PropertyGroup":
		step.Kind, step.Properties = PropertyStep, c.properties(e)
		for i := range step.Properties {
			p := &step.Properties[i]
			step.Batches = append(step.Batches, c.batching("", p.Value.Raw, p.Condition.Raw()))
		}
	case "ItemGroup":
		step.Kind, step.Items = ItemStep, c.itemGroup(e, true)
	case "OnError":
		step.Kind, step.ErrorTargets = OnErrorStep, &expr.Text{Raw: e.Get("ExecuteTargets")}
	default:
		step.Kind, step.Task = TaskStep, c.task(e)
	}
	return step
}

func (c *compiler) task(e *syntax.Element) *Task {
	task := &Task{
		Name: e.Name[strings.LastIndexByte(e.Name, '.')+1:], ContinueOnError: optional(e, "ContinueOnError"),
		Parameters: make([]Parameter, 0, len(e.Attributes)), Outputs: make([]Output, len(e.Children)),
	}
	var texts []string
	for _, a := range e.Attributes {
		switch a.Name {
		case "Condition", "ContinueOnError", "MSBuildRuntime", "MSBuildArchitecture":
		default:
			task.Parameters, texts = append(task.Parameters, Parameter{a.Name, expr.Text{Raw: a.Value}}), append(texts, a.Value)
		}
	}
	for i := range task.Outputs {
		child, output := &e.Children[i], &task.Outputs[i]
		output.Offset, output.Condition, output.IsItem = child.Offset, conditionOf(child), child.Find("ItemName") != nil
		output.Parameter.Raw, output.Name.Raw = child.Get("TaskParameter"), child.Get("ItemName")+child.Get("PropertyName")
		texts = append(texts, output.Parameter.Raw, output.Name.Raw, output.Condition.Raw())
	}
	task.Batching = c.batching("", append(texts, e.Get("Condition"), e.Get("ContinueOnError"))...)
	return task
}
