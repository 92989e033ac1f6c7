package restore

import (
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"nugo/internal/diag"
	"nugo/internal/testkit"
	"nugo/msbuild"
)

// solution is App, which references Lib, and Other, which stands alone. Lib's version of package A can come from many places.
type solution struct {
	*testkit.Workspace
	t          *testing.T
	properties []msbuild.Property
}

func newSolution(t *testing.T) *solution {
	s := &solution{Workspace: testkit.NewWorkspace(t), t: t}
	s.Variables = append(s.Variables, "NUGO_EVALUATOR=native")
	testkit.Publish(t, s.Feed, testkit.Package{ID: "A", Version: "1.0.0"}, testkit.Package{ID: "A", Version: "2.0.0"})
	s.Write("Directory.Build.props", testkit.HermeticProps)
	s.Write("All.slnx", testkit.Solution("App/App.csproj", "Other/Other.csproj"))
	s.Write("App/App.csproj", testkit.Project(net10, `<ProjectReference Include="../Lib/Lib.csproj" />`))
	s.Write("Other/Other.csproj", testkit.Project(net10, ""))
	s.Write("Lib/version.txt", "1.0.0")
	s.Write("Lib/Versions.props", `<Project><PropertyGroup>
		<Wanted Condition="'$(Wanted)' == ''">$([System.IO.File]::ReadAllText('$(MSBuildThisFileDirectory)version.txt'))</Wanted>
		<Wanted Condition="Exists('$(MSBuildThisFileDirectory)upgrade')">2.0.0</Wanted>
	</PropertyGroup><Import Project="extra/*.props" /></Project>`)
	s.Write("Lib/Lib.csproj", `<Project Sdk="Microsoft.NET.Sdk"><Import Project="Versions.props" /><PropertyGroup>`+net10+`</PropertyGroup>
		<ItemGroup><PackageReference Include="A" Version="$(Wanted)" /></ItemGroup></Project>`)
	return s
}

const (
	net10   = "<TargetFramework>net10.0</TargetFramework>"
	upgrade = "<Project><PropertyGroup><Wanted>2.0.0</Wanted></PropertyGroup></Project>"
)

func (s *solution) run() *Report {
	s.t.Helper()
	report, err := Run(s.t.Context(), Request{Target: s.Path("All.slnx"), Env: s.Env(), Properties: s.properties})
	if err != nil {
		s.t.Fatal(err)
	}
	return report
}

// expect restores, and checks how many projects were evaluated and restored.
func (s *solution) expect(evaluated, restored int) {
	s.t.Helper()
	if report := s.run(); !report.Success() || report.Evaluated != evaluated || report.Count(Restored) != restored {
		s.t.Fatalf("want %d evaluated and %d restored, got %v", evaluated, restored, report.Lines())
	}
}

// expectNoOp checks that the run ended at the record, before it looked for an SDK.
func (s *solution) expectNoOp() {
	s.t.Helper()
	if report := s.run(); !report.Success() || report.SDK != nil {
		s.t.Fatalf("want a no-op, got %v", report.Lines())
	}
}

func (s *solution) replace(path, old, new string) {
	s.Write(path, strings.Replace(s.Read(path), old, new, 1))
}

func (s *solution) remove(path string) {
	if err := os.RemoveAll(s.Path(path)); err != nil {
		s.t.Fatal(err)
	}
}

