package store

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"path"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"nugo/internal/environ"
	"nugo/internal/fsys"
	"nugo/internal/inputs"
	"nugo/internal/ordinal"
	"nugo/internal/sdk"
	"nugo/internal/textfile"
)

// Question asks whether stores hold what a published app left out.
type Question struct {
	// App is its folder, its assembly or executable, or its .deps.json.
	App string
	// Runtime defaults to the app's own, or else this machine's.
	Runtime string
	// Stores default to those that the host probes on this machine.
	Stores []string
}

// Findings answer a Question.
type Findings struct {
	App     string `json:"app"`
	Runtime string `json:"runtime"`
	// Folders are those that were searched, in order.
	Folders  []string   `json:"folders"`
	Packages []Withheld `json:"packages"`
}

// Withheld is a package that publishing left out.
type Withheld struct {
	ID        string   `json:"id"`
	Version   string   `json:"version"`
	Manifests []string `json:"manifests"`
	// Missing are the files that no folder has, as paths in the package.
	Missing []string `json:"missing"`
	// NeedsDotnet says that a file is only in dotnet's own store, which an app's executable does not search.
	NeedsDotnet bool `json:"needsDotnetCommand"`
}

// Complete reports whether nothing is missing.
func (f *Findings) Complete() bool {
	return !slices.ContainsFunc(f.Packages, func(p Withheld) bool { return len(p.Missing) > 0 })
}

// dependencies is a .deps.json.
type dependencies struct {
	RuntimeTarget struct{ Name string }
	Targets       map[string]map[string]dependency
	Libraries     map[string]struct{ Path, RuntimeStoreManifestName string }
}

type dependency struct {
	Runtime, Native, Resources map[string]struct{ Locale string }
	RuntimeTargets             map[string]struct{ RID, AssetType string }
}

// Check looks for each file as the host would.
func Check(env *environ.Env, question Question) (*Findings, error) {
	stem, err := findApp(env.Abs(question.App))
	if err != nil {
		return nil, err
	}
	var deps dependencies
	var config struct{ RuntimeOptions struct{ TFM string } }
	if err := cmp.Or(readJSON(stem+depsSuffix, &deps), readJSON(stem+".runtimeconfig.json", &config)); err != nil {
		return nil, err
	}
	target, ok := deps.Targets[deps.RuntimeTarget.Name]
	if !ok {
		return nil, fmt.Errorf("%s lacks its runtime target %q", stem+depsSuffix, deps.RuntimeTarget.Name)
	}
	_, own, _ := strings.Cut(deps.RuntimeTarget.Name, "/")
	s := search{Findings: &Findings{App: stem + ".dll", Runtime: cmp.Or(question.Runtime, own, machineRuntime()), Folders: []string{}, Packages: []Withheld{}}}
	if err := s.findFolders(env, question.Stores, config.RuntimeOptions.TFM); err != nil {
		return nil, err
	}
	for _, name := range slices.SortedFunc(maps.Keys(target), ordinal.CompareFold) {
		if library := deps.Libraries[name]; library.RuntimeStoreManifestName != "" {
			id, number, _ := strings.Cut(name, "/")
			p := Withheld{ID: id, Version: number, Manifests: strings.Split(library.RuntimeStoreManifestName, ";"), Missing: []string{}}
			s.look(&p, cmp.Or(library.Path, name), target[name].files(s.Runtime))
			s.Packages = append(s.Packages, p)
		}
	}
	return s.Findings, nil
}

const depsSuffix = ".deps.json"

// findApp returns the path of an app's files, less their endings.
func findApp(path string) (string, error) {
	entries, err := os.ReadDir(path)
	if err != nil {
		for _, suffix := range []string{"", depsSuffix, ".dll", ".exe"} {
			if stem, ok := strings.CutSuffix(path, suffix); ok && fsys.IsFile(stem+depsSuffix) {
				return stem, nil
			}
		}
	}
	var apps []string
	for _, entry := range entries {
		if stem, ok := strings.CutSuffix(filepath.Join(path, entry.Name()), depsSuffix); ok && fsys.IsFile(stem+".runtimeconfig.json") {
			apps = append(apps, stem)
		}
	}
	switch len(apps) {
	case 0:
		return "", fmt.Errorf("%s is not a published app: it needs a .deps.json and a .runtimeconfig.json", path)
	case 1:
		return apps[0], nil
	}
	return "", fmt.Errorf("%s holds several apps: name one, such as %s.dll", path, apps[0])
}

