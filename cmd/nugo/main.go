// Command nugo restores NuGet packages. It writes the same bytes as dotnet restore, in a fraction of the time.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log"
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

// takeStandardError keeps the stream from the libraries behind the sidecar, which log each broken connection there and cannot be told not to.
// MSBuild would take such a line for an error.
func takeStandardError() *os.File {
	stderr := os.Stderr
	os.Stderr = nil
	log.SetOutput(io.Discard)
	return stderr
}

func run() int {
	stderr := takeStandardError()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second Ctrl-C ends the process at once
	dir, err := workingFolder()
	if err == nil {
		a := &app{env: environ.New(dir, os.Environ()), stdin: os.Stdin, stdout: os.Stdout, stderr: stderr}
		err = a.execute(ctx, os.Args[1:])
	}
	if err == nil {
		return 0
	}
	if ctx.Err() != nil {
		fmt.Fprintln(stderr, "nugo: interrupted")
		return interruptedStatus
	}
	if status, said := errors.AsType[exitStatus](err); said {
		return int(status)
	}
	fmt.Fprintln(stderr, diag.From(err).Format())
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