func TestEachKindOfInputEndsTheNoOp(t *testing.T) {
	const upgraded = `"A/2.0.0"`
	for name, test := range map[string]struct {
		change func(*solution)
		// want appears in App's assets file.
		want string
	}{
		"project":     {func(s *solution) { s.replace("Lib/Lib.csproj", "$(Wanted)", "2.0.0") }, upgraded},
		"import":      {func(s *solution) { s.Write("Lib/Versions.props", upgrade) }, upgraded},
		"file read":   {func(s *solution) { s.Write("Lib/version.txt", "2.0.0") }, upgraded},
		"absent file": {func(s *solution) { s.Write("Lib/upgrade", "") }, upgraded},
		"wildcard":    {func(s *solution) { s.Write("Lib/extra/new.props", upgrade) }, upgraded},
		"file found by search": {func(s *solution) {
			s.Write("Directory.Build.targets", strings.ReplaceAll(upgrade, "Wanted", "Version"))
		}, `"Lib/2.0.0"`},
		"variable":        {func(s *solution) { s.Variables = append(s.Variables, "WANTED=2.0.0") }, upgraded},
		"global property": {func(s *solution) { s.properties = []msbuild.Property{{Name: "Wanted", Value: "2.0.0"}} }, upgraded},
		"config": {func(s *solution) {
			s.replace("nuget.config", "</packageSources>", `<add key="more" value="App" /></packageSources>`)
		}, `App": {}`},
		"new config":            {func(s *solution) { s.Write("App/nuget.config", "<configuration />") }, `App/nuget.config"`},
		"packages folder":       {func(s *solution) { s.Variables = append(s.Variables, "NUGET_PACKAGES="+s.Path("moved")) }, `moved"`},
		"deleted output":        {func(s *solution) { s.remove("App/obj/project.assets.json") }, `"A/1.0.0"`},
		"deleted obj":           {func(s *solution) { s.remove("App/obj") }, `"A/1.0.0"`},
		"damaged output":        {func(s *solution) { s.replace("App/obj/project.assets.json", `"A/1.0.0"`, `"X/1.0.0"`) }, `"A/1.0.0": {`},
		"deleted package":       {func(s *solution) { s.remove("../packages/a") }, `"A/1.0.0"`},
		"deleted project":       {func(s *solution) { s.remove("Lib/Lib.csproj") }, `"libraries": {}`},
		"same size, same mtime": {func(s *solution) { s.rewriteUnnoticed("Lib/version.txt", "2.0.0") }, upgraded},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s := newSolution(t)
			s.expect(3, 3)
			s.expectNoOp()
			test.change(s)
			if report := s.run(); report.Count(Restored) == 0 || !report.Success() {
				t.Fatalf("nothing was restored: %v", report.Lines())
			}
			if assets := s.Read("App/obj/project.assets.json"); !strings.Contains(strings.ReplaceAll(assets, `\\`, "/"), test.want) || strings.Contains(assets, `"X/`) {
				t.Errorf("want %s in\n%s", test.want, assets)
			}
			s.expectNoOp()
		})
	}
}

func (s *solution) rewriteUnnoticed(path, content string) {
	before, err := os.Stat(s.Path(path))
	if err == nil {
		err = os.Chtimes(s.Write(path, content), before.ModTime(), before.ModTime())
	}
	if err != nil {
		s.t.Fatal(err)
	}
}

func TestSolutionAndSDKEndTheNoOp(t *testing.T) {
	s := newSolution(t)
	s.expect(3, 3)
	s.Write("New/New.csproj", testkit.Project(net10, ""))
	s.expectNoOp()
	s.replace("All.slnx", "</Solution>", `<Project Path="New/New.csproj" /></Solution>`)
	if report := s.run(); report.Count(Restored) != 1 {
		t.Fatalf("want the new project restored, got %v", report.Lines())
	}
	s.Write("global.json", `{"sdk": {"version": "3.1.100", "rollForward": "disable"}}`)
	if report := s.run(); !strings.Contains(report.HandOver, "global.json") {
		t.Fatalf("want a hand-over for the missing SDK, got %+v", report)
	}
}

func TestAnEditRedoesOnlyWhatItTouches(t *testing.T) {
	s := newSolution(t)
	s.expect(3, 3)
	s.replace("Other/Other.csproj", net10, net10+"<Nullable>enable</Nullable>")
	s.expect(1, 0)
	s.replace("Other/Other.csproj", net10, net10+"<Version>3.0.0</Version>")
	s.expect(1, 1)
	s.Write("Lib/version.txt", "2.0.0")
	s.expect(1, 2)
	s.expectNoOp()
}

