package wiring_test

import (
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"nugo/internal/testkit"
	"nugo/internal/textfile"
	"nugo/internal/wiring"
)

func snapshot(t *testing.T, root string) map[string]string {
	files := map[string]string{}
	err := filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error {
		if err != nil {
			return err
		}
		info, err := entry.Info()
		if files[path] = info.Mode().String(); !entry.IsDir() {
			files[path] += testkit.Read(t, path)
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return files
}

func change(t *testing.T, action func(string) ([]string, error), root string) []string {
	t.Helper()
	changed, err := action(root)
	if err != nil {
		t.Fatal(err)
	}
	return changed
}

func TestDisableUndoesEnableExactly(t *testing.T) {
	for name, content := range map[string]string{
		"plain":       "<Project>\n  <PropertyGroup><A>1</A></PropertyGroup>\n\n</Project>\n",
		"BOM, CRLF":   "\uFEFF<Project>\r\n\t<!-- é -->\r\n</Project>",
		"one line":    "<Project></Project><!-- </Project> -->",
		"empty root":  "<Project ToolsVersion='15.0' />\n",
		"code page":   "<?xml version=\"1.0\" encoding=\"windows-1252\"?><Project><!-- \xE9 --></Project>",
		"UTF-16":      "\xFF\xFE<\x00P\x00r\x00o\x00j\x00e\x00c\x00t\x00/\x00>\x00",
		"no file yet": "",
	} {
		t.Run(name, func(t *testing.T) {
			root := t.TempDir()
			path := filepath.Join(root, "Directory.Build.props")
			if content != "" {
				if err := os.Chmod(testkit.Write(t, path, content), 0o640); err != nil {
					t.Fatal(err)
				}
			}
			before := snapshot(t, root)
			change(t, wiring.Enable, root)
			if text := string(textfile.Decode([]byte(testkit.Read(t, path)))); !strings.Contains(text, ".nugo/nugo.props") {
				t.Errorf("no import in:\n%s", text)
			}
			if again := change(t, wiring.Enable, root); len(again) > 0 {
				t.Errorf("a second enable changed %v", again)
			}
			change(t, wiring.Disable, root)
			if diff := cmp.Diff(before, snapshot(t, root)); diff != "" {
				t.Error(diff)
			}
		})
	}
}

func TestOnlyNestedFilesThatHideTheRootAreWired(t *testing.T) {
	root := t.TempDir()
	hides := testkit.Write(t, filepath.Join(root, "a", "b", "Directory.Build.props"), "<Project></Project>")
	chains := testkit.Write(t, filepath.Join(root, "c", "Directory.Build.props"), `<Project><Import Project="../Directory.Build.props" /></Project>`)
	change(t, wiring.Enable, root)
	if text := testkit.Read(t, hides); !strings.Contains(text, `Project="$(MSBuildThisFileDirectory)../../.nugo/nugo.props"`) {
		t.Errorf("not wired: %s", text)
	}
	if text := testkit.Read(t, chains); strings.Contains(text, "nugo") {
		t.Errorf("needlessly wired: %s", text)
	}
}

func TestDisableKeepsWhatTheUserAdded(t *testing.T) {
	root := t.TempDir()
	change(t, wiring.Enable, root)
	path := filepath.Join(root, "Directory.Build.props")
	testkit.Write(t, path, strings.Replace(testkit.Read(t, path), "</Project>", "<PropertyGroup><Mine>1</Mine></PropertyGroup></Project>", 1))
	change(t, wiring.Disable, root)
	if text := testkit.Read(t, path); !strings.Contains(text, "<Mine>1</Mine>") || strings.Contains(text, "nugo.props") {
		t.Errorf("got:\n%s", text)
	}
}

func TestMalformedFileChangesNothing(t *testing.T) {
	root := t.TempDir()
	path := testkit.Write(t, filepath.Join(root, "Directory.Build.props"), "<Project><PropertyGroup></Project>")
	before := snapshot(t, root)
	if _, err := wiring.Enable(root); err == nil || !strings.Contains(err.Error(), path) {
		t.Errorf("want an error that names the file, got %v", err)
	}
	if diff := cmp.Diff(before, snapshot(t, root)); diff != "" {
		t.Error(diff)
	}
}
