package install

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"testing/iotest"

	"github.com/google/go-cmp/cmp"

	"nugo/internal/nupkg"
	"nugo/internal/pkgid"
	"nugo/internal/testkit"
	"nugo/internal/version"
)

var plain = testkit.Package{ID: "Plain", Version: "1.0-Beta+meta"}

func request(t *testing.T, p testkit.Package, source string) Request {
	data := p.Bytes(t)
	return Request{ID: pkgid.New(p.ID), Version: version.MustParse(p.Version), Source: source,
		Open: func() (io.ReadCloser, error) { return io.NopCloser(bytes.NewReader(data)), nil }}
}

func userFolder(w *testkit.Workspace) *Folder { return NewFolder(w.Packages, Options{Env: w.Env()}) }

func mustInstall(t *testing.T, w *testkit.Workspace, p testkit.Package) *Package {
	t.Helper()
	installed, err := userFolder(w).Install(t.Context(), request(t, p, w.Feed))
	if err != nil {
		t.Fatal(err)
	}
	return installed
}

func find(t *testing.T, f *Folder, p testkit.Package) *Package {
	t.Helper()
	found, err := f.Find(t.Context(), pkgid.New(p.ID), version.MustParse(p.Version))
	if err != nil {
		t.Fatal(err)
	}
	return found
}

func withFiles(id string, names ...string) testkit.Package {
	p := testkit.Package{ID: id, Version: "1.0.0", Files: map[string]string{}}
	for _, name := range names {
		if p.Files[name] = name; strings.HasSuffix(name, "/") {
			p.Files[name] = ""
		}
	}
	return p
}

func TestSameFolderAndLocksAsDotnet(t *testing.T) {
	old := withFiles("Old", "a.txt", ".signature.p7s")
	packages := []testkit.Package{plain, old,
		withFiles("Names", "a%20b/c%2B%zz%E9%C3%A9.txt", "/rooted.txt", "empty/", `back\slash.txt`, "ü/$&;'.txt", "sub/x.nuspec", "sub/y.nupkg", "inner.nupkg",
			"_rels/.rels", "_rels/other", "sub/[Content_Types].xml", "package/m.psmdcp", ".NUPKG.metadata", "names.1.0.0.nupkg.sha512"),
		withFiles("Docs", "lib/net8.0/D.dll", "lib/net8.0/d.xml", "lib/net8.0/fr/D.xml", "lib/net8.0/de/D.xml", "lib/net8.0/de/E.xml", "lib/net8.0/D.XML", "tools/T.dll", "tools/T.xml"),
		withFiles("Signed", "!before.txt", ".signature.p7s", "after.txt"),
	}
	w := testkit.NewWorkspace(t)
	w.Feed = filepath.Join(w.Feed, "é \u00A0'&+😀")
	scratch := t.TempDir()
	w.Variables = append(w.Variables, "NUGET_XMLDOC_MODE=Skip", "NUGET_SCRATCH="+scratch, "DOTNET_NUGET_SIGNATURE_VERIFICATION=false")
	testkit.Publish(t, w.Feed, packages...)
	// NuGet adds a marker only to a package that is in a graph.
	items := `<PackageReference Include="Old" Version="1.0.0" />`
	for _, p := range packages {
		items += fmt.Sprintf(`<PackageDownload Include="%s" Version="[%s]" />`, p.ID, p.Version)
	}
	w.Write("nuget.config", `<configuration><packageSources><clear /><add key="feed" value="`+strings.ReplaceAll(w.Feed, "&", "&amp;")+`" /></packageSources></configuration>`)
	w.Write("Directory.Build.props", testkit.HermeticProps)
	w.Write("p.csproj", testkit.Project("<TargetFramework>net8.0</TargetFramework>", items))

	installOld := func() {
		os.RemoveAll(w.Packages)
		if err := os.Remove(mustInstall(t, w, old).MarkerPath()); err != nil {
			t.Fatal(err)
		}
	}
	installOld()
	os.RemoveAll(scratch)
	if output, ok := w.Dotnet("restore"); !ok {
		t.Fatal(output)
	}
	want := testkit.Tree(t, w.Packages)
	for _, p := range packages {
		lock := filepath.Join(scratch, "lock", lockName(find(t, userFolder(w), p).NupkgPath()))
		if !exists(lock) && filepath.Separator == '/' {
			t.Errorf("dotnet did not use %s to lock %s", lock, p.ID)
		}
	}
	installOld()
	for _, p := range packages {
		mustInstall(t, w, p)
	}
	if difference := cmp.Diff(want, testkit.Tree(t, w.Packages)); difference != "" {
		t.Errorf("- dotnet, + nugo:\n%s", difference)
	}
}

