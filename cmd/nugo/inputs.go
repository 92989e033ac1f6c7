package main

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"nugo/internal/restore"
	"nugo/internal/switches"
)

func (a *app) inputsCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "inputs [TARGET]",
		Short: "List the repository's files that a restore reads",
		Long: "List the repository's files that a restore reads, one per line, relative to the working folder.\n" +
			"The repository is the git work tree around the target, or else the working folder.",
		Example: "  nugo inputs MySolution.slnx | tar -cf restore-inputs.tar -T -",
		Args:    cobra.MaximumNArgs(1),
	}
	return a.withRestoreFlags(command, func(ctx context.Context, operands []string, line *switches.Line) error {
		line = line.For(targetAt(operands, 0))
		report, err := a.examine(ctx, line, restore.Evaluate)
		if err != nil {
			return err
		}
		if !report.Success() {
			return exitStatus(1)
		}
		for _, fallback := range report.Fallbacks {
			fmt.Fprintf(a.stderr, "%s : warning : the list may lack files that it imports, since MSBuild evaluates it: %s\n", fallback.Path, fallback.Reason)
		}
		files := report.RepositoryFiles(a.env.Dir())
		if line.JSON {
			return printJSON(a.stdout, struct {
				Complete bool     `json:"complete"`
				Files    []string `json:"files"`
			}{len(report.Fallbacks) == 0, files})
		}
		for _, file := range files {
			fmt.Fprintln(a.stdout, file)
		}
		return nil
	})
}
