package archive

import (
	"archive/zip"
	"bytes"
	"crypto/sha256"
	"fmt"
	"io/fs"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/ulikunitz/xz/lzma"

	"nugo/internal/install"
	"nugo/internal/testkit"
)

// zipOf stores names and contents, given in turn.
func zipOf(entries ...string) string {
	var buffer bytes.Buffer
	w := zip.NewWriter(&buffer)
	for pair := range slices.Chunk(entries, 2) {
		entry, _ := w.CreateHeader(&zip.FileHeader{Name: pair[0]})
		entry.Write([]byte(pair[1]))
	}
	w.Close()
	return buffer.String()
}

// historical compresses with the parameters of the SDK's own archives.
func historical(inner string) string {
	var buffer bytes.Buffer
	w, _ := lzma.WriterConfig{Properties: &lzma.Properties{LC: 8, PB: 1}, DictCap: 1 << 16, SizeInHeader: true, Size: int64(len(inner))}.NewWriter(&buffer)
	w.Write([]byte(inner))
	w.Close()
	return "\x35\x00\x00\x00\x04" + buffer.String()[5:]
}

func blobName(content string) string { return fmt.Sprintf(`%x\any`, sha256.Sum256([]byte(content))) }

func extract(t *testing.T, w *testkit.Workspace, contents ...string) error {
	var paths []string
	for i, content := range contents {
		paths = append(paths, w.Write(fmt.Sprint("archive", i), content))
	}
	_, err := Extract(t.Context(), paths, install.NewFolder(w.Packages, install.Options{Env: w.Env()}))
	return err
}

func TestHistoricalArchive(t *testing.T) {
	w := testkit.NewWorkspace(t)
	index := `a\1.0.0\lib\A.dll|` + blobName("code") + "\r\n" + `a\1.0.0\a.1.0.0.nupkg::lib/A.dll|` + blobName("code") + "\r\n" +
		`a\1.0.0\a.1.0.0.nupkg.sha512|` + blobName("hash") + "\r\n" + `A\1.0.0\A.1.0.0.NUPKG::A.nuspec|` + blobName("hash") + "\r\n"
	if err := extract(t, w, historical(zipOf(blobName("code"), "code", indexName, index, blobName("hash"), "hash"))); err != nil {
		t.Fatal(err)
	}
	dir := filepath.Join(w.Packages, "a", "1.0.0")
	if marker := testkit.Read(t, filepath.Join(dir, ".nupkg.metadata")); !strings.Contains(marker, `"contentHash": "hash"`) || testkit.Read(t, filepath.Join(dir, "lib", "A.dll")) != "code" {
		t.Errorf("the marker is %s", marker)
	}
	nupkg, err := zip.OpenReader(filepath.Join(dir, "a.1.0.0.nupkg"))
	if err != nil {
		t.Fatal(err)
	}
	defer nupkg.Close()
	if content, _ := fs.ReadFile(nupkg, "lib/A.dll"); string(content) != "code" || len(nupkg.File) != 2 {
		t.Errorf("the nupkg has %d members, and %q", len(nupkg.File), content)
	}
}

func TestBadArchivesChangeNothing(t *testing.T) {
	sound := zipOf("a/1.0.0/.nupkg.metadata", "{}", "a/1.0.0/a.nuspec", "manifest", "a/1.0.0/z.dll", "original")
	indexed := func(index string) string {
		return historical(zipOf(indexName, index, blobName("x"), "x", blobName("y"), "not y"))
	}
	whole := indexed("b/1.0.0/x|" + blobName("x"))
	for want, contents := range map[string][]string{
		"not a plain path": {
			zipOf("../out", ""), zipOf("/rooted", ""), zipOf(`a\..\..\out`, ""), zipOf(`C:\out`, ""), zipOf("a/1.0.0/../../b/1.0.0/x", ""), indexed("../out|" + blobName("x")),
		},
		"damaged or cut off": {
			sound[:len(sound)-30], strings.Replace(sound, "original", "tampered", 1), zipOf("x", "", "x", ""), whole[:len(whole)-20], historical(zipOf("x", "")), indexed("b/1.0.0/x|absent"),
		},
		"SHA-256":              {indexed("b/1.0.0/.nupkg.metadata|" + blobName("x") + "\nb/1.0.0/y|" + blobName("y"))},
		"not DESTINATION|BLOB": {indexed("\n"), indexed("a|b|c")},
		"outside the archive":  {indexed("a|$123")},
		"base is missing":      {zipOf("b/1.0.0/.signature.p7s", "", "b/1.0.0/.nupkg.metadata", "{}")},
		"neither a zip":        {"", "<html>a login page</html>"},
		"past the limit":       {"\x5D\x00\x00\x00\xFF" + whole[5:], whole[:5] + "\x00\x00\x00\x00\x00\x01\x00\x00" + whole[13:]},
	} {
		for i, content := range contents {
			w := testkit.NewWorkspace(t)
			if err := extract(t, w, sound); err != nil {
				t.Fatal(err)
			}
			before := testkit.Tree(t, w.Packages)
			if err := extract(t, w, content); err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), "archive0") {
				t.Errorf("%s %d: got %v", want, i, err)
			}
			if difference := cmp.Diff(before, testkit.Tree(t, w.Packages)); difference != "" {
				t.Errorf("%s %d: %s", want, i, difference)
			}
		}
	}
}

