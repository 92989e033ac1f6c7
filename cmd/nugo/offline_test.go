package main

import (
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"nugo/internal/testkit"
)

func TestFallbackFolders(t *testing.T) {
	w := newWorld(t)
	w.publish("A 1.0.0", "B 1.0.0", "C 1.0.0")
	for folder, specs := range map[string][]string{"near": {"A 1.0.0"}, "far": {"A 1.0.0", "B 1.0.0"}} {
		w.succeed("nugo", "restore", w.project("Fill", "", reference(specs...)), "--packages", folder)
	}
	w.remove("Fill")
	before := testkit.Tree(t, w.Path("far"))
	w.configure(".", `<add key="feed" value="../feed" />`, `<fallbackPackageFolders><add key="far" value="far" /></fallbackPackageFolders>`)
	w.Write("Nearest/nuget.config", `<configuration><fallbackPackageFolders><add key="near" value="../near" /></fallbackPackageFolders></configuration>`)
	w.Write("Cleared/nuget.config", `<configuration><fallbackPackageFolders><clear /></fallbackPackageFolders></configuration>`)
	items := reference("A 1.0.0", "B 1.0.0")
	w.solution(
		w.project("Nearest", "", items), w.project("Cleared", "", reference("C 1.0.0")),
		w.project("Replaced", property("RestoreFallbackFolders", "../near;../far"), items),
		w.project("Added", property("RestoreAdditionalProjectFallbackFolders", "../near;../absent")+property("RestoreAdditionalProjectFallbackFoldersExcludes", "../absent"), items),
	)
	w.hides(w.agree(), "error")
	if installed, _ := os.ReadDir(w.Packages); len(installed) != 1 || !maps.Equal(before, testkit.Tree(t, w.Path("far"))) {
		t.Errorf("the user's folder has %v, or a fallback folder was written", installed)
	}
	w.shows(w.succeed("nugo", "paths", "Nearest"), w.Packages, w.Path("near")+"\nfallback:   "+w.Path("far"))
	w.shows(w.succeed("nugo", "paths", "Nearest", "--package", "a/1.0"), w.Path("near/a/1.0.0"))
	w.shows(w.fail("nugo", "paths", "--package", "A/9.0"), "in no package folder")

	w.set("NUGET_FALLBACK_PACKAGES=" + w.Path("far") + ";" + w.Path("near"))
	w.agree("Nearest")
	w.remove("near")
	w.shows(w.fail("nugo", "restore", "Nearest"), "NU1301", w.Path("near"))
	w.shows(w.fail("nugo", "paths", "--package", "B/1.0"), w.Path("near"))
}

func TestEachKindOfArchiveRestoresWithNoSource(t *testing.T) {
	w := newWorld(t)
	w.publish("B 1.0.0", "Tool 1.0.0", "Unused 1.0.0")
	testkit.Publish(t, w.Feed,
		testkit.Package{ID: "A", Version: "1.0.0", Files: map[string]string{"lib/net8.0/A.dll": "a", "lib/net8.0/A.xml": "<?xml version=\"1.0\"?>\n<doc>", "data/kept.xml": "<data />"}},
		testkit.Package{ID: "Acme.Sdk", Version: "1.0.0", Files: map[string]string{"Sdk/Sdk.props": "<Project />", "Sdk/Sdk.targets": "<Project />"}})
	w.project("Old", "", reference("A 1.0.0"))
	w.Write("New/New.csproj", strings.Replace(testkit.Project(net10, reference("A 1.0.0", "B 1.0.0")+`<PackageDownload Include="Tool" Version="[1.0.0]" />`),
		"Microsoft.NET.Sdk", "Microsoft.NET.Sdk;Acme.Sdk/1.0.0", 1))
	create := func(kind, output string, rest ...string) string {
		w.succeed("nugo", append([]string{"archive", "create", "--kind", kind, "--output", output}, rest...)...)
		return w.succeed("nugo", "archive", "list", output)
	}
	w.shows(create("lzma", "all.lzma", "Old", "New"), "a/1.0.0/a.1.0.0.nupkg\n", "A.xml", "tool/1.0.0/", "acme.sdk/1.0.0/Sdk/Sdk.props")
	base := create("ci-server", "base.zip", "Old")
	w.shows(base, "kept.xml", ".nupkg.metadata", ".nupkg.sha512")
	w.hides(base, ".nupkg\n", "A.xml")
	w.hides(create("ci-server-patch", "patch.zip", "New", "--baseline", "base.zip"), "a/1.0.0", ".nupkg\n", "unused")
	w.Write("baseline.txt", "\uFEFF"+strings.NewReplacer("/", `\`, "\n", "\r\n").Replace(base))
	compat := create("ci-server-compat-patch", "compat.zip", "New", "--baseline", "baseline.txt")
	w.shows(compat, "a.1.0.0.nupkg\n", "b.1.0.0.nupkg\n")
	w.hides(compat, "A.dll")
	w.shows(w.succeed("nugo", "archive", "create", "--kind", "ci-server-patch", "-o", "none.zip", "--baseline", "all.lzma", "New"), "was not written")

	w.forget()
	for kind, name := range map[string]string{"lzma": "all.lzma", "ci-server": "base.zip"} {
		if create(kind, "again", map[string]string{"lzma": "New", "ci-server": "Old"}[kind]); w.Read("again") != w.Read(name) {
			t.Errorf("a second %s archive has other bytes", kind)
		}
	}
	w.shows(w.fail("nugo", "archive", "extract", "patch.zip", "--output", "orphan"), "patch.zip is a patch whose base is missing")

	w.configure(".", "", "")
	for _, files := range [][]string{{"all.lzma"}, {"base.zip", "patch.zip"}, {"base.zip", "compat.zip"}} {
		folder := filepath.Join(t.TempDir(), "fallback")
		w.succeed("nugo", append([]string{"archive", "extract", "--output", folder}, files...)...)
		w.set("NUGET_FALLBACK_PACKAGES=" + folder)
		w.hides(w.agree("New"), "error")
	}
}
