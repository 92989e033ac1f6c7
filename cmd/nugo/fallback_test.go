package main

import (
	"os"
	"strings"
	"testing"

	"nugo/internal/testkit"
)

func withTarget(items, target string) string {
	return strings.Replace(testkit.Project(net10, items), "</Project>", target+"</Project>", 1)
}

func TestFallingBackIsPerProject(t *testing.T) {
	w := newWorld(t)
	w.publish("A 1.0.0", "A 2.0.0")
	w.Write("Runs/Runs.csproj", withTarget("", `<Target Name="Ask" BeforeTargets="CollectPackageReferences">
<Exec Command="echo 2.0.0" ConsoleToMSBuild="true"><Output TaskParameter="ConsoleOutput" PropertyName="Asked" /></Exec>
<ItemGroup>`+reference("A $(Asked)")+`</ItemGroup></Target>`))
	w.solution("Runs/Runs.csproj", w.project("Plain", "", `<ProjectReference Include="../Runs/Runs.csproj" />`))
	output := w.agree("-v", "normal")
	w.shows(output, "MSBuild evaluated "+w.Path("Runs/Runs.csproj"), "Runs.csproj(5,1): task Exec")
	w.hides(output, "MSBuild evaluated "+w.Path("Plain"))
	w.set("NUGO_EVALUATOR=native")
	w.shows(w.fail("nugo", "restore"), "Runs.csproj(5,1): error NUGO1001")
}

func TestHooksAroundRestoreRun(t *testing.T) {
	w := newWorld(t)
	w.project("Other", "", "")
	w.Write("App/App.csproj", withTarget("", `<Target Name="Also" BeforeTargets="Restore"><MSBuild Projects="../Other/Other.csproj" Targets="Restore" /></Target>
<Target Name="Keep" AfterTargets="Restore"><Copy SourceFiles="obj/project.assets.json" DestinationFiles="kept.json" /></Target>`))
	w.agree("App")
	w.remove("App/kept.json", "App/obj")
	w.succeed("nugo", "restore", "App")
	if _, err := os.Stat(w.Path("App/kept.json")); err != nil {
		t.Error(err)
	}
}

func TestAnOldStyleProject(t *testing.T) {
	w := newWorld(t)
	w.publish("A 1.0.0")
	w.Write("Old/Old.csproj", `<Project ToolsVersion="15.0" xmlns="http://schemas.microsoft.com/developer/msbuild/2003">
  <Import Project="$(MSBuildExtensionsPath)\$(MSBuildToolsVersion)\Microsoft.Common.props" />
  <PropertyGroup><TargetFrameworkVersion>v4.7.2</TargetFrameworkVersion><OutputPath>bin\</OutputPath><RuntimeIdentifiers>win;win-x64</RuntimeIdentifiers></PropertyGroup>
  <ItemGroup><PackageReference Include="A"><Version>1.0.0</Version></PackageReference></ItemGroup>
  <Import Project="$(MSBuildToolsPath)\Microsoft.CSharp.targets" />
</Project>`)
	w.hides(w.agree("Old"), "error")
}

func TestFlagsAgreeWithDotnet(t *testing.T) {
	w := newWorld(t)
	w.publish("A 1.0.0")
	w.project("Lib", "", "")
	w.project("App", "<Version>1.0.0-$(FromFile)</Version>", reference("A 1.0.0")+`<ProjectReference Include="../Lib/Lib.csproj" />`)
	w.Write("Directory.Build.rsp", "# for every build\n-p:FromFile=rsp\n")
	w.Write("other.config", "<configuration />")
	w.agree("--configfile", "other.config", "-s", "../feed", "App", "--packages", "../packages/here", "-r", "linux-x64", "--runtime=win-x64", "--use-lock-file",
		"--lock-file-path", "my.lock.json", "--disable-parallel", "--no-http-cache", "--force", "--disable-build-servers")
	w.agree("App", "--no-dependencies", "--artifacts-path", "out", "--arch", "arm64", "/p:FromFile=line")
	w.agree("App", "--use-current-runtime", "--interactive", "-property:A=1;FromFile=two")
}
