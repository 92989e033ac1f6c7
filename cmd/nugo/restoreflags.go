package main

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"nugo/internal/diag"
	"nugo/internal/restore"
	"nugo/internal/switches"
)

// withRestoreFlags lets a command take the flags of nugo restore beside its own, which win where both have a name.
// run gets the arguments that are not flags, and a line whose For method names the target.
func (a *app) withRestoreFlags(command *cobra.Command, run func(ctx context.Context, operands []string, line *switches.Line) error) *cobra.Command {
	checkOperands := command.Args
	command.Args, command.DisableFlagParsing, command.ValidArgsFunction = nil, true, completeRestoreFlags
	if command.Long == "" {
		command.Long = command.Short + "."
	}
	command.Long += "\nIt also takes the flags of nugo restore."
	command.RunE = func(command *cobra.Command, arguments []string) error {
		own, others := splitFlags(command, arguments)
		if err := command.Flags().Parse(own); err != nil {
			return err
		}
		line, operands, err := switches.ParseWithOperands(a.env, others)
		if err != nil {
			return err
		}
		if line.Help {
			return command.Help()
		}
		if checkOperands != nil {
			if err := checkOperands(command, operands); err != nil {
				return err
			}
		}
		if err := command.ValidateRequiredFlags(); err != nil {
			return err
		}
		return run(command.Context(), operands, line)
	}
	return command
}

// splitFlags separates a command's own flags, with their values, from all other arguments.
func splitFlags(command *cobra.Command, arguments []string) (own, others []string) {
	for i := 0; i < len(arguments); i++ {
		name, _, attached := strings.Cut(arguments[i], "=")
		flag := command.Flags().Lookup(strings.TrimPrefix(name, "--"))
		if len(name) == len("-x") {
			flag = command.Flags().ShorthandLookup(name[1:])
		}
		if flag == nil || flag.Name == "help" || !strings.HasPrefix(name, "-") {
			others = append(others, arguments[i])
			continue
		}
		if own = append(own, arguments[i]); !attached && flag.NoOptDefVal == "" && i+1 < len(arguments) {
			i++
			own = append(own, arguments[i])
		}
	}
	return own, others
}

// targetAt returns the operand that names the target, or "" for the working folder.
func targetAt(operands []string, index int) string {
	if index < len(operands) {
		return operands[index]
	}
	return ""
}

// examine evaluates or resolves a target for a command that reports on it. Warnings and errors go to standard error.
// It fails only if there is nothing to report on; the caller decides what a failed project means.
func (a *app) examine(ctx context.Context, line *switches.Line, depth restore.Depth) (*restore.Report, error) {
	report, screen, err := a.runLine(ctx, line, depth, a.stderr)
	if err != nil {
		return nil, err
	}
	if report.HandOver != "" {
		return nil, fmt.Errorf("only dotnet restore can restore this: %s", report.HandOver)
	}
	screen.Print(slices.DeleteFunc(linesOf(report, line), func(d diag.Diagnostic) bool { return d.Level < diag.Warning }))
	if len(report.Projects) == 0 && !report.Success() {
		return nil, exitStatus(1)
	}
	return report, nil
}

func completeRestoreFlags(_ *cobra.Command, _ []string, typed string) (names []string, _ cobra.ShellCompDirective) {
	for _, flag := range switches.Flags() {
		for _, name := range flag.Names[:min(2, len(flag.Names))] {
			if flag.Help != "" && typed != "" && strings.HasPrefix(name, typed) {
				names = append(names, name+"\t"+flag.Help)
			}
		}
	}
	return names, cobra.ShellCompDirectiveDefault
}
