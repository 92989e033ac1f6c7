package main

import (
	"strings"
	"testing"

	"nugo/internal/testkit"
	"nugo/internal/testkit/feedserver"
)

func TestARelativeSourceMayStartAtTheWorkingFolder(t *testing.T) {
	w := newWorld(t)
	testkit.Publish(t, w.Path("first"), made("A 1.0.0")...)
	testkit.Publish(t, w.Path("second"), made("B 1.0.0")...)
	w.succeed("nugo", "restore", w.project("app", "", reference("A 1.0.0", "B 1.0.0")), "-s", "first", "-s", "second")
}

func TestOneProjectsSourceDoesNotServeAnother(t *testing.T) {
	w := newWorld(t)
	w.publish("A 2.0.0", "Common 1.0.0")
	testkit.Publish(t, w.Path("extra"), made("A 1.5.0", "Private 1.0.0")...)
	shared := reference("A 1.1.0", "Common 1.0.0")
	w.solution(w.project("first", property("RestoreAdditionalProjectSources", "../extra"), shared+reference("Private 1.0.0")),
		w.project("higher", "", shared), w.project("lacking", "", projectReference("first", "")))
	w.shows(w.agree(), "Unable to find package Private")
}

func TestARelativeSourceMayStartAtTheProject(t *testing.T) {
	w := newWorld(t)
	w.publish("A 1.0.0", "B 1.0.0")
	project := w.project("app", "", reference("A 1.0.0", "B 1.0.0"))
	w.succeed("nugo", "restore", project, "--packages", "app/tree")
	testkit.Publish(t, w.Path("first"), made("A 1.0.0")...)
	w.agree(project, "-s", "first", "-s", "tree")
	w.shows(w.fail("nugo", "restore", project, "-s", "first", "-s", "nowhere", "--packages", "empty"), w.Path("app/nowhere"))
}

// Each project has one source, since more would make the errors of dotnet restore depend on timing.
func TestFailingSourcesLeaveTheSameFiles(t *testing.T) {
	w := newWorld(t)
	w.set("NUGET_ENHANCED_MAX_NETWORK_TRY_COUNT=1")
	var projects []string
	add := func(name, source, properties string) {
		w.configure(name, source, "")
		projects = append(projects, w.project(name, property("NuGetAudit", "false")+properties, reference("For."+name+" 1.0.0")))
	}
	for name, test := range map[string]struct {
		path   string
		status int
	}{"index": {"index.json", 500}, "list": {"list/index.json", 403}, "download": {".nupkg", 500}, "gone": {".nupkg", 404}} {
		server := w.serve(feedserver.Options{}, "For."+name+" 1.0.0")
		server.Fail(test.path, feedserver.Always, feedserver.Status(test.status))
		add(name, server.Source(name), "")
	}
	add("folder", `<add key="folder" value="absent" />`, "")
	add("legacy", `<add key="legacy" value="absent" />`, property("RestoreUseLegacyDependencyResolver", "true")+
		property("TargetFramework", "")+property("TargetFrameworks", "net10.0;net9.0"))
	add("scheme", `<add key="scheme" value="ftp://localhost/feed" />`, "")
	add("bare", `<add key="bare" value="." />`, "")
	w.Write("bare/For.bare.1.0.0.nupkg", "PK\x05\x06"+strings.Repeat("\x00", 18))
	add("fallback", `<add key="fallback" value="." />`, property("RestoreFallbackFolders", "absent"))
	w.solution(projects...)
	for _, name := range []string{"folder", "legacy"} {
		w.Write(name+"/Directory.Build.targets", "<Project><ItemGroup>"+reference("Second 1.0.0", "Third 1.0.0")+"</ItemGroup></Project>")
	}
	w.shows(w.agree(), "download.csproj : error : Failed to download package", "gone.csproj : error : The feed 'gone [")
	w.hides(w.agree("download", "--ignore-failed-sources"), "NU1801")
}
