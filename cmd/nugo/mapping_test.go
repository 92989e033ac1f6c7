package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"nugo/internal/testkit"
	"nugo/internal/testkit/feedserver"
)

// mappingOf takes the patterns of the sources public and contoso.
func mappingOf(public, contoso string) string {
	section := "<packageSourceMapping><clear />"
	for i, patterns := range []string{public, contoso} {
		if patterns != "" {
			section += fmt.Sprintf(`<packageSource key="%s"><package pattern="%s" /></packageSource>`,
				[]string{"public", "contoso"}[i], strings.ReplaceAll(patterns, " ", `" /><package pattern="`))
		}
	}
	return section + "</packageSourceMapping>"
}

// twoServers have the same packages, and the first is the slower.
func (w *world) twoServers(specs ...string) (servers map[string]*feedserver.Server, sources string) {
	w.publish(specs...)
	servers = map[string]*feedserver.Server{"public": w.serve(feedserver.Options{Latency: 30 * time.Millisecond}), "contoso": w.serve(feedserver.Options{})}
	return servers, servers["public"].Source("public") + servers["contoso"].Source("contoso")
}

func (w *world) cameFrom(id string, server *feedserver.Server) {
	w.t.Helper()
	markers, _ := filepath.Glob(filepath.Join(w.Packages, strings.ToLower(id), "*", ".nupkg.metadata"))
	if server == nil && len(markers) > 0 || server != nil && len(markers) == 0 {
		w.t.Errorf("%s has the markers %q", id, markers)
	}
	for _, marker := range markers {
		w.shows(testkit.Read(w.t, marker), server.V3())
	}
}

func TestMappingScenarios(t *testing.T) {
	// A want is ID=SOURCE. With a "?" either source may be asked; with no source, neither.
	for name, test := range map[string]struct{ public, contoso, references, want string }{
		"1A": {"NuGet.*", "Microsoft.*", "NuGet.A Microsoft.C", "NuGet.A=public Microsoft.C=contoso Microsoft.B=contoso"},
		"1B": {"NuGet.* Microsoft.B", "Microsoft.* NuGet.Internal.*", "NuGet.A Microsoft.C NuGet.Internal.D", "NuGet.A=public Microsoft.C=contoso Microsoft.B=public NuGet.Internal.D=contoso"},
		"1C": {"NuGet.*", "Microsoft.*", "Alone Microsoft.C", "Alone="},
		"1D": {"NuGet.*", "", "NuGet.A Microsoft.C", "NuGet.A=public Microsoft.B= Microsoft.C="},
		"1E": {"NuGet.* Microsoft.*", "Microsoft.*", "NuGet.A Microsoft.C", "NuGet.A=public Microsoft.C=public? Microsoft.B=public?"},
		"1F": {"Microsoft.Community.*", "Microsoft.Community.* Microsoft.*", "Microsoft.A Microsoft.Community.B", "Microsoft.A=contoso Microsoft.Community.B=public?"},
		"1G": {"NuGet*", "*", "NuGetA", "NuGetA=public Microsoft.B=contoso"},
	} {
		t.Run(name, func(t *testing.T) {
			w := newWorld(t)
			servers, sources := w.twoServers("NuGet.A 1.0.0 Microsoft.B 1.0.0", "Microsoft.C 1.0.0 Microsoft.B 2.0.0", "Microsoft.B 1.0.0", "Microsoft.B 2.0.0",
				"NuGet.Internal.D 1.0.0", "Alone 1.0.0 Microsoft.B 1.0.0", "Microsoft.A 1.0.0", "Microsoft.Community.B 1.0.0", "NuGetA 1.0.0 Microsoft.B 1.0.0")
			w.configure(".", sources, mappingOf(test.public, test.contoso))
			output := w.agree(w.project("App", "", reference(strings.Split(strings.ReplaceAll(test.references, " ", " 1.0.0,")+" 1.0.0", ",")...)))
			for want := range strings.FieldsSeq(test.want) {
				id, source, _ := strings.Cut(want, "=")
				source, either := strings.CutSuffix(source, "?")
				if w.cameFrom(id, servers[source]); source == "" {
					w.shows(output, "NU1100: Unable to resolve '"+id)
				}
				for name, server := range servers {
					if name != source && !either && len(server.Requests("/"+id+"/")) > 0 {
						t.Errorf("%s was asked for %s", name, id)
					}
				}
			}
		})
	}
}