func TestFindReadsWhatWasInstalled(t *testing.T) {
	w := testkit.NewWorkspace(t)
	folder := userFolder(w)
	if find(t, folder, plain) != nil || exists(w.Packages) {
		t.Fatal("looking made something")
	}
	installed := mustInstall(t, w, plain)
	testkit.Write(t, filepath.Join(w.Root, "linked.txt"), "")
	if err := os.Symlink(w.Root, filepath.Join(installed.Dir, "link")); err != nil {
		t.Skip(err)
	}
	os.Rename(installed.NuspecPath(), filepath.Join(installed.Dir, "Plain.nuspec"))
	found := find(t, folder, plain)
	if found == nil || found != find(t, folder, plain) || found.ContentHash != installed.ContentHash || found.Source != w.Feed {
		t.Fatalf("found %+v", found)
	}
	files, err := found.Files()
	want := []string{".nupkg.metadata", "Plain.nuspec", "lib/netstandard2.0/Plain.dll", "link/linked.txt", "link/nuget.config", "plain.1.0.0-beta.nupkg.sha512"}
	if err != nil || !slices.Equal(files, want) {
		t.Errorf("files %q, %v", files, err)
	}
	if m, err := found.Manifest(); err != nil || m.Version.Full() != "1.0.0-Beta+meta" {
		t.Errorf("manifest %+v, %v", m, err)
	}
}

func TestWhatACrashLeavesIsMended(t *testing.T) {
	for name, crash := range map[string]func(Place){
		"while unpacking": func(p Place) {
			os.Remove(p.MarkerPath())
			os.Remove(p.HashPath())
			testkit.Write(t, p.NuspecPath(), "<half")
			testkit.Write(t, filepath.Join(p.Dir, "abcdefgh.tmp"), "NuGet's temporary file")
		},
		"before the hash": func(p Place) {
			os.Rename(p.MarkerPath(), p.markerDraft())
			os.Rename(p.HashPath(), p.hashDraft())
		},
		"before the marker":    func(p Place) { os.Rename(p.MarkerPath(), p.markerDraft()) },
		"a zero-filled marker": func(p Place) { testkit.Write(t, p.MarkerPath(), "\x00\x00\x00") },
		"old, without a nupkg": func(p Place) {
			os.Remove(p.MarkerPath())
			os.Remove(p.NupkgPath())
		},
	} {
		w := testkit.NewWorkspace(t)
		place := mustInstall(t, w, plain).Place
		want := testkit.Tree(t, w.Packages)
		crash(place)
		if find(t, userFolder(w), plain) == nil {
			mustInstall(t, w, plain)
		}
		if difference := cmp.Diff(want, testkit.Tree(t, w.Packages)); difference != "" {
			t.Errorf("%s:\n%s", name, difference)
		}
	}
}

