package pack

import (
	"crypto/sha256"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"nugo/internal/release"
	"nugo/internal/testkit"
)

// sampleWith copies the sample to where only dist has nugo. Its own packages come from the machine's sources.
func sampleWith(t *testing.T, root, dist string) *testkit.Workspace {
	w := testkit.NewWorkspace(t)
	if err := os.CopyFS(w.Root, os.DirFS(filepath.Join(root, "sample"))); err != nil {
		t.Fatal(err)
	}
	for _, stale := range []string{"App/obj", "App/bin", "Greeting/obj", "Greeting/bin"} {
		os.RemoveAll(w.Path(stale))
	}
	w.Write("nuget.config", `<configuration><packageSources><add key="dist" value="`+dist+`" /></packageSources></configuration>`)
	return w
}

func mustRun(t *testing.T, w *testkit.Workspace, program string, arguments ...string) string {
	t.Helper()
	output, ok := w.Run(program, arguments...)
	if !ok {
		t.Fatalf("%s %q:\n%s", program, arguments, output)
	}
	return output
}

func TestEachPackageBuildsTheSample(t *testing.T) {
	root, _ := filepath.Abs("../../..")
	dist, all := t.TempDir(), allPlatforms()
	host := all[slices.IndexFunc(all, func(p platform) bool { return p.goos == runtime.GOOS && p.goarch == runtime.GOARCH })]
	if err := Main(t.Context(), root, []string{"-output", dist, host.runtime}, io.Discard); err != nil {
		t.Fatal(err)
	}
	sums := testkit.Read(t, filepath.Join(dist, "SHA256SUMS"))
	entries, _ := os.ReadDir(dist)
	for _, entry := range entries {
		line := fmt.Sprintf("%x  %s\n", sha256.Sum256([]byte(testkit.Read(t, filepath.Join(dist, entry.Name())))), entry.Name())
		if strings.Contains(sums, line) == (entry.Name() == "SHA256SUMS") {
			t.Errorf("the checksums lack %s", line)
		}
	}
	build := func(t *testing.T, w *testkit.Workspace, arguments ...string) {
		mustRun(t, w, "dotnet", append([]string{"build"}, arguments...)...)
		if _, err := os.Stat(w.Path("App/obj/App.csproj.nugo.last")); err != nil {
			t.Errorf("nugo did not restore: %v", err)
		}
	}
	t.Run("tool", func(t *testing.T) {
		t.Parallel()
		w := sampleWith(t, root, dist)
		only := w.Write("../only.config", `<configuration><packageSources><clear /><add key="dist" value="`+dist+`" /></packageSources></configuration>`)
		mustRun(t, w, "dotnet", "tool", "install", "nugo", "--tool-path", "../tools", "--configfile", only)
		if version := mustRun(t, w, w.Path("../tools/nugo"), "--version"); strings.TrimSpace(version) != release.Version {
			t.Errorf("the version is %q", version)
		}
		mustRun(t, w, w.Path("../tools/nugo"), "enable")
		build(t, w, "-p:NugoPath="+w.Path("../tools"))
	})
	t.Run("sdk", func(t *testing.T) {
		t.Parallel()
		w := sampleWith(t, root, dist)
		for _, name := range []string{"Directory.Build.props", "Directory.Solution.props"} {
			w.Write(name, `<Project><Import Project="Sdk.props" Sdk="Nugo.Sdk" Version="`+release.Version+`" /></Project>`)
		}
		build(t, w)
	})
}
