package main

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"nugo/internal/testkit"
)

// byNugo tells whose restore a project last had, and forgets it.
func (w *world) byNugo(name string) bool {
	return os.Remove(w.Path(name+"/obj/"+name+".csproj.nugo.last")) == nil
}

func TestTheHookRestoresAsDotnetWould(t *testing.T) {
	w := newWorld(t)
	w.publish("A 1.0.0 B 1.0.0", "B 1.1.0")
	app := w.project("App", "<Version>1.0.0-$(Flavour.Length)</Version>", reference("A 1.0.0")+`<ProjectReference Include="../Lib/Lib.csproj" />`)
	w.solution(app, w.project("Lib", property("TargetFrameworks", "net10.0;net8.0"), ""))
	w.Write("Some.slnf", `{"solution": {"path": "All.slnx", "projects": ["App/App.csproj"]}}`)
	const flavour = `-p:Flavour="a;b%3B c=é"`
	w.succeed("dotnet", "restore", "All.slnx", flavour)
	want, untouched := w.TakeOutputs(), testkit.Tree(t, w.Root)
	w.succeed("nugo", "enable")
	for _, arguments := range [][]string{{"restore", "All.slnx"}, {"restore", "Some.slnf"}, {"msbuild", app, "-restore", "-t:GetTargetPath"}} {
		output := w.succeed("dotnet", append(arguments, flavour)...)
		w.shows(output, "App.csproj : warning NU1603")
		if testkit.SameOutputs(t, want, w.TakeOutputs()); !w.byNugo("App") {
			t.Errorf("%q did not use nugo:\n%s", arguments, output)
		}
	}
	for _, property := range []string{"-p:NugoEnabled=false", "-p:NugoPath=" + t.TempDir()} {
		w.succeed("dotnet", "restore", "All.slnx", flavour, property)
		if testkit.SameOutputs(t, want, w.TakeOutputs()); w.byNugo("App") {
			t.Errorf("%s used nugo", property)
		}
	}
	w.succeed("nugo", "disable")
	for path, description := range testkit.Tree(t, w.Root) {
		if !strings.Contains(path, "/obj") && untouched[path] != description {
			t.Errorf("disable left %s", path)
		}
	}
}

func TestTheHookFailsTheBuild(t *testing.T) {
	w := newWorld(t)
	w.succeed("nugo", "enable")
	w.shows(w.fail("dotnet", "build", w.project("App", "", reference("Absent 1.0.0"))), "App.csproj : error NU1101", "1 Error(s)")
	if !w.byNugo("App") {
		t.Error("nugo was not used")
	}
}

func TestHandingOver(t *testing.T) {
	w := newWorld(t)
	w.publish("A 1.0.0")
	w.Write("Old/Old.csproj", `<Project><Import Project="$(MSBuildToolsPath)/Microsoft.CSharp.targets" /></Project>`)
	w.Write("Old/packages.config", `<packages><package id="A" version="1.0.0" /></packages>`)
	w.Write("script.cs", "#:property PublishAot=false\nreturn;\n")
	w.solution("Old/Old.csproj", w.project("App", "", reference("A 1.0.0")))
	w.succeed("nugo", "enable")
	for _, command := range [][]string{{"nugo", "restore"}, {"dotnet", "restore"}, {"nugo", "restore", "script.cs"}} {
		w.remove("App/obj")
		output := w.succeed(command[0], command[1:]...)
		if strings.Count(output, "handed to dotnet restore: ") != 1 || w.byNugo("App") {
			t.Errorf("%q printed:\n%s", command, output)
		}
		if len(command) == 2 {
			w.shows(output, "packages.config")
			w.shows(w.Read("App/obj/project.assets.json"), "A/1.0.0")
		}
	}
}

