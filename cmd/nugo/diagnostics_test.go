package main

import (
	"regexp"
	"slices"
	"strings"
	"testing"

	"nugo/internal/testkit"
	"nugo/internal/testkit/feedserver"
)

// provocation is a project that raises the code with which its name starts.
type provocation struct{ name, properties, items string }

func (w *world) provoke(provocations []provocation, others ...string) string {
	for _, p := range provocations {
		others = append(others, w.project(p.name, p.properties, p.items))
	}
	w.solution(others...)
	printed := w.agree()
	for _, p := range provocations {
		code := regexp.MustCompile(`^NU\d{4}`).FindString(p.name)
		raised := slices.DeleteFunc(codesIn(printed), func(line string) bool { return !strings.HasPrefix(line, p.name+" ") })
		if code == "" && len(raised) > 0 || code != "" && !strings.Contains(strings.Join(raised, " "), " "+code) {
			w.t.Errorf("%s raised %q", p.name, raised)
		}
	}
	return printed
}

// netCore makes any alias stand for net10.0.
const netCore = "<TargetFrameworkIdentifier>.NETCoreApp</TargetFrameworkIdentifier><TargetFrameworkVersion>v10.0</TargetFrameworkVersion>" +
	"<_TargetFrameworkVersionWithoutV>10.0</_TargetFrameworkVersionWithoutV>"

func property(name, value string) string { return "<" + name + ">" + value + "</" + name + ">" }

