package explain

import (
	"fmt"
	"strings"
	"testing"

	"nugo/internal/differential/scenario"
	"nugo/internal/pkgid"
)

func resolved(t *testing.T, lines string) (projects []Project) {
	t.Helper()
	cases := scenario.MustParse(t, "case only\n"+lines)
	run := scenario.Start(t, cases)
	for _, p := range cases[0].Projects {
		projects = append(projects, Project{run.Request(p.Name).Project, run.Result(t, p.Name).Graphs})
	}
	return projects
}

func expect(t *testing.T, got, want string) {
	t.Helper()
	if want = strings.TrimPrefix(want, "\n"); got != want {
		t.Errorf("got:\n%s\nwant:\n%s", got, want)
	}
}

func TestRules(t *testing.T) {
	projects := resolved(t, `
		project direct net8.0: X 0.5
		project central net8.0: X; central X 1.*
		project override net8.0: X 2.0; central X 1.0
		project pinned net8.0 pin: One 1.0; central X 2.0
		project transitive net8.0: One 1.0
		project highest net8.0: One 1.0; Two 1.0
		project nearest net8.0: Both 1.0
		project runtime net8.0 rids=win-x64: Native 1.0
		project project net8.0: One 1.0; ref X
		project download net8.0: download X [1.0]
		project pruned net8.0: One 1.0; prune X 4.0
		project hidden net8.0: ref Lib
		project unresolved net8.0: X 9.0
		project Lib net8.0: One 1.0; X 1.0 private=all
		project X net8.0
		package X 1.0.0 1.5.0 2.0.0
		package One 1.0.0: X 1.0
		package Two 1.0.0: X 2.0
		package Both 1.0.0: X 1.0; Two 1.0
		runtime Native 1.0.0 win Native: X 1.0`)
	got := ""
	for _, use := range NewWhy(projects[:len(projects)-2], pkgid.New("x"), 10).Uses {
		if string(use.Rule) != use.Project {
			t.Errorf("%s: the rule is %s", use.Project, use.Rule)
		}
		got += label(use.Project, use.Version) + ": " + use.Reason + "\n"
	}
	expect(t, got, `
direct 1.0.0: the project references 0.5.0; 1.0.0 is the lowest version on offer that fits
central 1.5.0: the project references it, and its central version is 1.*; 1.5.0 is the highest match
override 2.0.0: the project references it with VersionOverride 2.0.0
pinned 2.0.0: transitive pinning applies the central version 2.0.0
transitive 1.0.0: One 1.0.0 asks for 1.0.0
highest 2.0.0: Two 1.0.0 asks for 2.0.0, the highest request
nearest 1.0.0: Both 1.0.0 asks for 1.0.0, which overrides the higher requests beneath it
runtime 1.0.0: Native 1.0.0 asks for 1.0.0 on win-x64, through a runtime.json
project: a project has this name, and stands in for any version of the package
download 1.0.0: a PackageDownload fetches this version, outside the graph
pruned: it is pruned, since the framework supplies 4.0.0
hidden: Lib references it with PrivateAssets=all, which hides it from all beneath
unresolved: nothing was found for 9.0.0
`)
}

const solution = `
	project App net8.0,net472: ref Lib; A 1.0
	project Lib net8.0,net472: B 1.0; Tool 1.0 private=all
	package A 1.0.0: B 1.0; C 2.0
	package B 1.0.0: C 1.0
	package C 1.0.0 2.0.0
	package Tool 1.0.0: C 1.0`

func TestWhyText(t *testing.T) {
	var text strings.Builder
	if err := NewWhy(resolved(t, solution), pkgid.New("c"), 2).WriteText(&text); err != nil {
		t.Fatal(err)
	}
	expect(t, text.String(), `
App (net8.0, net472)
  C 2.0.0: A 1.0.0 asks for 2.0.0, the highest request
    App -> A 1.0.0 -> C (asks for 2.0.0) *
    App -> A 1.0.0 -> B 1.0.0 -> C (asks for 1.0.0)
    ... and more; raise --paths to see them

Lib (net8.0, net472)
  C 1.0.0: B 1.0.0 asks for 1.0.0
    Lib -> B 1.0.0 -> C (asks for 1.0.0) *
    Lib -> Tool 1.0.0 -> C (asks for 1.0.0) *
`)
}

