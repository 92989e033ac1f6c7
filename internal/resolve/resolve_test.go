package resolve_test

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"sync"
	"testing"

	"nugo/internal/differential/scenario"
	"nugo/internal/framework"
	"nugo/internal/pkgid"
	"nugo/internal/resolve"
	"nugo/internal/spec"
	"nugo/internal/version"
)

func start(t testing.TB, lines string) *scenario.Run {
	t.Helper()
	return scenario.Start(t, scenario.MustParse(t, "case only\n"+lines))
}

func expect(t *testing.T, result *resolve.Result, aspect, want string) {
	t.Helper()
	if got := strings.Join(describe(result, aspect), "; "); got != want {
		t.Errorf("%q:\nwant %s\n got %s", aspect, want, got)
	}
}

func lockedTo(runtime string, idsAndVersions ...string) resolve.LockedTarget {
	section := resolve.LockedTarget{Framework: framework.Parse("net8.0"), Runtime: runtime, Versions: map[pkgid.Key]version.Version{}}
	for pair := range slices.Chunk(idsAndVersions, 2) {
		section.Versions[pkgid.Key(pair[0])] = version.MustParse(pair[1])
	}
	return section
}

func TestLockFileGivesEveryRangeItsVersion(t *testing.T) {
	run := start(t, `project App net8.0 lock rids=linux-x64: A 1.*
		package A 1.0.0 1.5.0: B 1.0
		runtime A 1.0.0 linux A: C 1.0
		package B 1.0.0 1.1.0
		package C 1.0.0 1.2.0`)
	request := run.Request("App")
	request.Locked = []resolve.LockedTarget{lockedTo("", "a", "1.0.0", "b", "1.1.0"), lockedTo("linux-x64", "c", "1.2.0")}
	result, err := run.Resolve(t.Context(), request)
	if err != nil {
		t.Fatal(err)
	}
	expect(t, result, "net8.0/linux-x64", "A 1.0.0; B 1.1.0; C 1.2.0")
	expect(t, result, "", "")

	request.Locked = []resolve.LockedTarget{lockedTo("", "a", "1.0.0")}
	if result, err = run.Resolve(t.Context(), request); err != nil || result.Success {
		t.Fatalf("a lock file that lacks B: success or %v", err)
	}
	expect(t, result, "net8.0", "A 1.0.0; missing B")
}

// A later restore needs the nuspecs of the losers too, and may be offline.
func TestInstallsWhatNuGetLooksAt(t *testing.T) {
	run := start(t, `project App net8.0: A 1.0; B 1.0; D 2.0
		package A 1.0.0: C 2.0; D 1.0
		package B 1.0.0: C 1.0
		package C 1.0.0: E 1.0
		package C 2.0.0
		package D 1.0.0 2.0.0
		package E 1.0.0`)
	run.Result(t, "App")
	markers, _ := filepath.Glob(filepath.Join(run.Workspace.Packages, "*", "*", ".nupkg.metadata"))
	var got []string
	for _, marker := range markers {
		got = append(got, filepath.ToSlash(filepath.Dir(marker)[len(run.Workspace.Packages)+1:]))
	}
	if want := []string{"a/1.0.0", "b/1.0.0", "c/1.0.0", "c/2.0.0", "d/2.0.0"}; !slices.Equal(got, want) {
		t.Errorf("installed %v, want %v", got, want)
	}
}

func TestDeadSourceLeavesEmptyGraphs(t *testing.T) {
	run := start(t, "project App net8.0,net472 rids=win-x64: A 1.0")
	run = scenario.StartIn(t, run.Workspace, run.Graph, run.Workspace.Path("absent"))
	result := run.Result(t, "App")
	expect(t, result, "", "NU1301")
	// NuGet's verdict, which goes into the props file, overlooks the error.
	if !result.Success || len(result.Graphs) != 4 || result.Graphs[0].Root() != nil {
		t.Errorf("success %t with %d graphs", result.Success, len(result.Graphs))
	}
}

func TestBadRuntimeGraphIsNamed(t *testing.T) {
	for _, content := range []string{"", "{"} {
		run := start(t, "project App net8.0 rids=win-x64")
		path := run.Workspace.Write("runtimes.json", content)
		if content == "" {
			os.Remove(path)
		}
		result := run.Result(t, "App")
		if expect(t, result, "", "NU1007"); !strings.Contains(result.Diagnostics[0].Message, path) {
			t.Errorf("the file is not named: %s", result.Diagnostics[0].Message)
		}
	}
}

