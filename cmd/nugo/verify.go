package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"nugo/internal/diag"
	"nugo/internal/restore"
	"nugo/internal/switches"
	"nugo/internal/verify"
)

func (a *app) verifyCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "verify [TARGET]",
		Short: "Restore with nugo and with dotnet restore, and show any difference",
		Long: "Restore with nugo and with dotnet restore, and show the first difference in each file.\n" +
			"The files of dotnet restore stay. The exit status is 1 if anything differs, or if the restore fails.",
		Example: "  nugo verify MySolution.slnx",
		Args:    cobra.MaximumNArgs(1),
	}
	return a.withRestoreFlags(command, func(ctx context.Context, operands []string, line *switches.Line) error {
		if line.Offline {
			return errors.New("nugo verify needs dotnet restore, which has no --offline")
		}
		target := targetAt(operands, 0)
		evaluated, err := a.examine(ctx, line.For(target), restore.Evaluate)
		if err != nil {
			return err
		}
		if len(evaluated.Projects) == 0 {
			return fmt.Errorf("%s has no project to restore", evaluated.Target)
		}
		var printed bytes.Buffer
		result, err := verify.Run(evaluated.Graph.Roots, func() (bool, error) {
			report, err := a.examine(ctx, line.For(target), restore.Resolve)
			return err == nil && report.Success() && !diag.HasErrors(linesOf(report, line)), err
		}, func() (bool, error) {
			arguments := append([]string{"restore"}, line.For(target).Forward...)
			status, err := restore.Dotnet(ctx, a.env, restore.Streams{Out: &printed, Errors: &printed}, arguments...)
			return status == 0, err
		})
		if err != nil {
			return err
		}
		if result.NugoSuccess != result.DotnetSuccess {
			fmt.Fprintf(a.stderr, "dotnet restore printed:\n%s", &printed)
		}
		if line.JSON {
			err = printJSON(a.stdout, result)
		} else {
			printVerdict(a.stdout, result)
		}
		return statusOf(result.Same && result.DotnetSuccess, err)
	})
}

func printVerdict(out io.Writer, result *verify.Result) {
	for _, difference := range result.Differences {
		fmt.Fprintln(out, difference)
	}
	fmt.Fprintf(out, "%d of %d files are identical.\n", result.Files-len(result.Differences), result.Files)
	switch {
	case !result.NugoSuccess && !result.DotnetSuccess:
		fmt.Fprintln(out, "The restore fails with both tools.")
	case !result.NugoSuccess:
		fmt.Fprintln(out, "The restore fails with nugo alone.")
	case !result.DotnetSuccess:
		fmt.Fprintln(out, "The restore fails with dotnet restore alone.")
	}
}
