package sdk

import (
	"encoding/json"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"nugo/internal/environ"
	"nugo/internal/inputs"
	"nugo/internal/testkit"
)

// install makes a .NET installation of empty files and returns its root.
func install(t *testing.T, root string, versions ...string) string {
	testkit.Write(t, filepath.Join(root, hostName()), "")
	for _, version := range versions {
		testkit.Write(t, filepath.Join(root, "sdk", version, "dotnet.dll"), "")
	}
	return root
}

func TestGlobalJSONPicksTheSDK(t *testing.T) {
	root := install(t, t.TempDir(), "8.0.101", "8.0.103", "8.0.204", "8.0.205", "8.0.300", "8.1.100", "10.0.401", "11.0.100-rc.2", "11.0.100-rc.10")
	testkit.Write(t, filepath.Join(root, "sdk", "12.0.100", "left-behind.txt"), "")
	const latest = "11.0.100-rc.10"
	for section, want := range map[string]string{
		``:                         latest,
		`"allowPrerelease": false`: "10.0.401",
		`"version": "8.0.101"`:     "8.0.101",
		`"version": "8.0.100"`:     "8.0.103",
		`"version": "8.0.104"`:     "",
		`"version": "8.0.100", "rollForward": "disable"`:        "",
		`"version": "8.0.101", "rollForward": "LatestPatch"`:    "8.0.103",
		`"version": "8.0.101", "rollForward": "feature"`:        "8.0.103",
		`"version": "8.0.104", "rollForward": "feature"`:        "8.0.205",
		`"version": "8.0.101", "rollForward": "latestFeature"`:  "8.0.300",
		`"version": "8.0.400", "rollForward": "minor"`:          "8.1.100",
		`"version": "8.0.100", "rollForward": "latestMinor"`:    "8.1.100",
		`"version": "9.0.100", "rollForward": "major" /* ok */`: "10.0.401",
		`"version": "11.0.100-rc.1", "allowPrerelease": false`:  latest,
		`"version": "8.0"`:                                      latest,
		`"version": "8.0.101",`:                                 latest,
		`"version": "8.0.101", "rollForward": "sideways"`:       latest,
		`"rollForward": "major", "allowPrerelease": false`:      latest,
		`"paths": [".dotnet", "$host$"]`:                        "9.0.100",
		`"paths": [".dotnet", "$host$"], "version": "10.0.400"`: "10.0.401",
		`"paths": []`: "",
	} {
		repository := t.TempDir()
		install(t, filepath.Join(repository, ".dotnet"), "9.0.100")
		testkit.Write(t, filepath.Join(repository, "global.json"), `{"sdk": {`+section+`}}`)
		dir := filepath.Dir(testkit.Write(t, filepath.Join(repository, "src", "a.csproj"), ""))
		found, err := Find(environ.New(dir, []string{"PATH=" + root}), inputs.NewDisk().Track())
		if want == "" {
			if err == nil || !strings.Contains(err.Error(), "global.json") {
				t.Errorf("%s: got %v, %v; want an error that names the file", section, found, err)
			}
		} else if err != nil || found.Version.String() != want {
			t.Errorf("%s: got %v, %v; want %s", section, found, err, want)
		}
	}
}

func TestRelativePathEntriesAreIgnored(t *testing.T) {
	env := environ.New(install(t, t.TempDir()), []string{"PATH=."})
	if host, err := FindHost(env, inputs.NewDisk().Track()); !errors.Is(err, ErrNoHost) {
		t.Errorf("got %q, %v", host, err)
	}
}

func TestChecked(t *testing.T) {
	for version, want := range map[string]bool{"10.0.400": true, "10.0.499": true, "10.0.302": false, "11.0.400": false} {
		found, err := At(filepath.Join(t.TempDir(), "sdk", version))
		if err != nil {
			t.Fatal(err)
		}
		if found.Checked(environ.New("", nil)) != want || !found.Checked(environ.New("", []string{"NUGO_ANY_SDK=1"})) {
			t.Errorf("%s: want %v, and true with NUGO_ANY_SDK", version, want)
		}
	}
}

func TestToolsetMatchesMSBuild(t *testing.T) {
	dir, err := filepath.EvalSymlinks(t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	env, files := environ.New(dir, os.Environ()), inputs.NewDisk().Track()
	found, err := Find(env, files)
	if err != nil {
		t.Fatal(err)
	}
	toolset, err := found.Toolset(found.MSBuildEnv(env), files)
	if err != nil {
		t.Fatal(err)
	}
	got := map[string]string{"DOTNET_HOST_PATH": ""}
	for _, property := range slices.Concat(toolset.Reserved, toolset.Defaults, toolset.Overrides) {
		got[property.Name] = property.Value
	}
	delete(got, "MSBuildNodeCount") // -getProperty evaluates with one node
	arguments := []string{"msbuild", testkit.Write(t, filepath.Join(dir, "empty.proj"), "<Project/>")}
	for name := range got {
		if value, set := found.MSBuildEnv(env).Lookup(name); set {
			got[name] = value
		}
		arguments = append(arguments, "-getProperty:"+name)
	}
	output, err := Command(t.Context(), found.Host, env, arguments...).Output()
	var want struct{ Properties map[string]string }
	if err := errors.Join(err, json.Unmarshal(output, &want)); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	for name := range got {
		if got[name] != want.Properties[name] {
			t.Errorf("%s = %q, want %q", name, got[name], want.Properties[name])
		}
	}
}

func FuzzRequirement(f *testing.F) {
	f.Add([]byte(`{"sdk": {"version": "8.0.100-a.1", "rollForward": "latestMinor", "paths": ["$host$"]}}`))
	f.Fuzz(func(t *testing.T, data []byte) {
		if wanted, ok := parseRequirement(data); ok && !wanted.allows(wanted.minimum) {
			t.Errorf("%s refuses the version that it names", data)
		}
	})
}
