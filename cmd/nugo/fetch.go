package main

import (
	"context"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"nugo/internal/console"
	"nugo/internal/diag"
	"nugo/internal/fetch"
	"nugo/internal/setup"
	"nugo/internal/switches"
)

func (a *app) fetchCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "fetch [LOCKFILE|FOLDER]...",
		Short: "Fill the packages folder from lock files alone",
		Long: "Fill the packages folder from packages.lock.json and downloads.lock.json alone, with no project file or SDK.\n" +
			"A folder is searched for them. The default is the working folder.",
		Example: "  nugo fetch\n  nugo fetch src --source https://example.com/v3/index.json --packages /packages",
	}
	return a.withRestoreFlags(command, func(ctx context.Context, operands []string, line *switches.Line) error {
		paths := []string{a.env.Dir()}
		if len(operands) > 0 {
			paths = a.absolute(operands)
		}
		screen := a.consoleFor(line)
		screen.Planned(0)
		result, err := fetch.Run(ctx, setup.NewFinder(a.env, line), hooksFor(screen, line), paths)
		screen.Stop()
		if err != nil {
			return err
		}
		screen.Print(result.Diagnostics)
		success := !diag.HasErrors(result.Diagnostics)
		if line.JSON {
			err = printJSON(a.stdout, struct {
				Success     bool             `json:"success"`
				LockFiles   []string         `json:"lockFiles"`
				Packages    []fetch.Package  `json:"packages"`
				Diagnostics []diagnosticJSON `json:"diagnostics"`
			}{success, result.LockFiles, result.Packages, describeDiagnostics(result.Diagnostics)})
		} else if line.Verbosity != switches.Quiet {
			printFetched(a.stdout, result)
		}
		return statusOf(success, err)
	})
}

func hooksFor(screen *console.Console, line *switches.Line) setup.Hooks {
	return setup.Hooks{Log: newLogger(screen, line.Verbosity), Observe: screen.Supplying}
}

func printFetched(out io.Writer, result *fetch.Result) {
	installed := 0
	for _, p := range result.Packages {
		if p.Installed {
			installed++
		}
	}
	fmt.Fprintf(out, "Lock files: %d. Packages: %d installed, %d already present.\n", len(result.LockFiles), installed, len(result.Packages)-installed)
}
