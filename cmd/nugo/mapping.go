package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"nugo/internal/mapping"
	"nugo/internal/pkgid"
	"nugo/internal/restore"
	"nugo/internal/setup"
	"nugo/internal/switches"
)

func (a *app) mappingCommand() *cobra.Command {
	return group("mapping", "Suggest, check or explain package source mapping", a.mappingSuggestCommand(), a.mappingCheckCommand(), a.mappingExplainCommand())
}

func (a *app) mappingSuggestCommand() *cobra.Command {
	command := &cobra.Command{
		Use:     "suggest [TARGET]",
		Short:   "Print a short mapping that covers every package and download",
		Example: "  nugo mapping suggest --write",
		Args:    cobra.MaximumNArgs(1),
	}
	write := command.Flags().Bool("write", false, "add it to the nearest nuget.config")
	return a.withRestoreFlags(command, func(ctx context.Context, operands []string, line *switches.Line) error {
		report, projects, err := a.mappedProjects(ctx, line.For(targetAt(operands, 0)))
		if err != nil {
			return err
		}
		if len(projects) < len(report.Projects) || len(projects) == 0 {
			return errors.New("a complete mapping needs the packages of every project")
		}
		way := setup.NewFinder(a.env, line).Open(ctx, setup.Hooks{})
		defer way.Close()
		entries, err := mapping.Suggest(projects, way.Catalog)
		if err != nil {
			return fmt.Errorf("cannot suggest a complete mapping: %w", err)
		}
		file := ""
		if *write {
			if file = line.Value("RestoreConfigFile"); file == "" {
				file = mapping.FileFor(filepath.Dir(report.Target), projects[0].Config.Files)
			}
			if err := mapping.Write(file, entries); err != nil {
				return err
			}
			fmt.Fprintf(a.stderr, "Added to %s.\n", file)
		}
		if line.JSON {
			return printJSON(a.stdout, struct {
				Mapping []mapping.Entry `json:"mapping"`
				File    string          `json:"file,omitempty"`
			}{entries, file})
		}
		_, err = fmt.Fprintln(a.stdout, strings.Join(mapping.Section(entries), "\n"))
		return err
	})
}

func (a *app) mappingCheckCommand() *cobra.Command {
	command := &cobra.Command{
		Use:     "check [TARGET]",
		Short:   "Report unmapped ids, ids with several sources, unknown keys and misleading patterns",
		Example: "  nugo mapping check MySolution.slnx",
		Args:    cobra.MaximumNArgs(1),
	}
	return a.withRestoreFlags(command, func(ctx context.Context, operands []string, line *switches.Line) error {
		report, projects, err := a.mappedProjects(ctx, line.For(targetAt(operands, 0)))
		if err != nil {
			return err
		}
		findings := mapping.Check(projects)
		if line.JSON {
			return statusOf(len(findings) == 0 && report.Success(), printJSON(a.stdout, struct {
				Findings []mapping.Finding `json:"findings"`
			}{findings}))
		}
		for _, finding := range findings {
			fmt.Fprintf(a.stdout, "%s: %s\n", finding.File, finding.Message)
		}
		if !report.Success() {
			fmt.Fprintln(a.stdout, "The restore failed, so some packages may not have been checked.")
		} else if len(findings) == 0 {
			fmt.Fprintln(a.stdout, "Every package has one source.")
		}
		return statusOf(len(findings) == 0 && report.Success(), nil)
	})
}

func (a *app) mappedProjects(ctx context.Context, line *switches.Line) (report *restore.Report, projects []mapping.Project, err error) {
	if report, err = a.examine(ctx, line, restore.Resolve); err != nil {
		return nil, nil, err
	}
	for _, p := range report.Projects {
		if p.Resolved != nil {
			projects = append(projects, mapping.Project{Spec: p.Spec, Config: p.Config, Resolved: p.Resolved})
		}
	}
	return report, projects, nil
}

func (a *app) mappingExplainCommand() *cobra.Command {
	command := &cobra.Command{
		Use:     "explain ID [TARGET]",
		Short:   "Show which pattern wins for a package id",
		Example: "  nugo mapping explain Contoso.Core",
		Args:    cobra.RangeArgs(1, 2),
	}
	return a.withRestoreFlags(command, func(ctx context.Context, operands []string, line *switches.Line) error {
		s, err := a.setupAt(ctx, line, targetAt(operands, 1))
		if err != nil {
			return err
		}
		explanation := mapping.Explain(s.Config.Mapping, s.Sources, pkgid.New(operands[0]))
		if line.JSON {
			err = printJSON(a.stdout, explanation)
		} else {
			printExplanation(a.stdout, explanation)
		}
		return statusOf(!explanation.Mapped || explanation.Pattern != "", err)
	})
}

func printExplanation(out io.Writer, e mapping.Explanation) {
	switch {
	case !e.Mapped:
		fmt.Fprintf(out, "There is no packageSourceMapping, so %s may come from any source:\n", e.ID)
	case e.Pattern == "":
		fmt.Fprintf(out, "%s matches no pattern, so no source is asked for it.\n", e.ID)
	default:
		fmt.Fprintf(out, "%s maps by the pattern %s to:\n", e.ID, e.Pattern)
	}
	for _, source := range e.Sources {
		if source.Location == "" {
			source.Location = "not a source in use"
		}
		fmt.Fprintf(out, "  %s (%s)\n", source.Name, source.Location)
	}
	for _, rule := range e.Outranked {
		fmt.Fprintf(out, "The pattern %s of %s fits too, but is less specific.\n", rule.Pattern, rule.Source)
	}
}
