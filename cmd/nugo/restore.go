package main

import (
	"context"
	"fmt"
	"io"
	"strings"

	"github.com/hashicorp/go-hclog"
	"github.com/spf13/cobra"

	"nugo/internal/console"
	"nugo/internal/diag"
	"nugo/internal/heap"
	"nugo/internal/restore"
	"nugo/internal/sidecar"
	"nugo/internal/switches"
)

func (a *app) restoreCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "restore [TARGET]",
		Short: "Restore a project or solution, as dotnet restore does",
		Long:  "Restore a project or solution, as dotnet restore does.\nTARGET is a project, a .sln, .slnx or .slnf file, a folder or a dgspec file. The default is the working folder.",
		Example: `  nugo restore
  nugo restore MySolution.slnx --locked-mode -p:Configuration=Release`,
		DisableFlagParsing: true,
		RunE: func(command *cobra.Command, arguments []string) error {
			line, err := switches.Parse(a.env, arguments)
			if err != nil {
				return err
			}
			if line.Help {
				return command.Help()
			}
			return a.restore(command.Context(), line)
		},
		ValidArgsFunction: completeRestoreFlags,
	}
	command.SetUsageFunc(func(command *cobra.Command) error {
		out := command.OutOrStdout()
		fmt.Fprintf(out, "Usage:\n  %s\n\nExamples:\n%s\n\nFlags:\n", command.UseLine(), command.Example)
		for _, flag := range switches.Flags() {
			if flag.Help != "" {
				fmt.Fprintf(out, "  %-32s %s\n", strings.Join(flag.Names[:min(2, len(flag.Names))], ", ")+" "+flag.Value, flag.Help)
			}
		}
		return nil
	})
	return command
}

func (a *app) restore(ctx context.Context, line *switches.Line) error {
	messages := a.messages(line)
	report, screen, err := a.runLine(ctx, line, restore.Restore, messages)
	if err != nil {
		return err
	}
	if report.HandOver != "" {
		return a.handOver(ctx, line, report.HandOver, messages)
	}
	lines := linesOf(report, line)
	success := report.Success() && !diag.HasErrors(lines)
	if !line.JSON {
		screen.Print(lines)
	} else if err := printJSON(a.stdout, describeRestore(report, lines, success)); err != nil {
		return err
	}
	if !success {
		return exitStatus(1)
	}
	return nil
}

// runLine runs what a line asks for, showing its progress on a stream.
func (a *app) runLine(ctx context.Context, line *switches.Line, depth restore.Depth, stream io.Writer) (*restore.Report, *console.Console, error) {
	screen := console.New(stream, a.isTerminal(stream), line.Verbosity)
	defer screen.Stop()
	request, err := restore.FromLine(a.env, line)
	if err != nil {
		return nil, nil, err
	}
	if line.HandOver != "" {
		return &restore.Report{HandOver: line.HandOver}, screen, nil
	}
	request.Depth, request.Observer, request.Logger = depth, screen, newLogger(screen, line.Verbosity)
	request.Working = heap.Prepare
	report, err := sidecar.Run(ctx, request)
	return report, screen, err
}

func newLogger(out io.Writer, verbosity switches.Verbosity) hclog.Logger {
	level := hclog.Warn
	if verbosity == switches.Normal {
		level = hclog.Info
	} else if verbosity > switches.Normal {
		level = hclog.Debug
	}
	return hclog.New(&hclog.LoggerOptions{Output: out, Level: level, TimeFormat: "15:04:05.000"})
}

// linesOf applies MSBuild's own warning switches to a report.
func linesOf(report *restore.Report, line *switches.Line) []diag.Diagnostic {
	lines := report.Lines()
	for i, d := range lines {
		lines[i] = line.Warnings.Apply(d)
	}
	return lines
}

func (a *app) handOver(ctx context.Context, line *switches.Line, reason string, messages io.Writer) error {
	if line.Offline {
		return fmt.Errorf("this restore needs dotnet restore, which has no --offline: %s", reason)
	}
	// MSBuild's answer to -getProperty and the like is meant for programs.
	notice := messages
	if strings.HasPrefix(strings.ToLower(strings.TrimLeft(reason, "-/")), "get") {
		notice = a.stderr
	}
	fmt.Fprintln(notice, restore.HandOverLine(reason))
	streams := restore.Streams{In: a.stdin, Out: messages, Errors: a.stderr}
	status, err := restore.Dotnet(ctx, a.env, streams, append([]string{"restore"}, line.Forward...)...)
	if err == nil && line.JSON {
		err = printJSON(a.stdout, describeRestore(&restore.Report{HandOver: reason}, nil, status == 0))
	}
	if err == nil && status != 0 {
		return exitStatus(status)
	}
	return err
}