func TestDiagnosticsOfProjectsAndGraphs(t *testing.T) {
	w := newWorld(t)
	w.publish("A 1.0.0", "A 2.0.0", "Beta 1.0.0-beta", "Needs1 1.0.0 A [1.0.0]", "Needs2 1.0.0 A [2.0.0]", "Loose 1.0.0 A (,3.0]", "Near 1.0.0 A 0.5",
		"High 1.0.0 A 2.0.0", "Ring 1.0.0 Ring2 1.0.0", "Ring2 1.0.0 Ring 1.0.0", "System.Memory 4.5.0")
	testkit.Publish(t, w.Feed,
		testkit.Package{ID: "Old", Version: "1.0.0", Files: map[string]string{"lib/net45/Old.dll": ""}},
		testkit.Package{ID: "Future", Version: "1.0.0", Files: map[string]string{"lib/net99.0/Future.dll": ""}})
	const central, bare = "<ManagePackageVersionsCentrally>true</ManagePackageVersionsCentrally>", `<PackageReference Include="A" />`
	version := func(v string) string { return `<PackageVersion Include="A" Version="` + v + `" />` }
	level := func(v string) string { return property("SdkAnalysisLevel", v) }
	w.Write("Directory.Packages.props", "<Project />")
	w.Write("unwantedLock/packages.lock.json", `{"version": 1, "dependencies": {}}`)
	w.Write("NU1004/packages.lock.json", `{"version": 1, "dependencies": {}}`)
	w.Write("NU1403/packages.lock.json", `{"version": 1, "dependencies": {"net10.0": {"A": {"type": "Direct", "requested": "[1.0.0, )", "resolved": "1.0.0", "contentHash": "other"}}}}`)
	printed := w.provoke([]provocation{
		{"NU1004", property("RestoreLockedMode", "true"), reference("A 1.0.0")},
		{"NU1007", property("RuntimeIdentifier", "linux-x64") + property("RuntimeIdentifierGraphPath", "absent.json"), ""},
		{"NU1008", central, reference("A 1.0.0")},
		{"NU1009", central, reference(`A 1.0.0 IsImplicitlyDefined="true"`) + version("1.0.0")},
		{"NU1010", central, bare},
		{"NU1011", central, bare + version("1.*")},
		{"NU1012", property("TargetFramework", "odd") + netCore + property("TargetPlatformMoniker", "ios,Version=0.0"), ""},
		{"NU1018", property("TargetFrameworks", "one;two") + netCore + property("RestoreUseLegacyDependencyResolver", "true"), ""},
		{"NU1019", property("TargetFramework", "né") + netCore, ""},
		{"NU1013", central + property("CentralPackageVersionOverrideEnabled", "false"), `<PackageReference Include="A" VersionOverride="2.0.0" />` + version("1.0.0")},
		{"NU1014", property("NuGetAudit", "sometimes"), ""},
		{"NU1015", "", bare},
		{"NU1101", "", reference("Absent 1.0.0")},
		{"NU1102", "", reference("A 3.0.0")},
		{"NU1102download", "", `<PackageDownload Include="A" Version="[1.0.0];[1.5.0]" />`},
		{"NU1103", "", reference("Beta 0.1.0 ", "A 1.0.0") + `<PackageReference Update="Beta" Version="*" />`},
		{"NU1107", "", reference("Needs1 1.0.0", "Needs2 1.0.0")},
		{"NU1108", "", reference("Ring 1.0.0")},
		{"NU1109", central + property("CentralPackageTransitivePinningEnabled", "true"), `<PackageReference Include="High" /><PackageVersion Include="High" Version="1.0.0" />` + version("1.0.0")},
		{"NU1201", property("TargetFramework", "net8.0"), `<ProjectReference Include="../plain/plain.csproj" />`},
		{"NU1202", "", reference("Future 1.0.0")},
		{"NU1403", "", reference("A 1.0.0")},
		{"NU1502", "", `<RuntimeSupport Include="x" />` + "</ItemGroup><PropertyGroup>" + property("RuntimeSupports", "unheard") + "</PropertyGroup><ItemGroup>"},
		{"NU1504", "", reference("A 1.0.0", "A 2.0.0")},
		{"NU1505", "", `<PackageDownload Include="A" Version="[1.0.0]" /><PackageDownload Include="A" Version="[2.0.0]" />`},
		{"NU1506", central, bare + version("1.0.0") + version("2.0.0")},
		{"NU1508", "", `<NuGetAuditSuppress Include="https://example.com/1" /><NuGetAuditSuppress Include="https://example.com/1" />`},
		{"NU1510", property("RestoreEnablePackagePruning", "true"), reference("System.Memory 4.5.0") + `<PrunePackageReference Include="System.Memory" Version="5.0.0" />`},
		{"NU1511", property("RestoreEnablePackagePruning", "true"), `<ProjectReference Include="../plain/plain.csproj" /><PrunePackageReference Include="plain" Version="5.0.0" />`},
		{"NU1602", "", reference("Loose 1.0.0")},
		{"NU1603", "", reference("Near 1.0.0")},
		{"NU1603fatal", property("WarningsAsErrors", "NU1603"), reference("Near 1.0.0")},
		{"NU1603all", property("TreatWarningsAsErrors", "true"), reference("Near 1.0.0")},
		{"NU1603spared", property("TreatWarningsAsErrors", "true") + property("WarningsNotAsErrors", "NU1603"), reference("Near 1.0.0")},
		{"NU1604", level("9.0.100"), bare},
		{"NU1605", "", reference("High 1.0.0", "A 1.0.0")},
		{"NU1608", "", reference("Needs1 1.0.0", "A 2.0.0")},
		{"NU1701", "", reference("Old 1.0.0")},
		{"plain", "", ""},
		{"muted", property("NoWarn", "NU1603"), reference("Near 1.0.0")},
		{"mutedPackage", "", reference(`Old 1.0.0 NoWarn="NU1701"`)},
		{"mutedByReference", "", `<ProjectReference Include="../muted/muted.csproj" /><ProjectReference Include="../mutedPackage/mutedPackage.csproj" />`},
	},
		w.project("unwantedLock", property("RestorePackagesWithLockFile", "false"), ""),
		w.project("badRange", "", reference("A [2.0,1.0]")),
		w.project("inexactDownload", "", `<PackageDownload Include="A" Version="1.0.0" />`),
		w.project("twoFallbacks", property("PackageTargetFallback", "net45"), ""),
	)
	w.shows(printed, "Unable to read project information for 'badRange'", "error NU1005")
	w.shows(w.Read("badRange/obj/project.assets.json"), "NU1105")
	// The no-op says it all again.
	if again := w.fail("nugo", "restore"); !slices.Equal(codesIn(again), codesIn(printed)) {
		t.Errorf("the second restore printed:\n%s", again)
	}
}

func TestDiagnosticsOfSources(t *testing.T) {
	w := newWorld(t)
	w.publish("A 1.0.0")
	first, second := w.serve(feedserver.Options{}), w.serve(feedserver.Options{})
	// NuGet keeps one set of options for each address, whichever project it came from.
	insecure := `<add key="plain" value="` + w.serve(feedserver.Options{}).V3() + `" />`
	w.configure("NU1100", "", "")
	w.configure("NU1100mapped", first.Source("first"), `<packageSourceMapping><packageSource key="first"><package pattern="Other.*" /></packageSource></packageSourceMapping>`)
	w.configure("NU1302", insecure, "")
	w.configure("NU1803", insecure, "")
	w.configure("NU1507", first.Source("first")+second.Source("second"), "")
	w.Write("Directory.Packages.props", "<Project />")
	w.provoke([]provocation{
		{"NU1100", "", reference("Absent 1.0.0")},
		{"NU1100mapped", "", reference("Absent 1.0.0")},
		{"NU1302", "", ""},
		{"NU1507", property("ManagePackageVersionsCentrally", "true"), ""},
		{"NU1803", property("SdkAnalysisLevel", "8.0.400"), ""},
	})
	w.configure("Gone", `<add key="gone" value="../../absent" /><add key="feed" value="../../feed" />`, "")
	project := w.project("Gone", "", reference("A 1.0.0"))
	// What dotnet writes beside this error depends on which source answers first.
	w.shows(w.fail("nugo", "restore", project), "error NU1301", "absent")
	w.shows(w.agree(project, "--ignore-failed-sources"), "warning NU1801")
}

