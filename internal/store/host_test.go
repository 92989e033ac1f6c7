package store

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"nugo/internal/fsys"
	"nugo/internal/testkit"
	"nugo/targets"
)

// The compiler and what it compiles cannot be made up. So this file uses the machine's own sources and packages folder.
const realPackage, realAssembly = "Newtonsoft.Json/13.0.3", "newtonsoft.json/13.0.3/lib/net6.0/Newtonsoft.Json.dll"

const program = `using Newtonsoft.Json;
var order = JsonConvert.DeserializeObject<Order>("{ 'Id': 7, 'Items': ['tea', 'milk'] }");
System.Console.WriteLine(JsonConvert.SerializeObject(order));
System.Console.WriteLine(System.Runtime.JitInfo.GetCompiledMethodCount());
System.Console.WriteLine(typeof(JsonConvert).Assembly.Location);
record Order(int Id, string[] Items);
`

// realWorkspace holds an app that imports the shipped filter, and a manifest of its one package.
func realWorkspace(t testing.TB) (*testkit.Workspace, Request) {
	w := testkit.NewWorkspace(t)
	w.Variables = slices.DeleteFunc(w.Variables, func(pair string) bool { return pair == "NUGET_PACKAGES="+w.Packages })
	w.Write("nuget.config", "<configuration />")
	w.Write("Directory.Build.props", "<Project><PropertyGroup><NuGetAudit>false</NuGetAudit><UseSharedCompilation>false</UseSharedCompilation></PropertyGroup></Project>")
	if err := os.CopyFS(w.Path("hook"), targets.Files()); err != nil {
		t.Fatal(err)
	}
	w.Write("app/Directory.Build.targets", `<Project><Import Project="../hook/nugo.publish.targets" /></Project>`)
	w.Write("app/app.csproj", strings.Replace(listOf(realPackage), "<PropertyGroup>", "<PropertyGroup><OutputType>Exe</OutputType><TargetFramework>net10.0</TargetFramework>", 1))
	w.Write("app/Program.cs", program)
	request := requestFor(w, w.Write("packages.xml", listOf(realPackage)))
	request.SkipOptimization, request.Restore.Properties[1] = false, property("RuntimeIdentifier", machineRuntime())
	return w, request
}

func dotnet(t testing.TB, w *testkit.Workspace, arguments ...string) string {
	t.Helper()
	printed, ok := w.Dotnet(arguments...)
	if !ok {
		t.Fatalf("dotnet %v:\n%s", arguments, printed)
	}
	return printed
}

// runApp returns how many methods the JIT compiled, and where the package's assembly came from.
func runApp(t testing.TB, w *testkit.Workspace, variables ...string) (jitted int, location string) {
	t.Helper()
	changed := *w
	changed.Variables = slices.Concat(w.Variables, variables)
	lines := strings.Split(strings.ReplaceAll(dotnet(t, &changed, "published/app.dll"), "\r", ""), "\n")
	if _, err := fmt.Sscan(lines[1], &jitted); err != nil || lines[0] != `{"Id":7,"Items":["tea","milk"]}` {
		t.Fatalf("the app printed %q", lines)
	}
	return jitted, lines[2]
}

func TestFilteredAppRunsPrecompiledCodeFromTheStore(t *testing.T) {
	w, request := realWorkspace(t)
	request.SkipOptimization = true
	compose(t, request)
	request.SkipOptimization = false
	result := compose(t, request)
	if again := compose(t, request); result.Compiled != 1 || again.Compiled != 0 || again.Unchanged != 1 {
		t.Errorf("compiled %d, and then %d", result.Compiled, again.Compiled)
	}
	if symbols, _ := filepath.Glob(w.Path("store/symbols/*/net10.0/" + strings.TrimSuffix(realAssembly, "dll") + "ni.*")); len(symbols) != 1 && runtime.GOOS != "darwin" {
		t.Errorf("the symbols are %v", symbols)
	}

	server := serve(t, map[string]string{"/stores/artifact.xml?v=1": testkit.Read(t, result.Artifact)})
	w.Write("app/local.xml", testkit.Read(t, result.Artifact))
	w.Variables = append(w.Variables, "NugoPublishFilter= local.xml ;\n"+server+"/stores/artifact.xml?v=1")
	dotnet(t, w, "publish", "app", "-o", "published", "--manifest", result.Artifact)
	if fsys.IsFile(w.Path("published/Newtonsoft.Json.dll")) || !fsys.IsFile(w.Path("published/app.dll")) {
		t.Error("the package was published")
	}
	shared := "DOTNET_SHARED_STORE=" + result.Root
	without, err := Check(w.Env().With("DOTNET_SHARED_STORE="), Question{App: "published"})
	if err != nil || fmt.Sprint(without.Packages) != "[{Newtonsoft.Json 13.0.3 [artifact.xml local.xml artifact.xml] [lib/net6.0/Newtonsoft.Json.dll] false}]" {
		t.Errorf("without the store, check finds %+v, %v", without, err)
	}
	if with, err := Check(w.Env().With(shared), Question{App: "published"}); err != nil || !with.Complete() {
		t.Errorf("with the store, check finds %+v, %v", with, err)
	}

	jitted, location := runApp(t, w, shared)
	if location != filepath.Join(result.Dir, realAssembly) {
		t.Errorf("the assembly came from %s", location)
	}
	request.SkipOptimization, request.Output = true, "copied"
	if all, _ := runApp(t, w, "DOTNET_SHARED_STORE="+compose(t, request).Root); jitted > all/2 {
		t.Errorf("the JIT compiled %d methods, against %d without the store's code", jitted, all)
	}
}

