package main

import (
	"context"
	"encoding/json"
	"io"
	"os"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"nugo/internal/environ"
	"nugo/internal/release"
	"nugo/taskhost"
)

// app is what every command works with.
type app struct {
	env            *environ.Env
	stdin          io.Reader
	stdout, stderr io.Writer
}

func (a *app) commands() []*cobra.Command {
	return []*cobra.Command{
		a.restoreCommand(),

		a.enableCommand(),
		a.disableCommand(),
		a.hostCommand(),

		a.inputsCommand(),
		a.storeCommand(),
	}
}

func (a *app) execute(ctx context.Context, arguments []string) error {
	if taskhost.Called(arguments) {
		if !taskhost.Run(ctx, a.env.Dir(), a.env.Pairs(), arguments, a.stdin, a.stdout) {
			return exitStatus(1)
		}
		return nil
	}
	root := &cobra.Command{
		Use:   "nugo",
		Short: "nugo restores NuGet packages: the same bytes as dotnet restore, in a fraction of the time.",
		Example: `  nugo restore MySolution.slnx
  nugo enable`,
		Version:       release.Version,
		SilenceUsage:  true,
		SilenceErrors: true,
	}
	root.SetVersionTemplate("{{.Version}}\n")
	root.SetIn(a.stdin)
	root.SetOut(a.stdout)
	root.SetErr(a.stderr)
	root.SetArgs(append([]string{}, arguments...))
	root.AddCommand(a.commands()...)
	return root.ExecuteContext(ctx)
}

// printJSON writes a command's report.
func printJSON[Report any](out io.Writer, report Report) error {
	encoder := json.NewEncoder(out)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	return encoder.Encode(report)
}

// isTerminal reports whether a stream can show progress bars.
func (a *app) isTerminal(stream io.Writer) bool {
	file, ok := stream.(*os.File)
	return ok && term.IsTerminal(int(file.Fd())) && a.env.Unrecorded("TERM") != "dumb"
}
