package nupkg

import (
	"archive/zip"
	"bytes"
	"crypto/sha512"
	"encoding/base64"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"
)

const manifest = `<package><metadata><id>A</id><version>1.0</version></metadata></package>`

// zipOf makes a zip in which each entry holds its own name, apart from the nuspec.
func zipOf(t testing.TB, names ...string) []byte {
	var buffer bytes.Buffer
	w := zip.NewWriter(&buffer)
	for _, name := range names {
		entry, err := w.CreateHeader(&zip.FileHeader{Name: name, Method: zip.Deflate})
		if err != nil {
			t.Fatal(err)
		}
		if name == "A.nuspec" {
			name = manifest
		}
		io.WriteString(entry, name)
	}
	w.SetComment("a comment")
	w.Close()
	return buffer.Bytes()
}

func open(data []byte) (*Archive, error) { return Open(bytes.NewReader(data), int64(len(data))) }

// unpackAll does all that an install does with a package.
func unpackAll(data []byte) (*Layout, error) {
	a, err := open(data)
	if err != nil {
		return nil, err
	}
	layout, err := a.Layout("a", "1.0.0")
	if err != nil {
		return nil, err
	}
	for _, file := range layout.Files {
		if err := a.Unpack(io.Discard, file.Entry); err != nil {
			return nil, err
		}
	}
	if _, err = a.Manifest(); err == nil {
		_, err = a.Hashes()
	}
	return layout, err
}

func TestLayout(t *testing.T) {
	layout, err := unpackAll(zipOf(t, "_rels/.rels", "[Content_Types].xml", "package/x.psmdcp", "other.NUPKG", "A.nuspec",
		"/rooted", "a%20b/c%2Bd%zz%E9%C3%A9", "empty/", "x/../y", "y", "sub/b.nuspec", "sub/b.nupkg",
		"./.nupkg.metadata", "/A.1.0.0.nupkg", "x/../a.1.0.0.nupkg.sha512", "./a.nuspec",
		"lib/n/L.DLL", "lib/n/l.xml", "lib/n/other.xml", "ref/n/R.dll", "ref/n/fr/R.xml", "tools/T.dll", "tools/T.xml"))
	if err != nil {
		t.Fatal(err)
	}
	var got []string
	for _, file := range layout.Files {
		got = append(got, file.Path+map[bool]string{true: " (docs)"}[file.Documentation])
	}
	want := []string{"a.nuspec", "rooted", "a b/c+d%zz%E9é", "y", "sub/b.nuspec", "sub/b.nupkg",
		"lib/n/L.DLL", "lib/n/l.xml (docs)", "lib/n/other.xml", "ref/n/R.dll", "ref/n/fr/R.xml (docs)", "tools/T.dll", "tools/T.xml"}
	if !slices.Equal(got, want) || layout.Files[3].Name != "x/../y" {
		t.Errorf("got  %q\nwant %q", got, want)
	}
	if want := []string{"a b", "empty", "lib", "lib/n", "ref", "ref/n", "ref/n/fr", "sub", "tools"}; !slices.Equal(layout.Folders, want) {
		t.Errorf("folders %q", layout.Folders)
	}
}

// patched overwrites a field of the last directory record.
func patched(data []byte, field int, value ...byte) []byte {
	data = bytes.Clone(data)
	copy(data[bytes.LastIndex(data, []byte(recordMark))+field:], value)
	return data
}

// claiming makes a zip whose entries state sizes that they do not have.
func claiming(size uint64, entries int) []byte {
	var buffer bytes.Buffer
	w := zip.NewWriter(&buffer)
	for i := range entries {
		w.CreateRaw(&zip.FileHeader{Name: fmt.Sprint(i, ".nuspec"), UncompressedSize64: size})
	}
	w.Close()
	return buffer.Bytes()
}