func TestUncompilableAssemblies(t *testing.T) {
	w, request := realWorkspace(t)
	copied := request
	copied.SkipOptimization, copied.Output = true, "copied"
	sound := testkit.Read(t, filepath.Join(compose(t, copied).Dir, realAssembly))
	const headers = 256
	tables := strings.Index(sound, "BSJB") + headers
	testkit.Publish(t, w.Feed, pack("Text", "1.0.0", "lib/net8.0/@.dll", ""),
		testkit.Package{ID: "Torn", Version: "1.0.0", Files: map[string]string{"lib/net8.0/Torn.dll": sound[:tables]}})

	// The made-up packages go to a folder of the test's own, and the compiler is found in the machine's.
	request.Restore.Properties = append(request.Restore.Properties, property("RestorePackagesPath", w.Packages), property("RestoreAdditionalProjectSources", w.Feed),
		property("RestoreAdditionalProjectFallbackFolders", machinePackages(t, w)))
	request.Manifests = []string{w.Write("torn.xml", listOf("Text/1.0.0", "Torn/1.0.0"))}
	if got := failureOf(t.Context(), request); !strings.Contains(got, "crossgen2 cannot compile lib/net8.0/Torn.dll of Torn 1.0.0") || strings.Contains(got, "   at ") {
		t.Errorf("got %q", got)
	}
	if _, err := os.Stat(w.Path("store")); err == nil {
		t.Error("the failed run left a store behind")
	}
	request.Manifests = []string{w.Write("text.xml", listOf("Text/1.0.0"))}
	if result := compose(t, request); result.Copied != 1 {
		t.Errorf("copied %d files", result.Copied)
	}
}

func machinePackages(t testing.TB, w *testkit.Workspace) string {
	_, folder, _ := strings.Cut(dotnet(t, w, "nuget", "locals", "global-packages", "--list", "--force-english-output"), ": ")
	return strings.TrimSpace(folder)
}

func FuzzImage(f *testing.F) {
	f.Add([]byte("MZ" + strings.Repeat("\x00", 0x3a) + "\x40\x00\x00\x00PE\x00\x00" + strings.Repeat("\x00", 64)))
	f.Fuzz(func(t *testing.T, content []byte) {
		if found := readImage(bytes.NewReader(content)); found.compilable && !bytes.Contains(content, []byte("BSJB")) {
			t.Error("a file without metadata counts as an assembly")
		}
	})
}

// BenchmarkStore gives the figures of docs/store.md. Each is the median of the iterations, and the candidates take turns.
func BenchmarkStore(b *testing.B) {
	w, request := realWorkspace(b)
	result := compose(b, request)
	dotnet(b, w, "publish", "app", "-o", "whole")
	dotnet(b, w, "publish", "app", "-o", "published", "--manifest", result.Artifact)
	shared := *w
	shared.Variables = append(slices.Clip(w.Variables), "DOTNET_SHARED_STORE="+result.Root)
	composing := func(skip bool) func() {
		return func() {
			request.Output, request.SkipOptimization = b.TempDir(), skip
			compose(b, request)
		}
	}
	candidates := []struct {
		unit  string
		run   func()
		times []time.Duration
	}{
		{unit: "ms/start-whole", run: func() { dotnet(b, w, "whole/app.dll") }},
		{unit: "ms/start-from-store", run: func() { dotnet(b, &shared, "published/app.dll") }},
		{unit: "ms/nugo-precompiling", run: composing(false)},
		{unit: "ms/nugo-copying", run: composing(true)},
		{unit: "ms/dotnet-copying", run: func() {
			dotnet(b, w, "store", "-m", "packages.xml", "-f", "net10.0", "-r", machineRuntime(), "--skip-optimization", "-o", b.TempDir())
		}},
	}
	for b.Loop() {
		for i := range candidates {
			start := time.Now()
			candidates[i].run()
			candidates[i].times = append(candidates[i].times, time.Since(start))
		}
	}
	for _, c := range candidates {
		slices.Sort(c.times)
		b.ReportMetric(c.times[len(c.times)/2].Seconds()*1000, c.unit)
		b.Logf("%s: from %v to %v", c.unit, c.times[0], c.times[len(c.times)-1])
	}
	for unit, folder := range map[string]string{"kB/app-whole": w.Path("whole"), "kB/app-filtered": w.Path("published"), "kB/store": result.Dir} {
		size := 0
		for _, content := range contents(b, os.DirFS(folder)) {
			size += len(content)
		}
		b.ReportMetric(float64(size)/1000, unit)
	}
}
