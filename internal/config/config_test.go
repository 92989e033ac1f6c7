//go:build linux

package config

import (
	"encoding/json"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"nugo/internal/environ"
	"nugo/internal/inputs"
	"nugo/internal/testkit"
)

const userConfig = "home/.nuget/NuGet/NuGet.Config"

// machine is a folder that stands for a whole computer, with a project folder repo/src.
type machine struct {
	t         *testing.T
	root      string
	variables []string
}

func newMachine(t *testing.T, variables ...string) *machine {
	root := t.TempDir()
	m := &machine{t, root, append(variables, "HOME="+root+"/home", "NUGET_COMMON_APPLICATION_DATA="+root+"/etc")}
	m.write(userConfig, "")
	return m
}

func (m *machine) write(path, sections string) {
	testkit.Write(m.t, filepath.Join(m.root, path), "<configuration>"+sections+"</configuration>")
}

func (m *machine) loader() *Loader {
	return NewLoader(environ.New(m.root, m.variables))
}

func (m *machine) try() (*Config, error) {
	return m.loader().ForFolder(m.t.Context(), inputs.NewDisk().Track(), m.root+"/repo/src")
}

func (m *machine) load() *Config {
	m.t.Helper()
	c, err := m.try()
	if err != nil {
		m.t.Fatal(err)
	}
	return c
}

// same compares lists, with the machine's root left out.
func (m *machine) same(got []string, want ...string) {
	m.t.Helper()
	got = slices.Clone(got)
	for i := range got {
		got[i] = strings.ReplaceAll(got[i], m.root, "")
	}
	if diff := cmp.Diff(want, got); diff != "" {
		m.t.Error(diff)
	}
}

// section returns a section of <add> entries, each given as key=value; anything else is literal XML.
func section(name string, entries ...string) string {
	var body strings.Builder
	for _, entry := range entries {
		if key, value, _ := strings.Cut(entry, "="); key[0] != '<' {
			entry = fmt.Sprintf(`<add key="%s" value="%s"/>`, key, value)
		}
		body.WriteString(entry)
	}
	return fmt.Sprintf("<%s>%s</%[1]s>", name, body.String())
}

func sources(entries ...string) string { return section("packageSources", entries...) }

func describe(list []*Source) (lines []string) {
	for _, source := range list {
		lines = append(lines, source.Name+"="+source.Location)
	}
	return lines
}

func TestFilesInOrderOfPriority(t *testing.T) {
	m := newMachine(t)
	for _, path := range []string{
		"repo/src/NuGet.Config", "repo/src/NuGet.config", "repo/nuget.config", "repo/NuGet.Config", "Nuget.config",
		"home/.nuget/NuGet/config/b.config", "home/.nuget/NuGet/config/a.Config", "home/.nuget/NuGet/config/NuGet.Config",
		"etc/NuGet/Config/a.config", "etc/NuGet/Config/z.Config", "etc/NuGet/Config/not.CONFIG", "etc/NuGet/NuGetDefaults.config",
	} {
		m.write(path, "")
	}
	m.same(m.load().Files, "/repo/src/NuGet.config", "/repo/nuget.config", "/"+userConfig,
		"/home/.nuget/NuGet/config/a.Config", "/home/.nuget/NuGet/config/b.config", "/etc/NuGet/Config/z.Config", "/etc/NuGet/Config/a.config")
}

