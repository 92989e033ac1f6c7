// Package store composes runtime package stores, from which many apps load one precompiled copy of a package,
// and checks that the stores of a machine hold what an app left out.
package store

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"nugo/internal/diag"
	"nugo/internal/fsys"
	"nugo/internal/restore"
)

// Request names what to store, and where.
type Request struct {
	// Manifests are paths or HTTP URLs.
	Manifests []string
	// Output is the folder for DOTNET_SHARED_STORE. Empty means .dotnet/store in the user's home.
	Output string
	// WorkingDir must not exist yet. Empty means a temporary folder.
	WorkingDir string

	SkipOptimization, SkipSymbols bool
	// Zip, if set, is a file to pack the layout into.
	Zip string

	// Restore holds the environment, observer and global properties for all restores. Its target and depth are ignored.
	// The properties TargetFramework and RuntimeIdentifier override the first manifest's own.
	Restore restore.Request
	// Compiled, if set, is called as each assembly is finished, never twice at once.
	Compiled func(done, total int, path string)
}

// Result says what a run did.
type Result struct {
	// Root is the value for DOTNET_SHARED_STORE, and Dir the folder below it that holds the packages.
	Root     string `json:"store"`
	Dir      string `json:"folder"`
	Artifact string `json:"artifact"`
	Zip      string `json:"zip,omitempty"`
	// Packages are all that the store holds now.
	Packages []Package `json:"packages"`
	// Compiled, Copied and Unchanged count the files that the manifests ask for.
	Compiled  int `json:"compiled"`
	Copied    int `json:"copied"`
	Unchanged int `json:"unchanged"`

	// Diagnostics are the warnings and errors of evaluating and restoring. They are there even if the run failed.
	Diagnostics []diag.Diagnostic `json:"-"`
}

// ErrReported means that the causes of a failure are among the result's diagnostics.
var ErrReported = errors.New("the manifests could not be restored")

// Compose adds the manifests' packages to a store. If it fails, the store is as it was. The result is never nil.
func Compose(ctx context.Context, request Request) (*Result, error) {
	c := &composer{Request: request, result: new(Result)}
	if len(request.Manifests) == 0 {
		return c.result, errors.New("name at least one manifest with --manifest")
	}
	c.readProperties()
	if err := c.makeWorkingDir(); err != nil {
		return c.result, err
	}
	if !c.keepWorkingDir {
		defer os.RemoveAll(c.WorkingDir)
	}
	return c.result, c.run(ctx)
}

// composer is one call of Compose.
type composer struct {
	Request
	result *Result
	// framework is as the user wrote it, since the host looks for that text.
	framework, runtime, architecture string
	symbolsDir                       string
	// flat leaves the architecture and the framework out of the paths.
	flat, keepWorkingDir bool
}

// readProperties honours the global properties of dotnet store's targets.
func (c *composer) readProperties() {
	c.Output = cmp.Or(c.Output, c.global("ComposeDir"))
	c.WorkingDir = cmp.Or(c.WorkingDir, c.global("ComposeWorkingDir"))
	c.SkipOptimization = c.SkipOptimization || strings.EqualFold(c.global("SkipOptimization"), "true")
	c.SkipSymbols = c.SkipSymbols || strings.EqualFold(c.global("CreateProfilingSymbols"), "false")
	c.flat = strings.EqualFold(c.global("DoNotDecorateComposeDir"), "true")
	c.keepWorkingDir = strings.EqualFold(c.global("PreserveComposeWorkingDir"), "true")
}

func (c *composer) global(name string) string {
	for _, p := range slices.Backward(c.Restore.Properties) {
		if strings.EqualFold(p.Name, name) {
			if plain, err := url.PathUnescape(p.Value); err == nil {
				return plain
			}
			return p.Value
		}
	}
	return ""
}

func (c *composer) run(ctx context.Context) error {
	manifests, err := c.readManifests(ctx)
	if err != nil {
		return err
	}
	if err := c.locate(); err != nil {
		return err
	}
	files, err := c.resolve(ctx, manifests)
	if err != nil {
		return err
	}
	change, err := begin(ctx, c.Restore, c.result.Root)
	if err != nil {
		return err
	}
	defer change.end()
	if err := c.stage(ctx, change, files, manifests[0]); err != nil {
		return err
	}
	if c.result.Packages, err = catalogue(c.result.Artifact, files); err != nil {
		return err
	}
	if err := change.write(c.result.Artifact, renderArtifact(c.result.Packages)); err != nil {
		return err
	}
	if c.Zip != "" {
		c.result.Zip = c.Restore.Env.Abs(c.Zip)
		if err := c.pack(ctx, change); err != nil {
			return fmt.Errorf("cannot write %s: %w", c.result.Zip, err)
		}
	}
	return change.commit(ctx)
}

