package external

import (
	"bufio"
	"cmp"
	"context"
	"embed"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"

	"nugo/internal/diag"
	"nugo/internal/sdk"
	"nugo/msbuild/internal/escape"
	"nugo/msbuild/internal/model"
)

//go:embed files
var shipped embed.FS

const (
	recordsFile = "records"
	driverFile  = "nugo.proj"
	// maxLine bounds one line of MSBuild's output.
	maxLine = 64 << 20
	// pipeGrace is how long a process that a hook left running may hold MSBuild's output open.
	pipeGrace = 2 * time.Second
)

// process is one run of MSBuild, and the temporary folder with the files that steer it.
type process struct {
	options Options
	dir     string
	command *exec.Cmd
	output  *io.PipeReader
	lines   *bufio.Scanner
	exited  chan error
	console *console
}

func prepare(options Options, properties []string) (*process, error) {
	dir, err := os.MkdirTemp(options.Env.Unrecorded("TMPDIR"), "nugo-msbuild-")
	if err != nil {
		return nil, err
	}
	p := &process{options: options, dir: dir, console: newConsole(), exited: make(chan error, 1)}
	files, _ := fs.Sub(shipped, "files") // The name is valid.
	if err := errors.Join(os.CopyFS(dir, files), p.write("write.targets", writeTargets(properties))); err != nil {
		p.remove()
		return nil, err
	}
	return p, nil
}

func (p *process) path(name string) string { return filepath.Join(p.dir, name) }

func (p *process) write(name, content string) error {
	return os.WriteFile(p.path(name), []byte(content), 0o600)
}

func (p *process) remove() {
	if err := os.RemoveAll(p.dir); err != nil {
		p.options.Logger.Debug("cannot remove a temporary folder", "error", err)
	}
}

// start builds the Restore target of project. Only for that target does MSBuild evaluate as a restore does.
func (p *process) start(ctx context.Context, project, targetsFile string, stdin *os.File, more ...model.Pair) error {
	o := p.options
	chosen, _ := o.Globals.Lookup("NuGetRestoreTargets")
	stock := cmp.Or(chosen, o.Env.Get("NuGetRestoreTargets"), escape.Encode(filepath.Join(o.SDK.Dir, "NuGet.targets")))
	globals := o.Globals.With(append(more,
		model.Pair{Name: "NuGetRestoreTargets", Value: escape.Encode(p.path(targetsFile))},
		model.Pair{Name: "_NugoNuGetTargets", Value: stock})...)
	arguments := []string{
		"exec", filepath.Join(o.SDK.Dir, "MSBuild.dll"), "-target:Restore", "-noLogo", "-noAutoResponse", "-maxCpuCount", "-nodeReuse:false",
		"-terminalLogger:off", "-verbosity:minimal", "-consoleLoggerParameters:NoSummary;ForceNoAlign;DisableConsoleColor",
	}
	for _, global := range globals {
		arguments = append(arguments, "-property:"+global.Name+"="+quote(global.Value))
	}
	// The entry must be built by this very process, which holds the standard input.
	env := o.Env.With("NUGO_NESTED=1", "MSBUILDNOINPROCNODE=0", "MSBUILDUSESERVER=0")
	p.command = sdk.Command(ctx, o.SDK.Host, env, append(arguments, project)...)
	output, sink := io.Pipe()
	p.command.Stdout, p.command.Stderr, p.command.WaitDelay = sink, sink, pipeGrace
	if stdin != nil {
		p.command.Stdin = stdin
	}
	o.Logger.Debug("starting MSBuild", "project", project)
	if err := p.command.Start(); err != nil {
		return fmt.Errorf("cannot start MSBuild: %w", err)
	}
	go func() {
		p.exited <- p.command.Wait()
		sink.Close()
	}()
	p.output, p.lines = output, bufio.NewScanner(output)
	p.lines.Buffer(nil, maxLine)
	return nil
}

// quote makes MSBuild's command line give a property exactly this value.
func quote(value string) string {
	value = strings.ReplaceAll(value, `"`, "%22")
	// Backslashes before the closing quote would escape it.
	trailing := value[len(strings.TrimRight(value, `\`)):]
	return `"` + value + trailing + `"`
}

// readUntil collects output, and reports whether it met a line that is the marker before the output ended.
func (p *process) readUntil(marker string) bool {
	for p.lines.Scan() {
		line := p.lines.Text()
		if strings.TrimSpace(line) == marker {
			return true
		}
		if !strings.Contains(line, marker) {
			p.console.add(line)
		}
	}
	return false
}

// wait returns the rest of the output once MSBuild has ended. If it failed unexpectedly, that includes an error.
func (p *process) wait(mayFail bool) (diagnostics []diag.Diagnostic, succeeded bool) {
	for p.readUntil(readyMarker) {
	}
	p.output.Close()
	err := <-p.exited
	if errors.Is(err, exec.ErrWaitDelay) {
		err = nil
	}
	diagnostics = p.console.take()
	if err != nil && !mayFail && !diag.HasErrors(diagnostics) {
		diagnostics = append(diagnostics, diag.Errorf("", "MSBuild failed: %v", err))
	}
	return diagnostics, err == nil
}

// records returns what MSBuild wrote, and whether it got as far as writing.
func (p *process) records() (items []model.Item, written bool, err error) {
	encoded, err := os.ReadFile(p.path(recordsFile))
	if errors.Is(err, fs.ErrNotExist) {
		return nil, false, nil
	}
	if err == nil {
		items, err = parseRecords(encoded)
	}
	return items, true, err
}
