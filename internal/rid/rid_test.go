package rid

import (
	"slices"
	"strings"
	"testing"
)

const sample = `{ // A comment.
  "runtimes": {
    "any": { "#import": [], "Native": { "runtime.any.Native": "1.0" }, "Other": { "runtime.any.Other": "1.0" } },
    "unix": { "#import": ["any"], "OTHER": {} },
    'linux': { "#import": ["unix",] }, /* Another. */
    "unix-x64": { "#import": ["unix"], native: { "runtime.unix.Native": "2.0", "Extra": "[1.0]" } },
    "linux-\u007864": { "#import": ["linux", "unix-x64"] },
  },
  "supports": { "app": { "net46": ["win-x86", "win-x64"], "uap10.0": "win10" } }
}`

func mustParse(t *testing.T, source string) *Graph {
	t.Helper()
	graph, err := Parse([]byte(source))
	if err != nil {
		t.Fatal(err)
	}
	return graph
}

func ids(dependencies []Dependency) string {
	var names []string
	for _, dependency := range dependencies {
		names = append(names, dependency.ID.String())
	}
	return strings.Join(names, " ")
}

func TestExpandIsBreadthFirst(t *testing.T) {
	graph := mustParse(t, sample)
	if got, want := graph.Expand("linux-x64"), []string{"linux-x64", "linux", "unix-x64", "unix", "any"}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
	if !graph.Compatible("linux", "any") || graph.Compatible("any", "linux") || graph.Compatible("Linux", "any") {
		t.Error("compatibility must follow imports, one way and in exact case")
	}
	if (*Graph)(nil).Compatible("linux", "any") || !(*Graph)(nil).Compatible("linux", "linux") {
		t.Error("without a graph, a runtime matches itself alone")
	}
}

func TestNearestRuntimeDecidesDependencies(t *testing.T) {
	needs := mustParse(t, sample).Dependencies("linux-x64")
	if got := ids(needs["native"]); got != "runtime.unix.Native Extra" {
		t.Errorf("Native needs %q", got)
	}
	if got := ids(needs["other"]); got != "" {
		t.Errorf("an empty set must hide farther ones, but Other needs %q", got)
	}
}

func TestMerge(t *testing.T) {
	first := mustParse(t, sample)
	merged := Merge(first, mustParse(t, `{"runtimes": {"any": {"#import": ["base"], "Native": {"New": "1"}}, "unix": {"#import": ["x"]}},
		"supports": {"app": {"net48": "win"}}}`))
	if got, want := merged.Expand("unix"), []string{"unix", "any", "base"}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
	if got := ids(merged.Dependencies("any")["native"]) + ", " + ids(first.Dependencies("any")["native"]); got != "New, runtime.any.Native" {
		t.Errorf("merged and original dependencies are %q", got)
	}
	if contexts, _ := merged.Profile("app"); len(contexts) != 3 {
		t.Errorf("the first graph's profile must win, got %v", contexts)
	}
}

func TestParseRejects(t *testing.T) {
	for source, want := range map[string]string{
		``:                                       "expected a value",
		`[]`:                                     "not a JSON object",
		"{\n\"a\" 1}":                            "line 2: expected ':'",
		`{"a`:                                    "unterminated string",
		`{"runtimes": {"a": {"#import": "b"}}}`:  "#import is not an array",
		`{"runtimes": {"a": {"P": {"Q": "x"}}}}`: "dependency Q of P",
		strings.Repeat("[", 100):                 "nested deeper",
	} {
		if _, err := Parse([]byte(source)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", source, err, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add([]byte(sample))
	f.Fuzz(func(t *testing.T, data []byte) {
		graph, err := Parse(data)
		if err != nil {
			return
		}
		for name := range graph.runtimes {
			if !slices.Equal(Merge(graph, graph).Expand(name), graph.Expand(name)) {
				t.Errorf("merging a graph with itself changed %q", name)
			}
		}
	})
}
