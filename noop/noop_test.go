package noop_test

import (
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"testing"
	"time"

	"nugo/internal/environ"
	"nugo/internal/inputs"
	"nugo/internal/testkit"
	"nugo/noop"
)

type fixture struct {
	t         *testing.T
	root      string
	variables []string
}

func (f *fixture) path(name string) string { return filepath.Join(f.root, name) }

func (f *fixture) write(name, content string) { testkit.Write(f.t, f.path(name), content) }

func (f *fixture) must(err error) {
	f.t.Helper()
	if err != nil {
		f.t.Fatal(err)
	}
}

func (f *fixture) open() *noop.Record {
	return noop.Open(f.path("record"), "build", environ.New(f.root, f.variables))
}

func (f *fixture) unchanged() bool {
	record := f.open()
	if record == nil {
		return false
	}
	_, unchanged := record.Summary()
	record.Close(unchanged)
	return unchanged
}

// recorded saves a record of two parts: one input of each kind, and an output.
func recorded(t *testing.T, settle time.Duration) *fixture {
	f := &fixture{t, t.TempDir(), []string{"READ=1", "UNREAD=1"}}
	for _, name := range []string{"read", "probed", "listed/a", "matched/a.props", "tree/sub/a", "tree/file", "output"} {
		f.write(name, "one")
	}
	f.must(os.Symlink("read", f.path("link")))
	time.Sleep(settle)
	env, files := environ.New(f.root, f.variables), inputs.NewDisk().Track()
	env.Get("READ")
	env.Get("UNSET")
	files.ReadFile(f.path("read"))
	files.ReadFile(f.path("unreadable"))
	files.FileExists(f.path("probed"))
	files.Exists(f.path("absent"))
	files.ReadDir(f.path("listed"))
	files.ReadDirMatching(f.path("matched"), "", ".props")
	files.ReadDirMatching(f.path("future"), "", ".props")
	files.ReadFolders(f.path("tree"), "", "", []string{"obj"})
	files.RealPath(f.path("link"))
	parts := []inputs.Set{files.Set(), {Facts: []*inputs.Fact{inputs.Output(f.path("output"))}}}
	f.must(noop.Save(f.path("record"), "build", noop.Contents{Reads: env.Reads(environ.Reads{}), Parts: parts, Summary: "summary", Results: "results"}))
	return f
}

func TestWhatEndsTheNoOp(t *testing.T) {
	cases := map[string]struct {
		change func(*fixture)
		ends   bool
	}{
		"nothing":               {func(*fixture) {}, false},
		"same content again":    {func(f *fixture) { f.write("read", "one"); f.write("output", "one") }, false},
		"content of a probed":   {func(f *fixture) { f.write("probed", "two") }, false},
		"unmatched name":        {func(f *fixture) { f.write("matched/b.txt", ""); f.write("future/b.txt", "") }, false},
		"file among folders":    {func(f *fixture) { f.write("tree/b", "") }, false},
		"ignored folder":        {func(f *fixture) { f.write("tree/obj/b", "") }, false},
		"unread variable":       {func(f *fixture) { f.variables = append(f.variables, "UNREAD=2") }, false},
		"content of equal size": {func(f *fixture) { f.write("read", "two") }, true},
		"content with its time set back": {func(f *fixture) {
			before, err := os.Stat(f.path("read"))
			f.must(err)
			f.write("read", "two")
			f.must(os.Chtimes(f.path("read"), before.ModTime(), before.ModTime()))
		}, true},
		"missing file appears":  {func(f *fixture) { f.write("unreadable", "") }, true},
		"absent path appears":   {func(f *fixture) { f.write("absent/x", "") }, true},
		"probed file goes":      {func(f *fixture) { f.must(os.Remove(f.path("probed"))) }, true},
		"listed name":           {func(f *fixture) { f.write("listed/b", "") }, true},
		"matched name":          {func(f *fixture) { f.write("matched/B.PROPS", "") }, true},
		"match in a new folder": {func(f *fixture) { f.write("future/b.props", "") }, true},
		"new folder":            {func(f *fixture) { f.write("tree/Obj2/b", "") }, true},
		"file becomes a folder": {func(f *fixture) { f.must(os.Remove(f.path("tree/file"))); f.write("tree/file/b", "") }, true},
		"folder becomes a link": {func(f *fixture) {
			f.must(os.RemoveAll(f.path("tree/sub")))
			f.must(os.Symlink(f.path("listed"), f.path("tree/sub")))
		}, true},
		"link target": {func(f *fixture) {
			f.must(os.Remove(f.path("link")))
			f.must(os.Symlink("probed", f.path("link")))
		}, true},
		"output":                   {func(f *fixture) { f.write("output", "two") }, true},
		"variable":                 {func(f *fixture) { f.variables = append(f.variables, "READ=2") }, true},
		"variable in another case": {func(f *fixture) { f.variables = append(f.variables, "Unset=1") }, true},
	}
	for name, c := range cases {
		// A file just written is compared by content, an older one by its stamp.
		for age, settle := range map[string]time.Duration{"new": 0, "settled": 30 * time.Millisecond} {
			t.Run(name+", "+age, func(t *testing.T) {
				t.Parallel()
				f := recorded(t, settle)
				c.change(f)
				time.Sleep(settle)
				for run := range 2 {
					if f.unchanged() == c.ends {
						t.Errorf("run %d: the no-op ended: %v, want %v", run, !c.ends, c.ends)
					}
				}
			})
		}
	}
}

