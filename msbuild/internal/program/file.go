// Package program turns parsed project files into the immutable form that evaluations share.
package program

import (
	"path/filepath"
	"slices"
	"strings"

	"nugo/internal/ordinal"
	"nugo/msbuild/internal/expr"
	"nugo/msbuild/internal/model"
	"nugo/msbuild/internal/syntax"
)

// File is a project or an import.
type File struct {
	*expr.Source
	Steps []Step
	// Numbered is how many of the steps, nested ones included, have a Number.
	Numbered int
	// MentionsGraph is false for the SDK's own files.
	MentionsGraph bool
	// These attributes of the root are nil where absent.
	InitialTargets, DefaultTargets, LocalProperties *expr.Text
}

// Kind tells steps apart.
type Kind uint8

// The kinds of step. Each names the field of Step that it uses.
const (
	PropertyStep   Kind = iota // Properties
	ItemStep                   // Items
	DefinitionStep             // Items
	ImportStep                 // Import
	ImportGroup                // Children
	ChooseStep                 // Children, each of which is a branch with Children of its own
	TargetStep                 // Targets
	UsingTaskStep              // TaskName
	TaskStep                   // Task
	OnErrorStep                // ErrorTargets
)

// Step is a child of a project or of a target.
type Step struct {
	Kind   Kind
	Offset int32
	// Number counts a file's property groups and imports, outside targets.
	Number       int32
	Condition    *expr.Condition
	Properties   []expr.Assignment
	Items        *ItemGroup
	Import       *Import
	Children     []Step
	Targets      []*Target
	TaskName     *expr.Text
	Task         *Task
	ErrorTargets *expr.Text
	// Batches holds, within a target, the batching of each property.
	Batches []*Batching
}

// Import is an Import element, or one that an Sdk attribute or element implies.
type Import struct {
	Project expr.Text
	// SDK is nil for a plain import.
	SDK *SDK
}

// SDK is a reference to a project SDK.
type SDK struct{ Name, Version, MinimumVersion expr.Text }

type compiler struct {
	symbols *expr.Symbols
	source  *expr.Source
	// returns says that some target of the file has a Returns attribute.
	returns  bool
	numbered int32
}

func (c *compiler) number() int32 {
	c.numbered++
	return c.numbered - 1
}

// Compile prepares a document. Expressions and the bodies of targets are left until they are used.
func Compile(document *syntax.Document, fromSDK bool, symbols *expr.Symbols) (*File, error) {
	root := &document.Root
	c := &compiler{symbols: symbols, source: &expr.Source{Document: document, Dir: filepath.Dir(document.Path), FromSDK: fromSDK}}
	c.returns = slices.ContainsFunc(root.Children, func(e syntax.Element) bool { return e.Name == "Target" && e.Find("Returns") != nil })
	top, bottom, ok := implicitImports(root)
	if !ok {
		return nil, &model.Unsupported{Location: document.Locate(root.Offset), Construct: "a malformed Sdk attribute"}
	}
	steps := append(c.appendSteps(top, root.Children), bottom...)
	return &File{
		Source:          c.source,
		Steps:           steps,
		Numbered:        int(c.numbered),
		MentionsGraph:   !fromSDK && document.Mentions("restoregraph"),
		InitialTargets:  optional(root, "InitialTargets"),
		DefaultTargets:  optional(root, "DefaultTargets"),
		LocalProperties: optional(root, "TreatAsLocalProperty"),
	}, nil
}

func optional(e *syntax.Element, attribute string) *expr.Text {
	if value := e.Get(attribute); value != "" {
		return &expr.Text{Raw: value}
	}
	return nil
}

func conditionOf(e *syntax.Element) *expr.Condition { return expr.NewCondition(e.Find("Condition")) }

func newSDK(name, version, minimum string) *SDK {
	return &SDK{expr.Text{Raw: name}, expr.Text{Raw: version}, expr.Text{Raw: minimum}}
}

func implicitImports(root *syntax.Element) (top, bottom []Step, ok bool) {
	add := func(offset int32, sdk *SDK) {
		top = append(top, Step{Kind: ImportStep, Offset: offset, Import: &Import{expr.Text{Raw: "Sdk.props"}, sdk}})
		bottom = append(bottom, Step{Kind: ImportStep, Offset: offset, Import: &Import{expr.Text{Raw: "Sdk.targets"}, sdk}})
	}
	if list := strings.TrimSpace(root.Get("Sdk")); list != "" {
		for reference := range strings.SplitSeq(list, ";") {
			name, version, _ := strings.Cut(reference, "/")
			name, version = strings.TrimSpace(name), strings.TrimSpace(version)
			switch {
			case name == "" || strings.Contains(version, "/"):
				return nil, nil, false
			case ordinal.HasPrefixFold(version, "min="):
				add(root.Offset, newSDK(name, "", version[len("min="):]))
			default:
				add(root.Offset, newSDK(name, version, ""))
			}
		}
	}
	for i := range root.Children {
		if e := &root.Children[i]; e.Name == "Sdk" {
			add(e.Offset, newSDK(e.Get("Name"), e.Get("Version"), e.Get("MinimumVersion")))
		}
	}
	return top, bottom, true
}

func (c *compiler) appendSteps(steps []Step, elements []syntax.Element) []Step {
	for i := range elements {
		e := &elements[i]
		step := Step{Offset: e.Offset}
		switch e.Name {
		case "PropertyGroup":
			step.Kind, step.Number, step.Properties = PropertyStep, c.number(), c.properties(e)
		case "ItemGroup":
			step.Kind, step.Items = ItemStep, c.itemGroup(e, false)
		case "ItemDefinitionGroup":
			step.Kind, step.Items = DefinitionStep, c.itemGroup(e, false)
		case "Import":
			step.Kind, step.Number, step.Import = ImportStep, c.number(), &Import{Project: expr.Text{Raw: e.Get("Project")}}
			if e.Find("Sdk") != nil {
				step.Import.SDK = newSDK(e.Get("Sdk"), e.Get("Version"), e.Get("MinimumVersion"))
			}
		case "ImportGroup":
			step.Kind, step.Children = ImportGroup, c.appendSteps(nil, e.Children)
		case "Choose", "When", "Otherwise":
			step.Kind, step.Children = ChooseStep, c.appendSteps(nil, e.Children)
		case "Target":
			if len(steps) == 0 || steps[len(steps)-1].Kind != TargetStep {
				steps = append(steps, Step{Kind: TargetStep})
			}
			run := &steps[len(steps)-1]
			run.Targets = append(run.Targets, c.target(e))
			continue
		case "UsingTask":
			// The SDK's own tasks are the ones that are written again in Go.
			if c.source.FromSDK {
				continue
			}
			step.Kind, step.TaskName = UsingTaskStep, &expr.Text{Raw: e.Get("TaskName")}
		default:
			continue
		}
		step.Condition = conditionOf(e)
		steps = append(steps, step)
	}
	return steps
}

func (c *compiler) properties(group *syntax.Element) []expr.Assignment {
	properties := make([]expr.Assignment, len(group.Children))
	for i := range properties {
		e, p := &group.Children[i], &properties[i]
		p.Symbol, p.Condition, p.Offset = c.symbols.Properties.Intern(e.Name), conditionOf(e), e.Offset
		p.Value.Raw, p.Value.Markup = e.Text, e.Markup
		p.ForRestore = !c.source.FromSDK && (ordinal.HasPrefixFold(e.Name, "Restore") || ordinal.HasPrefixFold(e.Name, "NuGet"))
	}
	return properties
}
