package store

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"

	"golang.org/x/sync/errgroup"

	"nugo/internal/fsys"
	"nugo/internal/inputs"
	"nugo/internal/install"
	"nugo/internal/ordinal"
	"nugo/internal/sdk"
	"nugo/internal/spec"
)

// compiler is crossgen2 with the shared frameworks to compile against.
type compiler struct {
	// command is the executable and its first arguments.
	command    []string
	frameworks []string
}

// compile precompiles each assembly in a process of its own, and adds the results to the change.
func (c *composer) compile(ctx context.Context, change *change, files []*file, first *manifest) error {
	tool, err := c.fetchCompiler(ctx, first, files)
	if err != nil {
		return err
	}
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(runtime.GOMAXPROCS(0))
	var progress sync.Mutex
	done := 0
	for _, f := range files {
		dir := change.slot()
		change.add(filepath.Join(dir, path.Base(f.path)), f.in(c.result.Dir))
		if c.wantsSymbols() {
			change.add(filepath.Join(dir, c.symbolsName(f)), filepath.Join(filepath.Dir(f.in(c.symbolsDir)), c.symbolsName(f)))
		}
		group.Go(func() error {
			if err := c.compileOne(ctx, tool, f, dir); err != nil {
				return fmt.Errorf("crossgen2 cannot compile %s of %s %s: %w", f.path, f.owner.ID, f.owner.Version, err)
			}
			progress.Lock()
			defer progress.Unlock()
			if done++; c.Compiled != nil {
				c.Compiled(done, len(files), filepath.ToSlash(f.in("")))
			}
			return nil
		})
	}
	return group.Wait()
}

// wantsSymbols follows dotnet store, which makes none for macOS. Only Windows can write those for Windows.
func (c *composer) wantsSymbols() bool {
	system := systemOf(c.runtime)
	return !c.SkipSymbols && system != "osx" && (system != "windows" || runtime.GOOS == "windows")
}

func (c *composer) symbolsName(f *file) string {
	stem := strings.TrimSuffix(path.Base(f.path), path.Ext(f.path))
	if systemOf(c.runtime) == "windows" {
		return stem + ".ni.pdb"
	}
	return stem + ".ni.r2rmap"
}

func (c *composer) compileOne(ctx context.Context, tool *compiler, f *file, dir string) error {
	if err := os.Mkdir(dir, 0o777); err != nil {
		return err
	}
	output := filepath.Join(dir, path.Base(f.path))
	lines, err := c.arguments(f, output, slices.Concat(f.needs.assemblies, tool.frameworks))
	if err != nil {
		return err
	}
	responses := dir + ".rsp"
	if err := os.WriteFile(responses, []byte(strings.Join(lines, "\n")+"\n"), 0o666); err != nil {
		return err
	}
	command := exec.CommandContext(ctx, tool.command[0], slices.Concat(tool.command[1:], []string{"@" + responses})...)
	command.Dir, command.Env = dir, c.Restore.Env.Pairs()
	if printed, err := command.CombinedOutput(); err != nil {
		return cmp.Or(ctx.Err(), fmt.Errorf("%w\n%s", err, withoutStack(printed)))
	}
	if !inspect(output).readyToRun {
		return fmt.Errorf("it wrote no precompiled assembly to %s", output)
	}
	return nil
}

// arguments returns the lines of a response file. Code is never inlined across assemblies, since apps choose their own versions.
func (c *composer) arguments(f *file, output string, references []string) ([]string, error) {
	// A response file has no escapes, and crossgen2 expands wildcards.
	for _, name := range slices.Concat(references, []string{output}) {
		if strings.ContainsAny(name, "\r\n\"*?") {
			return nil, fmt.Errorf("the path %q holds a quote, a wildcard or a line break", name)
		}
	}
	lines := []string{"--targetos:" + systemOf(c.runtime), "--targetarch:" + c.architecture, "-O"}
	switch {
	case !c.wantsSymbols():
	case systemOf(c.runtime) == "windows":
		lines = append(lines, "--pdb", `--pdb-path:"`+filepath.Dir(output)+`"`)
	default:
		lines = append(lines, "--perfmap", "--perfmap-format-version:1", `--perfmap-path:"`+filepath.Dir(output)+`"`)
	}
	for _, reference := range references {
		if reference != f.source {
			lines = append(lines, `-r:"`+reference+`"`)
		}
	}
	return append(lines, `--out:"`+output+`"`, f.source), nil
}