func (c *composer) makeWorkingDir() (err error) {
	if c.WorkingDir == "" {
		c.WorkingDir, err = os.MkdirTemp("", "nugo-store-")
		return err
	}
	c.WorkingDir = c.Restore.Env.Abs(c.WorkingDir)
	if err := os.MkdirAll(filepath.Dir(c.WorkingDir), 0o777); err != nil {
		return err
	}
	if err = os.Mkdir(c.WorkingDir, 0o777); errors.Is(err, fs.ErrExist) {
		return diag.Errorf("NETSDK1024", "Folder '%s' already exists either delete it or provide a different ComposeWorkingDir", c.WorkingDir)
	}
	return err
}

// locate names the store's folders.
func (c *composer) locate() error {
	r, env := c.result, c.Restore.Env
	r.Root = env.Abs(c.Output)
	c.symbolsDir = filepath.Join(r.Root, "symbols", c.architecture, c.framework)
	if c.Output == "" {
		home := env.Unrecorded("HOME")
		if runtime.GOOS == "windows" {
			home = env.Unrecorded("USERPROFILE")
		}
		if home == "" {
			return errors.New("there is no home folder for the default store: give --output")
		}
		r.Root = filepath.Join(home, ".dotnet", "store")
		c.symbolsDir = filepath.Join(r.Root, "symbols", c.framework)
	}
	r.Dir = filepath.Join(r.Root, c.architecture, c.framework)
	if c.flat {
		r.Dir, c.symbolsDir = r.Root, filepath.Join(r.Root, "symbols")
	}
	r.Artifact = filepath.Join(r.Dir, "artifact.xml")
	if !c.keepWorkingDir && fsys.IsWithin(r.Dir, c.WorkingDir) {
		return fmt.Errorf("the store %s would be deleted with the working folder %s", r.Root, c.WorkingDir)
	}
	return nil
}

// architectureOf returns the part of a runtime identifier that names the host's folder in a store.
func architectureOf(runtime string) (string, error) {
	known := []string{"x64", "x86", "arm", "arm64", "armv6", "loongarch64", "ppc64le", "riscv64", "s390x"}
	for part := range strings.SplitSeq(runtime, "-") {
		if slices.Contains(known, part) {
			return part, nil
		}
	}
	return "", fmt.Errorf("the runtime %q names no architecture for which a host looks in a store; use one such as linux-x64", runtime)
}

// stage prepares the files that the store lacks.
func (c *composer) stage(ctx context.Context, change *change, files []*file, first *manifest) error {
	var uncompiled []*file
	for _, f := range files {
		need, err := c.needOf(f)
		switch {
		case err != nil:
			return err
		case need == needsCompiling:
			uncompiled = append(uncompiled, f)
		case need == needsCopying:
			c.result.Copied++
			err = change.copy(f.source, f.in(c.result.Dir))
		default:
			c.result.Unchanged++
		}
		if err = cmp.Or(err, ctx.Err()); err != nil {
			return err
		}
	}
	if c.result.Compiled = len(uncompiled); len(uncompiled) == 0 {
		return nil
	}
	return c.compile(ctx, change, uncompiled, first)
}

type need uint8

const (
	needsNothing need = iota
	needsCopying
	needsCompiling
)

// needOf looks at the store itself, so that a run can precompile what an earlier one only copied.
func (c *composer) needOf(f *file) (need, error) {
	source, err := os.Stat(f.source)
	if err != nil {
		return 0, err
	}
	destination := f.in(c.result.Dir)
	compiled := f.managed && inspect(destination).compiledFor(c.runtime, c.architecture)
	if f.managed && !c.SkipOptimization && inspect(f.source).compilable {
		if compiled && (!c.wantsSymbols() || fsys.IsFile(filepath.Join(filepath.Dir(f.in(c.symbolsDir)), c.symbolsName(f)))) {
			return needsNothing, nil
		}
		return needsCompiling, nil
	}
	if stored, err := os.Stat(destination); compiled || err == nil && stored.Mode().IsRegular() && stored.Size() == source.Size() {
		return needsNothing, nil
	}
	return needsCopying, nil
}
