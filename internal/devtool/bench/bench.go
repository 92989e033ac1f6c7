// Package bench times nugo beside dotnet restore, in turns in one run, and checks that both wrote the same bytes.
package bench

import (
	"cmp"
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

// latency is what the loopback feed adds to each request.
const latency = 50 * time.Millisecond

const usualStates = "noop,edit,force,fresh,cold,http,hook"

// The tools, in the order of their turns.
const (
	stockTool = iota
	staticTool
	nugoTool
)

// bench is a scratch folder with a tree to restore.
type bench struct {
	scratch, nugo    string
	tools            []tool
	tree             tree
	flags, variables []string
}

func newBench(nugo string) (*bench, error) {
	scratch, err := os.MkdirTemp("", "nugo-bench-")
	if err == nil {
		scratch, err = filepath.EvalSymlinks(scratch)
	}
	return &bench{scratch: scratch, nugo: nugo, tools: []tool{
		stockTool:  {"dotnet restore", []string{"dotnet", "restore"}},
		staticTool: {"static graph", []string{"dotnet", "restore", "-p:RestoreUseStaticGraphEvaluation=true"}},
		nugoTool:   {"nugo", []string{nugo, "restore"}},
	}}, err
}

func (b *bench) close() { os.RemoveAll(b.scratch) }

func (b *bench) path(names ...string) string {
	return filepath.Join(append([]string{b.scratch}, names...)...)
}

// options are the command line.
type options struct {
	solution, edit, add, results, chart string
	projects, runs                      int
	alone, growth                       bool
	states, flags                       []string
}

func parseOptions(arguments []string) (options, error) {
	var o options
	flags := flag.NewFlagSet("bench [OPTIONS] [SOLUTION [FLAGS OF RESTORE]]", flag.ContinueOnError)
	flags.IntVar(&o.projects, "projects", 50, "the size of the solution to generate, if none is named")
	flags.IntVar(&o.runs, "runs", 3, "rounds in each state")
	states := flags.String("states", usualStates, "the states to time; sidecar is one more")
	flags.StringVar(&o.edit, "edit", "", "the file name of the project to edit; by default one that no other references")
	flags.StringVar(&o.add, "add", "", "the attributes of the PackageReference that the edit adds; by default it adds a NoWarn")
	flags.BoolVar(&o.alone, "alone", false, "time nugo alone, for sizes at which dotnet restore takes too long")
	flags.BoolVar(&o.growth, "growth", false, "compare nugo on a generated solution and on one of ten times its size, instead of with dotnet restore")
	flags.StringVar(&o.results, "results", "", "add the results to this JSON file, and report all that it holds")
	flags.StringVar(&o.chart, "chart", "", "draw the results into this SVG file")
	if err := flags.Parse(arguments); err != nil {
		return o, err
	}
	if o.solution = flags.Arg(0); o.solution != "" {
		o.flags = flags.Args()[1:]
	}
	o.states = strings.Split(*states, ",")
	for _, name := range o.states {
		if name != "sidecar" && !slices.Contains(strings.Split(usualStates, ","), name) {
			return o, fmt.Errorf("unknown state %q", name)
		}
	}
	if o.growth && (cmp.Or(o.solution, o.edit, o.add, o.results, o.chart) != "" || *states != usualStates) {
		return o, errors.New("-growth takes only -projects and -runs")
	}
	if o.runs < 1 || o.projects < 1 {
		return o, errors.New("-runs and -projects must be at least 1")
	}
	return o, nil
}

// Main runs the benchmark that the arguments describe.
func Main(ctx context.Context, nugo string, arguments []string, out io.Writer) error {
	o, err := parseOptions(arguments)
	if err != nil {
		return err
	}
	if o.growth {
		return timeGrowth(ctx, nugo, o, out)
	}
	b, err := newBench(nugo)
	if err != nil {
		return err
	}
	defer b.close()
	result, err := b.run(ctx, o, out)
	if err != nil {
		return err
	}
	all := []Result{result}
	if o.results != "" {
		if all, err = mergeResults(o.results, result); err != nil {
			return err
		}
	}
	for _, r := range all {
		r.print(out)
	}
	if o.chart != "" {
		return os.WriteFile(o.chart, chart(all), 0o666)
	}
	return nil
}

func (b *bench) run(ctx context.Context, o options, out io.Writer) (Result, error) {
	result, facts, feed, err := b.prepare(ctx, o)
	if err != nil {
		return result, err
	}
	server := httptest.NewServer(slowFeed(feed, latency))
	defer server.Close()
	project, xml, err := editOf(o, facts)
	if err != nil {
		return result, err
	}
	courses := []course{
		{fresh(), noOp(), edited(project, xml), forced()},
		{b.cold("cold", "Cold, folder feed", feed)},
		{b.cold("http", "Cold, 50 ms a request", server.URL+"/index.json")},
	}
	for _, c := range courses {
		if c = c.only(o.states); c == nil {
			continue
		}
		rows, err := b.timeCourse(ctx, c, o.runs, facts, out)
		if err != nil {
			return result, err
		}
		for i, row := range rows {
			if slices.Contains(o.states, c[i].name) {
				result.Rows = append(result.Rows, row)
			}
		}
	}
	if slices.Contains(o.states, "hook") {
		err = b.timeHook(ctx, max(o.runs, 9), &result)
	}
	if slices.Contains(o.states, "sidecar") && err == nil {
		err = b.timeSidecar(ctx, project, out)
	}
	return result, err
}

// prepare makes the tree and restores it once, which fetches its packages. feed is a folder that has them all.
func (b *bench) prepare(ctx context.Context, o options) (result Result, facts restored, feed string, err error) {
	b.flags, b.variables = o.flags, []string{"MSBUILDDISABLENODEREUSE=0"}
	if o.alone {
		b.tools = b.tools[nugoTool:]
	}
	if o.solution == "" {
		result.Name = fmt.Sprintf("Generated, %d", o.projects)
		b.variables = append(b.variables, "NUGET_PACKAGES="+b.path("packages"))
		b.tree, err = generate(b.path("tree"), b.path("feed"), o.projects)
	} else if o.solution, err = filepath.Abs(o.solution); err == nil {
		if b.tree, err = copyTree(o.solution, b.path("tree")); err == nil {
			result.Name = nameOf(o.solution, b.tree)
		}
	}
	if err == nil {
		_, err = b.restore(ctx, b.tools[0], setting{})
	}
	if err == nil {
		facts, err = b.tree.inspect()
	}
	if err == nil {
		_, result.Written, err = b.tree.outputs()
	}
	if result.Projects, result.Packages = len(facts.projects), len(facts.nupkgs); result.Packages > 0 {
		// A packages folder is a feed too. Unlike a list of winners, it has the versions that resolving looks at and drops.
		feed = filepath.Dir(filepath.Dir(filepath.Dir(facts.nupkgs[0])))
	}
	return result, facts, cmp.Or(feed, b.scratch), err
}

// nameOf is the name of the folder that was copied.
func nameOf(solution string, copied tree) string {
	return filepath.Base(strings.TrimSuffix(solution, copied.target[len(copied.root):]))
}

// editOf returns the project to edit, and what to add to it.
func editOf(o options, facts restored) (project, xml string, err error) {
	project, xml = facts.leaf, "<PropertyGroup><NoWarn>$(NoWarn);NU1011</NoWarn></PropertyGroup>"
	if o.add != "" {
		xml = "<ItemGroup><PackageReference " + o.add + " /></ItemGroup>"
	}
	if o.edit != "" {
		i := slices.IndexFunc(facts.projects, func(path string) bool { return filepath.Base(path) == o.edit })
		if i < 0 {
			return "", "", fmt.Errorf("no restored project is called %s", o.edit)
		}
		project = facts.projects[i]
	}
	return project, xml, nil
}

// timeCourse returns a row for each state.
func (b *bench) timeCourse(ctx context.Context, c course, runs int, facts restored, out io.Writer) ([]Row, error) {
	rows := make([]Row, len(c))
	for run := range runs {
		fmt.Fprintf(out, "%s: round %d of %d\n", c[0].title, run+1, runs)
		round, err := b.round(ctx, c)
		if err != nil {
			return nil, err
		}
		for i, samples := range round {
			row := &rows[i]
			if row.State, row.Nugo = c[i].title, append(row.Nugo, samples[len(samples)-1]); len(samples) > nugoTool {
				row.Stock, row.Static = append(row.Stock, samples[stockTool]), append(row.Static, samples[staticTool])
			}
			if floor, measured, err := b.floorOf(ctx, c[i], facts); err != nil {
				return nil, err
			} else if measured {
				row.Floor = append(row.Floor, floor)
			}
		}
	}
	return rows, nil
}