func TestAFailedInstallLeavesNothing(t *testing.T) {
	reading := func(r io.Reader) func() (io.ReadCloser, error) {
		return func() (io.ReadCloser, error) { return io.NopCloser(r), nil }
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	for _, c := range []struct {
		want  string
		spoil func(*Request)
	}{
		{"but got package Other 1.0.0", func(r *Request) { r.Open = request(t, withFiles("Other"), "").Open }},
		{"HTML", func(r *Request) { r.Open = reading(strings.NewReader("<html>")) }},
		{"lost", func(r *Request) { r.Open = reading(iotest.ErrReader(errors.New("lost"))) }},
		{"refused", func(r *Request) { r.Verify = func(*nupkg.Archive) error { return errors.New("refused") } }},
		{"unsafe", func(r *Request) { *r = request(t, withFiles("Escape", "a.txt", "../../x"), "") }},
		{"not fit", func(r *Request) { r.ID = pkgid.New("..") }},
		{"not fit", func(r *Request) { r.ID = pkgid.New("a/../../b") }},
		{"canceled", func(r *Request) { r.Verify = func(*nupkg.Archive) error { cancel(); return nil } }},
	} {
		w := testkit.NewWorkspace(t)
		r := request(t, plain, "")
		c.spoil(&r)
		if _, err := userFolder(w).Install(ctx, r); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
		if left := testkit.Tree(t, w.Packages); len(left) > 0 {
			t.Errorf("%s: left %v", c.want, left)
		}
	}
}

func TestFallbackFoldersAreOnlyRead(t *testing.T) {
	w := testkit.NewWorkspace(t)
	place := mustInstall(t, w, plain).Place
	fallback := func() *Folder { return NewFolder(w.Packages, Options{Fallback: true}) }
	if p := find(t, fallback(), plain); p == nil || !p.Fallback {
		t.Fatalf("found %+v", p)
	}
	testkit.Write(t, place.MarkerPath(), "")
	if _, err := fallback().Find(t.Context(), pkgid.New(plain.ID), version.MustParse(plain.Version)); err == nil || !strings.Contains(err.Error(), place.MarkerPath()) {
		t.Errorf("a damaged marker gave %v", err)
	}
	os.Remove(place.MarkerPath())
	if _, err := fallback().Install(t.Context(), request(t, plain, "")); err == nil || find(t, fallback(), plain) != nil || exists(place.MarkerPath()) {
		t.Error("the folder was written")
	}
}

func TestRivalsInstallOnce(t *testing.T) {
	w := testkit.NewWorkspace(t)
	large := testkit.Package{ID: "Large", Version: "1.0.0", Files: map[string]string{}}
	for i := range 12 {
		large.Files[fmt.Sprint("tools/", i)] = strings.Repeat(fmt.Sprint(i), 300_000)
	}
	r := request(t, large, "")
	var verified atomic.Int32
	r.Verify = func(*nupkg.Archive) error { verified.Add(1); return nil }
	var rivals sync.WaitGroup
	for range 8 {
		rivals.Go(func() {
			p, err := userFolder(w).Install(t.Context(), r)
			if err != nil {
				t.Error(err)
				return
			}
			for name, want := range large.Files {
				if got, _ := os.ReadFile(filepath.Join(p.Dir, name)); string(got) != want {
					t.Errorf("%s differs", name)
				}
			}
		})
	}
	if rivals.Wait(); verified.Load() != 1 {
		t.Errorf("installed %d times", verified.Load())
	}
}

func TestWaitingForALockIsReportedAndCanBeCancelled(t *testing.T) {
	w := testkit.NewWorkspace(t)
	r := request(t, plain, "")
	place, _ := userFolder(w).Place(r.ID, r.Version)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var awaited Place
	waiter := NewFolder(w.Packages, Options{Env: w.Env(), Waiting: func(p Place, _ string) { awaited = p; cancel() }})
	err := userFolder(w).Locked(t.Context(), place, func() error {
		_, err := waiter.Install(ctx, r)
		return err
	})
	if !errors.Is(err, context.Canceled) || awaited != place {
		t.Errorf("waited for %v, and got %v", awaited, err)
	}
}