func readJSON[Document any](path string, into *Document) error {
	content, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	if err := json.Unmarshal(textfile.Decode(content), into); err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	return nil
}

func machineRuntime() string {
	system := cmp.Or(map[string]string{"windows": "win", "darwin": "osx"}[runtime.GOOS], runtime.GOOS)
	if loaders, _ := filepath.Glob("/lib/ld-musl-*"); system == "linux" && len(loaders) > 0 && fsys.IsFile("/etc/alpine-release") {
		system = "linux-musl"
	}
	return system + "-" + cmp.Or(map[string]string{"amd64": "x64", "386": "x86", "loong64": "loongarch64"}[runtime.GOARCH], runtime.GOARCH)
}

type search struct {
	*Findings
	// dotnets is the folder in the store beside the dotnet command.
	dotnets string
}

// findFolders finds none for an app that states no framework, as the host does.
func (s *search) findFolders(env *environ.Env, stores []string, framework string) error {
	architecture, err := architectureOf(s.Runtime)
	if err != nil || framework == "" {
		return err
	}
	if len(stores) == 0 {
		stores = filepath.SplitList(env.Unrecorded("DOTNET_SHARED_STORE"))
		if host, err := sdk.FindHost(env, inputs.NewDisk().Track()); err == nil {
			s.dotnets = filepath.Join(filepath.Dir(host), "store", architecture, framework)
		}
	}
	for _, store := range stores {
		if store != "" {
			s.Folders = append(s.Folders, filepath.Join(env.Abs(store), architecture, framework))
		}
	}
	if slices.Contains(s.Folders, s.dotnets) {
		s.dotnets = ""
	} else if s.dotnets != "" {
		s.Folders = append(s.Folders, s.dotnets)
	}
	return nil
}

func (s *search) look(p *Withheld, folder string, files map[string]string) {
	for _, name := range slices.Sorted(maps.Keys(files)) {
		if path.Base(name) == "_._" || fsys.IsFile(filepath.Join(filepath.Dir(s.App), files[name])) {
			continue
		}
		if i := slices.IndexFunc(s.Folders, func(dir string) bool { return fsys.IsFile(filepath.Join(dir, folder, name)) }); i < 0 {
			p.Missing = append(p.Missing, name)
		} else if s.Folders[i] == s.dotnets {
			p.NeedsDotnet = true
		}
	}
}

// files maps each file that the host wants on a runtime to where it would lie beside the app.
func (d dependency) files(runtime string) map[string]string {
	files := map[string]string{}
	for name, resource := range d.Resources {
		files[name] = path.Join(resource.Locale, path.Base(name))
	}
	for assetType, portable := range map[string]map[string]struct{ Locale string }{"runtime": d.Runtime, "native": d.Native} {
		specific := d.specific(assetType, runtime)
		for _, name := range specific {
			files[name] = name
		}
		for name := range portable {
			if specific == nil {
				files[name] = path.Base(name)
			}
		}
	}
	return files
}

// specific returns the files for the first of the host's runtimes that has any. They replace the portable ones.
func (d dependency) specific(assetType, runtime string) (names []string) {
	for _, candidate := range hostRuntimes(runtime) {
		for name, target := range d.RuntimeTargets {
			if target.RID == candidate && strings.EqualFold(target.AssetType, assetType) {
				names = append(names, name)
			}
		}
		if names != nil {
			break
		}
	}
	return names
}

// hostRuntimes is the fixed list that hosts use from .NET 8 on, in place of the RID graph.
func hostRuntimes(runtime string) []string {
	system, architecture := runtime, ""
	if dash := strings.LastIndexByte(runtime, '-'); dash >= 0 {
		system, architecture = runtime[:dash], runtime[dash:]
	}
	list := []string{runtime, system}
	switch systemOf(runtime) {
	case "windows":
		return append(list, "win"+architecture, "win", "any")
	case "linux":
		list = append(list, "linux"+architecture, "linux")
	}
	return append(list, "unix"+architecture, "unix", "any")
}
