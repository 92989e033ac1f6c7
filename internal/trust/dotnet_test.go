package trust

import (
	"cmp"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	gocmp "github.com/google/go-cmp/cmp"

	"nugo/internal/testkit"
)

// linkedSDK lays out a .NET root that is the installed one but for its trusted roots, and returns its host and its SDK's folder.
// The two programs are copied, because they find their files by their real paths.
func linkedSDK(t *testing.T, root string) (host, folder string) {
	installed := installedSDK(t).Dir
	folder = filepath.Join(root, "sdk", filepath.Base(installed))
	for from, to := range map[string]string{filepath.Dir(filepath.Dir(installed)): root, installed: folder} {
		if err := os.MkdirAll(to, 0o777); err != nil {
			t.Fatal(err)
		}
		for _, entry := range must(os.ReadDir(from)) {
			var err error
			switch name := entry.Name(); name {
			case "sdk", "trustedroots":
			case "dotnet", "dotnet.dll":
				err = os.WriteFile(filepath.Join(to, name), must(os.ReadFile(filepath.Join(from, name))), 0o777)
			default:
				err = os.Symlink(filepath.Join(from, name), filepath.Join(to, name))
			}
			if err != nil {
				t.Fatal(err)
			}
		}
	}
	return filepath.Join(root, "dotnet"), folder
}

// publish returns a source with the package: a folder, or a V3 feed if the scenario needs its signatures resource.
func (w *world) publish(t *testing.T, folder string, s scenario, content []byte) string {
	if s.repository == nil {
		testkit.Write(t, filepath.Join(folder, s.name, s.name+".1.0.0.nupkg"), string(content))
		return filepath.Join(folder, s.name)
	}
	certificates := []any{}
	for _, fingerprints := range s.repository.Fingerprints {
		certificates = append(certificates, map[string]any{"fingerprints": fingerprints, "contentUrl": "https://feed.example/a.crt",
			"subject": "CN=a", "issuer": "CN=b", "notBefore": daysAgo(1), "notAfter": daysAgo(-1)})
	}
	id := strings.ToLower(s.name)
	w.documents.Store("/flat/"+id+"/index.json", []byte(`{"versions": ["1.0.0"]}`))
	w.documents.Store("/flat/"+id+"/1.0.0/"+id+".1.0.0.nupkg", content)
	resource := w.serve(must(json.Marshal(map[string]any{"allRepositorySigned": s.repository.AllSigned, "signingCertificates": certificates})))
	w.documents.Store("/"+id+"/index.json", fmt.Appendf(nil, `{"version": "3.0.0", "resources": [{"@id": "%s/flat/", "@type": "PackageBaseAddress/3.0.0"},
		{"@id": "%s", "@type": "RepositorySignatures/5.0.0"}]}`, w.server.URL, resource))
	return w.server.URL + "/" + id + "/index.json"
}

type logged struct{ Code, Level, Message, LibraryID string }

type restored struct {
	Success bool
	Logs    []logged
}

func (r restored) sorted() restored {
	slices.SortFunc(r.Logs, func(a, b logged) int { return cmp.Compare(a.Code+a.Message, b.Code+b.Message) })
	return r
}

// bareProject restores one package without the cost of the .NET SDK's own targets.
const bareProject = `<Project>
  <PropertyGroup><TargetFramework>netstandard2.0</TargetFramework><TargetFrameworkMoniker>.NETStandard,Version=v2.0</TargetFrameworkMoniker>
    <MSBuildProjectExtensionsPath>obj/</MSBuildProjectExtensionsPath><NuGetAudit>false</NuGetAudit></PropertyGroup>
  <ItemGroup><PackageReference Include="%s" Version="1.0.0" /></ItemGroup>
  <Import Project="$(MSBuildToolsPath)/NuGet.targets" />
</Project>`

func TestScenariosAgreeWithDotnet(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("elsewhere the system words the faults of a chain")
	}
	w, work := newWorld(t), testkit.NewWorkspace(t)
	host, folder := linkedSDK(t, filepath.Join(filepath.Dir(work.Root), "dotnet"))
	home := "HOME=" + t.TempDir()
	work.Variables = append(work.Variables, home, "NUGET_CERT_REVOCATION_MODE=online", "DOTNET_NUGET_SIGNATURE_VERIFICATION=true", "no_proxy=*", "http_proxy=")
	options := w.verifier(t).options
	options.SDKFolder = w.writeRoots(t, folder)
	v := New(options)

	var projects []string
	ours := map[string]restored{}
	for _, s := range w.scenarios() {
		content := s.nupkg(t)
		source := w.publish(t, work.Feed, s, content)
		work.Write(s.name+"/nuget.config", `<configuration><packageSources><clear /><add key="feed" value="`+source+`" allowInsecureConnections="true" /></packageSources>`+s.config+`</configuration>`)
		projects = append(projects, work.Write(s.name+"/P"+s.name+".csproj", fmt.Sprintf(bareProject, s.name)))
		verdict := s.verify(t, v, source, content)
		result := restored{Success: !verdict.Refused, Logs: []logged{}}
		for _, d := range verdict.Diagnostics {
			result.Logs = append(result.Logs, logged{string(d.Code), d.Level.String(), d.Message, d.Library.String()})
		}
		ours[s.name] = result
	}
	output, _ := work.Run(host, "restore", "-m:1", work.Write("all.slnx", testkit.Solution(projects...)))
	for name, got := range ours {
		var want restored
		if cache, err := os.ReadFile(work.Path(name + "/obj/project.nuget.cache")); err != nil || json.Unmarshal(cache, &want) != nil {
			t.Fatalf("%s was not restored: %v\n%s", name, err, output)
		}
		if difference := gocmp.Diff(want.sorted(), got.sorted()); difference != "" {
			t.Errorf("%s (-dotnet +nugo):\n%s", name, difference)
		}
	}

	// The lists that dotnet has just cached serve nugo's offline mode.
	cached := scenario{name: "Cached", signing: w.author(w.signer(w.issuer, revokedSerial)), want: "refused NU3012!"}
	cached.check(t, w.verifier(t, home, "NUGET_CERT_REVOCATION_MODE=offline"))
}
