package store

import (
	"archive/zip"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/sync/errgroup"

	"nugo/internal/restore"
	"nugo/internal/testkit"
	"nugo/msbuild"
)

func pack(id, version, paths, metadata string) testkit.Package {
	p := testkit.Package{ID: id, Version: version, Metadata: metadata, Files: map[string]string{}}
	for path := range strings.FieldsSeq(strings.ReplaceAll(paths, "@", id)) {
		p.Files[path] = id + " " + version + " " + path
	}
	return p
}

func newWorkspace(t testing.TB) *testkit.Workspace {
	w := testkit.NewWorkspace(t)
	const library = "lib/net8.0/@.dll"
	testkit.Publish(t, w.Feed,
		pack("Meta", "1.0.0", "lib/net8.0/_._", testkit.Depends("Web", "1.0.0", "System.Text.Json", "8.0.0", "Platform", "1.0.0")),
		pack("Web", "1.0.0", "lib/net8.0/@.dll lib/net8.0/@.xml lib/net472/@.dll ref/net8.0/@.dll build/@.txt contentFiles/any/any/a.txt", testkit.Depends("Core", "1.0.0")),
		pack("Core", "1.0.0", library, ""), pack("Core", "2.0.0-Beta", library, ""), pack("Core", "2.1.0", library, ""),
		pack("System.Text.Json", "8.0.0", library, ""),
		pack("Platform", "1.0.0", library, testkit.Depends("Inbox", "1.0.0", "Core", "0.5.0")), pack("Inbox", "1.0.0", library, ""),
		pack("Imaging", "3.0.0", `lib/net8.0/@.dll lib/net8.0/de/@.resources.dll lib/net8.0/zh-Hans/@.resources.dll runtimes/unix/lib/net8.0/@.dll
			runtimes/linux-x64/native/libimage.so runtimes/linux-x64/native/codecs/png.so runtimes/win-x64/native/image.dll`, ""),
	)
	return w
}

// listOf makes a manifest from ID/VERSION pairs.
func listOf(packages ...string) string {
	var items string
	for _, p := range packages {
		id, version, _ := strings.Cut(p, "/")
		items += fmt.Sprintf(`<PackageReference Include="%s" Version="%s" />`, id, version)
	}
	return testkit.Project("", items)
}

func requestFor(w *testkit.Workspace, manifests ...string) Request {
	return Request{Manifests: manifests, Output: "store", SkipOptimization: true, Restore: restore.Request{
		Env: w.Env(), Properties: []msbuild.Property{property("TargetFramework", "net10.0"), property("RuntimeIdentifier", "linux-x64")},
	}}
}

func compose(t testing.TB, request Request) *Result {
	t.Helper()
	result, err := Compose(t.Context(), request)
	if err != nil {
		t.Fatal(err, result.Diagnostics)
	}
	return result
}

