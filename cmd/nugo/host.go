package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"nugo/internal/sidecar"
)

func (a *app) hostCommand() *cobra.Command {
	serve := &cobra.Command{
		Use:    "serve",
		Hidden: true,
		Args:   cobra.NoArgs,
		RunE:   func(command *cobra.Command, _ []string) error { return sidecar.Serve(command.Context(), a.env) },
	}
	return group("host", "Look after the sidecar that serves editors' design-time builds", a.hostStatusCommand(), a.hostStopCommand(), serve)
}

func (a *app) hostStatusCommand() *cobra.Command {
	command := &cobra.Command{Use: "status", Short: "Show whether the sidecar runs", Example: "  nugo host status --json", Args: cobra.NoArgs}
	asJSON := command.Flags().Bool("json", false, "Report as JSON")
	command.RunE = func(command *cobra.Command, _ []string) error {
		status, err := sidecar.Inspect(command.Context(), a.env)
		switch {
		case err != nil:
			return err
		case *asJSON && status == nil:
			return printJSON(a.stdout, struct {
				Running bool `json:"running"`
				PID     *int `json:"pid"`
			}{})
		case *asJSON:
			return printJSON(a.stdout, struct {
				Running bool `json:"running"`
				*sidecar.Status
			}{true, status})
		case status == nil:
			fmt.Fprintln(a.stdout, "The sidecar is not running.")
		default:
			fmt.Fprintf(a.stdout, "The sidecar %s runs as process %d, in %d MB. Requests: %d. Restores: %d.\nIts log is %s\n",
				status.Version, status.PID, status.Memory>>20, status.Requests, status.Restores, status.Log)
		}
		return nil
	}
	return command
}

func (a *app) hostStopCommand() *cobra.Command {
	command := &cobra.Command{Use: "stop", Short: "Stop the sidecar", Example: "  nugo host stop", Args: cobra.NoArgs}
	asJSON := command.Flags().Bool("json", false, "Report as JSON")
	command.RunE = func(command *cobra.Command, _ []string) error {
		stopped, err := sidecar.Stop(command.Context(), a.env)
		if err != nil {
			return err
		}
		if *asJSON {
			return printJSON(a.stdout, struct {
				Stopped []int `json:"stopped"`
			}{stopped})
		}
		for _, pid := range stopped {
			fmt.Fprintf(a.stdout, "Stopped process %d.\n", pid)
		}
		if len(stopped) == 0 {
			fmt.Fprintln(a.stdout, "The sidecar is not running.")
		}
		return nil
	}
	return command
}
