package main

import (
	"maps"
	"slices"
	"strings"
	"testing"

	"nugo/internal/testkit"
)

func projectReference(name, attributes string) string {
	return `<ProjectReference Include="../` + name + "/" + name + `.csproj" ` + attributes + " />"
}

func TestUnusualProjectsAgreeWithDotnet(t *testing.T) {
	w := newWorld(t)
	w.publish("A 1.0.0", "A 1.0.0.5", "A 1.1.0-BETA.2", "A 1.1.0-beta.10", "A 2.0.0+build.7", "lowercase 01.0", "Upper 1.0.0 LOWERCASE 1.0", "Shadowed 3.0.0", "NeedsShadowed 1.0.0 Shadowed 2.0.0")
	testkit.Publish(t, w.Path("extra"), made("Extra 1.0.0")...)
	testkit.Publish(t, w.Feed,
		testkit.Package{ID: "Unversioned", Version: "1.0.0", Metadata: `<dependencies><dependency id="A" /><dependency id="Upper" version="" /></dependencies>`},
		testkit.Package{ID: "Twice", Version: "1.0.0", Metadata: `<dependencies><group targetFramework="net8.0"><dependency id="A" version="1.0" /></group><group targetFramework="net8.0"><dependency id="Upper" version="1.0" /></group></dependencies>`},
		testkit.Package{ID: "Repeats", Version: "1.0.0", Metadata: testkit.Depends("A", "1.0.0", "a", "2.0.0")},
		testkit.Package{ID: "Floats", Version: "1.0.0", Metadata: testkit.Depends("A", "1.*")},
		testkit.Package{ID: "Develops", Version: "1.0.0", Metadata: "<developmentDependency>true</developmentDependency><serviceable>true</serviceable>", Files: map[string]string{
			"analyzers/dotnet/cs/D.dll": "", "analyzers/dotnet/roslyn4.4/cs/D.dll": "", "tools/init.ps1": "", "content/a.txt": "", "build/Develops.props": "", "buildTransitive/Develops.targets": "",
		}},
		testkit.Package{ID: "Empty", Version: "1.0.0", Files: map[string]string{}})
	w.Write("central/Directory.Packages.props", `<Project><PropertyGroup><ManagePackageVersionsCentrally>true</ManagePackageVersionsCentrally><CentralPackageFloatingVersionsEnabled>true</CentralPackageFloatingVersionsEnabled>`+
		`</PropertyGroup><ItemGroup><GlobalPackageReference Include="Develops" Version="1.0.0" /><PackageVersion Include="a" Version="1.*" /><PackageVersion Include="Unused" /></ItemGroup></Project>`)
	w.Write("moved/Directory.Build.props", `<Project><Import Project="../Directory.Build.props" /><PropertyGroup><BaseIntermediateOutputPath>..\out\$(MSBuildProjectName)</BaseIntermediateOutputPath></PropertyGroup></Project>`)
	w.Write("native/native.vcxproj", "<Project />")
	locked := property("RestorePackagesWithLockFile", "true")
	projects := map[string][2]string{
		"leaf":        {property("Version", "2.5.0-RC.1+sha"), reference("Develops 1.0.0")},
		"Shadowed":    {property("Version", "1.0.0"), ""},
		"fourParts":   {locked, reference("A 1.0.0.1", "lowercase 1.00.0.0")},
		"prerelease":  {locked, reference("A 1.1.0-*")},
		"anything":    {"", reference("A *-*", "UPPER 1.*-beta*")},
		"metadata":    {locked, reference("A [2.0.0+other]", "Empty 1.0.0")},
		"casing":      {locked, reference("a 1.1.0-beta.2", "upper 1.0.0")},
		"unversioned": {"", reference("Unversioned 1.0.0")},
		"twice":       {"", reference("Twice 1.0.0")},
		"repeats":     {"", reference("Repeats 1.0.0")},
		"floats":      {locked, reference("Floats 1.0.0")},
		"edited":      {"", reference("A 1.0.0", "Upper 1.0.0") + `<PackageReference Update="a" Version="2.0.0" PrivateAssets="All " /><PackageReference Remove="UPPER" />`},
		"analyzers":   {property("RestoreEnableAnalyzerAssets", "true"), reference(`Develops 1.0.0 GeneratePathProperty="True" IncludeAssets="runtime, build; analyzers"`)},
		"excluded":    {"", reference(`Develops 1.0.0 ExcludeAssets="all"`, `A 1.0.0 IncludeAssets="none"`, `Upper 1.0.0 ExcludeAssets="unheard"`)},
		"references":  {locked, projectReference("leaf", "") + projectReference("leaf", `PrivateAssets="all"`) + projectReference("casing", `ReferenceOutputAssembly="false"`)},
		"shallow":     {property("DisableTransitiveProjectReferences", "true"), projectReference("references", `ExcludeAssets="build"`)},
		"overNative":  {locked, `<ProjectReference Include="../native/native.vcxproj" />`},
		"shadowing":   {locked, reference("NeedsShadowed 1.0.0") + projectReference("Shadowed", "")},
		"bothKinds":   {"", reference("Shadowed 3.0.0") + projectReference("Shadowed", "")},
		"central":     {locked, `<PackageReference Include="A" />`},
		"overCentral": {locked, projectReference("central", "")},
		"moved":       {"", reference("A 1.0.0")},
		"elsewhere":   {property("RestoreOutputPath", "other") + property("RestorePackagesPath", "../../packages/own"), reference("A 1.0.0")},
		"additional":  {property("RestoreAdditionalProjectSources", " ../extra/ ;../../feed"), reference("Extra 1.0.0")},
		"spelled":     {property("TargetFrameworks", " NET8.0 ;;netstandard2.0;net48;"), reference("A 1.0.0")},
		"platform":    {property("TargetFramework", "net10.0-windows10.0.19041") + property("SupportedOSPlatformVersion", "10.0.17763.0"), reference("A 1.0.0")},
		"unknownRID":  {property("RuntimeIdentifiers", "made-up;LINUX-X64;;ubuntu.22.04-x64") + property("UseRidGraph", "true"), reference("A 1.0.0")},
		"noWarnings":  {property("NoWarn", "nu1603, CS0168;\n NU1701 ;1605;NU9999") + property("WarningsAsErrors", "nullable;NU1608"), reference("A 0.1")},
		"noDGSpec":    {property("RestoreDoNotWriteDependencyGraphSpec", "true"), ""},
		"fallbacks":   {property("AssetTargetFallback", "portable-net45+win8;dnxcore50") + property("DisableImplicitAssetTargetFallback", "true"), reference("A 1.0.0")},
		"web":         {"", `<FrameworkReference Include="Microsoft.AspNetCore.App" />`},
		"overWeb":     {"", projectReference("web", "") + `<FrameworkReference Include="Microsoft.WindowsDesktop.App.WPF" PrivateAssets="all" />`},
		"renamed":     {property("PackageId", "A") + property("AssemblyName", "Other") + property("PackageVersion", "9.0"), ""},
		"overRenamed": {locked, projectReference("renamed", "") + reference("Floats 1.0.0")},
		"download":    {"", `<PackageDownload Include="a" Version="[1.0.0];[2.0.0] ; [1.0.0]" />` + reference("A 1.0.0")},
	}
	paths := []string{"native/native.vcxproj"}
	for _, name := range slices.Sorted(maps.Keys(projects)) {
		paths = append(paths, w.project(name, projects[name][0], projects[name][1]))
	}
	w.solution(paths...)
	w.set("NUGO_EVALUATOR=native")
	if output := w.agree(); strings.Count(output, "  Restored ") < len(projects)*3/4 {
		t.Errorf("too few were restored to tell much:\n%s", output)
	}
	w.agree("--locked-mode")
}

func TestRangesThatPrintAlikeAreResolvedApart(t *testing.T) {
	w := newWorld(t)
	w.publish("A 2.0.0", "A 2.0.5", "A 2.5.0", "A 3.0.0")
	w.solution(w.project("minor", "", reference("A 2.*")), w.project("minorFromTen", "", reference("A 2.1*")),
		w.project("patchFromTen", "", reference("A 2.0.1*")), w.project("patch", "", reference("A 2.0.*")))
	w.agree()
}

func TestAnInvalidProjectVersion(t *testing.T) {
	w := newWorld(t)
	w.agree(w.project("app", property("Version", "one"), ""))
	w.shows(w.Read("app/obj/project.assets.json"), "'one' is not a valid version string")
}