func TestTouchingChangesNothing(t *testing.T) {
	s := newSolution(t)
	s.expect(3, 3)
	s.Write("App/Program.cs", "")
	s.Variables = append(s.Variables, "UNRELATED=1")
	err := filepath.WalkDir(s.Root, func(path string, _ fs.DirEntry, err error) error {
		if err == nil {
			err = os.Chtimes(path, time.Now(), time.Now().Add(time.Hour))
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	s.expectNoOp()
}

// The web SDK searches a project's folders for Razor files, and adds a package if it finds one.
func TestOnlyRazorFilesEndAWebProjectsNoOp(t *testing.T) {
	const webAssets = "Microsoft.AspNetCore.App.Internal.Assets"
	s := newSolution(t)
	s.Write("Other/Directory.Build.props", "<Project />")
	s.replace("Other/Other.csproj", "Microsoft.NET.Sdk", "Microsoft.NET.Sdk.Web")
	s.Write("Other/Pages/Index.cs", "")
	s.expect(3, 3)
	s.expectNoOp()
	for _, path := range []string{"Program.cs", "Pages/About.cs", "bin/Debug/Copied.razor"} {
		s.Write("Other/"+path, "")
		s.expectNoOp()
	}
	for _, path := range []string{"New/Counter.razor", "Pages/obj/Counter.razor"} {
		s.Write("Other/"+path, "")
		if s.run(); !strings.Contains(s.Read("Other/obj/project.assets.json"), webAssets) {
			t.Errorf("%s went unnoticed", path)
		}
		s.remove("Other/" + path)
		s.expect(1, 1)
	}
}

func TestProjectsShareOnlyEqualCentralVersions(t *testing.T) {
	s := newSolution(t)
	wanted := map[string]string{"Lib": "1.0.0", "Other": "2.0.0"}
	for name, version := range wanted {
		s.Write(name+"/Directory.Packages.props", `<Project><PropertyGroup><ManagePackageVersionsCentrally>true</ManagePackageVersionsCentrally></PropertyGroup>
			<ItemGroup><PackageVersion Include="A" Version="`+version+`" /></ItemGroup></Project>`)
		s.Write(name+"/"+name+".csproj", testkit.Project(net10, `<PackageReference Include="A" />`))
	}
	s.expect(3, 3)
	for name, version := range wanted {
		if !strings.Contains(s.Read(name+"/obj/project.assets.json"), `"A/`+version) {
			t.Errorf("%s lacks A %s", name, version)
		}
	}
}

func TestConfigurationsKeepTheirOwnRecords(t *testing.T) {
	s := newSolution(t)
	release := []msbuild.Property{{Name: "Configuration", Value: "Release"}}
	s.expect(3, 3)
	s.properties = release
	s.expect(3, 0)
	for _, s.properties = range [][]msbuild.Property{nil, release, nil} {
		s.expectNoOp()
	}

	// Where they restore differently, each must notice the other's outputs.
	for _, wanted := range []string{"2.0.0", "1.0.0", "2.0.0", "1.0.0"} {
		s.properties = []msbuild.Property{{Name: "Wanted", Value: wanted}}
		if s.run(); !strings.Contains(s.Read("App/obj/project.assets.json"), `"A/`+wanted) {
			t.Fatalf("the assets file is stale for %s", wanted)
		}
	}
}

func TestForceReusesEvaluationUnlessAProjectLooksAtIt(t *testing.T) {
	s := newSolution(t)
	force := []msbuild.Property{{Name: "RestoreForce", Value: "true"}}
	s.expect(3, 3)
	s.properties = force
	s.expect(0, 3)
	s.expect(0, 3)
	s.properties = nil
	s.expect(0, 0)
	s.expectNoOp()

	s.Write("Lib/extra/force.props", strings.Replace(upgrade, "<Wanted>", `<Wanted Condition="'$(RestoreForce)' == 'true'">`, 1))
	s.expect(1, 0)
	s.properties = force
	if s.run(); !strings.Contains(s.Read("App/obj/project.assets.json"), `"A/2.0.0"`) {
		t.Error("the forced restore used an evaluation without RestoreForce")
	}
}

func TestADamagedRecordIsAMiss(t *testing.T) {
	s := newSolution(t)
	s.expect(3, 3)
	records := listRecords(recordFolder(s.Env()))
	if len(records) != 1 {
		t.Fatalf("want one record, got %v", records)
	}
	whole := testkit.Read(t, records[0].path)
	for _, damaged := range []string{"", whole[:100], "nugo record 0" + whole[len("nugo record 1"):], whole[:50] + "?" + whole[51:]} {
		testkit.Write(t, records[0].path, damaged)
		s.expect(3, 0)
		s.expectNoOp()
	}
}

func TestANoOpCountsAsUse(t *testing.T) {
	s := newSolution(t)
	s.expect(3, 3)
	long, folder := time.Now().AddDate(-1, 0, 0), filepath.Join(s.Packages, "a", "1.0.0")
	s.expectNoOp()
	if err := os.Chtimes(listRecords(recordFolder(s.Env()))[0].path, long, long); err != nil {
		t.Fatal(err)
	}
	if used := LastUses(s.Env())[folder]; used.IsZero() || used.After(long.Add(time.Minute)) {
		t.Fatalf("want the record's time, got %v", used)
	}
	s.expectNoOp()
	if used := LastUses(s.Env())[folder]; used.Before(long.AddDate(0, 11, 0)) {
		t.Errorf("the no-op left the last use at %v", used)
	}
}

func TestChangesShowWithoutARecord(t *testing.T) {
	forgettings := map[string]func(*solution){
		"record kept":      func(*solution) {},
		"record deleted":   func(s *solution) { s.remove("../nugo") },
		"variable changed": func(s *solution) { s.Variables = append(s.Variables, "Configuration=Debug") },
		"failure between": func(s *solution) {
			sound := s.Read("Other/Other.csproj")
			s.replace("Other/Other.csproj", "</Project>", `<Target Name="Fail" BeforeTargets="CollectPackageReferences"><Error Text="no" /></Target></Project>`)
			if s.run().Success() {
				s.t.Fatal("the restore did not fail")
			}
			s.Write("Other/Other.csproj", sound)
		},
	}
	changes := map[string]struct {
		change func(*solution)
		// want appears in Lib's assets file. If it is empty, nothing is to be restored.
		want string
	}{
		"nothing": {func(*solution) {}, ""},
		"output":  {func(s *solution) { s.Write("Lib/obj/project.assets.json", "") }, `"A/1.0.0"`},
		"lock file": {func(s *solution) {
			s.Write("Lib/packages.lock.json", strings.Replace(s.Read("Lib/packages.lock.json"), `"contentHash": "`, `"contentHash": "x`, 1))
		}, "NU1403"},
		"package": {func(s *solution) {
			testkit.Publish(s.t, s.Feed, testkit.Package{ID: "A", Version: "1.0.0", Files: map[string]string{"lib/net10.0/New.dll": ""}})
			s.remove("../packages/a")
			alone := s.Write("Alone/Alone.csproj", testkit.Project(net10, `<PackageReference Include="A" Version="1.0.0" />`))
			if report, err := Run(s.t.Context(), Request{Target: alone, Env: s.Env()}); err != nil || !report.Success() {
				s.t.Fatal(report, err)
			}
		}, "New.dll"},
	}
	for how, forget := range forgettings {
		for what, test := range changes {
			t.Run(what+", "+how, func(t *testing.T) {
				t.Parallel()
				s := newSolution(t)
				s.replace("Lib/Lib.csproj", net10, net10+"<RestorePackagesWithLockFile>true</RestorePackagesWithLockFile>")
				s.expect(3, 3)
				forget(s)
				test.change(s)
				report := s.run()
				if assets := s.Read("Lib/obj/project.assets.json"); !strings.Contains(assets, test.want) || test.want == "" && report.Count(UpToDate) != 3 {
					t.Errorf("want %q after %v in\n%s", test.want, report.Lines(), assets)
				}
			})
		}
	}
}

func TestHiddenWarningsComeBack(t *testing.T) {
	s := newSolution(t)
	s.Write("Lib/version.txt", "0.5.0")
	for _, hide := range []string{"true", "false", "true"} {
		s.Write("Directory.Solution.props", "<Project><PropertyGroup><HideWarningsAndErrors>"+hide+"</HideWarningsAndErrors></PropertyGroup></Project>")
		lines := s.run().Lines()
		if shown := slices.ContainsFunc(lines, func(d diag.Diagnostic) bool { return d.Code == "NU1603" }); shown == (hide == "true") {
			t.Errorf("hidden %s: %v", hide, lines)
		}
	}
}

func TestLinksEndTheNoOp(t *testing.T) {
	s := newSolution(t)
	link := func(target, name string) {
		if err := os.Symlink(target, s.Path(name)); err != nil || runtime.GOOS == "windows" {
			t.Skip("links differ on Windows:", err)
		}
	}
	s.expect(3, 3)
	// For .NET a link exists even if it leads nowhere.
	link("nowhere", "Lib/upgrade")
	s.expect(1, 2)
	if assets := s.Read("Lib/obj/project.assets.json"); !strings.Contains(assets, `"A/2.0.0"`) {
		t.Errorf("the link was taken for absent:\n%s", assets)
	}
	s.expectNoOp()
	// The files keep their stamps, but targets now run in another folder.
	if err := os.Rename(s.Path("Other"), s.Path("Moved")); err != nil {
		t.Fatal(err)
	}
	link("Moved", "Other")
	if report := s.run(); report.Evaluated != 1 {
		t.Errorf("%d projects were evaluated", report.Evaluated)
	}
}