func withoutStack(printed []byte) []byte {
	var kept []byte
	for line := range bytes.Lines(printed) {
		if !bytes.HasPrefix(line, []byte("   at ")) && !bytes.HasPrefix(line, []byte("   ---")) {
			kept = append(kept, line...)
		}
	}
	return bytes.TrimSpace(kept)
}

// fetchCompiler asks the SDK which packages a ReadyToRun publish would download, and restores those that it needs.
func (c *composer) fetchCompiler(ctx context.Context, m *manifest, files []*file) (*compiler, error) {
	evaluated, err := c.evaluate(ctx, m, property("CustomAfterDirectoryBuildTargets", c.listingPath()), property("PublishReadyToRun", "true"))
	if err != nil {
		return nil, err
	}
	frameworks := []string{"Microsoft.NETCore.App"}
	for _, f := range files {
		frameworks = append(frameworks, f.needs.frameworks...)
	}
	p := c.derive(m, "tools")
	target := p.Targets[0]
	target.Dependencies = nil
	target.Downloads = slices.DeleteFunc(slices.Clone(evaluated.Targets[0].Downloads), func(d spec.Download) bool {
		shared, _, isRuntime := strings.Cut(d.ID.String(), ".Runtime.")
		return !isCrossgen(string(d.ID.Key())) &&
			!(isRuntime && slices.ContainsFunc(frameworks, func(name string) bool { return ordinal.HasPrefixFold(name, shared) }))
	})
	results, err := c.restore(ctx, []*spec.Project{p}, func(string) string { return m.name })
	if err != nil {
		return nil, err
	}
	return c.compilerIn(results[p.Path].Downloads)
}

func isCrossgen(id string) bool { return strings.HasPrefix(id, "microsoft.netcore.app.crossgen2.") }

func (c *composer) compilerIn(packages []*install.Package) (*compiler, error) {
	tool := new(compiler)
	for _, p := range packages {
		files, err := p.Files()
		if err == nil && isCrossgen(string(p.ID)) {
			tool.command, err = c.commandFor(p.Dir)
			files = nil
		}
		if err != nil {
			return nil, err
		}
		for _, name := range files {
			if strings.HasPrefix(name, "runtimes/") && path.Ext(name) == ".dll" && strings.Count(name, "/") <= 4 &&
				(strings.Contains(name, "/lib/") || path.Base(name) == "System.Private.CoreLib.dll") {
				tool.frameworks = append(tool.frameworks, filepath.Join(p.Dir, filepath.FromSlash(name)))
			}
		}
	}
	if tool.command == nil || tool.frameworks == nil {
		return nil, fmt.Errorf("the SDK names no crossgen2 and runtime packages for %s on %s; --skip-optimization needs none", c.framework, c.runtime)
	}
	return tool, nil
}

// commandFor finds the compiler in its package. Older ones are assemblies for dotnet to run.
func (c *composer) commandFor(dir string) ([]string, error) {
	program := filepath.Join(dir, "tools", "crossgen2")
	if path, err := exec.LookPath(program); err == nil {
		return []string{path}, nil
	}
	if fsys.IsFile(program + ".dll") {
		host, err := sdk.FindHost(c.Restore.Env, inputs.NewDisk().Track())
		return []string{host, program + ".dll"}, err
	}
	return []string{program}, os.Chmod(program, 0o755)
}
