package msbuild_test

import (
	"flag"
	"regexp"
	"runtime"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"nugo/internal/inputs"
	"nugo/internal/sdk"
	"nugo/internal/testkit"
	"nugo/msbuild"
)

var (
	thorough = flag.Bool("thorough", false, "run the slow samples, and every sample through both evaluators")
	archives = flag.String("archives", "testdata/*.txtar", "the archives of samples")
	only     = flag.String("only", "", "a pattern for the names of the samples to run")
)

func newRequest(t *testing.T, w *testkit.Workspace, target string) msbuild.Request {
	t.Helper()
	request := msbuild.Request{Target: target, Env: w.Env(), Disk: inputs.NewDisk()}
	var err error
	if request.SDK, err = sdk.Find(request.Env, request.Disk.Track()); err != nil {
		t.Fatal(err)
	}
	return request
}

func load(t *testing.T, request msbuild.Request) *msbuild.Result {
	t.Helper()
	result, err := msbuild.Load(t.Context(), request)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

// sdkPackage is a project SDK that wraps the usual one, and shows its version in a reference.
func sdkPackage(id, version, folder string) testkit.Package {
	return testkit.Package{ID: id, Version: version, Files: map[string]string{
		folder + "/Sdk.props": `<Project><Import Project="Sdk.props" Sdk="Microsoft.NET.Sdk" />` +
			`<ItemGroup><PackageReference Include="From.Sdk" Version="` + version + `" /></ItemGroup></Project>`,
		folder + "/Sdk.targets": `<Project><Import Project="Sdk.targets" Sdk="Microsoft.NET.Sdk" /></Project>`,
	}}
}

func TestSameAsDotnet(t *testing.T) {
	t.Parallel()
	w := testkit.NewWorkspace(t)
	w.Variables = append(w.Variables, "SAMPLE_VERSION=4.5.6")
	testkit.Publish(t, w.Feed, sdkPackage("Acme.Sdk", "1.0.0", "Sdk"), sdkPackage("Pinned.Sdk", "2.0.0-Beta", "sdk"))
	samples := slices.DeleteFunc(readSamples(t, w, *archives), func(s *sample) bool {
		return s.isSlow && !*thorough || s.hasLinks && runtime.GOOS == "windows" || !regexp.MustCompile(*only).MatchString(s.name)
	})
	wanted := restoreWithDotnet(t, w, slices.DeleteFunc(slices.Clone(samples), func(s *sample) bool { return s.handOver != nil }))
	for _, s := range samples {
		t.Run(s.name, func(t *testing.T) {
			t.Parallel()
			s.checkRoute(t, s.compare(t, w, msbuild.Auto, wanted[s]))
			if s.isExternal || *thorough && !s.isNative {
				s.compare(t, w, msbuild.External, wanted[s])
			}
		})
	}
}

func (s *sample) compare(t *testing.T, w *testkit.Workspace, evaluator msbuild.Evaluator, want outcome) *msbuild.Result {
	request := newRequest(t, w, s.target)
	request.Properties, request.Evaluator = s.properties, evaluator
	result := load(t, request)
	if s.handOver != nil || result.HandOver != "" {
		if s.handOver == nil || !s.handOver.MatchString(result.HandOver) {
			t.Errorf("evaluator %d: handed over for %q, want %v", evaluator, result.HandOver, s.handOver)
		}
		return result
	}
	if len(want.DGSpecs)+len(want.Lines) == 0 {
		t.Error("dotnet gave nothing to compare")
	}
	got := outcomeOf(result)
	if difference := cmp.Diff(want.Lines, got.Lines); difference != "" {
		t.Errorf("evaluator %d: diagnostics (-dotnet +nugo):\n%s", evaluator, difference)
	}
	if len(want.DGSpecs)+len(got.DGSpecs) > 0 {
		testkit.SameOutputs(t, want.DGSpecs, got.DGSpecs)
	}
	return result
}

// checkRoute matches the reasons for falling back with the expected ones, both ways.
func (s *sample) checkRoute(t *testing.T, result *msbuild.Result) {
	reasons := []string{result.Fallback}
	for _, p := range result.Projects {
		reasons = append(reasons, p.Fallback)
		if p.Fallback != "" && p.Inputs.Volatile == "" {
			t.Errorf("%s fell back, and yet may be remembered", p.Path)
		}
	}
	for _, reason := range reasons {
		if reason != "" && !slices.ContainsFunc(s.fallbacks, func(expected *regexp.Regexp) bool { return expected.MatchString(reason) }) {
			t.Errorf("fell back: %s", reason)
		}
	}
	for _, expected := range s.fallbacks {
		if !slices.ContainsFunc(reasons, expected.MatchString) {
			t.Errorf("no fallback for %s", expected)
		}
	}
}
