package scenario

import (
	"encoding/json"
	"fmt"
	"path"
	"path/filepath"
	"strings"
	"testing"

	"nugo/internal/testkit"
)

// Publish writes the cases' packages into a flat folder feed.
func Publish(t testing.TB, feed string, cases []*Case) {
	t.Helper()
	for _, c := range cases {
		for _, p := range c.Packages {
			files := map[string]string{"lib/netstandard2.0/" + p.ID + ".dll": "", "build/" + p.ID + ".props": "<Project />",
				"contentFiles/any/any/content.txt": "", "runtimes/unix/native/library.so": ""}
			if len(p.Runtimes) > 0 {
				files["runtime.json"] = p.runtimeFile(t)
			}
			testkit.Publish(t, feed, testkit.Package{ID: p.ID, Version: p.Version, Metadata: p.dependenciesXML(), Files: files})
		}
	}
}

func (p *Package) dependenciesXML() string {
	xml := "<dependencies>"
	for _, group := range p.Groups {
		xml += "<group" + attribute("targetFramework", group.Framework) + ">"
		for _, d := range group.Dependencies {
			xml += "<dependency" + attribute("id", d.ID) + attribute("version", d.Range) +
				attribute("include", strings.Join(d.Options.List("include"), ",")) + attribute("exclude", strings.Join(d.Options.List("exclude"), ",")) + " />"
		}
		xml += "</group>"
	}
	return xml + "</dependencies>"
}

func (p *Package) runtimeFile(t testing.TB) string {
	runtimes := map[string]map[string]map[string]string{}
	for _, entry := range p.Runtimes {
		if runtimes[entry.Runtime] == nil {
			runtimes[entry.Runtime] = map[string]map[string]string{}
		}
		needs := map[string]string{}
		for _, d := range entry.Dependencies {
			needs[d.ID] = d.Range
		}
		runtimes[entry.Runtime][entry.Owner] = needs
	}
	// Each runtime is also a compatibility profile.
	supports := map[string]map[string]string{}
	for runtime := range runtimes {
		supports[runtime] = map[string]string{"net8.0": runtime}
	}
	content, err := json.Marshal(map[string]any{"runtimes": runtimes, "supports": supports})
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}

func attribute(name, value string) string {
	if value == "" {
		return ""
	}
	return fmt.Sprintf(` %s="%s"`, name, value)
}

func element(name, value string) string {
	if value == "" {
		return ""
	}
	return fmt.Sprintf("<%s>%s</%[1]s>", name, value)
}

// Path is the project file's place in a work tree, with slashes.
func (p *Project) Path() string { return projectPath(p.Name) }

func projectPath(name string) string { return path.Join(name, name+".csproj") }

// WriteSolution writes the cases' packages and projects, and All.slnx.
func WriteSolution(t testing.TB, w *testkit.Workspace, cases []*Case) {
	t.Helper()
	Publish(t, w.Feed, cases)
	w.Write("Directory.Build.props", testkit.HermeticProps)
	w.Write("Directory.Packages.props", "<Project />")
	var paths []string
	for _, c := range cases {
		for _, p := range c.Projects {
			w.Write(p.Path(), testkit.Project(p.propertiesXML(), p.itemsXML()))
			paths = append(paths, p.Path())
		}
	}
	w.Write("All.slnx", testkit.Solution(paths...))
}

func (p *Project) propertiesXML() string {
	var aliases []string
	xml := ""
	for _, target := range p.Targets {
		aliases = append(aliases, target.Alias)
		if target.Alias != target.Framework {
			f := target.parse()
			when := attribute("Condition", fmt.Sprintf("'$(TargetFramework)' == '%s'", target.Alias))
			xml += fmt.Sprintf("<TargetFrameworkIdentifier%s>%s</TargetFrameworkIdentifier><TargetFrameworkVersion%[1]s>v%[3]s</TargetFrameworkVersion>",
				when, f.Identifier(), f.Version())
		}
	}
	frameworks := element("TargetFrameworks", strings.Join(aliases, ";"))
	if len(aliases) == 1 {
		frameworks = element("TargetFramework", aliases[0])
	}
	return frameworks + xml + element("Version", p.Options["version"]) + element("SdkAnalysisLevel", p.Options["level"]) +
		element("RuntimeIdentifiers", strings.Join(p.Options.List("rids"), ";")) +
		element("RuntimeSupports", strings.Join(p.Options.List("supports"), ";")) +
		element("RestoreUseLegacyDependencyResolver", fmt.Sprint(p.Options.Has("legacy"))) +
		element("RestorePackagesWithLockFile", fmt.Sprint(p.Options.Has("lock"))) +
		element("ManagePackageVersionsCentrally", fmt.Sprint(p.isCentral())) +
		element("CentralPackageTransitivePinningEnabled", fmt.Sprint(p.Options.Has("pin"))) +
		element("CentralPackageFloatingVersionsEnabled", "true") +
		element("RestoreEnablePackagePruning", fmt.Sprint(p.has("prune"))) + element("NuGetAudit", "false")
}

func (p *Project) itemsXML() (xml string) {
	for _, item := range p.Items {
		name := map[string]string{"": "PackageReference", "ref": "ProjectReference", "central": "PackageVersion",
			"prune": "PrunePackageReference", "download": "PackageDownload"}[item.Kind]
		include, versionName := item.ID, "Version"
		if item.Kind == "ref" {
			include = "../" + projectPath(item.ID)
		} else if item.Kind == "" && p.isCentral() {
			versionName = "VersionOverride"
		}
		xml += "\n    <" + name + attribute("Include", include) + attribute(versionName, item.Range) +
			attribute("IncludeAssets", strings.Join(item.Options.List("include"), ";")) +
			attribute("ExcludeAssets", strings.Join(item.Options.List("exclude"), ";")) +
			attribute("PrivateAssets", strings.Join(item.Options.List("private"), ";"))
		if item.Options.Has("when") {
			xml += attribute("Condition", fmt.Sprintf("'$(TargetFramework)' == '%s'", item.Options["when"]))
		}
		xml += " />"
	}
	return xml
}

// MustParse is Parse for a test. The ids get no prefix, so the text should hold one case.
func MustParse(t testing.TB, text string) []*Case {
	t.Helper()
	cases, err := Parse("", text)
	if err != nil {
		t.Fatal(err)
	}
	return cases
}

// Load reads the cases in all files that match a pattern.
func Load(t testing.TB, pattern string) []*Case {
	t.Helper()
	paths, _ := filepath.Glob(pattern)
	text := ""
	for _, path := range paths {
		text += testkit.Read(t, path)
	}
	cases, err := Parse("c", text)
	if err != nil || len(cases) == 0 {
		t.Fatalf("no cases in %s: %v", pattern, err)
	}
	return cases
}
