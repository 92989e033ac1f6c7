package assets_test

import (
	"slices"
	"strings"
	"testing"

	"nugo/internal/diag"
	"nugo/internal/restore"
	"nugo/internal/testkit"
)

func workspaceOf(t testing.TB, scenarios ...scenario) *testkit.Workspace {
	w := testkit.NewWorkspace(t)
	w.Write("Directory.Build.props", testkit.HermeticProps)
	var projects []string
	for _, s := range scenarios {
		projects = append(projects, s.name+"/"+s.name+".csproj")
		w.Write(projects[len(projects)-1], s.project())
		testkit.Publish(t, w.Feed, s.packages...)
	}
	w.Write("all.slnx", testkit.Solution(projects...))
	return w
}

func run(t testing.TB, w *testkit.Workspace, depth restore.Depth) *restore.Report {
	t.Helper()
	report, err := restore.Run(t.Context(), restore.Request{Target: w.Path("all.slnx"), Env: w.Env(), Depth: depth})
	if err != nil {
		t.Fatal(err)
	}
	return report
}

func TestSameBytesAsDotnetRestore(t *testing.T) {
	scenarios := slices.Concat(folderScenarios(), contentScenarios(), fallbackScenarios(), failingScenarios())
	w := workspaceOf(t, scenarios...)
	w.Variables = append(w.Variables, "UserProfile="+w.Root)
	printed, _ := w.Dotnet("restore", "all.slnx")
	want := w.TakeOutputs()
	for _, s := range scenarios {
		file, written := want[s.name+"/obj/project.assets.json"]
		if !written {
			t.Fatalf("dotnet did not restore %s:\n%s", s.name, printed)
		}
		for code := range strings.FieldsSeq(s.logs) {
			if !strings.Contains(file, `"code": "`+code+`"`) {
				t.Errorf("dotnet logged no %s for %s", code, s.name)
			}
		}
	}
	run(t, w, restore.Restore)
	testkit.SameOutputs(t, want, w.Outputs())
}

func TestInvalidPackagesWriteNothing(t *testing.T) {
	const file = "contentFiles/any/any/a.txt"
	for name, test := range map[string]struct {
		flawed testkit.Package
		want   string
	}{
		"action":    {pack("Flawed", file, rules(`<files include="**" buildAction="Bake" />`)), "Package 'Flawed.1.0.0' specifies an invalid build action 'Bake' for file '" + file + "'."},
		"pattern":   {pack("Flawed", file, rules(`<files include="any/../any/**" />`)), `".." can be only added at the beginning of the pattern.`},
		"character": {pack("Flawed", "contentFiles/any/any/a%01"), "U+0001, which XML does not allow"},
	} {
		t.Run(name, func(t *testing.T) {
			w := workspaceOf(t, scenario{name: "app", properties: net10, packages: []testkit.Package{test.flawed}})
			report := run(t, w, restore.Restore)
			if lines := report.Lines(); report.Success() || !slices.ContainsFunc(lines, func(d diag.Diagnostic) bool { return strings.Contains(d.Message, test.want) }) {
				t.Errorf("want an error with %q, got %v", test.want, lines)
			}
			if outputs := w.Outputs(); len(outputs) > 0 {
				t.Errorf("%d files were written", len(outputs))
			}
		})
	}
}
