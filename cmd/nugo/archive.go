package main

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"nugo/internal/archive"
	"nugo/internal/install"
	"nugo/internal/restore"
	"nugo/internal/switches"
	"nugo/internal/upkeep"
)

func (a *app) archiveCommand() *cobra.Command {
	return group("archive", "Pack packages into an archive, or unpack one as a fallback folder", a.archiveCreateCommand(), a.archiveExtractCommand(), a.archiveListCommand())
}

func (a *app) archiveCreateCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "create --kind KIND --output FILE [TARGET]...",
		Short: "Pack all the packages that projects or solutions need",
		Example: `  nugo archive create --kind ci-server --output base.zip MySolution.slnx
  nugo archive create --kind ci-server-patch --baseline base.zip --output patch.zip MySolution.slnx`,
	}
	kind := command.Flags().String("kind", "", "lzma, ci-server, ci-server-patch or ci-server-compat-patch")
	output := command.Flags().StringP("output", "o", "", "the archive to write")
	baselines := command.Flags().StringArray("baseline", nil, "leave out the paths in this earlier archive or list; repeatable")
	command.MarkFlagRequired("kind")
	command.MarkFlagRequired("output")
	return a.withRestoreFlags(command, func(ctx context.Context, targets []string, line *switches.Line) (err error) {
		order := archive.Order{Output: a.env.Abs(*output), Baselines: a.absolute(*baselines)}
		if order.Kind, err = archive.ParseKind(*kind); err != nil {
			return err
		}
		if err := order.Check(); err != nil {
			return err
		}
		if order.Packages, err = a.closureOf(ctx, targets, line); err != nil {
			return err
		}
		summary, err := archive.Create(ctx, order)
		if err != nil {
			return err
		}
		if summary.Files == 0 {
			fmt.Fprintf(a.stderr, "nugo : warning : the baselines hold every file, so %s was not written\n", order.Output)
		}
		return a.printSummary(summary, "Packed", order.Output, line.JSON)
	})
}

func (a *app) closureOf(ctx context.Context, targets []string, line *switches.Line) (places []install.Place, err error) {
	for i := range max(len(targets), 1) {
		report, err := a.examine(ctx, line.For(targetAt(targets, i)), restore.Resolve)
		if err != nil {
			return nil, err
		}
		if !report.Success() {
			return nil, fmt.Errorf("%s does not restore, so no archive was written", report.Target)
		}
		places = append(places, archive.Closure(report)...)
	}
	return places, nil
}

func (a *app) printSummary(summary archive.Summary, verb, target string, asJSON bool) error {
	if asJSON {
		return printJSON(a.stdout, summary)
	}
	if summary.Files > 0 {
		fmt.Fprintf(a.stdout, "%s into %s. Packages: %d. Files: %d, %s.\n", verb, target, summary.Packages, summary.Files, upkeep.Size(summary.Size))
	}
	return nil
}

func (a *app) archiveExtractCommand() *cobra.Command {
	command := &cobra.Command{
		Use:     "extract FILE... --output FOLDER",
		Short:   "Unpack a base and its patches, in order, as a fallback folder",
		Example: "  nugo archive extract base.zip patch.zip --output /opt/nuget-fallback",
		Args:    cobra.MinimumNArgs(1),
	}
	output := command.Flags().StringP("output", "o", "", "the `folder` to fill")
	asJSON := command.Flags().Bool("json", false, "Report as JSON")
	command.MarkFlagRequired("output")
	command.RunE = func(command *cobra.Command, files []string) error {
		folder := a.packagesFolderAt(a.env.Abs(*output))
		summary, err := archive.Extract(command.Context(), a.absolute(files), folder)
		if err != nil {
			return err
		}
		return a.printSummary(summary, "Unpacked", folder.Root(), *asJSON)
	}
	return command
}

func (a *app) archiveListCommand() *cobra.Command {
	command := &cobra.Command{
		Use:     "list FILE",
		Short:   "List an archive's files, in the form of a baseline",
		Example: "  nugo archive list base.zip --packages\n  nugo archive list base.zip > baseline.txt",
		Args:    cobra.ExactArgs(1),
	}
	packagesOnly := command.Flags().Bool("packages", false, "list ID/VERSION instead of each file")
	asJSON := command.Flags().Bool("json", false, "Report as JSON")
	command.RunE = func(command *cobra.Command, files []string) error {
		listing, err := archive.List(command.Context(), a.env.Abs(files[0]))
		switch {
		case err != nil:
			return err
		case *asJSON:
			return printJSON(a.stdout, listing)
		case *packagesOnly:
			for _, name := range listing.Packages {
				fmt.Fprintln(a.stdout, name)
			}
		default:
			for _, file := range listing.Files {
				fmt.Fprintln(a.stdout, file.Path)
			}
		}
		return nil
	}
	return command
}
