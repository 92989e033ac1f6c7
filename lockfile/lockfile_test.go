package lockfile

import (
	"bytes"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"nugo/internal/jsonout"
	"nugo/internal/pkgid"
	"nugo/internal/spec"
	"nugo/internal/version"
)

const plainSample = `{
  "version": 2,
  "dependencies": {
    ".NETCoreApp,Version=v5.0": {
      "A": {
        "type": "Direct",
        "requested": "[1.*, )",
        "resolved": "1.2.0",
        "contentHash": "a==",
        "dependencies": {
          "B": "[1.0.0, 2.0.0)",
          "c": "1.0.0"
        }
      },
      "lib": {
        "type": "Project",
        "dependencies": {
          "B": "[1.0.0, )"
        }
      },
      "B": {
        "type": "CentralTransitive",
        "requested": "[1.0.0, )",
        "resolved": "1.0.0",
        "contentHash": "b=="
      }
    },
    "net8.0/win-x64": {
      "b": {
        "type": "Transitive",
        "resolved": "1.0.0",
        "contentHash": "later=="
      }
    }
  }
}`

const aliasedSample = `{
  "version": 3,
  "fast": {
    "framework": "net10.0",
    "dependencies": {}
  },
  "fast/linux-x64": {
    "framework": "net10.0",
    "dependencies": {}
  }
}`

func TestWritesWhatItRead(t *testing.T) {
	for _, sample := range []string{plainSample, aliasedSample} {
		file, err := Parse([]byte(sample))
		if err != nil {
			t.Fatal(err)
		}
		if got := string(file.bytes()); got != strings.ReplaceAll(sample, "\n", jsonout.Newline()) {
			t.Errorf("got %s\nwant %s", got, sample)
		}
	}
}

func TestPackages(t *testing.T) {
	file, err := Parse([]byte(plainSample))
	if err != nil {
		t.Fatal(err)
	}
	if got, want := fmt.Sprint(file.Packages()), "[{A 1.2.0 a==} {B 1.0.0 b==}]"; got != want {
		t.Errorf("packages are %s, want %s", got, want)
	}
	if file.Hash("b", "1.0.0") != "b==" || file.Hash("b", "2.0.0") != "" || file.Hash("lib", "") != "" {
		t.Error("a hash must be the first for its id and version")
	}
	if got := file.Versions(); len(got) != 2 || got[1].Runtime != "win-x64" || fmt.Sprint(got[0].Versions) != "map[a:1.2.0 b:1.0.0]" {
		t.Errorf("versions are %v", got)
	}
}

func TestParseNamesTheFault(t *testing.T) {
	for content, want := range map[string]string{
		`[]`:                 "not a JSON object",
		`{"version": "one"}`: `"one" is not a number`,
		strings.Replace(plainSample, "1.2.0", "new", 1): "target .NETCoreApp,Version=v5.0: A: ",
		strings.Repeat(" ", maxSize+1):                  "larger than",
	} {
		if _, err := Parse([]byte(content)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

func TestLocate(t *testing.T) {
	dir := t.TempDir()
	for _, c := range []struct {
		custom  string
		present []string
		want    string
	}{
		{"", nil, "packages.lock.json"},
		{"", []string{"packages.lock.json", "packages.My_App.lock.json"}, "packages.My_App.lock.json"},
		{"other.json", []string{"packages.lock.json"}, "other.json"},
	} {
		project := &spec.Project{Path: filepath.Join(dir, "My App.csproj"), Lock: spec.LockSettings{Path: c.custom}}
		path, found := Locate(project, func(path string) bool { return slices.Contains(c.present, filepath.Base(path)) })
		if path != filepath.Join(dir, c.want) || found != slices.Contains(c.present, c.want) {
			t.Errorf("%+v: got %s, %v", c, path, found)
		}
	}
}

const downloadsSample = `{
  "version": 1,
  "downloads": {
    "A/1.0.0": {
      "contentHash": "a+/=="
    },
    "B/2.0.0-rc.1": {
      "contentHash": "b=="
    }
  }
}
`

func TestDownloads(t *testing.T) {
	var file Downloads
	file.Add(Package{pkgid.New("B"), version.MustParse("2.0-rc.1+build"), "b=="})
	file.Add(Package{pkgid.New("C"), version.MustParse("1.0"), "c=="})
	file.Add(Package{pkgid.New("A"), version.MustParse("1.0"), "a+/=="})
	file.Forget(pkgid.New("c"))
	if got := string(file.Bytes()); got != downloadsSample {
		t.Errorf("got %s", got)
	}
	read, err := ParseDownloads([]byte("\uFEFF" + strings.ReplaceAll(downloadsSample, "\n", "\r\n")))
	if err != nil || read.Hash("b", "2.0.0-rc.1") != "b==" || len(read.Packages()) != 2 {
		t.Errorf("read %v, %v", read, err)
	}
}

func TestDownloadsRefused(t *testing.T) {
	for content, want := range map[string]string{
		`{}`:                              `no "version"`,
		`{"version": 2, "downloads": []}`: "knows only version 1",
		`{"version": 1, "downloads": {"A": {"contentHash": "a"}}}`:                                  "ID/VERSION",
		`{"version": 1, "downloads": {"A/1.0": {}}}`:                                                "no contentHash",
		`{"version": 1, "downloads": {"A/1.0": {"contentHash": "a"}, "a/1": {"contentHash": "b"}}}`: "two hashes",
	} {
		if _, err := ParseDownloads([]byte(content)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want an error with %q", content, err, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add([]byte(plainSample))
	f.Add([]byte(aliasedSample))
	f.Fuzz(func(t *testing.T, data []byte) {
		file, err := Parse(data)
		if err != nil {
			return
		}
		for _, p := range file.Packages() {
			if file.Hash(p.ID.Key(), p.Version.Key()) != p.ContentHash {
				t.Errorf("%v is listed but not found", p)
			}
		}
		file.Stale(spec.NewGraph(nil), new(spec.Project))
	})
}

func FuzzParseDownloads(f *testing.F) {
	f.Add([]byte(downloadsSample))
	f.Fuzz(func(t *testing.T, data []byte) {
		file, err := ParseDownloads(data)
		if err != nil {
			return
		}
		if again, err := ParseDownloads(file.Bytes()); err != nil || !bytes.Equal(again.Bytes(), file.Bytes()) {
			t.Errorf("%s does not survive a round trip: %v", file.Bytes(), err)
		}
	})
}
