// Command nugo restores NuGet packages. It writes the same bytes as dotnet restore, in a fraction of the time.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"syscall"

	"nugo/internal/diag"
	"nugo/internal/environ"
)

// interruptedStatus is what a shell reports for a program that Ctrl-C ended.
const interruptedStatus = 130

// exitStatus ends a command that has already said what went wrong.
type exitStatus int

func (s exitStatus) Error() string { return fmt.Sprintf("exit status %d", int(s)) }

func main() { os.Exit(run()) }

func run() int {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second Ctrl-C ends the process at once
	dir, err := workingFolder()
	if err == nil {
		a := &app{env: environ.New(dir, os.Environ()), stdin: os.Stdin, stdout: os.Stdout, stderr: os.Stderr}
		err = a.execute(ctx, os.Args[1:])
	}
	if err == nil {
		return 0
	}
	if ctx.Err() != nil {
		fmt.Fprintln(os.Stderr, "nugo: interrupted")
		return interruptedStatus
	}
	if status, said := errors.AsType[exitStatus](err); said {
		return int(status)
	}
	fmt.Fprintln(os.Stderr, diag.From(err).Format())
	return 1
}

// workingFolder is the folder as .NET sees it. os.Getwd would prefer $PWD, which may go through links.
func workingFolder() (string, error) {
	dir, err := syscall.Getwd()
	if err != nil {
		return "", fmt.Errorf("cannot find the working folder: %w", err)
	}
	return dir, nil
}
