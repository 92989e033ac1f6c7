package feed

import (
	"errors"
	"net/url"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"nugo/internal/pkgid"
	"nugo/internal/testkit"
	"nugo/internal/version"
)

func writePackage(t *testing.T, path, id, number string) string {
	return testkit.Write(t, path, string(testkit.Package{ID: id, Version: number}.Bytes(t)))
}

func sortedVersions(t *testing.T, f *Feed, id string) string {
	t.Helper()
	versions, err := f.Versions(t.Context(), pkgid.New(id))
	must(t, err)
	var texts []string
	for _, v := range slices.SortedFunc(slices.Values(versions), version.Compare) {
		texts = append(texts, v.Full())
	}
	return strings.Join(texts, " ")
}

func TestFlatFolderGoesByTheNuspec(t *testing.T) {
	r := newRig(t)
	for name, identity := range map[string][2]string{
		"sub/ALPHA.3.0.0.nupkg":       {"Alpha", "3.0.0"},
		"sub/deep/Alpha.4.0.0.nupkg":  {"Alpha", "4.0.0"},
		"Alpha.5.0.0.nupkg":           {"Alpha", "5.0.1"},
		"Alpha.6.0.0-a.symbols.nupkg": {"Alpha", "6.0.0-a"},
		"Alpha.nupkg":                 {"Alpha", "7.0.0"},
		"Alpha.2.1.0.0.nupkg":         {"Alpha.2", "1.0.0"},
	} {
		writePackage(t, filepath.Join(r.folder, name), identity[0], identity[1])
	}
	f := r.open((&url.URL{Scheme: "file", Path: filepath.ToSlash(r.folder)}).String())
	for id, want := range map[string]string{"alpha": "1.0.0 1.1.0-Beta+abc 2.0.0 3.0.0 5.0.1", "Alpha.2": "1.0.0", "Other": ""} {
		if got := sortedVersions(t, f, id); got != want {
			t.Errorf("%s: got %q, want %q", id, got, want)
		}
	}
	wantPackage(t, f)
	if _, err := f.Open(t.Context(), alpha, version.MustParse("5.0.0"), nil); !errors.Is(err, ErrNotFound) {
		t.Errorf("a version that only a file's name has: %v", err)
	}
}

func TestTreeFolderNeedsAMarker(t *testing.T) {
	r := newRig(t)
	root := t.TempDir()
	for number, marker := range map[string]string{"1.0.0": "alpha.1.0.0.nupkg.sha512", "2.0.0-rc": ".nupkg.metadata", "3.0.0": "unfinished"} {
		dir := filepath.Join(root, "alpha", number)
		writePackage(t, filepath.Join(dir, "alpha."+number+".nupkg"), "Alpha", number)
		testkit.Write(t, filepath.Join(dir, marker), "")
	}
	testkit.Write(t, filepath.Join(root, "alpha", "notes", "a.txt"), "")
	f := r.open(root)
	if got := sortedVersions(t, f, "ALPHA"); got != "1.0.0 2.0.0-rc" {
		t.Errorf("got %q", got)
	}
	wantVersions(t, f, pkgid.New("../"+filepath.Base(root)+"/alpha"), "[]")
	wantPackage(t, f)

	path := writePackage(t, filepath.Join(root, "alpha", "1.0.0", "alpha.1.0.0.nupkg"), "Evil", "1.0.0")
	wantError(t, openError(t, f), "NU1301", path, "Expected package Alpha 1.0.0, but got package Evil 1.0.0")
	remove(t, path)
	if err := openError(t, f); !errors.Is(err, ErrNotFound) {
		t.Errorf("a marker without its package: %v", err)
	}

	// One package in the root makes the folder flat, and hides the tree.
	writePackage(t, filepath.Join(root, "Beta.1.0.0.nupkg"), "Beta", "1.0.0")
	wantVersions(t, r.open(root), alpha, "[]")
}

func TestBadFolders(t *testing.T) {
	r := newRig(t)
	missing := filepath.Join(r.folder, "missing")
	wantError(t, listError(t, r.open(missing)), "NU1301", "The local source '"+missing+"' doesn't exist.")
	wantError(t, listError(t, r.open("ftp://user:secret@feed.example/a")), "NU1301", "Failed to verify the root directory of local source 'ftp://feed.example/a'.")
	wantVersions(t, r.open(t.TempDir()), alpha, "[]")

	testkit.Write(t, filepath.Join(r.folder, "Alpha.9.0.0.nupkg"), "")
	f := r.open(r.folder)
	wantError(t, listError(t, f), "NU1301", "'Alpha.9.0.0.nupkg' from source '"+r.folder+"'", "it is empty")
	wantVersions(t, f, pkgid.New("Other"), "[]")
}
