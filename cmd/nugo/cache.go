package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"nugo/internal/install"
	"nugo/internal/restore"
	"nugo/internal/setup"
	"nugo/internal/supply"
	"nugo/internal/switches"
	"nugo/internal/upkeep"
)

func (a *app) cacheCommand() *cobra.Command {
	return group("cache", "Look after the packages folder", a.cacheInfoCommand(), a.cacheVerifyCommand(), a.cachePruneCommand())
}

// packagesFolder is the user's packages folder, listed.
type packagesFolder struct {
	*install.Folder
	setup    supply.Setup
	packages []upkeep.Package
}

func (a *app) openPackagesFolder(ctx context.Context, line *switches.Line) (folder packagesFolder, err error) {
	if folder.setup, err = a.setupAt(ctx, line, ""); err != nil {
		return folder, err
	}
	folder.Folder = a.packagesFolderAt(folder.setup.PackagesFolder)
	folder.packages, err = upkeep.List(ctx, folder.Folder, restore.LastUses(a.env))
	return folder, err
}

func (a *app) packagesFolderAt(root string) *install.Folder {
	return install.NewFolder(root, install.Options{Env: a.env, Waiting: func(place install.Place, lockFile string) {
		fmt.Fprintln(a.stderr, place.WaitNotice(lockFile))
	}})
}

func (a *app) cacheInfoCommand() *cobra.Command {
	command := &cobra.Command{Use: "info", Short: "Show the folder's size by package and by last use", Example: "  nugo cache info --top 50", Args: cobra.NoArgs}
	top := command.Flags().Uint("top", 20, "list this `number` of the largest packages; --json lists all")
	return a.withRestoreFlags(command, func(ctx context.Context, _ []string, line *switches.Line) error {
		folder, err := a.openPackagesFolder(ctx, line)
		if err != nil {
			return err
		}
		packages, periods := folder.packages, upkeep.ByLastUse(folder.packages, time.Now())
		slices.SortStableFunc(packages, func(a, b upkeep.Package) int { return cmp.Compare(b.Size, a.Size) })
		if line.JSON {
			return printJSON(a.stdout, struct {
				Folder    string           `json:"folder"`
				Size      int64            `json:"size"`
				ByLastUse []upkeep.Period  `json:"byLastUse"`
				Packages  []upkeep.Package `json:"packages"`
			}{folder.Root(), upkeep.TotalSize(packages), periods, packages})
		}
		fmt.Fprintf(a.stdout, "%s: %s\n\nBy last use:\n", folder.Root(), tally(packages))
		for _, period := range periods {
			when := fmt.Sprintf("within %d d", period.WithinDays)
			if period.WithinDays == 0 {
				when = "earlier"
			}
			fmt.Fprintf(a.stdout, "  %9s  %-12s  %d\n", upkeep.Size(period.Size), when, period.Packages)
		}
		fmt.Fprintln(a.stdout, "\nLargest:")
		printPackages(a.stdout, packages[:min(*top, uint(len(packages)))])
		return nil
	})
}

func tally(packages []upkeep.Package) string {
	if len(packages) == 1 {
		return fmt.Sprintf("1 package, %s", upkeep.Size(packages[0].Size))
	}
	return fmt.Sprintf("%d packages, %s", len(packages), upkeep.Size(upkeep.TotalSize(packages)))
}

func printPackages(out io.Writer, packages []upkeep.Package) {
	for _, p := range packages {
		fmt.Fprintf(out, "  %9s  %s  %s %s\n", upkeep.Size(p.Size), p.LastUse.Format(time.DateOnly), p.ID, p.Version)
	}
}

