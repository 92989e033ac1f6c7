package msbuild_test

import (
	"errors"
	"fmt"
	"html"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"

	"nugo/internal/testkit"
	"nugo/msbuild"
	"nugo/msbuild/internal/escape"
)

// A sample is a top-level folder of an archive in testdata. Its file CASE, if any, has lines of these forms:
//
//	target FILE        what to restore; by default, a solution of all the projects
//	property NAME=VALUE
//	fallback PATTERN   the reason why a project, or the whole target, goes to MSBuild; without one, nothing may
//	handover PATTERN   the reason why dotnet restore must do the job
//	link NAME FOLDER   a symbolic link to make; Windows skips the sample
//	slow               only with -thorough
//	external           also with the evaluator set to MSBuild, which -thorough does for all
//	native             but for this one
type sample struct {
	name, dir, target            string
	properties                   []msbuild.Property
	fallbacks                    []*regexp.Regexp
	handOver                     *regexp.Regexp
	isSlow, isExternal, isNative bool
	hasLinks                     bool
}

// outcome is what the two tools must agree on.
type outcome struct {
	// DGSpecs are by path.
	DGSpecs map[string]string
	// Lines are the distinct warnings and errors, and the messages that start with "hook", sorted.
	Lines []string
}

// readSamples writes the samples of archives into a workspace. In their files, FEED stands for its feed.
func readSamples(t *testing.T, w *testkit.Workspace, pattern string) (samples []*sample) {
	archives, _ := filepath.Glob(pattern)
	for _, name := range archives {
		archive, err := txtar.ParseFile(name)
		if err != nil {
			t.Fatal(err)
		}
		projects := map[string][]string{}
		first := len(samples)
		for _, file := range archive.Files {
			folder, relative, _ := strings.Cut(file.Name, "/")
			if len(samples) == first || samples[len(samples)-1].name != folder {
				samples = append(samples, &sample{name: folder, dir: w.Path(folder)})
			}
			if relative == "CASE" {
				samples[len(samples)-1].configure(t, string(file.Data))
			} else if w.Write(file.Name, strings.ReplaceAll(string(file.Data), "FEED", w.Feed)); strings.HasSuffix(path.Ext(relative), "proj") {
				projects[folder] = append(projects[folder], html.EscapeString(relative))
			}
		}
		for _, s := range samples[first:] {
			if s.target == "" {
				s.target = w.Write(s.name+"/All.slnx", testkit.Solution(projects[s.name]...))
			}
		}
	}
	return samples
}

func (s *sample) configure(t *testing.T, text string) {
	for line := range strings.Lines(text) {
		switch verb, rest, _ := strings.Cut(strings.TrimSpace(line), " "); verb {
		case "target":
			s.target = filepath.Join(s.dir, rest)
		case "property":
			name, value, _ := strings.Cut(rest, "=")
			s.properties = append(s.properties, msbuild.Property{Name: name, Value: value})
		case "fallback":
			s.fallbacks = append(s.fallbacks, regexp.MustCompile(rest))
		case "handover":
			s.handOver = regexp.MustCompile(rest)
		case "link":
			name, folder, _ := strings.Cut(rest, " ")
			if s.hasLinks = true; runtime.GOOS != "windows" {
				if err := errors.Join(os.MkdirAll(s.dir, 0o777), os.Symlink(folder, filepath.Join(s.dir, name))); err != nil {
					t.Fatal(err)
				}
			}
		case "slow":
			s.isSlow = true
		case "external":
			s.isExternal = true
		case "native":
			s.isNative = true
		case "#", "":
		default:
			t.Fatalf("%s: unknown line %q", s.name, line)
		}
	}
}

// restoreWithDotnet restores all samples in one process. The feed lacks most packages, but a failed restore writes its dgspec too.
func restoreWithDotnet(t *testing.T, w *testkit.Workspace, samples []*sample) map[*sample]outcome {
	const marker = "next-sample"
	literal := func(text string) string { return html.EscapeString(escape.Encode(text)) }
	driver := `<Project><Target Name="Restore">`
	for _, s := range samples {
		properties := ""
		for _, property := range s.properties {
			properties += property.Name + "=" + literal(escape.Decode(property.Value)) + ";"
		}
		driver += fmt.Sprintf(`<Message Importance="high" Text="%s" /><MSBuild Projects="%s" Targets="Restore" Properties="%s" ContinueOnError="ErrorAndContinue" />`,
			marker, literal(s.target), properties)
	}
	output, _ := w.Dotnet("restore", w.Write("driver.proj", driver+"</Target></Project>"), "-m:1", "-tl:off", "-clp:NoSummary;ForceNoAlign")
	logs := strings.Split(output, marker)[1:]
	if len(logs) != len(samples) {
		t.Fatalf("dotnet did not get through the samples:\n%s", output)
	}
	outcomes := map[*sample]outcome{}
	for i, s := range samples {
		outcomes[s] = outcome{DGSpecs: map[string]string{}, Lines: comparableLines(logs[i])}
	}
	for name, content := range w.TakeOutputs() {
		for _, s := range samples {
			if strings.HasSuffix(name, ".dgspec.json") && strings.HasPrefix(name, s.name+"/") {
				outcomes[s].DGSpecs[w.Path(name)] = content
			}
		}
	}
	return outcomes
}

// comparableLines drops the diagnostics of the stages after evaluation, and the project that MSBuild names at the end of a line.
// It also drops what nugo says in its own way: the place of a fault of the whole graph, and the detail of an XML error.
func comparableLines(log string) (lines []string) {
	ofEvaluation := regexp.MustCompile(`^\s*hook|: (warning|error) (|[A-MO-Z]\w+|NETSDK\d+|NU1002|NU150[3-9]): \S`)
	project := regexp.MustCompile(` \[(/|\w:\\).*\]$`)
	ofGraph := regexp.MustCompile(`^.*: (\w+ (MSB4006:|: Unable to find a project|: Invalid restore input))`)
	for line := range strings.Lines(log) {
		if line = strings.TrimSpace(line); ofEvaluation.MatchString(line) && !strings.Contains(line, "MSB4181") {
			lines = append(lines, ofGraph.ReplaceAllString(project.ReplaceAllString(line, ""), "$1"))
		}
	}
	slices.Sort(lines)
	return slices.Compact(lines)
}

// outcomeOf finishes a result.
func outcomeOf(result *msbuild.Result) outcome {
	found := outcome{DGSpecs: map[string]string{}}
	diagnostics := slices.Concat(result.Diagnostics, result.Finish(msbuild.Outcome{Success: !result.Failed()}))
	for _, p := range result.Projects {
		diagnostics = append(diagnostics, p.Diagnostics...)
	}
	graph := result.Graph()
	restores := !result.Failed() && len(graph.Roots) > 0
	if restores {
		faults := graph.Validate()
		diagnostics, restores = append(diagnostics, faults...), faults == nil
	}
	var log strings.Builder
	for _, d := range diagnostics {
		fmt.Fprintln(&log, d.Format())
	}
	found.Lines = comparableLines(log.String())
	for _, root := range graph.Roots {
		if restores {
			found.DGSpecs[filepath.Join(root.OutputPath, filepath.Base(root.Path)+".nuget.dgspec.json")] = string(graph.AppendDGSpec(nil, root))
		}
	}
	return found
}
