package main

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"nugo/internal/config"
	"nugo/internal/setup"
	"nugo/internal/supply"
	"nugo/internal/switches"
	"nugo/paths"
)

func (a *app) pathsCommand() *cobra.Command {
	command := &cobra.Command{
		Use:     "paths [FOLDER]",
		Short:   "Show the packages folder, fallback folders and HTTP cache, or where one package is",
		Example: "  nugo paths\n  nugo paths --package Newtonsoft.Json/13.0.3",
		Args:    cobra.MaximumNArgs(1),
	}
	wanted := command.Flags().String("package", "", "print the folder of this `ID/VERSION`")
	return a.withRestoreFlags(command, func(ctx context.Context, operands []string, line *switches.Line) error {
		s, err := a.setupAt(ctx, line, targetAt(operands, 0))
		if err != nil {
			return err
		}
		report := struct {
			paths.Context
			Package string `json:"package,omitempty"`
		}{Context: paths.Context{UserPackagesFolder: s.PackagesFolder, FallbackFolders: append([]string{}, s.FallbackFolders...)}}
		if report.HTTPCache, err = config.HTTPCacheFolder(a.env); err != nil {
			return err
		}
		if command.Flags().Changed("package") {
			id, version, found := strings.Cut(*wanted, "/")
			if !found {
				return fmt.Errorf("--package is %q: use ID/VERSION", *wanted)
			}
			if report.Package, err = report.PackageDirectory(id, version); err != nil {
				return err
			}
		}
		switch {
		case line.JSON:
			return printJSON(a.stdout, report)
		case report.Package != "":
			fmt.Fprintln(a.stdout, report.Package)
		default:
			fmt.Fprintln(a.stdout, "packages:  ", report.UserPackagesFolder)
			for _, folder := range report.FallbackFolders {
				fmt.Fprintln(a.stdout, "fallback:  ", folder)
			}
			fmt.Fprintln(a.stdout, "http-cache:", report.HTTPCache)
		}
		return nil
	})
}

// setupAt reads the configuration of a folder, or of a file's folder. An empty path is the working folder.
func (a *app) setupAt(ctx context.Context, line *switches.Line, path string) (supply.Setup, error) {
	dir := a.env.Abs(path)
	if info, err := os.Stat(dir); err != nil {
		return supply.Setup{}, err
	} else if !info.IsDir() {
		dir = filepath.Dir(dir)
	}
	return setup.NewFinder(a.env, line).For(ctx, dir)
}