func TestCancellation(t *testing.T) {
	run := start(t, "project App net8.0")
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := run.Resolve(ctx, run.Request("App")); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

// ladder has 2^rungs paths. Each package or project of a rung needs both of the next.
func ladder(rungs int, line func(id, left, right string) string) (text string) {
	for rung := range rungs {
		for _, side := range []string{"L", "R"} {
			text += line(fmt.Sprint(side, rung), fmt.Sprint("L", rung+1), fmt.Sprint("R", rung+1)) + "\n"
		}
	}
	return text
}

// These would not end if every path were followed.
func TestLaddersOfDiamonds(t *testing.T) {
	const rungs = 60
	packages := ladder(rungs, func(id, left, right string) string {
		return fmt.Sprintf("package %s 1.0.0: %s 1.0; %s 1.0", id, left, right)
	}) +
		"package L60 1.0.0\npackage R60 1.0.0\n"
	projects := ladder(rungs, func(id, left, right string) string {
		return fmt.Sprintf("project %s net8.0: ref %s; ref %s; Tool%[1]s 1.0 private=all", id, left, right)
	}) + "project L60 net8.0\nproject R60 net8.0\n"
	for name, text := range map[string]string{
		"packages":                       "project App net8.0: L0 1.0; R0 1.0\n" + packages,
		"packages, legacy":               "project App net8.0 legacy: L0 1.0; R0 1.0\n" + packages,
		"projects with private packages": "project App net8.0: ref L0; ref R0\n" + projects,
	} {
		t.Run(name, func(t *testing.T) {
			result := start(t, text).Result(t, "App")
			if got := len(result.Graphs[0].Nodes); !result.Success || got != 2*rungs+3 {
				t.Errorf("success %t with %d nodes", result.Success, got)
			}
		})
	}
}

func TestSharingAndSchedulingChangeNothing(t *testing.T) {
	cases, err := scenario.Parse("c", scenario.Generate(1, 40))
	if err != nil {
		t.Fatal(err)
	}
	summarize := func(run *scenario.Run, name string) (summary [][]string) {
		result, err := run.Resolve(t.Context(), run.Request(name))
		if err != nil {
			return [][]string{{err.Error()}}
		}
		for _, g := range result.Graphs {
			summary = append(summary, describe(result, g.Name))
		}
		return append(summary, describe(result, ""))
	}
	shared := scenario.Start(t, cases)
	var group sync.WaitGroup
	for _, c := range cases {
		for _, p := range c.Projects {
			group.Go(func() {
				alone := *shared
				alone.Resolver = resolve.New(resolve.Options{Env: shared.Workspace.Env()})
				if got, want := summarize(shared, p.Name), summarize(&alone, p.Name); !reflect.DeepEqual(got, want) {
					t.Errorf("%s:\n alone %v\nshared %v", p.Name, want, got)
				}
			})
		}
	}
	group.Wait()
}

// BenchmarkSolution resolves 150 projects with two frameworks each, once their 400 packages are installed and read.
func BenchmarkSolution(b *testing.B) {
	const projects, packages = 150, 400
	random, text := rand.New(rand.NewPCG(1, 1)), ""
	some := func(format string, after, end, count int) (items string) {
		for _, i := range random.Perm(end - after - 1)[:min(count, end-after-1)] {
			items += fmt.Sprintf(format, after+1+i)
		}
		return items
	}
	for i := range packages {
		text += fmt.Sprintf("package K%d 1.0.0 2.0.0: %s\n", i, some(fmt.Sprintf("K%%d %d.0; ", 1+i%2), i, packages, random.IntN(5)))
	}
	for i := range projects {
		text += fmt.Sprintf("project P%d net8.0,net472: K399 2.0 private=all; %s%s\n", i, some("K%d 2.0; ", 0, packages-1, 5), some("ref P%d; ", i, projects, 3))
	}
	run := start(b, text)
	resolveAll := func() (nodes int) {
		run.Resolver = resolve.New(resolve.Options{Env: run.Workspace.Env()})
		for i := range projects {
			nodes += len(run.Result(b, fmt.Sprint("P", i)).Graphs[0].Nodes)
		}
		return nodes
	}
	nodes := resolveAll()
	run = scenario.StartIn(b, run.Workspace, run.Graph, run.Workspace.Feed)
	for resolveAll(); b.Loop(); {
		resolveAll()
	}
	b.ReportMetric(float64(nodes)/projects, "nodes/graph")
}

func TestSpecsThatNoEvaluationGives(t *testing.T) {
	run := start(t, "project App net8.0")
	resolveWith := func(targets ...*spec.Target) *resolve.Result {
		request := run.Request("App")
		changed := *request.Project
		changed.Targets, request.Project = targets, &changed
		result, err := run.Resolve(t.Context(), request)
		if err != nil || result.Success || len(result.Diagnostics) != 1 {
			t.Fatalf("got %+v, %v", result, err)
		}
		return result
	}
	if d := resolveWith().Diagnostics[0]; d.Code != "NU1001" || !strings.Contains(d.Message, "does not specify any target frameworks") {
		t.Errorf("without frameworks: %s", d.Format())
	}
	gone, target := filepath.Join(t.TempDir(), "Gone.csproj"), *run.Request("App").Project.Targets[0]
	target.ProjectReferences = []spec.ProjectReference{{UniqueName: gone, Path: gone}}
	if d := resolveWith(&target).Diagnostics[0]; d.Code != "NU1104" || !strings.Contains(d.Message, "Unable to find project '"+gone+"'") {
		t.Errorf("with a missing project: %s", d.Format())
	}
}