func TestSourcesMerge(t *testing.T) {
	for name, c := range map[string]struct {
		near, far string
		want      []string
	}{
		"nearest file first":          {sources("a=a", "b=../b/"), sources("c=/c", "b=/old"), []string{"a=/repo/src/a", "b=/repo/b/", "c=/c"}},
		"clear":                       {sources("x=/x", "<clear/>", "a=/a"), sources("c=/c"), []string{"a=/a"}},
		"second clear is ignored":     {sources("<clear/>", "a=/a", "<clear/>", "b=/b"), "", []string{"a=/a", "b=/b"}},
		"second section is ignored":   {sources("a=/a") + sources("b=/b"), "", []string{"a=/a"}},
		"remove means nothing":        {sources(`<remove key="c"/>`), sources("c=/c"), []string{"c=/c"}},
		"section names keep case":     {section("PackageSources", "a=/a"), sources("c=/c"), []string{"c=/c"}},
		"names ignore case":           {sources("A=/near"), sources("a=/far"), []string{"A=/near"}},
		"newer protocol wins":         {sources("A=/near"), sources(`<add key="a" value="/far" protocolVersion="3"/>`), []string{"a=/far"}},
		"repeat in the only file":     {sources("a=/1", "a=/2"), "", []string{"a=/1"}},
		"repeat in a nearer file":     {sources("a=/1", "a=/2"), sources(), []string{"a=/2"}},
		"disabled whatever the value": {section("disabledPackageSources", "a=false", "B=true"), sources("a=/a", "b=/b"), []string{"b=/b"}},
		"variables":                   {sources("a=%OUTER%/%NONE%INNER%", "b=$INNER"), "", []string{"a=/in/%NONE/in", "b=/repo/src/$INNER"}},
		"URIs stay as written":        {sources("a=https://a.test/../x", "b=file:///b"), "", []string{"a=https://a.test/../x", "b=file:///b"}},
	} {
		t.Run(name, func(t *testing.T) {
			m := newMachine(t, "OUTER=%INNER%", "INNER=/in")
			m.write("repo/src/nuget.config", c.near)
			m.write(userConfig, c.far)
			m.same(describe(m.load().EnabledSources()), c.want...)
		})
	}
}

func TestDefaultSourcesSurviveClearAndPrecedeMachineWideOnes(t *testing.T) {
	m := newMachine(t)
	m.write("etc/NuGet/NuGetDefaults.config", sources("new=/new", "OWN=/x", "same=/OWN", "off=/off")+
		section("disabledPackageSources", "OFF=true")+section("auditSources", "audit=/audit"))
	m.write("etc/NuGet/Config/all.config", sources("<clear/>", "machine=/machine"))
	m.write(userConfig, sources("own=/own"))
	c := m.load()
	m.same(describe(c.EnabledSources()), "own=/own", "new=/new", "machine=/machine")
	m.same(describe(c.AuditSources), "audit=/audit")
}

func TestSourcesAt(t *testing.T) {
	m := newMachine(t)
	m.write(userConfig, sources("first=/a", "last=/a", "off=/b")+section("disabledPackageSources", "off=true"))
	m.same(describe(m.load().SourcesAt([]string{"/b", "/a", "/A", "/b"})), "/b=/b", "last=/a", "/A=/A")
}

func TestFolders(t *testing.T) {
	folders := func(m *machine) []string {
		c := m.load()
		packages, err := c.PackagesFolder()
		fallback, fallbackErr := c.FallbackFolders()
		if err != nil || fallbackErr != nil {
			return []string{fmt.Sprint(err), fmt.Sprint(fallbackErr)}
		}
		return append([]string{packages}, fallback...)
	}
	m := newMachine(t)
	m.same(folders(m), "/home/.nuget/packages/")
	m.write(userConfig, section("fallbackPackageFolders", "far=/far"))
	m.write("repo/nuget.config", section("config", "GLOBALpackagesFolder=./p")+section("fallbackPackageFolders", "near=f/"))
	m.same(folders(m), "/repo/p", "/repo/f/", "/far")
	m.variables = append(m.variables, "NUGET_PACKAGES=/x/../p", "NUGET_FALLBACK_PACKAGES=/a;;/b")
	m.same(folders(m), "/p", "/a", "/b")
	m.variables = append(m.variables, "NUGET_PACKAGES=p", "NUGET_FALLBACK_PACKAGES=/a;b")
	m.same(folders(m), "'NUGET_PACKAGES' must contain an absolute path 'p'.", "'NUGET_FALLBACK_PACKAGES' must contain an absolute path 'b'.")
}

func TestCredentials(t *testing.T) {
	m := newMachine(t, "TOKEN=s3cret", "NuGetPackageSourceCredentials_env=username=a;b; Password=p;q;ValidAuthenticationTypes=basic, ntlm")
	m.write(userConfig, sources("My Feed=/1", "env=/2", "locked=/3", "none=/4")+section("packageSourceCredentials",
		section("My_x0020_Feed", "username=me", "ClearTextPassword=%TOKEN%"),
		section("env", "Username=file", "ClearTextPassword=file"),
		section("locked", "Username=me", "Password=AAAA"),
		section("NONE", "Username=me", "ClearTextPassword=x")))
	c := m.load()
	var got []string
	for _, source := range c.Sources {
		if credential := source.Credential; credential != nil {
			password, err := credential.Password.Reveal()
			got = append(got, fmt.Sprint(credential.Username, "|", password, "|", credential.AuthenticationTypes, err != nil))
		}
	}
	m.same(got, "me|s3cret|[] false", "a;b|p;q|[basic ntlm] false", "me||[] true")

	credential := c.Sources[0].Credential
	encoded, err := json.Marshal(c)
	if shown := fmt.Sprintf("%v %+v %#v %s", credential, credential, credential, encoded); err != nil || strings.Contains(shown, "s3cret") {
		t.Errorf("shown as %s, error %v", shown, err)
	}
}

