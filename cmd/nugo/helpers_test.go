package main

import (
	"fmt"
	"maps"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"nugo/internal/testkit"
	"nugo/internal/testkit/feedserver"
)

const net10 = "<TargetFramework>net10.0</TargetFramework>"

// world is a workspace in which a test runs both programs.
type world struct {
	*testkit.Workspace
	t *testing.T
}

func newWorld(t *testing.T) *world {
	t.Parallel()
	w := &world{testkit.NewWorkspace(t), t}
	w.Write("Directory.Build.props", testkit.HermeticProps)
	w.set("NUGET_ENHANCED_NETWORK_RETRY_DELAY_MILLISECONDS=1", "NUGET_PLUGIN_PATHS="+w.Root)
	return w
}

func (w *world) set(variables ...string) { w.Variables = append(w.Variables, variables...) }

// reference takes ID VERSION, and then any attributes.
func reference(specs ...string) (items string) {
	for _, spec := range specs {
		parts := append(strings.SplitN(spec, " ", 3), "")
		items += fmt.Sprintf(`<PackageReference Include="%s" Version="%s" %s />`, parts[0], parts[1], parts[2])
	}
	return items
}

// made takes ID VERSION, and then dependencies and their ranges in turn.
func made(specs ...string) (packages []testkit.Package) {
	for _, spec := range specs {
		words := strings.Fields(spec)
		packages = append(packages, testkit.Package{ID: words[0], Version: words[1], Metadata: testkit.Depends(words[2:]...)})
	}
	return packages
}

func (w *world) publish(specs ...string) { testkit.Publish(w.t, w.Feed, made(specs...)...) }

// project writes NAME/NAME.csproj and returns that path. The framework is net10.0 unless the properties name one.
func (w *world) project(name, properties, items string) string {
	if !strings.Contains(properties, "<TargetFramework") {
		properties += net10
	}
	w.Write(name+"/"+name+".csproj", testkit.Project(properties, items))
	return name + "/" + name + ".csproj"
}

func (w *world) solution(projects ...string) { w.Write("All.slnx", testkit.Solution(projects...)) }

// configure writes a nuget.config into a folder, given its sources and other sections.
func (w *world) configure(folder, sources, sections string) {
	w.Write(folder+"/nuget.config", "<configuration>\n<packageSources><clear />"+sources+"</packageSources>\n"+sections+"\n</configuration>\n")
}

// serve starts a server. Its folder is the world's feed, or a new one with the given packages.
func (w *world) serve(options feedserver.Options, specs ...string) *feedserver.Server {
	if options.Folder = w.Feed; specs != nil {
		options.Folder = w.t.TempDir()
		testkit.Publish(w.t, options.Folder, made(specs...)...)
	}
	server := feedserver.Start(options)
	w.t.Cleanup(server.Close)
	return server
}

func (w *world) succeed(program string, arguments ...string) string {
	w.t.Helper()
	output, ok := w.Run(program, arguments...)
	if !ok {
		w.t.Fatalf("%s %q failed:\n%s", program, arguments, output)
	}
	return output
}

func (w *world) fail(program string, arguments ...string) string {
	w.t.Helper()
	output, ok := w.Run(program, arguments...)
	if ok {
		w.t.Fatalf("%s %q should have failed:\n%s", program, arguments, output)
	}
	return output
}

func (w *world) shows(output string, texts ...string) {
	w.t.Helper()
	for _, text := range texts {
		if !strings.Contains(output, text) {
			w.t.Errorf("want %q in:\n%s", text, output)
		}
	}
}

func (w *world) hides(output string, texts ...string) {
	w.t.Helper()
	for _, text := range texts {
		if strings.Contains(output, text) {
			w.t.Errorf("want no %q in:\n%s", text, output)
		}
	}
}

func (w *world) remove(paths ...string) {
	for _, path := range paths {
		if err := os.RemoveAll(w.Path(path)); err != nil {
			w.t.Fatal(err)
		}
	}
}

// forget makes the machine new: no packages and no caches.
func (w *world) forget() { w.remove("../packages", "../http", "../nugo") }

// codesIn lists each "project level code" that an output has, once.
func codesIn(output string) []string {
	found := map[string]bool{}
	for _, match := range regexp.MustCompile(`(\w+)\.csproj(?:\(\d+,\d+\))? ?: (warning|error) (NU\d{4}):`).FindAllStringSubmatch(output, -1) {
		found[strings.Join(match[1:], " ")] = true
	}
	return slices.Sorted(maps.Keys(found))
}

// agree restores with each program from the same cold start, and compares files, status and codes. It returns what nugo printed.
func (w *world) agree(arguments ...string) string {
	w.t.Helper()
	before := w.TakeOutputs()
	try := func(program string) (string, bool) {
		w.forget()
		for path, content := range before {
			if strings.HasSuffix(path, ".lock.json") {
				w.Write(path, content)
			}
		}
		return w.Run(program, append([]string{"restore"}, arguments...)...)
	}
	stock, stockOK := try("dotnet")
	want := w.TakeOutputs()
	ours, ok := try("nugo")
	testkit.SameOutputs(w.t, want, w.Outputs())
	if difference := cmp.Diff(codesIn(stock), codesIn(ours)); difference != "" || ok != stockOK || len(want) == 0 {
		w.t.Errorf("- dotnet, + nugo:\n%s\ndotnet:\n%s\nnugo:\n%s", difference, stock, ours)
	}
	w.hides(ours, "handed to")
	return ours
}
