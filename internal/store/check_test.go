package store

import (
	"fmt"
	"strings"
	"testing"

	"nugo/internal/testkit"
)

const shopDependencies = `{
  "runtimeTarget": {"name": ".NETCoreApp,Version=v10.0"},
  "targets": {".NETCoreApp,Version=v10.0": {
    "Shop/1.0.0": {"runtime": {"Shop.dll": {}}},
    "Imaging/3.0.0": {
      "runtime": {"lib/net8.0/Imaging.dll": {"assemblyVersion": "3.0.0.0"}},
      "resources": {"lib/net8.0/de/Imaging.resources.dll": {"locale": "de"}},
      "runtimeTargets": {
        "runtimes/unix/lib/net8.0/Imaging.dll": {"rid": "unix", "assetType": "runtime"},
        "runtimes/linux/native/generic.so": {"rid": "linux", "assetType": "native"},
        "runtimes/linux-x64/native/libimage.so": {"rid": "linux-x64", "assetType": "native"},
        "runtimes/win/native/_._": {"rid": "win", "assetType": "native"}
      }
    }
  }},
  "libraries": {"Shop/1.0.0": {"type": "project"}, "Imaging/3.0.0": {"path": "imaging/3.0.0", "runtimeStoreManifestName": "a.xml;b.xml"}}
}`

func TestCheckProbesAsTheHostDoes(t *testing.T) {
	w := testkit.NewWorkspace(t)
	w.Write("app/Shop.deps.json", shopDependencies)
	w.Write("app/Shop.runtimeconfig.json", `{"runtimeOptions": {"tfm": "net10.0"}}`)
	w.Write("app/de/Imaging.resources.dll", "")
	w.Write("one/x64/net10.0/imaging/3.0.0/runtimes/unix/lib/net8.0/Imaging.dll", "")
	w.Write("two/x64/net10.0/imaging/3.0.0/runtimes/linux-x64/native/libimage.so", "")
	w.Write("two/x64/net9.0/imaging/3.0.0/lib/net8.0/Imaging.dll", "")
	for _, test := range []struct{ app, runtime, stores, missing string }{
		{"app", "linux-x64", "one two", "[]"},
		{"app/Shop", "linux-musl-x64", "one", "[runtimes/linux-x64/native/libimage.so]"},
		{"app/Shop.dll", "linux-arm64", "one two", "[runtimes/linux/native/generic.so runtimes/unix/lib/net8.0/Imaging.dll]"},
		{"app/Shop.deps.json", "win-x64", "one two", "[lib/net8.0/Imaging.dll]"},
	} {
		findings, err := Check(w.Env(), Question{test.app, test.runtime, strings.Fields(test.stores)})
		if err != nil {
			t.Fatal(err)
		}
		if len(findings.Packages) != 1 || fmt.Sprint(findings.Packages[0].Missing) != test.missing || findings.Complete() != (test.missing == "[]") {
			t.Errorf("%v: found %+v", test, findings.Packages)
		}
	}
}

func TestCheckNamesBadInput(t *testing.T) {
	w := testkit.NewWorkspace(t)
	for _, stem := range []string{"two/A", "two/B", "torn/A"} {
		w.Write(stem+".deps.json", "{")
		w.Write(stem+".runtimeconfig.json", "{}")
	}
	for app, want := range map[string]string{"absent": "absent is not a published app", "two": "several apps", "torn": "A.deps.json: "} {
		if _, err := Check(w.Env(), Question{App: app}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: want %q, got %v", app, want, err)
		}
	}
}
