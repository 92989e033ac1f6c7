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
		line, operands, err := a.parseMixed(command, arguments, allowEmpty)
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

// emptyValues says whether a flag's value may be empty, as a script's unset variable makes it.
type emptyValues bool

const allowEmpty, refuseEmpty emptyValues = true, false

// parseMixed sets a command's own flags, and reads the other arguments as restore does, since MSBuild's switches mix in.
func (a *app) parseMixed(command *cobra.Command, arguments []string, empty emptyValues) (line *switches.Line, operands []string, err error) {
	var others []string
	flags := command.Flags()
	for i := 0; i < len(arguments); i++ {
		name, value, attached := switches.CutValue(arguments[i])
		flag := flags.Lookup(strings.TrimPrefix(name, "--"))
		if len(name) == len("-x") {
			flag = flags.ShorthandLookup(name[1:])
		}
		switch {
		case flag == nil || name[0] != '-' || flag.Name == "help":
			others = append(others, arguments[i])
			continue
		case attached:
		case flag.NoOptDefVal != "":
			value = flag.NoOptDefVal
		default:
			if i++; i < len(arguments) {
				value = arguments[i]
			}
		}
		if i == len(arguments) || value == "" && empty == refuseEmpty {
			return nil, nil, fmt.Errorf("%s needs a value", name)
		}
		if err := flags.Set(flag.Name, value); err != nil {
			return nil, nil, err
		}
	}
	return switches.ParseWithOperands(a.env, others)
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
