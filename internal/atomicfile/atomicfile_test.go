package atomicfile_test

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"nugo/internal/atomicfile"
	"nugo/internal/testkit"
)

func TestOnlyNewContentIsWritten(t *testing.T) {
	path := filepath.Join(t.TempDir(), "new", "file")
	for i, step := range []struct {
		content string
		changed bool
	}{{"one", true}, {"one", false}, {"two", true}, {"", true}, {"", false}} {
		changed, err := atomicfile.WriteIfChanged(path, []byte(step.content))
		if err != nil || changed != step.changed || testkit.Read(t, path) != step.content {
			t.Errorf("step %d: changed %v, error %v", i, changed, err)
		}
	}
}

func TestFailedWriteLeavesTheOldFileAlone(t *testing.T) {
	dir := t.TempDir()
	path := testkit.Write(t, filepath.Join(dir, "file"), "old")
	err := atomicfile.WriteFrom(path, func(w io.Writer) error {
		io.WriteString(w, "half")
		return errors.New("disk full")
	})
	if err == nil || !strings.Contains(err.Error(), path+": disk full") {
		t.Errorf("got %v", err)
	}
	if entries, _ := os.ReadDir(dir); len(entries) != 1 || testkit.Read(t, path) != "old" {
		t.Errorf("left %v", entries)
	}
}

func TestSweepSparesWritesInProgress(t *testing.T) {
	dir, long := t.TempDir(), time.Now().Add(-time.Hour)
	testkit.Write(t, filepath.Join(dir, "a.nugo.tmp1"), "")
	for _, name := range []string{"b", "c.nugo.tmp2"} {
		if err := os.Chtimes(testkit.Write(t, filepath.Join(dir, name), ""), long, long); err != nil {
			t.Fatal(err)
		}
	}
	atomicfile.Sweep(dir)
	if entries, _ := os.ReadDir(dir); len(entries) != 2 || entries[1].Name() != "b" {
		t.Errorf("left %v", entries)
	}
}