// contents maps each path of a tree to its content, or to "/" for a folder.
func contents(t testing.TB, tree fs.FS) map[string]string {
	t.Helper()
	files := map[string]string{}
	err := fs.WalkDir(tree, ".", func(path string, entry fs.DirEntry, err error) error {
		content := []byte("/")
		if err == nil && !entry.IsDir() {
			content, err = fs.ReadFile(tree, path)
		}
		files[path] = string(content)
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return files
}

func TestSameFilesAsDotnetStore(t *testing.T) {
	const pruning = `<Target Name="Prune" AfterTargets="PrepforRestoreForComposeStore"><PropertyGroup><PackagesToPrune>Platform</PackagesToPrune></PropertyGroup></Target>`
	for name, test := range map[string]struct {
		manifests []string
		holds     string
	}{
		"transitive": {[]string{strings.Replace(listOf("meta/1.*"), "</Project>", pruning+"</Project>", 1)}, "core/1.0.0/lib/net8.0/Core.dll"},
		"native":     {[]string{listOf("Imaging/3.0.0")}, "imaging/3.0.0/lib/net8.0/de/Imaging.resources.dll"},
		"versions":   {[]string{listOf("Core/2.1.0", "Core/2.0.0-beta"), listOf("Web/1.0.0")}, "core/2.0.0-beta/lib/net8.0/Core.dll"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			w := newWorkspace(t)
			request, arguments := requestFor(w), strings.Fields("store -f net10.0 -r linux-x64 --skip-optimization -o stock")
			for i, content := range test.manifests {
				path := w.Write(fmt.Sprintf("list%d.xml", i), content)
				request.Manifests, arguments = append(request.Manifests, path), append(arguments, "-m", path)
			}
			if printed, ok := w.Dotnet(arguments...); !ok {
				t.Fatal(printed)
			}
			compose(t, request)
			want := contents(t, os.DirFS(w.Path("stock")))
			if _, ok := want["x64/net10.0/"+test.holds]; !ok {
				t.Errorf("dotnet did not store %s", test.holds)
			}
			if diff := cmp.Diff(want, contents(t, os.DirFS(w.Path("store")))); diff != "" {
				t.Errorf("-dotnet +nugo:\n%s", diff)
			}
		})
	}
}

func TestLaterRunsDoOnlyWhatIsNew(t *testing.T) {
	w := newWorkspace(t)
	compose(t, requestFor(w, w.Write("first.xml", listOf("Web/1.0.0", "Inbox/1.0.0"))))
	kept := w.Path("store/x64/net10.0/core/1.0.0/lib/net8.0/Core.dll")
	before, _ := os.Stat(kept)
	w.Write("store/x64/net10.0/unlisted/4.0.0/lib/a.dll", "")
	w.Write("store/.nugo-staging/1", "from a run that was killed")
	if err := os.RemoveAll(w.Path("store/x64/net10.0/inbox/1.0.0/lib")); err != nil {
		t.Fatal(err)
	}

	request := requestFor(w, w.Write("second.xml", listOf("Core/2.1.0", "Core/1.0.0")))
	request.Zip = "out/store.zip"
	result := compose(t, request)
	if after, _ := os.Stat(kept); result.Copied != 1 || result.Unchanged != 1 || !os.SameFile(before, after) {
		t.Errorf("copied %d and left %d unchanged", result.Copied, result.Unchanged)
	}
	if got, _ := readArtifact(result.Artifact); fmt.Sprint(got) != "[{Core 1.0.0} {Web 1.0.0} {Core 2.1.0} {unlisted 4.0.0}]" {
		t.Errorf("artifact.xml lists %v", got)
	}
	archive, err := zip.OpenReader(result.Zip)
	if err != nil {
		t.Fatal(err)
	}
	defer archive.Close()
	if err := os.RemoveAll(w.Path("store/x64/net10.0/inbox")); err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff(contents(t, os.DirFS(result.Root)), contents(t, archive)); diff != "" {
		t.Errorf("-store +zip:\n%s", diff)
	}
}

func TestRunsAtOnceAreAllListed(t *testing.T) {
	w := newWorkspace(t)
	var group errgroup.Group
	for i, p := range []string{"Core/1.0.0", "Core/2.1.0", "Inbox/1.0.0"} {
		request := requestFor(w, w.Write(fmt.Sprint(i, ".xml"), listOf(p)))
		group.Go(func() error { _, err := Compose(t.Context(), request); return err })
	}
	if err := group.Wait(); err != nil {
		t.Fatal(err)
	}
	if listed, err := readArtifact(w.Path("store/x64/net10.0/artifact.xml")); len(listed) != 3 {
		t.Errorf("artifact.xml lists %v, %v", listed, err)
	}
}

func TestManifestsAreEvaluated(t *testing.T) {
	w := newWorkspace(t)
	w.Write("R&D; 100%/Directory.Packages.props", `<Project><PropertyGroup><ManagePackageVersionsCentrally>true</ManagePackageVersionsCentrally></PropertyGroup>
		<ItemGroup><PackageVersion Include="Core" Version="2.1.0" /></ItemGroup></Project>`)
	request := requestFor(w, w.Write("R&D; 100%/list.csproj", testkit.Project("<TargetFramework>net10.0</TargetFramework><RuntimeIdentifier>linux-arm64</RuntimeIdentifier><Name>Core</Name>",
		`<PackageReference Include="$(Name)" /><PackageReference Include="Absent" Version="1" Condition="'$(TargetFramework)' == 'net8.0'" />`)))
	request.Restore.Properties, request.WorkingDir = nil, "work; 50%"
	result := compose(t, request)
	if fmt.Sprint(result.Packages) != "[{Core 2.1.0}]" || result.Dir != w.Path("store/arm64/net10.0") {
		t.Errorf("%s holds %v", result.Dir, result.Packages)
	}
	if _, err := os.Stat(w.Path(request.WorkingDir)); err == nil {
		t.Error("the working folder is still there")
	}
}

func serve(t testing.TB, files map[string]string) string {
	server := httptest.NewServer(http.HandlerFunc(func(out http.ResponseWriter, request *http.Request) {
		if content, ok := files[request.URL.RequestURI()]; ok {
			fmt.Fprint(out, content)
		} else {
			http.NotFound(out, request)
		}
	}))
	t.Cleanup(server.Close)
	return server.URL
}

func TestManifestFromURLRunsNothing(t *testing.T) {
	w := newWorkspace(t)
	server := serve(t, map[string]string{"/list.xml": `<Project Sdk="Unknown.Sdk" InitialTargets="Fail" xmlns="http://schemas.microsoft.com/developer/msbuild/2003">
		<Import Project="absent.props" /><Target Name="Fail"><Error Text="a target ran" /></Target>
		<ItemGroup><PackageReference Include="Inbox; Core"><Version> 1.0.0 </Version></PackageReference></ItemGroup></Project>`})
	if result := compose(t, requestFor(w, server+"/list.xml")); fmt.Sprint(result.Packages) != "[{Inbox 1.0.0} {Core 1.0.0}]" {
		t.Errorf("stored %v", result.Packages)
	}
}

func TestFailureLeavesTheStoreAsItWas(t *testing.T) {
	w := newWorkspace(t)
	compose(t, requestFor(w, w.Write("good.xml", listOf("Core/1.0.0"))))
	w.Write("store/x64/net10.0/imaging/3.0.0/runtimes/linux-x64/native/libimage.so/in-the-way", "")
	before := contents(t, os.DirFS(w.Path("store")))
	server := serve(t, map[string]string{
		"/property.xml": listOf("Core/$(V)"), "/page.xml": "<html></html>", "/huge.xml": strings.Repeat(" ", maxManifestSize+1),
		"/condition.xml": `<Project><ItemGroup Condition="false"><PackageReference Include="Core" Version="1" /></ItemGroup></Project>`,
	})
	manifest := func(path string) func(*Request) { return func(r *Request) { r.Manifests = append(r.Manifests, path) } }
	global := func(name, value string) func(*Request) {
		return func(r *Request) { r.Restore.Properties = append(r.Restore.Properties, property(name, value)) }
	}
	for want, change := range map[string]func(*Request){
		"absent.xml is not a file":                 manifest("absent.xml"),
		"torn.xml":                                 manifest(w.Write("torn.xml", "<Project><ItemGroup>")),
		"plain.xml does not use NuGet":             manifest(w.Write("plain.xml", "<Project />")),
		"bare.xml: the package Core has no":        manifest(w.Write("bare.xml", listOf("Core/"))),
		"odd.xml: the package Core: 'one'":         manifest(w.Write("odd.xml", listOf("Core/one"))),
		"missing.xml : error NU1101":               manifest(w.Write("missing.xml", listOf("Absent/1.0.0"))),
		"libimage.so: a folder is in the way":      manifest(w.Write("blocked.xml", listOf("Imaging/3.0.0"))),
		"/gone.xml: the server answered 404":       manifest(server + "/gone.xml?secret"),
		"property.xml: a manifest from a URL is":   manifest(server + "/property.xml"),
		"condition.xml: a manifest from a URL is":  manifest(server + "/condition.xml"),
		"page.xml is not a manifest":               manifest(server + "/page.xml"),
		"huge.xml: it is larger than the limit":    manifest(server + "/huge.xml"),
		"'plan9-x64' is not recognized":            global("RuntimeIdentifier", "plan9-x64"),
		`"linux" names no architecture`:            global("RuntimeIdentifier", "linux"),
		"Specify a RuntimeIdentifier":              global("RuntimeIdentifier", ""),
		`"netstandard2.1" has no runtime package`:  global("TargetFramework", "netstandard2.1"),
		"already exists":                           func(r *Request) { r.WorkingDir = "store" },
		"would be deleted with the working folder": func(r *Request) { r.WorkingDir, r.Output = "work", "work/store" },
		"cannot write " + w.Path("good.xml/a.zip"): func(r *Request) { r.Zip = "good.xml/a.zip" },
	} {
		request := requestFor(w, w.Write("new.xml", listOf("Inbox/1.0.0")))
		change(&request)
		if got := failureOf(t.Context(), request); !strings.Contains(got, want) || strings.Contains(got, "secret") {
			t.Errorf("want an error with %q, got %q", want, got)
		}
		if diff := cmp.Diff(before, contents(t, os.DirFS(w.Path("store")))); diff != "" {
			t.Fatalf("%s: the store changed:\n%s", want, diff)
		}
	}
}

func failureOf(ctx context.Context, request Request) (text string) {
	result, err := Compose(ctx, request)
	if !errors.Is(err, ErrReported) {
		return fmt.Sprint(err)
	}
	for _, d := range result.Diagnostics {
		text += d.Format() + "\n"
	}
	return text
}

func TestDefaultAndFlatFolders(t *testing.T) {
	w := testkit.NewWorkspace(t)
	home := w.Path("home")
	c := composer{result: new(Result), framework: "net10.0", architecture: "x64"}
	c.Restore.Env, c.WorkingDir = w.Env().With("HOME="+home, "USERPROFILE="+home), w.Path("work")
	if err := c.locate(); err != nil || c.result.Dir != filepath.Join(home, ".dotnet", "store", "x64", "net10.0") {
		t.Errorf("the default is %s, %v", c.result.Dir, err)
	}
	c.Restore.Properties = []msbuild.Property{property("ComposeDir", "a;b"), property("DoNotDecorateComposeDir", "True")}
	c.readProperties()
	if err := c.locate(); err != nil || c.result.Dir != w.Path("a;b") {
		t.Errorf("the flat folder is %s, %v", c.result.Dir, err)
	}
}

func FuzzList(f *testing.F) {
	f.Add(listOf("A/1.0.0", "B/[1.0,2.0)"))
	f.Fuzz(func(t *testing.T, content string) {
		m := manifest{name: "list"}
		if err := m.readList([]byte(content)); err != nil {
			return
		}
		for _, reference := range m.references {
			if reference.ID.IsZero() || reference.Range.IsZero() {
				t.Errorf("accepted %v", reference)
			}
		}
	})
}