func TestAudit(t *testing.T) {
	w := newWorld(t)
	w.publish("Low 1.0.0", "Moderate 1.0.0", "High 1.0.0", "Critical 1.0.0", "Critical 2.0.0", "Outer 1.0.0 Critical 1.0.0")
	advisories := map[string][]feedserver.Advisory{}
	for severity, id := range []string{"low", "moderate", "high", "critical"} {
		advisories[id] = []feedserver.Advisory{{URL: "https://example.com/" + id, Severity: severity, Versions: "(, 2.0.0)"}}
	}
	knowing, ignorant, broken := w.serve(feedserver.Options{Advisories: advisories}), w.serve(feedserver.Options{}), w.serve(feedserver.Options{Advisories: advisories})
	broken.Fail("/audit/", feedserver.Always, feedserver.Status(404))
	auditSource := func(server *feedserver.Server) string {
		return "<auditSources><clear />" + server.Source("audit") + "</auditSources>"
	}
	w.configure(".", knowing.Source("feed"), "")
	w.provoke([]provocation{
		{"NU1901", "", reference("Low 1.0.0")},
		{"NU1902", property("TargetFrameworks", "net10.0;net8.0"), reference("Moderate 1.0.0")},
		{"NU1903", property("NuGetAuditLevel", "high"), reference("High 1.0.0", "Low 1.0.0")},
		{"NU1904", property("NuGetAuditMode", "all") + property("WarningsAsErrors", "NU1904"), reference("Outer 1.0.0")},
		{"direct", property("NuGetAuditMode", "direct"), reference("Outer 1.0.0")},
		{"fixed", "", reference("Critical 2.0.0")},
		{"off", property("NuGetAudit", "false"), reference("High 1.0.0")},
		{"suppressed", "", reference("High 1.0.0") + `<NuGetAuditSuppress Include="https://example.com/high" />`},
	})
	// NuGet takes the audit sources of one project for all, so these go one by one.
	for code, server := range map[string]*feedserver.Server{"NU1903": knowing, "NU1905": ignorant, "NU1900": broken} {
		w.configure(".", w.serve(feedserver.Options{}).Source("feed"), auditSource(server))
		w.provoke([]provocation{{code + "dedicated", "", reference("High 1.0.0")}})
		w.shows(w.succeed("nugo", "restore"), "warning "+code, "up-to-date")
	}
}

func TestLockFiles(t *testing.T) {
	w := newWorld(t)
	w.publish("A 1.0.0 B 1.0.0", "B 1.0.0", "B 1.5.0")
	w.Write("central/Directory.Packages.props", `<Project><PropertyGroup><ManagePackageVersionsCentrally>true</ManagePackageVersionsCentrally>`+
		`<CentralPackageTransitivePinningEnabled>true</CentralPackageTransitivePinningEnabled></PropertyGroup>`+
		`<ItemGroup><PackageVersion Include="A" Version="1.0.0" /><PackageVersion Include="B" Version="1.5.0" /></ItemGroup></Project>`)
	w.solution(
		w.project("floating", property("RuntimeIdentifiers", "linux-x64"), reference("A 1.*")+`<ProjectReference Include="../custom/custom.csproj" />`),
		w.project("custom", property("NuGetLockFilePath", "locks/custom.lock.json"), reference("B 1.0.0")),
		w.project("central", "", `<PackageReference Include="A" />`),
		w.project("aliases", property("TargetFrameworks", "one;two")+netCore, reference("B 1.0.0")),
	)
	w.agree("--use-lock-file")
	for project, version := range map[string]string{"floating": "1", "central": "2", "aliases": "3"} {
		w.shows(w.Read(project+"/packages.lock.json"), `"version": `+version)
	}
	w.publish("A 1.1.0")
	w.agree("--locked-mode")
	w.hides(w.Read("floating/packages.lock.json"), `"1.1.0"`)
	w.agree("--use-lock-file", "--force-evaluate")
	w.shows(w.Read("floating/packages.lock.json"), `"1.1.0"`)
	w.project("custom", property("NuGetLockFilePath", "locks/custom.lock.json"), reference("B 1.5.0"))
	w.shows(w.agree("--locked-mode"), "custom.csproj : error NU1004", "floating.csproj : error NU1004")
}