func TestFewOfCountlessPathsIncludeTheDecisiveOne(t *testing.T) {
	text := "project App net8.0: L0 1.0; R0 1.0; Near 1.0\npackage Near 1.0.0: X 1.0\npackage X 1.0.0 2.0.0\npackage L12 1.0.0: X 2.0\npackage R12 1.0.0\n"
	for rung := range 12 {
		text += fmt.Sprintf("package L%d 1.0.0: L%d 1.0; R%[2]d 1.0\npackage R%[1]d 1.0.0: L%[2]d 1.0; R%[2]d 1.0\n", rung, rung+1)
	}
	use := NewWhy(resolved(t, text), pkgid.New("X"), 1).Uses[0]
	if len(use.Paths) != 1 || !use.MorePaths || !use.Paths[0].Decides || len(use.Paths[0].Through) != 13 {
		t.Errorf("got %+v", use)
	}
}

func TestCyclesEnd(t *testing.T) {
	projects := resolved(t, "project App net8.0: A 1.0\npackage A 1.0.0: B 1.0\npackage B 1.0.0: A 1.0; C 1.0\npackage C 1.0.0")
	if use := NewWhy(projects, pkgid.New("C"), 10).Uses[0]; len(use.Paths) != 1 || use.MorePaths {
		t.Errorf("got %+v", use)
	}
	expect(t, NewGraphs(projects, Filter{}).Tree(), `
App (net8.0)
└── A 1.0.0
    └── B 1.0.0
        ├── A 1.0.0 ...
        └── C 1.0.0
`)
}

func TestDrawings(t *testing.T) {
	projects := resolved(t, solution)
	expect(t, NewGraphs(projects, Filter{Project: "app", Framework: "NET8.0"}).Tree(), `
App (net8.0)
├── A 1.0.0
│   ├── B 1.0.0
│   │   └── C 2.0.0 (asked for 1.0.0, differs)
│   └── C 2.0.0 (differs)
└── Lib (project)
    └── B 1.0.0 ...

Versions that differ between projects:
  C 1.0.0: Lib
  C 2.0.0: App
`)
	lib := NewGraphs(projects, Filter{Project: "Lib"})
	lib.Graphs[0].Nodes[0].ID = "a\"b\\<c>&\n"
	expect(t, lib.DOT(), `
digraph dependencies {
  rankdir=LR;
  n0 [label="a\"b\\<c>&amp;�", shape=box];
  n1 [label="B 1.0.0"];
  n2 [label="Tool 1.0.0"];
  n3 [label="C 1.0.0", style=filled, fillcolor=orange];
  n0 -> n1;
  n0 -> n2;
  n1 -> n3;
  n2 -> n3;
}
`)
	expect(t, lib.Mermaid(), `
flowchart LR
  n0["a#34;b#92;#60;c#62;#38;#65533;"]
  n1("B 1.0.0")
  n2("Tool 1.0.0")
  n3("C 1.0.0"):::differs
  n0 --> n1
  n0 --> n2
  n1 --> n3
  n2 --> n3
  classDef differs fill:orange,color:black
  classDef unresolved stroke-dasharray:4
`)
}

func TestVersionsThatFollowTheFrameworkDoNotDiffer(t *testing.T) {
	projects := resolved(t, `
		project Both net8.0,net472: A 2.0 when=net8.0; A 1.0 when=net472; B 2.0 when=net8.0; B 1.0 when=net472
		project One net8.0: A 2.0; B 1.0
		package A 1.0.0 2.0.0
		package B 1.0.0 2.0.0`)
	expect(t, fmt.Sprint(NewGraphs(projects, Filter{}).Differences), "[{B [{1.0.0 [Both One]} {2.0.0 [Both]}]}]")
}
