package testkit

import (
	"errors"
	"io/fs"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"nugo/internal/environ"
)

// Workspace is a work tree with a folder feed, and a packages folder and caches of its own.
type Workspace struct {
	t testing.TB
	// Root holds a nuget.config that lists Feed alone.
	Root, Feed, Packages string
	// Variables are NAME=VALUE pairs for every restore; a test may append more.
	Variables []string
}

// NewWorkspace makes an empty workspace.
func NewWorkspace(t testing.TB) *Workspace {
	t.Helper()
	base, err := filepath.EvalSymlinks(t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	w := &Workspace{t: t, Root: filepath.Join(base, "work"), Feed: filepath.Join(base, "feed"), Packages: filepath.Join(base, "packages")}
	w.Variables = append(os.Environ(), Isolation(base)...)
	w.Write("nuget.config", `<configuration><packageSources><clear /><add key="feed" value="../feed" /></packageSources></configuration>`)
	if err := os.Mkdir(w.Feed, 0o777); err != nil {
		t.Fatal(err)
	}
	return w
}

// Isolation returns the variables that keep a restore's packages and caches in a folder, and leave no process behind.
func Isolation(folder string) []string {
	return []string{
		"NUGET_PACKAGES=" + filepath.Join(folder, "packages"), "NUGET_HTTP_CACHE_PATH=" + filepath.Join(folder, "http"),
		"NUGO_CACHE=" + filepath.Join(folder, "nugo"), "NUGO_EVALUATOR=", "NUGO_SIDECAR=", "NUGO_SIDECAR_IDLE=1m",
		"MSBUILDDISABLENODEREUSE=1", "UseSharedCompilation=false", "DOTNET_NOLOGO=1", "DOTNET_CLI_TELEMETRY_OPTOUT=1",
	}
}

// Path resolves a slash-separated path against Root.
func (w *Workspace) Path(relative string) string {
	return filepath.Join(w.Root, filepath.FromSlash(relative))
}

// Write creates a file under Root and returns its full path.
func (w *Workspace) Write(relative, content string) string {
	w.t.Helper()
	return Write(w.t, w.Path(relative), content)
}

// Read returns the content of a file under Root.
func (w *Workspace) Read(relative string) string {
	w.t.Helper()
	return Read(w.t, w.Path(relative))
}

// Env returns a fresh environment for one request.
func (w *Workspace) Env() *environ.Env { return environ.New(w.Root, w.Variables) }

// Dotnet runs the installed SDK in Root and reports what it printed and whether it succeeded.
func (w *Workspace) Dotnet(arguments ...string) (output string, ok bool) {
	w.t.Helper()
	return w.Run("dotnet", arguments...)
}

// Run is Dotnet for any program.
func (w *Workspace) Run(program string, arguments ...string) (output string, ok bool) {
	w.t.Helper()
	command := exec.CommandContext(w.t.Context(), program, arguments...)
	command.Dir, command.Env = w.Root, w.Variables
	printed, err := command.CombinedOutput()
	if _, exited := errors.AsType[*exec.ExitError](err); err != nil && !exited {
		w.t.Fatalf("cannot run %s: %v", program, err)
	}
	return string(printed), err == nil
}

// Outputs maps the slash-separated path of each file that a restore writes, lock files included, to its content.
type Outputs map[string]string

// Outputs collects the restore outputs under Root.
func (w *Workspace) Outputs() Outputs {
	w.t.Helper()
	outputs := Outputs{}
	err := filepath.WalkDir(w.Root, func(path string, entry fs.DirEntry, err error) error {
		if err == nil && isOutput(entry.Name()) {
			outputs[filepath.ToSlash(path[len(w.Root)+1:])] = Read(w.t, path)
		}
		return err
	})
	if err != nil {
		w.t.Fatal(err)
	}
	return outputs
}

// TakeOutputs collects the restore outputs and deletes them, so that the other tool starts afresh.
func (w *Workspace) TakeOutputs() Outputs {
	w.t.Helper()
	outputs := w.Outputs()
	for path := range outputs {
		if err := os.Remove(w.Path(path)); err != nil {
			w.t.Fatal(err)
		}
	}
	return outputs
}

func isOutput(name string) bool {
	return slices.ContainsFunc([]string{"project.assets.json", "project.nuget.cache", ".nuget.dgspec.json", ".nuget.g.props", ".nuget.g.targets", ".lock.json"},
		func(suffix string) bool { return strings.HasSuffix(name, suffix) })
}

// SameOutputs fails the test with the first differing line of each file, or if there is nothing to compare.
func SameOutputs(t testing.TB, want, got Outputs) {
	t.Helper()
	if len(want) == 0 {
		t.Error("there are no outputs to compare")
	}
	for _, path := range slices.Sorted(maps.Keys(got)) {
		if _, ok := want[path]; !ok {
			t.Errorf("%s: should not be written", path)
		}
	}
	for _, path := range slices.Sorted(maps.Keys(want)) {
		if content, ok := got[path]; !ok {
			t.Errorf("%s: not written", path)
		} else if content != want[path] {
			wanted, written := strings.SplitAfter(want[path]+"\n", "\n"), strings.SplitAfter(content+"\n", "\n")
			line := 0
			for wanted[line] == written[line] {
				line++
			}
			t.Errorf("%s:%d:\nwant %q\n got %q", path, line+1, wanted[line], written[line])
		}
	}
}