// Most of these end a whole restore, or name no project, so each has a restore of its own.
func TestRareDiagnostics(t *testing.T) {
	w := newWorld(t)
	w.publish("A 1.0.0")
	demanding := testkit.Package{ID: "Demanding", Version: "1.0.0"}
	demanding.Files = map[string]string{"Demanding.nuspec": strings.Replace(demanding.Nuspec(), "<metadata>", `<metadata minClientVersion="99.0">`, 1)}
	testkit.Publish(t, w.Feed, demanding)
	w.configure("invalid", w.serve(feedserver.Options{}).Source("feed"), "")
	w.Write("skipped/skipped.proj", "<Project />")
	w.Write("skipped/All.slnx", `<Solution><Project Path="skipped.proj" Type="C#" /></Solution>`)
	both := func(code string, arguments ...string) {
		for _, program := range []string{"dotnet", "nugo"} {
			w.forget()
			output, _ := w.Run(program, append([]string{"restore"}, arguments...)...)
			w.shows(program+" printed: "+output, " "+code+": ")
		}
	}
	both("NU1002", w.project("cleared", property("RestoreSources", "clear;../../feed"), ""))
	both("NU1017", w.project("invalid", "", reference("A..B 1.0.0")))
	both("NU1401", w.project("newer", "", reference("Demanding 1.0.0")))
	both("NU1503", "skipped/All.slnx")
	both("NU1512", w.project("forced", property("SdkAnalysisLevel", "11.0.100"), ""), "--use-lock-file", "--locked-mode", "--force-evaluate")

	// This warning quotes the JSON parser, so the two tools' files differ in it.
	w.project("damaged", "", "")
	for _, program := range []string{"dotnet", "nugo"} {
		for _, damage := range []string{"{", "junk\n"} {
			w.Write("damaged/obj/project.nuget.cache", damage)
			w.shows(w.succeed(program, "restore", "damaged"), "warning : Problem reading the cache file")
			w.shows(w.Read("damaged/obj/project.assets.json"), `"code": "Undefined"`)
		}
	}
}

// NuGet has NU1104 and NU1802 for these cases, and never gets as far as raising them.
func TestCasesWithoutACode(t *testing.T) {
	w := newWorld(t)
	w.publish("A 1.0.0")
	w.hides(w.agree(w.project("dangling", "", `<ProjectReference Include="../gone/gone.csproj" />`)), "NU1104")

	w.configure("touching", `<add key="feed" value="../../feed" />`, `<config><add key="updatePackageLastAccessTime" value="true" /></config>`)
	project := w.project("touching", "", reference("A 1.0.0"))
	for _, program := range []string{"dotnet", "nugo"} {
		w.succeed(program, "restore", project)
		w.remove("../packages/a/1.0.0/.nupkg.metadata")
		printed := w.succeed(program, "restore", project)
		w.shows(printed, "up-to-date")
		w.hides(printed, "warning")
		w.forget()
	}
}

func TestLockFileIgnoresHowARuntimeSpellsADependency(t *testing.T) {
	w := newWorld(t)
	w.publish("B 1.0.0-rc", "B 2.0.0", "C 1.0.0")
	for id, wanted := range map[string]string{"Same": "1.0.0-RC", "Higher": "2.0.0"} {
		testkit.Publish(t, w.Feed, testkit.Package{ID: id, Version: "1.0.0", Metadata: testkit.Depends("b", "1.0.0-rc", "C", "1.0.0"),
			Files: map[string]string{"runtime.json": `{"runtimes": {"linux-x64": {"` + id + `": {"B": "` + wanted + `"}}}}`}})
		w.project("uses"+id, property("RuntimeIdentifiers", "linux-x64"), reference(id+" 1.0.0"))
	}
	w.solution("usesSame/usesSame.csproj", "usesHigher/usesHigher.csproj")
	w.agree("--use-lock-file")
	w.shows(w.Read("usesSame/packages.lock.json"), `"net10.0/linux-x64": {}`)
	w.hides(w.Read("usesHigher/packages.lock.json"), `"net10.0/linux-x64": {}`)
}
