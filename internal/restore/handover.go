package restore

import (
	"context"
	"errors"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"time"

	"nugo/internal/environ"
	"nugo/internal/inputs"
	"nugo/internal/sdk"
)

// HandOverLine is what the user is told, once, when dotnet restore does the job.
func HandOverLine(reason string) string { return "handed to dotnet restore: " + reason }

// Streams are a child process's standard streams.
type Streams struct {
	In          io.Reader
	Out, Errors io.Writer
}

// Dotnet runs the dotnet command with nugo's hook turned off, and returns its exit status.
func Dotnet(ctx context.Context, env *environ.Env, streams Streams, arguments ...string) (int, error) {
	host, err := sdk.FindHost(env, inputs.NewDisk().Track())
	if err != nil {
		return 0, err
	}
	return runProgram(ctx, env, host, streams, arguments)
}

// MSBuild is Dotnet for one MSBuild.dll or MSBuild.exe.
func MSBuild(ctx context.Context, env *environ.Env, path string, streams Streams, arguments ...string) (int, error) {
	if filepath.Ext(path) != ".dll" {
		return runProgram(ctx, env, path, streams, arguments)
	}
	installed, err := sdk.At(filepath.Dir(path))
	if err != nil {
		return 0, err
	}
	return runProgram(ctx, env, installed.Host, streams, append([]string{path}, arguments...))
}

func runProgram(ctx context.Context, env *environ.Env, program string, streams Streams, arguments []string) (int, error) {
	command := sdk.Command(ctx, program, env.With(nested), arguments...)
	command.Stdin, command.Stdout, command.Stderr = streams.In, streams.Out, streams.Errors
	// MSBuild gets time to stop by itself, and its nodes, which outlive it, cannot hold the pipes for longer.
	command.WaitDelay = 3 * time.Second
	if runtime.GOOS != "windows" {
		command.Cancel = func() error { return command.Process.Signal(os.Interrupt) }
	}
	err := command.Run()
	if exit, exited := errors.AsType[*exec.ExitError](err); exited && ctx.Err() == nil {
		return max(exit.ExitCode(), 1), nil
	}
	if errors.Is(err, exec.ErrWaitDelay) {
		err = nil
	}
	return 0, errors.Join(ctx.Err(), err)
}
