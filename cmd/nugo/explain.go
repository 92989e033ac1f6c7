package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"nugo/internal/explain"
	"nugo/internal/pkgid"
	"nugo/internal/restore"
	"nugo/internal/switches"
)

func (a *app) whyCommand() *cobra.Command {
	command := &cobra.Command{
		Use:     "why PACKAGE [TARGET]",
		Short:   "Show each path to a package, and the rule that chose its version",
		Example: "  nugo why System.Text.Json\n  nugo why System.Text.Json MySolution.slnx --framework net8.0",
		Args:    cobra.RangeArgs(1, 2),
	}
	filter := filterFlags(command)
	maxPaths := command.Flags().Int("max-paths", 20, "show at most this `number` of paths for each graph")
	return a.withRestoreFlags(command, func(ctx context.Context, operands []string, line *switches.Line) error {
		if *maxPaths < 1 {
			return errors.New("--max-paths must be at least 1")
		}
		projects, err := a.resolvedProjects(ctx, line.For(targetAt(operands, 1)), *filter)
		if err != nil {
			return err
		}
		why := explain.NewWhy(filter.Apply(projects), pkgid.New(operands[0]), *maxPaths)
		if line.JSON {
			return statusOf(len(why.Uses) > 0, printJSON(a.stdout, why))
		}
		return statusOf(len(why.Uses) > 0, why.WriteText(a.stdout))
	})
}

func (a *app) graphCommand() *cobra.Command {
	command := &cobra.Command{
		Use:     "graph [TARGET]",
		Short:   "Draw the dependency graph, and mark packages whose version differs between projects",
		Example: "  nugo graph\n  nugo graph MySolution.slnx --format dot | dot -Tsvg > graph.svg",
		Args:    cobra.MaximumNArgs(1),
	}
	filter := filterFlags(command)
	format := command.Flags().String("format", "tree", "tree, dot or mermaid")
	return a.withRestoreFlags(command, func(ctx context.Context, operands []string, line *switches.Line) error {
		draw := map[string]func(*explain.Graphs) string{
			"tree": (*explain.Graphs).Tree, "dot": (*explain.Graphs).DOT, "mermaid": (*explain.Graphs).Mermaid,
		}[strings.ToLower(*format)]
		if draw == nil {
			return fmt.Errorf("--format is %q: use tree, dot or mermaid", *format)
		}
		projects, err := a.resolvedProjects(ctx, line.For(targetAt(operands, 0)), *filter)
		if err != nil {
			return err
		}
		graphs := explain.NewGraphs(projects, *filter)
		if line.JSON {
			return printJSON(a.stdout, graphs)
		}
		_, err = io.WriteString(a.stdout, draw(graphs))
		return err
	})
}

func filterFlags(command *cobra.Command) *explain.Filter {
	filter := new(explain.Filter)
	command.Flags().StringVar(&filter.Project, "project", "", "show only the project of this `name`")
	command.Flags().StringVar(&filter.Framework, "framework", "", "show only this `framework`, or framework/runtime")
	return filter
}

// resolvedProjects includes the projects that failed, since a conflict is the usual reason to ask.
func (a *app) resolvedProjects(ctx context.Context, line *switches.Line, filter explain.Filter) (projects []explain.Project, err error) {
	report, err := a.examine(ctx, line, restore.Resolve)
	if err != nil {
		return nil, err
	}
	for _, p := range report.Projects {
		if p.Resolved != nil {
			projects = append(projects, explain.Project{Spec: p.Spec, Graphs: p.Resolved.Graphs})
		}
	}
	if len(filter.Apply(projects)) > 0 {
		return projects, nil
	}
	if filter != (explain.Filter{}) {
		return nil, fmt.Errorf("no graph of %s fits --project and --framework", report.Target)
	}
	return nil, fmt.Errorf("%s has no graph to show", report.Target)
}
