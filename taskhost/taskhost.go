// Package taskhost is the entry point that MSBuild calls.
//
// The shipped targets borrow NuGet's task for static graph restore, which starts a program with every global property
// and turns the JSON lines that it prints into MSBuild's own diagnostics.
package taskhost

import (
	"context"
	"io"
	"strings"

	"nugo/internal/diag"
	"nugo/internal/environ"
	"nugo/internal/heap"
	"nugo/internal/restore"
	"nugo/internal/sidecar"
)

// Called reports whether a process's arguments, without its name, are those that MSBuild passes.
func Called(arguments []string) bool {
	_, ok := splitArguments(arguments)
	return ok
}

// Run serves MSBuild's call, given the process's working folder, its variables as NAME=VALUE pairs, and its standard streams.
// It reports whether the process should exit with success. NuGet's task fails by the errors that are logged instead.
func Run(ctx context.Context, dir string, variables, arguments []string, stdin io.Reader, stdout io.Writer) bool {
	log := &taskLog{out: stdout}
	call, err := readCall(arguments, stdin)
	if err == nil {
		err = call.serve(ctx, environ.New(call.startupDir(dir), variables), log)
	}
	if err != nil {
		log.write(diag.From(err))
	}
	log.drain()
	// The task looks at a failing status before it has logged what it read, and would then add an error of its own.
	return !log.failed || log.hasError && call != nil && call.startupDir("") != ""
}

func (c *call) serve(ctx context.Context, env *environ.Env, log *taskLog) error {
	// An editor learns of restore errors from the assets file, and a failed task would cost it the rest of its build.
	log.lenient = c.designTime
	request := c.request(env)
	request.Observer, request.Logger, request.Working = restore.Notices(log.notice), log.logger(), heap.Prepare
	report, err := sidecar.Run(ctx, request)
	switch {
	case err != nil:
		return err
	case report.HandOver != "" && c.designTime:
		log.write(diag.Diagnostic{Level: diag.Information, Message: "left to the editor's own restore: " + report.HandOver})
	case report.HandOver != "":
		log.notice(restore.HandOverLine(report.HandOver))
		return c.handOver(ctx, env, log)
	default:
		log.write(report.Lines()...)
		if !report.Success() && !log.failed && !c.designTime {
			return diag.Errorf("", "The restore failed. The assets files hold its errors.")
		}
	}
	return nil
}

// handOver has the calling MSBuild restore in a process of its own, since nugo's Restore target has replaced NuGet's in this one.
func (c *call) handOver(ctx context.Context, env *environ.Env, log *taskLog) error {
	arguments := []string{c.project, "-target:Restore", "-noLogo", "-noAutoResponse", "-verbosity:minimal", "-terminalLogger:off", "-nodeReuse:false"}
	for _, property := range c.request(env).Properties {
		// The value is escaped already. Quotes keep its separators, and a final backslash must not escape the closing quote.
		value := strings.NewReplacer(`"`, "%22", `\`, "%5C").Replace(property.Value)
		arguments = append(arguments, "-property:"+property.Name+`="`+value+`"`)
	}
	lines := log.lineWriter()
	status, err := restore.MSBuild(ctx, env, c.msbuild, restore.Streams{Out: lines, Errors: lines}, arguments...)
	lines.flush()
	if err == nil && status != 0 {
		return diag.Errorf("", "dotnet restore failed with status %d.", status)
	}
	return err
}
