package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"nugo/internal/restore"
	"nugo/internal/store"
	"nugo/internal/switches"
	"nugo/msbuild"
)

func (a *app) storeCommand() *cobra.Command {
	var request store.Request
	var framework, runtime, frameworkVersion string
	command := &cobra.Command{
		Use:   "store --manifest FILE|URL --framework TFM --runtime RID",
		Short: "Compose a runtime package store, precompiled, for apps to share",
		Long: "Compose a runtime package store, precompiled, for apps to share.\n" +
			"The other flags of nugo restore apply too, such as --source, --use-current-runtime, -p:NAME=VALUE, --verbosity and --json.",
		Example: `  nugo store -m packages.xml -f net10.0 -r linux-x64 -o /opt/store
  nugo store -m https://example.com/packages.xml -f net10.0 -r win-x64 -o store --zip store.zip`,
		Args:               cobra.ArbitraryArgs,
		DisableFlagParsing: true,
		RunE: func(command *cobra.Command, arguments []string) error {
			line, err := a.parseStoreLine(command, arguments)
			if err != nil {
				return err
			}
			if line.Help {
				return command.Help()
			}
			for _, p := range [][2]string{{"TargetFramework", framework}, {"RuntimeIdentifier", runtime}, {"RuntimeFrameworkVersion", frameworkVersion}} {
				if p[1] != "" {
					line.Set(p[0], p[1])
				}
			}
			return a.composeStore(command.Context(), request, line)
		},
	}
	flags := command.Flags()
	flags.StringArrayVarP(&request.Manifests, "manifest", "m", nil, "a project `file` or URL that lists packages; repeatable")
	flags.StringVarP(&framework, "framework", "f", "", "the apps' target `framework`")
	flags.StringVarP(&runtime, "runtime", "r", "", "the `runtime` identifier of the machines that run them")
	flags.StringVar(&frameworkVersion, "framework-version", "", "the `version` of Microsoft.NETCore.App to compile against")
	flags.StringVarP(&request.Output, "output", "o", "", "the store's `folder` (default ~/.dotnet/store)")
	flags.StringVarP(&request.WorkingDir, "working-dir", "w", "", "a `folder` to work in, which must not exist yet")
	flags.BoolVar(&request.SkipOptimization, "skip-optimization", false, "copy assemblies instead of precompiling them")
	flags.BoolVar(&request.SkipSymbols, "skip-symbols", false, "write no symbols for profilers")
	flags.StringVar(&request.Zip, "zip", "", "also pack the store into this `file`")
	command.AddCommand(a.storeCheckCommand())
	return command
}

func (a *app) parseStoreLine(command *cobra.Command, arguments []string) (*switches.Line, error) {
	flags := command.Flags()
	line, operands, err := a.parseMixed(command, arguments, refuseEmpty)
	switch {
	case err != nil:
		return nil, err
	case line.OS+line.Arch+line.HandOver != "":
		return nil, fmt.Errorf("nugo store does not take %s", cmp.Or(line.HandOver, "--os or --arch; use --runtime"))
	case len(operands) > 0 && !flags.Changed("manifest"):
		return nil, fmt.Errorf("unexpected argument %q; name manifests with --manifest", operands[0])
	}
	// One --manifest may be followed by several files.
	for _, operand := range operands {
		err = cmp.Or(err, flags.Set("manifest", operand))
	}
	return line, err
}

func (a *app) composeStore(ctx context.Context, request store.Request, line *switches.Line) error {
	screen := a.consoleFor(line)
	request.Restore = restore.Request{Env: a.env, Offline: line.Offline, Observer: screen, Logger: newLogger(screen, line.Verbosity)}
	for _, property := range line.Properties {
		request.Restore.Properties = append(request.Restore.Properties, msbuild.Property(property))
	}
	request.Compiled = func(done, total int, path string) { screen.Step("Compiled", done, total, path) }
	result, err := store.Compose(ctx, request)
	screen.Stop()
	for i, d := range result.Diagnostics {
		result.Diagnostics[i] = line.Warnings.Apply(d)
	}
	screen.Print(result.Diagnostics)
	switch {
	case errors.Is(err, store.ErrReported):
		return exitStatus(1)
	case err != nil:
		return err
	case line.JSON:
		return printJSON(a.stdout, result)
	case line.Verbosity != switches.Quiet:
		printStore(a.stdout, result)
	}
	return nil
}

func printStore(out io.Writer, result *store.Result) {
	fmt.Fprintf(out, "Files in %s: %d compiled, %d copied, %d unchanged.\n", result.Dir, result.Compiled, result.Copied, result.Unchanged)
	fmt.Fprintf(out, "Packages listed in %s: %d.\n", result.Artifact, len(result.Packages))
	if result.Zip != "" {
		fmt.Fprintf(out, "Packed into %s.\n", result.Zip)
	}
	if result.Dir != result.Root {
		fmt.Fprintf(out, "To run apps from this store, set:\n  DOTNET_SHARED_STORE=%s\n", result.Root)
	}
}

func (a *app) storeCheckCommand() *cobra.Command {
	var question store.Question
	var asJSON bool
	command := &cobra.Command{
		Use:   "check APP",
		Short: "Tell whether this machine's stores hold all that a published app left out",
		Long:  "Tell whether this machine's stores hold all that a published app left out.\nAPP is its folder, its assembly or executable, or its .deps.json.",
		Example: `  nugo store check bin/Release/net10.0/publish
  nugo store check publish/Shop.dll --store unpacked --runtime linux-arm64`,
		Args: cobra.ExactArgs(1),
		RunE: func(_ *cobra.Command, arguments []string) error {
			question.App = arguments[0]
			findings, err := store.Check(a.env, question)
			if err != nil {
				return err
			}
			if !asJSON {
				printFindings(a.stdout, findings)
			} else if err := printJSON(a.stdout, findings); err != nil {
				return err
			}
			if !findings.Complete() {
				return exitStatus(1)
			}
			return nil
		},
	}
	command.Flags().StringArrayVar(&question.Stores, "store", nil, "search this `folder` instead of this machine's stores; repeatable")
	command.Flags().StringVarP(&question.Runtime, "runtime", "r", "", "the `runtime` identifier of the machine that runs the app")
	command.Flags().BoolVar(&asJSON, "json", false, "report as JSON")
	return command
}

func printFindings(out io.Writer, findings *store.Findings) {
	for _, p := range findings.Packages {
		switch {
		case len(p.Missing) > 0:
			fmt.Fprintf(out, "missing  %s %s (left out by %s)\n", p.ID, p.Version, strings.Join(p.Manifests, ", "))
			for _, name := range p.Missing {
				fmt.Fprintf(out, "           %s\n", name)
			}
		case p.NeedsDotnet:
			fmt.Fprintf(out, "found    %s %s (only if the app is started with the dotnet command)\n", p.ID, p.Version)
		default:
			fmt.Fprintf(out, "found    %s %s\n", p.ID, p.Version)
		}
	}
	switch {
	case len(findings.Packages) == 0:
		fmt.Fprintf(out, "%s needs no store.\n", findings.App)
	case findings.Complete():
		fmt.Fprintf(out, "The stores hold all that %s left out.\n", findings.App)
	case len(findings.Folders) == 0:
		fmt.Fprintf(out, "%s has no store to search: set DOTNET_SHARED_STORE, and keep \"tfm\" in its runtimeconfig.json.\n", findings.App)
	default:
		fmt.Fprintf(out, "%s is incomplete on %s. Searched:\n  %s\n", findings.App, findings.Runtime, strings.Join(findings.Folders, "\n  "))
	}
}
