// Command devtool does the part of build.sh and build.ps1 that is the same on every system.
// It runs as bin/devtool, beside a fresh bin/nugo, in the folder from which the script was called.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"path/filepath"
	"runtime"

	"nugo/internal/devtool/bench"
	"nugo/internal/devtool/pack"
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := run(ctx, os.Args[1:])
	stop()
	if err != nil {
		fmt.Fprintln(os.Stderr, "error:", err)
		os.Exit(1)
	}
}

func run(ctx context.Context, arguments []string) error {
	if len(arguments) == 0 {
		return errors.New("name a verb: demo, bench, pack or install")
	}
	self, err := os.Executable()
	if err != nil {
		return err
	}
	root := filepath.Dir(filepath.Dir(self))
	nugo := filepath.Join(root, "bin", pack.ExecutableName(runtime.GOOS))
	switch verb, rest := arguments[0], arguments[1:]; verb {
	case "demo":
		return bench.Demo(ctx, nugo, filepath.Join(root, "sample"), os.Stdout)
	case "bench":
		return bench.Main(ctx, nugo, rest, os.Stdout)
	case bench.UnpackVerb:
		return bench.Unpack(rest)
	case "pack":
		return pack.Main(ctx, root, rest, os.Stdout)
	case "install":
		return install(nugo, rest)
	default:
		return fmt.Errorf("unknown verb %q", verb)
	}
}