func TestAnInterruptedExtractionIsRepeated(t *testing.T) {
	w, clean := testkit.NewWorkspace(t), testkit.NewWorkspace(t)
	content := zipOf("a/1.0.0/.nupkg.metadata", "{}", "a/1.0.0/a.nuspec", "manifest", "b/1.0.0/b.nuspec", "whole", "b/1.0.0/.nupkg.metadata", "{}")
	testkit.Write(t, filepath.Join(w.Packages, "a", "1.0.0"+stagingSuffix, "stray"), "")
	testkit.Write(t, filepath.Join(w.Packages, "b", "1.0.0", "b.nuspec"), "wh")
	if err := cmp.Diff([]error{nil, nil}, []error{extract(t, w, content), extract(t, clean, content)}); err != "" {
		t.Fatal(err)
	}
	if difference := cmp.Diff(testkit.Tree(t, clean.Packages), testkit.Tree(t, w.Packages)); difference != "" {
		t.Error(difference)
	}
}

func TestRoundTrip(t *testing.T) {
	noise := make([]byte, 100_000)
	rand.NewChaCha8([32]byte{}).Read(noise)
	files := map[string]string{
		"a.nuspec": "manifest", ".nupkg.metadata": "{}", "lib/é & $x.dll": string(noise), "ref/same.dll": string(noise), "empty": "",
		"content/inner.zip": zipOf("x", "y"), "content/inner.nupkg": zipOf("x", "z"),
	}
	for _, kind := range []Kind{LZMA, CIServer, CompatPatch} {
		w := testkit.NewWorkspace(t)
		for name, content := range files {
			w.Write("a/"+name, content)
		}
		w.Write("a/a.1.0.0.nupkg", zipOf("lib/a.dll", string(noise), "_rels/.rels", "only here"))
		order := Order{Kind: kind, Output: w.Path("out"), Packages: []install.Place{{ID: "a", Version: "1.0.0", Dir: w.Path("a")}}}
		if _, err := Create(t.Context(), order); err != nil {
			t.Fatal(err)
		}
		if size := len(w.Read("out")); kind == LZMA && size > len(noise)*11/10 {
			t.Errorf("%d bytes: one content was stored more than once", size)
		}
		if err := extract(t, w, w.Read("out")); err != nil {
			t.Fatal(err)
		}
		for _, name := range slices.Sorted(maps.Keys(files)) {
			if testkit.Read(t, filepath.Join(w.Packages, "a", "1.0.0", name)) != files[name] {
				t.Errorf("%s: %s changed", kind, name)
			}
		}
		if _, err := os.Stat(filepath.Join(w.Packages, "a", "1.0.0", "a.1.0.0.nupkg")); (err == nil) == (kind == CIServer) {
			t.Errorf("%s: the nupkg gives %v", kind, err)
		}
	}
}

func TestDocumentationGoesByContent(t *testing.T) {
	for text, want := range map[string]bool{
		"<doc>": true, "\uFEFF<?xml version=\"1.0\"?><DOC xml:lang=\"en\">": true, "<!-- x -->\r\n<doc>": true, "\xFF\xFE<\x00d\x00o\x00c\x00>\x00": true,
		" <doc>": false, "\n\n<doc>": false, "<document>": false, "<?XML ?><doc>": false, "": false,
	} {
		if got := isDocumentation(testkit.Write(t, filepath.Join(t.TempDir(), "a.xml"), text)); got != want {
			t.Errorf("%q: got %t", text, got)
		}
	}
}

func TestALabelOfALaterFormatIsRefused(t *testing.T) {
	if _, err := parseLabel("nugo archive 2 lzma"); err == nil {
		t.Error("it was read")
	}
	want := label{Patch, []string{"a/1.0.0/.nupkg.metadata"}}
	if got, err := parseLabel("nugo archive 1 ci-server-patch\na/1.0.0/.nupkg.metadata"); err != nil || got.String() != want.String() {
		t.Errorf("got %v, %v", got, err)
	}
}

func FuzzIndex(f *testing.F) {
	f.Add("a/1.0.0/a.nupkg::lib/A.dll|9f/A.dll\r\na\\1.0.0\\x|9f\\x\n")
	f.Fuzz(func(t *testing.T, text string) {
		lines, _ := parseIndex(text)
		for _, line := range lines {
			if full := filepath.Join("root", line.path); !strings.HasPrefix(full, "root"+string(filepath.Separator)) {
				t.Errorf("%q leads to %s", line.path, full)
			}
			if again, err := parseIndexLine(line.String()); err != nil || again != line {
				t.Errorf("%v came back as %v, %v", line, again, err)
			}
		}
	})
}