func TestTrustAndCertificates(t *testing.T) {
	m := newMachine(t)
	certificate := `<certificate fingerprint="AB" hashAlgorithm="sha256" allowUntrustedRoot="True"/>`
	m.write("repo/client.pfx", "")
	m.write(userConfig, section("trustedSigners", `<repository name="old" serviceIndex="u">`+certificate+`</repository>`))
	m.write("repo/nuget.config", sources("a=/a")+section("config", "signatureValidationMode=Require")+
		section("clientCertificates", `<fileCert packageSource="a" path="client.pfx" clearTextPassword="p"/>`)+
		section("trustedSigners", `<repository name="new" serviceIndex="u">`+certificate+`<owners>x; y</owners></repository>`))
	c := m.load()
	m.same([]string{fmt.Sprint(c.RequireSignatures, c.TrustedSigners), c.Sources[0].ClientCertificate.Path},
		"true [{new true u [x y] [{AB SHA256 true}]}]", "/repo/client.pfx")
}

func mapped(source string, patterns ...string) string {
	return `<packageSource key="` + source + `"><package pattern="` + strings.Join(patterns, `"/><package pattern="`) + `"/></packageSource>`
}

func TestMapping(t *testing.T) {
	m := newMachine(t)
	m.write(userConfig, section("packageSourceMapping", mapped("A", "Replaced"), mapped("b", "NuGet.*", "Both*", "Mid*dle")))
	m.write("repo/nuget.config", section("packageSourceMapping", mapped("a", "*", "NuGet.Common", "nuget.*", "Both")))
	mapping := m.load().Mapping
	for id, want := range map[string]string{
		"Replaced":       "{* [a]}",
		"NUGET.COMMON":   "{NuGet.Common [a]}",
		"NuGet.Common.X": "{NuGet.* [b a]}",
		"NuGet":          "{* [a]}",
		"Both":           "{Both [b a]}",
		"Both.X":         "{Both* [b a]}",
		"Midnight":       "{Mid*dle [b]}",
	} {
		if got := fmt.Sprint(mapping.Match(id)); got != want {
			t.Errorf("%s matches %s, want %s", id, got, want)
		}
	}
	if match := mapping.Match("x"); !match.Allows("A") || match.Allows("b") {
		t.Errorf("%v must allow A alone", match)
	}
}

func TestMalformedFilesAreNamed(t *testing.T) {
	wrap := func(sections string) string { return "<configuration>" + sections + "</configuration>" }
	for content, cause := range map[string]string{
		"":                                  "not valid XML",
		"<configuration>":                   "not valid XML",
		" <?xml version='1.0'?>" + wrap(""): "text before",
		wrap("") + wrap(""):                 "one root element",
		"<settings/>":                       "expected root element",
		wrap(strings.Repeat("<a>", 40) + strings.Repeat("</a>", 40)):              "nested more than",
		wrap(sources(`<add key="a" key="b" value=""/>`)):                          "duplicate attribute",
		wrap(section("unused", `<add Key="a" value=""/>`)):                        "Missing required attribute 'key' in element 'add'.",
		wrap(sources(`<add key=" " value=""/>`)):                                  "unallowed value",
		wrap(sources(`<clear><add key="a" value=""/></clear>`)):                   "cannot have descendant elements",
		wrap(section("packageSourceCredentials", "<clear/>")):                     "must have username and password",
		wrap(section("packageSourceMapping", `<packageSource key="a"/>`)):         "at least one package pattern",
		wrap(section("packageSourceMapping", mapped("a", "*"), mapped("A", "x"))): "same key(s): A.",
		wrap(section("packageSourceMapping", mapped("a", " "))):                   "pattern that is blank",
		wrap(section("trustedSigners", `<author name="a"/>`)):                     "at least one certificate",
	} {
		m := newMachine(t)
		path := testkit.Write(t, m.root+"/repo/nuget.config", content)
		if _, err := m.try(); err == nil || !strings.Contains(err.Error(), path) || !strings.Contains(err.Error(), cause) {
			t.Errorf("%q: got %v, want the path and %q", content, err, cause)
		}
	}
}