func TestOnlyThePartThatChangedIsVoid(t *testing.T) {
	f := recorded(t, 0)
	f.write("output", "two")
	record := f.open()
	defer record.Close(false)
	contents, err := record.Contents()
	f.must(err)
	if contents.Results != "results" || contents.Parts[0].Volatile != "" || contents.Parts[1].Volatile != f.path("output")+" changed" {
		t.Errorf("got %+v", contents)
	}
}

func TestDamagedOrForeignRecordIsAMiss(t *testing.T) {
	f := recorded(t, 0)
	if noop.Open(f.path("record"), "another build", environ.New(f.root, f.variables)) != nil {
		t.Error("another build's record was accepted")
	}
	whole := testkit.Read(t, f.path("record"))
	for i := range len(whole) {
		for _, damaged := range []string{whole[:i], whole[:i] + string([]byte{whole[i] ^ 1}) + whole[i+1:]} {
			f.write("record", damaged)
			if record := f.open(); record != nil {
				if _, err := record.Contents(); err == nil {
					t.Fatalf("damage at byte %d went unnoticed", i)
				}
				record.Close(false)
			}
		}
	}
}

func TestLargeRecordNamesTheFactThatChanged(t *testing.T) {
	const count = 1000
	f := &fixture{t: t, root: t.TempDir()}
	disk := inputs.NewDisk()
	parts := make([]inputs.Set, count)
	for i := range parts {
		f.write(strconv.Itoa(i), "one")
		files := disk.Track()
		files.ReadFile(f.path(strconv.Itoa(i)))
		parts[i] = files.Set()
	}
	f.must(noop.Save(f.path("record"), "build", noop.Contents{Reads: environ.New(f.root, nil).Reads(environ.Reads{}), Parts: parts}))
	// Once the files have settled, a no-op saves their stamps.
	time.Sleep(30 * time.Millisecond)
	for run := range 2 {
		if !f.unchanged() {
			t.Fatalf("run %d: the no-op ended with no change", run)
		}
	}
	changed := []int{0, 127, 128, 640, count - 1}
	for _, i := range changed {
		f.write(strconv.Itoa(i), "two")
	}
	record := f.open()
	defer record.Close(false)
	contents, err := record.Contents()
	f.must(err)
	var void []int
	for i, part := range contents.Parts {
		if part.Volatile == f.path(strconv.Itoa(i))+" changed" {
			void = append(void, i)
		} else if part.Volatile != "" {
			t.Errorf("part %d: %s", i, part.Volatile)
		}
	}
	if !slices.Equal(void, changed) {
		t.Errorf("void parts %v, want %v", void, changed)
	}
}