func TestBadPackages(t *testing.T) {
	sound := zipOf(t, "A.nuspec", "lib/a.dll")
	with := func(names ...string) []byte { return zipOf(t, append(names, "A.nuspec")...) }
	for i, c := range []struct {
		data []byte
		want string
	}{
		{nil, "empty"},
		{[]byte("\n<!DOCTYPE html><title>Sign in</title>"), "HTML"},
		{[]byte("MZ and so on"), "not a zip"},
		{sound[:len(sound)/2], "cut short"},
		{sound[20:], "not a valid package"},
		{zipOf(t, "lib/A.nuspec"), "missing the required nuspec"},
		{with("B.NUSPEC"), "more than one nuspec"},
		{with("../x"), "unsafe"},
		{with("lib/../../x"), "unsafe"},
		{with("%2e%2e%2Fx"), "unsafe"},
		{with("//etc/x"), "unsafe"},
		{with("%2Fetc/x"), "unsafe"},
		{with("x%00y"), "unsafe"},
		{with("lib/.."), "unsafe"},
		{with("x", "x/y"), "both a file and a folder"},
		{with(".nupkg.metadata/y"), "both a file and a folder"},
		{with(strings.Repeat("x", maxPathLength+1)), "limit of 2048 bytes"},
		{with(strings.Repeat("x/", maxPathDepth) + "x"), "limit of 100 folders"},
		{patched(sound, 8, 1), "encrypted"},
		{patched(sound, 10, 14), "compression method 14"},
		{patched(sound, 16, 0, 0), "checksum"},
		{patched(sound, 24, 2), "checksum"},
		{patched(sound, 24, 200), "cannot be unpacked"},
		{patched(sound, 42, 1), "not where the directory says"},
		{patched(sound, 44, 1), "outside the file"},
		{claiming(freeSize+1, 1), "limit of 200 times"},
		{claiming(1<<62, 3), "limit of 16 GiB"},
		{claiming(0, maxEntries+1), "limit of 250000"},
	} {
		if _, err := unpackAll(c.data); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("case %d: got %v, want %q", i, err, c.want)
		}
	}
}

func TestManyEntriesNeedZip64(t *testing.T) {
	if a, err := open(claiming(0, 70_000)); err != nil || len(a.entries) != 70_000 {
		t.Fatal(err)
	}
}

func TestContentHashIsThatOfTheUnsignedPackage(t *testing.T) {
	hash := func(data []byte) string {
		sum := sha512.Sum512(data)
		return base64.StdEncoding.EncodeToString(sum[:])
	}
	names := []string{"A.nuspec", "lib/a.dll"}
	unsigned := zipOf(t, names...)
	for place := range len(names) + 1 {
		signed := zipOf(t, slices.Insert(slices.Clone(names), place, signatureName)...)
		a, err := open(signed)
		if err != nil {
			t.Fatal(err)
		}
		if got, err := a.Hashes(); err != nil || got != (Hashes{File: hash(signed), Content: hash(unsigned)}) {
			t.Errorf("signature at %d: %+v, %v", place, got, err)
		}
		var restored bytes.Buffer
		if err := a.WriteUnsigned(&restored); err != nil || !bytes.Equal(restored.Bytes(), unsigned) {
			t.Errorf("signature at %d: other bytes, %v", place, err)
		}
	}
	if _, err := unpackAll(zipOf(t, "A.nuspec", signatureName, signatureName)); err == nil || !strings.Contains(err.Error(), "multiple") {
		t.Errorf("two signatures: %v", err)
	}
}

func TestTimes(t *testing.T) {
	now := time.Date(2024, 6, 1, 12, 0, 0, 0, time.FixedZone("east", 5*3600))
	for _, c := range []struct {
		month, day, hour uint16
		want             string
	}{
		{6, 1, 11, "2024-06-01T11:00:00Z"},
		{6, 1, 13, "0001-01-01T00:00:00Z"},
		{2, 30, 0, "1980-01-01T00:00:00Z"},
		{0, 0, 0, "1980-01-01T00:00:00Z"},
		{5, 1, 25, "1980-01-01T00:00:00Z"},
	} {
		e := Entry{record: make([]byte, recordSize)}
		le.PutUint16(e.record[12:], c.hour<<11)
		le.PutUint16(e.record[14:], (2024-1980)<<9|c.month<<5|c.day)
		if got := e.Time(now).Format(time.RFC3339); got != c.want {
			t.Errorf("%+v: got %s", c, got)
		}
	}
}

// FuzzOpen checks that no file crashes the reader or names a path outside its folder.
func FuzzOpen(f *testing.F) {
	f.Add(zipOf(f, "A.nuspec", "lib/n/a.dll", "lib/n/a.xml", "a%2Fb/../c", "d/", signatureName))
	f.Add(claiming(1<<33, 1))
	f.Fuzz(func(t *testing.T, data []byte) {
		if a, err := open(data); err == nil {
			a.Hashes()
		}
		layout, _ := unpackAll(data)
		if layout == nil {
			return
		}
		paths := slices.Clone(layout.Folders)
		for _, file := range layout.Files {
			paths = append(paths, file.Path)
		}
		for _, path := range paths {
			if !filepath.IsLocal(path) || path == MarkerName {
				t.Fatalf("unsafe path %q", path)
			}
		}
	})
}