func (w *world) designTimeBuild(project string, properties ...string) (references []string) {
	w.t.Helper()
	output := w.succeed("dotnet", append([]string{"msbuild", project, "-t:ResolveReferences", "-p:DesignTimeBuild=true", "-getItem:ResolvedCompileFileDefinitions"}, properties...)...)
	var result struct {
		Items struct{ ResolvedCompileFileDefinitions []struct{ Identity string } }
	}
	if err := json.NewDecoder(strings.NewReader(output[strings.Index(output, "{\n"):])).Decode(&result); err != nil {
		w.t.Fatalf("%v in:\n%s", err, output)
	}
	for _, item := range result.Items.ResolvedCompileFileDefinitions {
		references = append(references, filepath.Base(item.Identity))
	}
	return references
}

func (w *world) stopSidecarAfterwards() {
	w.t.Cleanup(func() {
		// The test's context has ended by now.
		stop := exec.Command("nugo", "host", "stop")
		stop.Env = w.Variables
		if output, err := stop.CombinedOutput(); err != nil {
			w.t.Errorf("%v: %s", err, output)
		}
	})
}

func TestDesignTimeBuildsRestore(t *testing.T) {
	w := newWorld(t)
	w.stopSidecarAfterwards()
	w.publish("A 1.0.0", "B 1.0.0")
	both := property("TargetFrameworks", "net10.0;net8.0")
	app := w.project("App", both, reference("A 1.0.0"))
	w.succeed("nugo", "enable")
	w.shows(fmt.Sprint(w.designTimeBuild(app, "-p:TargetFramework=net8.0")), "A.dll")
	w.shows(w.Read("App/obj/project.assets.json"), `"net10.0": {`, `"net8.0": {`)
	w.shows(w.succeed("nugo", "host", "status", "--json"), `"running": true`)

	w.project("App", both, reference("A 1.0.0", "B 1.0.0"))
	w.shows(fmt.Sprint(w.designTimeBuild(app, "-p:TargetFramework=net10.0")), "B.dll")

	// An editor's own restore may see the project a little differently, and must be left alone.
	w.succeed("dotnet", "restore", app, "-p:NugoEnabled=false", "-p:NuGetAuditLevel=high")
	editors := w.Outputs()
	w.designTimeBuild(app, "-p:TargetFramework=net10.0")
	testkit.SameOutputs(t, editors, w.Outputs())

	w.project("App", both, reference("Absent 1.0.0"))
	w.Dotnet("msbuild", app, "-t:ResolveReferences", "-p:DesignTimeBuild=true", "-p:TargetFramework=net10.0")
	w.shows(w.Read("App/obj/project.assets.json"), "NU1101")
}

func TestAnEditorSeesThePackagesOfANeverRestoredSolution(t *testing.T) {
	w := newWorld(t)
	w.stopSidecarAfterwards()
	w.remove("Directory.Build.props")
	// Real assemblies, from the SDK, under made-up package names.
	sdk := strings.TrimSpace(w.succeed("dotnet", "msbuild", w.project("App", "", ""), "-getProperty:MSBuildToolsPath"))
	for id, assembly := range map[string]string{"Json": "Newtonsoft.Json.dll", "Versioning": "NuGet.Versioning.dll"} {
		testkit.Publish(t, w.Feed, testkit.Package{ID: id, Version: "1.0.0", Files: map[string]string{"lib/net10.0/" + assembly: testkit.Read(t, filepath.Join(sdk, assembly))}})
	}
	w.solution("App/App.csproj")
	w.Write(".editorconfig", "[*.cs]\ncsharp_style_var_elsewhere = false:warning\ndotnet_diagnostic.IDE0008.severity = warning\n")
	w.succeed("nugo", "enable")
	// The fix spells out the type, which only a compiler that has the package can know.
	var items string
	for _, step := range [][3]string{{"Json", "Newtonsoft.Json.JsonConvert.DefaultSettings", "JsonSerializerSettings> v"}, {"Versioning", "NuGet.Versioning.VersionRange.All.MinVersion", "NuGetVersion v"}} {
		items += reference(step[0] + " 1.0.0")
		w.project("App", "", items)
		w.Write("App/C.cs", "class C\n{\n    object M()\n    {\n        var v = "+step[1]+";\n        return v;\n    }\n}\n")
		w.succeed("dotnet", "format", "style", "All.slnx", "--no-restore", "--diagnostics", "IDE0008")
		w.shows(w.Read("App/C.cs"), step[2])
	}
}