func TestTheFirstProjectDecidesInScenario2A(t *testing.T) {
	w := newWorld(t)
	servers, sources := w.twoServers("NuGet.A 1.0.0 Microsoft.B 1.0.0", "Microsoft.B 1.0.0")
	w.configure("One", sources, mappingOf("NuGet.*", "Microsoft.*"))
	w.configure("Two", sources, mappingOf("Microsoft.*", "NuGet.*"))
	one, two := w.project("One", "", reference("NuGet.A 1.0.0")), w.project("Two", "", reference("Microsoft.B 1.0.0"))
	for source, order := range map[string][]string{"contoso": {one, two}, "public": {two, one}} {
		w.forget()
		w.solution(order...)
		w.shows(w.succeed("nugo", "restore"), order[1]+" : warning NUGO2001")
		w.cameFrom("Microsoft.B", servers[source])
	}
}

func TestAnInstalledPackageFromAnotherSource(t *testing.T) {
	w := newWorld(t)
	servers, sources := w.twoServers("Contoso.Core 1.0.0", "Tool 1.0.0")
	w.configure(".", sources, "")
	w.succeed("nugo", "restore", w.project("App", property("TreatWarningsAsErrors", "true"), reference("Contoso.Core 1.0.0")+`<PackageDownload Include="Tool" Version="[1.0.0]" />`))
	w.configure(".", sources, mappingOf("Other", "*"))
	w.succeed("dotnet", "restore", "App", "--force")
	want := w.Outputs()
	for range 2 {
		w.shows(w.succeed("nugo", "restore", "App"), "warning NUGO2001", "Contoso.Core 1.0.0, Tool 1.0.0", servers["public"].V3(), servers["contoso"].V3(), "up-to-date")
		w.shows(w.fail("nugo", "restore", "App", "-p:NugoStrictSourceMapping=true"), "error NUGO2001")
	}
	testkit.SameOutputs(t, want, w.Outputs())
	w.remove("../packages")
	w.succeed("nugo", "restore", "App", "-p:NugoStrictSourceMapping=true")
	w.hides(w.succeed("nugo", "restore", "App"), "NUGO2001")
}

func TestSuggestCheckAndExplain(t *testing.T) {
	w := newWorld(t)
	public := w.serve(feedserver.Options{}, "Json 1.0.0", "Log 1.0.0", "Log.File 1.0.0", "Xml 1.0.0", "Contoso.Open 1.0.0")
	contoso := w.serve(feedserver.Options{}, "Contoso.Web.Core 1.0.0 Contoso.Web.Data 1.0.0 Log.File 1.0.0", "Contoso.Web.Data 1.0.0", "Signer 1.0.0")
	sources := public.Source("public") + contoso.Source("contoso")
	original := "\uFEFF<configuration>\r\n  <!-- é -->\r\n  <packageSources><clear />" + sources + "</packageSources>\r\n</configuration>\r\n"
	w.Write("nuget.config", original)
	w.solution(w.project("App", "", reference("Json 1.0.0", "Log 1.0.0", "Xml 1.0.0", "Contoso.Open 1.0.0", "Contoso.Web.Core 1.0.0")+`<PackageDownload Include="Signer" Version="[1.0.0]" />`))
	w.shows(w.fail("nugo", "mapping", "check"), "There is no packageSourceMapping")

	w.succeed("nugo", "mapping", "suggest", "--write")
	section := `
  <packageSourceMapping>
    <clear />
    <packageSource key="public">
      <package pattern="*" />
    </packageSource>
    <packageSource key="contoso">
      <package pattern="Contoso.Web.*" />
      <package pattern="Signer" />
    </packageSource>
  </packageSourceMapping>`
	if got, want := w.Read("nuget.config"), strings.Replace(original, "</packageSources>", "</packageSources>"+strings.ReplaceAll(section, "\n", "\r\n"), 1); got != want {
		t.Errorf("want %q\n got %q", want, got)
	}
	w.hides(w.agree(), "error")
	w.succeed("nugo", "mapping", "check")
	w.shows(w.fail("nugo", "mapping", "suggest", "--write"), "has a packageSourceMapping already")
	w.shows(w.succeed("nugo", "mapping", "explain", "contoso.web.new"), "Contoso.Web.*", contoso.V3(), "The pattern * of public fits too")

	w.configure(".", sources, strings.Replace(mappingOf("Json Log.* Xml Contoso.* A*.B Contoso. X?", "Contoso.* Signer"), "<clear />", `<packageSource key="typo"><package pattern="Z" /></packageSource>`, 1))
	w.shows(w.fail("nugo", "mapping", "check"), "Log matches no pattern. Log.* covers only longer ids.", "Contoso.Open maps by Contoso.* to several sources: public, contoso",
		`"typo" names no package source`, `"A*.B" means "A*"`, `"Contoso." matches nothing`, `"X?" matches nothing`)
	w.shows(w.fail("nugo", "mapping", "explain", "Log"), "matches no pattern")
	if _, err := os.Stat(w.Path("App/nuget.config")); err == nil {
		t.Error("a second config was made")
	}
}
