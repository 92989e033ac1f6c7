package main

import (
	"context"
	"encoding/json"
	"io"
	"os"
	"strings"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"nugo/internal/console"
	"nugo/internal/environ"
	"nugo/internal/release"
	"nugo/internal/switches"
	"nugo/taskhost"
)

// app is what every command works with.
type app struct {
	env            *environ.Env
	stdin          io.Reader
	stdout, stderr io.Writer
}

func (a *app) commands(arguments []string) []*cobra.Command {
	// Setting up the others would add a twentieth to a no-op.
	if len(arguments) > 0 && arguments[0] == "restore" {
		return []*cobra.Command{a.restoreCommand()}
	}
	return []*cobra.Command{
		a.restoreCommand(),

		a.enableCommand(),
		a.disableCommand(),
		a.verifyCommand(),
		a.whyCommand(),
		a.graphCommand(),
		a.pathsCommand(),
		a.mappingCommand(),
		a.fetchCommand(),
		a.inputsCommand(),
		a.archiveCommand(),
		a.storeCommand(),
		a.cacheCommand(),
		a.hostCommand(),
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
	root.AddCommand(a.commands(arguments)...)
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

// consoleFor shows a command's progress and diagnostics. With --json, standard output holds the report alone.
func (a *app) consoleFor(line *switches.Line) *console.Console {
	stream := a.messages(line)
	return console.New(stream, a.isTerminal(stream), line.Verbosity)
}

func (a *app) messages(line *switches.Line) io.Writer {
	if line.JSON {
		return a.stderr
	}
	return a.stdout
}

// statusOf ends a command that has printed its findings.
func statusOf(success bool, err error) error {
	if err == nil && !success {
		return exitStatus(1)
	}
	return err
}

func (a *app) absolute(paths []string) []string {
	full := make([]string, len(paths))
	for i, path := range paths {
		full[i] = a.env.Abs(path)
	}
	return full
}

// group makes a command that only holds others.
func group(name, short string, commands ...*cobra.Command) *cobra.Command {
	command := &cobra.Command{Use: name, Short: short, Args: cobra.NoArgs}
	command.RunE = func(command *cobra.Command, _ []string) error { return command.Help() }
	var examples []string
	for _, child := range commands {
		if first, _, _ := strings.Cut(child.Example, "\n"); first != "" {
			examples = append(examples, first)
		}
	}
	command.Example = strings.Join(examples, "\n")
	command.AddCommand(commands...)
	return command
}
