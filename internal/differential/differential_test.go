// Package differential_test holds nugo to the installed SDK on written and random graphs.
package differential_test

import (
	"flag"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"nugo/internal/differential/scenario"
	"nugo/internal/restore"
	"nugo/internal/testkit"
)

var (
	firstSeed = flag.Uint64("seed", 1, "the first seed")
	seeds     = flag.Uint64("seeds", 2, "how many seeds to try")
	cases     = flag.Int("cases", 12, "the cases for each seed")
)

func TestWrittenCases(t *testing.T) {
	compare(t, slices.DeleteFunc(scenario.Load(t, "../resolve/testdata/*.txt"), func(c *scenario.Case) bool { return strings.HasSuffix(c.Name, "crashes NuGet") }))
}

func TestRandomCases(t *testing.T) {
	for seed := *firstSeed; seed < *firstSeed+*seeds; seed++ {
		t.Run(fmt.Sprint("seed", seed), func(t *testing.T) {
			generated, err := scenario.Parse("R", scenario.Generate(seed, *cases))
			if err != nil {
				t.Fatal(err)
			}
			compare(t, generated)
		})
	}
}

func compare(t *testing.T, cases []*scenario.Case) {
	w := testkit.NewWorkspace(t)
	w.Variables = append(w.Variables, "NUGO_EVALUATOR=native")
	scenario.WriteSolution(t, w, cases)
	printed, wantSuccess := w.Dotnet("restore", "All.slnx")
	want := w.TakeOutputs()
	t.Cleanup(func() {
		if t.Failed() {
			t.Log(printed)
		}
	})
	if err := os.RemoveAll(w.Packages); err != nil {
		t.Fatal(err)
	}
	report, err := restore.Run(t.Context(), restore.Request{Target: w.Path("All.slnx"), Env: w.Env()})
	if err != nil {
		t.Fatal(err)
	}
	if report.Success() != wantSuccess {
		t.Errorf("success is %t, and for dotnet %t", report.Success(), wantSuccess)
	}
	testkit.SameOutputs(t, want, w.Outputs())
}
