package bench

import (
	"context"
	"fmt"
	"io"
)

// growthFactor is how many times as many projects the larger solution has.
const growthFactor = 10

// size is the runs on one of the two solutions.
type size struct {
	*bench
	result      Result
	fresh, noOp series
}

// timeGrowth takes two sizes in turns, since a machine's speed drifts by more than the difference that matters here.
func timeGrowth(ctx context.Context, nugo string, o options, out io.Writer) (err error) {
	var small, large size
	o.alone = true
	for _, s := range []*size{&small, &large} {
		if s.bench, err = newBench(nugo); err != nil {
			return err
		}
		defer s.close()
		if s.result, _, _, err = s.prepare(ctx, o); err != nil {
			return err
		}
		o.projects *= growthFactor
	}
	for range o.runs {
		for _, s := range []*size{&small, &large} {
			runs, err := s.round(ctx, course{fresh(), noOp()})
			if err != nil {
				return err
			}
			s.fresh, s.noOp = append(s.fresh, runs[0]...), append(s.noOp, runs[1]...)
		}
	}
	printGrowth(out, small, large)
	return nil
}

func printGrowth(out io.Writer, small, large size) {
	fmt.Fprintln(out, "| Projects | Outputs | No-op | Fresh checkout | Peak memory |")
	fmt.Fprintln(out, "| --- | --- | --- | --- | --- |")
	for _, s := range []size{small, large} {
		fmt.Fprintf(out, "| %d | %d MB | %s | %s | %d MB |\n", s.result.Projects, s.result.Written>>20, s.noOp, s.fresh, s.fresh.memory()>>20)
	}
	fmt.Fprintf(out, "| Growth | %s | %s | %s | %s |\n", growth(small.result.Written, large.result.Written), growth(small.noOp.median(), large.noOp.median()),
		growth(small.fresh.median(), large.fresh.median()), growth(small.fresh.memory(), large.fresh.memory()))
}

// growth is empty for a figure that the system does not tell.
func growth[T ~int64](from, to T) string {
	if from == 0 {
		return ""
	}
	return fmt.Sprintf("%.1f×", float64(to)/float64(from))
}
