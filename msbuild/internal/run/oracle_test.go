package run

import (
	"encoding/json"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/rogpeppe/go-internal/txtar"

	"nugo/internal/testkit"
	"nugo/msbuild/internal/model"
)

// report makes a case return its properties and items. Escape shows which characters are escaped.
const report = `
<Target Name="Report" DependsOnTargets="T0" Returns="@(Report)">
  <ItemGroup><Report Include="A" m="~@(A->'%(Identity)|%(m)|%(n)', ' / ')" /></ItemGroup>
  <ItemGroup><Report Include="B" m="~@(B->'%(Identity)|%(m)|%(n)', ' / ')" /></ItemGroup>
  <ItemGroup><Report Include="C" m="~@(C->'%(Identity)|%(m)|%(n)', ' / ')" /></ItemGroup>
  <ItemGroup><Report Include="properties" m="$(P)|$(Q)|$(R)|$(Global)|$(Order)" /></ItemGroup>
  <ItemGroup><Report Include="escaped" m="$([MSBuild]::Escape($(P)))" /></ItemGroup>
</Target>`

const driver = `<Project><ItemGroup><Case Include="*.case" /></ItemGroup><Target Name="All">
  <MSBuild Projects="%(Case.Identity)" Targets="Report" Properties="Global=g" ContinueOnError="true">
    <Output TaskParameter="TargetOutputs" ItemName="Result" />
  </MSBuild>
</Target></Project>`

// oracleCase is the content of a Project element. A written case must not fall back unless MSBuild fails.
type oracleCase struct {
	name, content string
	written       bool
}

// TestAgreesWithMSBuild runs written and random projects through both engines. NUGO_TEST_SEED and NUGO_TEST_CASES choose the random ones.
func TestAgreesWithMSBuild(t *testing.T) {
	w := testkit.NewWorkspace(t)
	cases := append(writtenCases(t, w), randomCases(t)...)
	for _, c := range cases {
		text := c.content
		if !strings.Contains(text, `"T0"`) {
			text += `<Target Name="T0" />`
		}
		w.Write(c.name+".case", "<Project>\n"+text+report+"</Project>")
	}
	expected, log := askMSBuild(t, w)
	engine, disk := installedEngine(t, w.Root)
	compared, fellBack := 0, 0
	for _, c := range cases {
		want, valid := expected[c.name+".case"]
		got, err := buildCase(t, engine.Session(disk.Track()), w.Path(c.name+".case"))
		_, unsupported := errors.AsType[*model.Unsupported](err)
		switch {
		case err == nil && !valid:
			t.Errorf("%s succeeds, but MSBuild fails:\n%s\n%s", c.name, c.content, linesWith(log, c.name+".case"))
		case err == nil:
			compared++
			if difference := cmp.Diff(want, got); difference != "" {
				t.Errorf("%s:\n%s\n(-MSBuild +nugo)\n%s", c.name, c.content, difference)
			}
		case valid && (c.written || !unsupported):
			t.Errorf("%s fails, but MSBuild succeeds: %v\n%s", c.name, err, c.content)
		case valid:
			fellBack++
			t.Logf("%s falls back: %v", c.name, err)
		case c.written && !strings.HasPrefix(c.name, "invalid-"):
			t.Errorf("%s is not valid: %s", c.name, linesWith(log, c.name+".case"))
		}
	}
	t.Logf("%d cases: %d compared, %d fell back", len(cases), compared, fellBack)
	if compared < len(cases)/3 || fellBack > compared/10 {
		t.Error("too few cases were compared")
	}
}

func writtenCases(t *testing.T, w *testkit.Workspace) (cases []oracleCase) {
	archive, err := txtar.ParseFile(filepath.Join("testdata", "language.txtar"))
	if err != nil {
		t.Fatal(err)
	}
	for _, file := range archive.Files {
		if name, isCase := strings.CutSuffix(file.Name, ".case"); isCase {
			cases = append(cases, oracleCase{name, strings.ReplaceAll(string(file.Data), "␍", "\r"), true})
		} else {
			w.Write(file.Name, string(file.Data))
		}
	}
	return cases
}

func randomCases(t *testing.T) (cases []oracleCase) {
	seed := numberFromEnvironment(t, "NUGO_TEST_SEED", 1)
	for i := range numberFromEnvironment(t, "NUGO_TEST_CASES", 400) {
		g := generator{Rand: rand.New(rand.NewPCG(seed, i))}
		cases = append(cases, oracleCase{name: fmt.Sprintf("random-%d-%d", seed, i), content: g.project()})
	}
	return cases
}

func numberFromEnvironment(t *testing.T, name string, otherwise uint64) uint64 {
	if os.Getenv(name) == "" {
		return otherwise
	}
	number, err := strconv.ParseUint(os.Getenv(name), 10, 64)
	if err != nil {
		t.Fatal(err)
	}
	return number
}

func describeItem(get func(name string) string) string {
	return fmt.Sprintf("%s: %q", get("Identity"), get("m"))
}

// askMSBuild returns the items of each case that succeeds.
func askMSBuild(t *testing.T, w *testkit.Workspace) (map[string][]string, string) {
	w.Write("all.proj", driver)
	results := filepath.Join(t.TempDir(), "results.json")
	log, _ := w.Dotnet("msbuild", "all.proj", "-t:All", "-getItem:Result", "-getResultOutputFile:"+results, "-m:1")
	var parsed struct {
		Items struct{ Result []map[string]string }
	}
	content, err := os.ReadFile(results)
	if err != nil || json.Unmarshal(content, &parsed) != nil {
		t.Fatalf("MSBuild gave no results: %v\n%s", err, log)
	}
	byCase := map[string][]string{}
	for _, item := range parsed.Items.Result {
		name := filepath.Base(item["MSBuildSourceProjectFile"])
		byCase[name] = append(byCase[name], describeItem(func(name string) string {
			if value, ok := item[name]; ok {
				return value
			}
			return item[strings.ToUpper(name)]
		}))
	}
	return byCase, log
}

func buildCase(t *testing.T, session *Session, path string) (described []string, err error) {
	project, err := session.Project(t.Context(), path, model.Pairs{{Name: "Global", Value: "g"}})
	if err != nil {
		return nil, err
	}
	items, err := project.Build(t.Context(), "Report")
	for _, item := range items {
		described = append(described, describeItem(item.Get))
	}
	return described, err
}

func linesWith(text, part string) (lines string) {
	for line := range strings.Lines(text) {
		if strings.Contains(line, part) {
			lines += line
		}
	}
	return lines
}
