package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"nugo/internal/wiring"
)

func (a *app) enableCommand() *cobra.Command {
	return a.wiringCommand(wiring.Enable, "nugo is enabled. Commit these files to enable it for everyone who has nugo.", &cobra.Command{
		Use:     "enable",
		Short:   "Make dotnet build, dotnet restore and msbuild -restore use nugo under this folder",
		Example: "  nugo enable",
	})
}

func (a *app) disableCommand() *cobra.Command {
	return a.wiringCommand(wiring.Disable, "nugo is disabled.", &cobra.Command{
		Use:     "disable",
		Short:   "Undo nugo enable",
		Example: "  nugo disable",
	})
}

func (a *app) wiringCommand(change func(root string) ([]string, error), done string, command *cobra.Command) *cobra.Command {
	asJSON := command.Flags().Bool("json", false, "Report as JSON")
	command.Args = cobra.NoArgs
	command.RunE = func(*cobra.Command, []string) error {
		changed, err := change(a.env.Dir())
		if *asJSON && err == nil {
			return printJSON(a.stdout, struct {
				Changed []string `json:"changed"`
			}{append([]string{}, changed...)})
		}
		for _, path := range changed {
			fmt.Fprintln(a.stdout, "  "+path)
		}
		if err == nil && len(changed) == 0 {
			fmt.Fprintln(a.stdout, "Nothing to change.")
		} else if err == nil {
			fmt.Fprintln(a.stdout, done)
		}
		return err
	}
	return command
}
