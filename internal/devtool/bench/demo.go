package bench

import (
	"context"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
)

// Demo restores a copy of the sample with both tools, compares the results, and builds and runs it from nugo's.
func Demo(ctx context.Context, nugo, sample string, out io.Writer) error {
	b, err := newBench(nugo)
	if err != nil {
		return err
	}
	defer b.close()
	b.tools = []tool{b.tools[stockTool], b.tools[nugoTool]}
	b.tree = tree{b.path("sample"), b.path("sample", "Sample.slnx")}
	b.variables = []string{"MSBUILDDISABLENODEREUSE=1", "UseSharedCompilation=false"}
	if err := copyFolder(sample, b.tree.root); err != nil {
		return err
	}
	fmt.Fprintln(out, "Restoring the sample with nugo, which downloads any package that this machine lacks...")
	if _, err := b.restore(ctx, b.tools[1], setting{}); err != nil {
		return err
	}
	fmt.Fprintf(out, "\n%-18s %16s %10s\n", "", "dotnet restore", "nugo")
	states := course{fresh(), noOp()}
	runs, err := b.round(ctx, states)
	if err != nil {
		return err
	}
	for i, s := range states {
		stock, ours := runs[i][0].Time, runs[i][1].Time
		fmt.Fprintf(out, "%-18s %16s %10s   %.0f times as fast, the same bytes\n", s.title, brief(stock), brief(ours), float64(stock)/float64(ours))
	}
	fmt.Fprintln(out, "\nBuilding and running it from nugo's restore...")
	command := exec.CommandContext(ctx, "dotnet", "run", "--no-restore", "--project", filepath.Join(b.tree.root, "App"))
	command.Stdout, command.Stderr, command.Env = out, out, append(os.Environ(), b.variables...)
	return command.Run()
}