func TestSharedResultsAreRecordedForEveryCaller(t *testing.T) {
	m := newMachine(t)
	loader, disk := m.loader(), inputs.NewDisk()
	first, _ := loader.ForFolder(t.Context(), disk.Track(), m.root+"/a")
	tracker := disk.Track()
	if second, err := loader.ForFolder(t.Context(), tracker, m.root+"/b"); err != nil || first != second {
		t.Fatalf("the same files gave another Config, error %v", err)
	}
	for _, path := range []string{userConfig, "b/NuGet.Config", "nuget.config", "etc/NuGet/Config/new.config", "etc/NuGet/NuGetDefaults.config"} {
		changed := func() int {
			return len(slices.DeleteFunc(slices.Clone(tracker.Set().Facts), func(fact *inputs.Fact) bool { return fact.Check() != inputs.Changed }))
		}
		before := changed()
		m.write(path, sources("new=/new"))
		if changed() == before {
			t.Errorf("a change to %s goes unnoticed", path)
		}
	}
}

func TestTheSDKCreatesAMissingUserFile(t *testing.T) {
	m := newMachine(t, append(os.Environ(), "DOTNET_CLI_TELEMETRY_OPTOUT=1", "DOTNET_GENERATE_ASPNET_CERTIFICATE=false")...)
	m.variables = append(m.variables, "DOTNET_CLI_HOME="+t.TempDir())
	if got := m.load().EnabledSources(); len(got) != 1 || !got[0].IsHTTPS() || got[0].ProtocolVersion != 3 {
		t.Errorf("sources are %v, want the SDK's one default", describe(got))
	}
}

func TestProxy(t *testing.T) {
	for name, c := range map[string]struct {
		user      string
		variables []string
		want      string
	}{
		"none":                     {want: "<nil>"},
		"user file first":          {section("config", "http_proxy=file.test:1"), []string{"http_proxy=http://env.test"}, "http://file.test:1"},
		"http_proxy serves HTTPS":  {"", []string{"http_proxy=http://u:p@env.test", "https_proxy=other.test"}, "http://u:p@env.test"},
		"wildcard bypass":          {"", []string{"http_proxy=http://env.test", "no_proxy=x,*.EXAMPLE.test"}, "<nil>"},
		"variable of the scheme":   {"", []string{"HTTP_PROXY=plain.test", "HTTPS_PROXY=secure.test"}, "http://secure.test"},
		"bypass of a domain":       {"", []string{"HTTPS_PROXY=secure.test", "NO_PROXY=.example.test"}, "<nil>"},
		"bypass of one other host": {"", []string{"all_proxy=all.test", "no_proxy=example.test"}, "http://all.test"},
	} {
		m := newMachine(t, c.variables...)
		m.write(userConfig, c.user)
		m.write("repo/nuget.config", section("config", "http_proxy=repo.test"))
		got, err := m.load().Proxy(&url.URL{Scheme: "https", Host: "feed.example.test"})
		if err != nil || fmt.Sprint(got) != c.want {
			t.Errorf("%s: got %v, %v, want %s", name, got, err, c.want)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add("<configuration>" + sources("a=%A%", "<clear/>") + section("packageSourceMapping", mapped("a", "*")) + "</configuration>")
	f.Add("<configuration>" + section("packageSourceCredentials", section("a_x0020_", "Username=u", "Password=p")) + "</configuration>")
	f.Fuzz(func(t *testing.T, content string) {
		const path = "/fuzzed/nuget.config"
		sections, err := parse(path, []byte(content))
		if err == nil {
			s := &settings{env: environ.New("/", []string{"A=%A%"}), disk: inputs.NewDisk().Track(), sections: map[string][]setting{}}
			s.overlay(sections, origin{path: path})
			err = s.interpret(&Config{}, s)
		}
		if err != nil && !strings.Contains(err.Error(), path) {
			t.Errorf("the error does not name the file: %v", err)
		}
	})
}
