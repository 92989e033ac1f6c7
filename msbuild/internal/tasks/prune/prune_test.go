package prune

import (
	"path/filepath"
	"strings"
	"testing"

	"nugo/internal/inputs"
	"nugo/internal/testkit"
	"nugo/msbuild/internal/model"
)

func describe(items []model.Item) string {
	var lines []string
	for _, item := range items {
		lines = append(lines, item.Spec()+"|"+item.Get("Version"))
	}
	return strings.Join(lines, " ")
}

func TestListsComeFromTheNewestTargetingPacks(t *testing.T) {
	packs := t.TempDir()
	for folder, overrides := range map[string]string{
		baseApp + ".Ref/11.0.9":  "Old|1.0.0",
		baseApp + ".Ref/11.0.10": "A|4.3.0\r\nnonsense\r\nB|11.0.0-rc.1\r\nC|2.0.0\r\n",
		baseApp + ".Ref/11.1.0":  "Other|1.0.0",
		webApp + ".Ref/11.0.1":   "A|5.1.2\nC|1.0.0\n",
	} {
		testkit.Write(t, filepath.Join(packs, folder, "data", "PackageOverrides.txt"), overrides)
	}
	q := question{identifier: netCore, version: "11.0", sharedFrameworks: baseApp + ";Custom;" + webApp, dataFolder: packs, packFolders: packs}
	items, err := q.answer(inputs.NewDisk().Track())
	if got, want := describe(items), "A|5.1.32767 B|11.0.0-rc.1 C|2.0.32767"; err != nil || got != want {
		t.Errorf("got %s, %v, want %s", got, err, want)
	}

	q.version = "12.0"
	if _, err := q.answer(inputs.NewDisk().Track()); err == nil {
		t.Error("missing data must be an error")
	}
	q.allowMissing = true
	if items, err := q.answer(inputs.NewDisk().Track()); err != nil || len(items) > 0 {
		t.Errorf("missing data that is allowed gave %s, %v", describe(items), err)
	}
}

func FuzzOverrides(f *testing.F) {
	f.Add("A|1.0\nB|2.0-rc\nA|3.0\n|\n")
	f.Fuzz(func(t *testing.T, text string) {
		once := highest(parseOverrides(text), true)
		var lines strings.Builder
		for _, item := range once {
			lines.WriteString(item.Include + "|" + item.Get("Version") + "\n")
		}
		if twice := highest(parseOverrides(lines.String()), true); describe(twice) != describe(once) {
			t.Errorf("%q reads back as %q", describe(once), describe(twice))
		}
	})
}