func (a *app) cacheVerifyCommand() *cobra.Command {
	command := &cobra.Command{Use: "verify", Short: "Find missing, zero-filled or changed files", Example: "  nugo cache verify --repair", Args: cobra.NoArgs}
	repair := command.Flags().Bool("repair", false, "reinstall the damaged packages")
	return a.withRestoreFlags(command, func(ctx context.Context, _ []string, line *switches.Line) error {
		folder, err := a.openPackagesFolder(ctx, line)
		if err != nil {
			return err
		}
		docsOptional := slices.Contains([]string{"skip", "compress"}, strings.ToLower(a.env.Unrecorded("NUGET_XMLDOC_MODE")))
		damages, err := upkeep.Verify(ctx, folder.Folder, folder.packages, docsOptional)
		if err == nil && *repair && len(damages) > 0 {
			way := setup.NewFinder(a.env, line).Open(ctx, setup.Hooks{})
			defer way.Close()
			err = upkeep.Repair(ctx, folder.Folder, damages, folder.setup, way.Catalog)
		}
		if err != nil {
			return err
		}
		if line.JSON {
			err = printJSON(a.stdout, struct {
				Checked int              `json:"checked"`
				Damaged []*upkeep.Damage `json:"damaged"`
			}{len(folder.packages), damages})
		} else {
			printDamages(a.stdout, damages)
			fmt.Fprintf(a.stdout, "Checked %s. Damaged: %d.\n", tally(folder.packages), len(damages))
			if len(damages) > 0 && !*repair {
				fmt.Fprintln(a.stdout, install.RepairHint)
			}
		}
		return statusOf(!slices.ContainsFunc(damages, func(d *upkeep.Damage) bool { return !d.Repaired }), err)
	})
}

func printDamages(out io.Writer, damages []*upkeep.Damage) {
	for _, d := range damages {
		fmt.Fprintf(out, "%s %s in %s\n", d.ID, d.Version, d.Path)
		for _, flaw := range d.Files {
			fmt.Fprintf(out, "  %-11s  %s\n", flaw.Problem, flaw.Path)
		}
		if d.Repaired {
			fmt.Fprintln(out, "  Reinstalled.")
		} else if d.Error != "" {
			fmt.Fprintf(out, "  Left as it was: %s\n  Name its source with --source, or delete its folder and restore.\n", d.Error)
		}
	}
}

func (a *app) cachePruneCommand() *cobra.Command {
	command := &cobra.Command{
		Use:     "prune",
		Short:   "Remove the least recently used packages",
		Example: "  nugo cache prune --older-than 90d\n  nugo cache prune --max-size 20GB --dry-run",
		Args:    cobra.NoArgs,
	}
	olderThan := command.Flags().String("older-than", "", "remove what has not been used for this `age`, such as 90d")
	maxSize := command.Flags().String("max-size", "", "remove packages until the rest fit this `size`, such as 20GB")
	dryRun := command.Flags().Bool("dry-run", false, "only list what would go")
	return a.withRestoreFlags(command, func(ctx context.Context, _ []string, line *switches.Line) error {
		limits, err := parseLimits(*olderThan, *maxSize)
		if err != nil {
			return err
		}
		folder, err := a.openPackagesFolder(ctx, line)
		if err != nil {
			return err
		}
		surplus, verb := upkeep.Surplus(folder.packages, limits), "Would remove"
		if !*dryRun {
			if verb, err = "Removed", upkeep.Remove(ctx, folder.Folder, surplus); err != nil {
				return err
			}
		}
		if line.JSON {
			return printJSON(a.stdout, struct {
				DryRun  bool             `json:"dryRun"`
				Size    int64            `json:"size"`
				Removed []upkeep.Package `json:"removed"`
			}{*dryRun, upkeep.TotalSize(surplus), surplus})
		}
		printPackages(a.stdout, surplus)
		fmt.Fprintf(a.stdout, "%s %s, of %s.\n", verb, tally(surplus), tally(folder.packages))
		return nil
	})
}

func parseLimits(olderThan, maxSize string) (limits upkeep.Limits, err error) {
	if olderThan == "" && maxSize == "" {
		return limits, errors.New("say what to remove with --older-than or --max-size")
	}
	if limits.MaxSize = upkeep.NoSizeLimit; maxSize != "" {
		if limits.MaxSize, err = upkeep.ParseSize(maxSize); err != nil {
			return limits, fmt.Errorf("--max-size: %w", err)
		}
	}
	if olderThan != "" {
		age, err := upkeep.ParseAge(olderThan)
		if err != nil {
			return limits, fmt.Errorf("--older-than: %w", err)
		}
		limits.UsedSince = time.Now().Add(-age)
	}
	return limits, nil
}
