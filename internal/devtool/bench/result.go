package bench

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"time"
)

// Result is the benchmark of one solution.
type Result struct {
	Name               string
	Projects, Packages int
	// Written is the size of the outputs, in bytes.
	Written int64
	Rows    []Row
}

// Row is one state. Only Nugo is never empty.
type Row struct {
	State                      string
	Stock, Static, Nugo, Floor series
}

// ratio is how many times as fast nugo is as the faster stock mode; zero if those did not run.
func (r Row) ratio() float64 {
	if len(r.Stock) == 0 {
		return 0
	}
	return float64(min(r.Stock.median(), r.Static.median())) / float64(r.Nugo.median())
}

// mergeResults puts a result's rows into a file of results, and returns all that it then holds.
func mergeResults(path string, result Result) ([]Result, error) {
	var all []Result
	content, err := os.ReadFile(path)
	if err == nil {
		err = json.Unmarshal(content, &all)
	}
	if err != nil && !errors.Is(err, os.ErrNotExist) {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	if i := slices.IndexFunc(all, func(r Result) bool { return r.Name == result.Name }); i < 0 {
		all = append(all, result)
	} else {
		rows := all[i].Rows
		for _, row := range result.Rows {
			if j := slices.IndexFunc(rows, func(r Row) bool { return r.State == row.State }); j >= 0 {
				rows[j] = row
			} else {
				rows = append(rows, row)
			}
		}
		result.Rows = rows
		all[i] = result
	}
	if content, err = json.Marshal(all); err != nil {
		return nil, err
	}
	return all, os.WriteFile(path, content, 0o666)
}

// print writes a Markdown table.
func (r Result) print(out io.Writer) {
	fmt.Fprintf(out, "\n### %s: %d projects, %d packages, %d MB of outputs\n\n", r.Name, r.Projects, r.Packages, r.Written>>20)
	fmt.Fprintln(out, "| State | dotnet restore | Static graph | nugo | Ratio | Floor | Peak MB: dotnet, static, nugo |")
	fmt.Fprintln(out, "| --- | --- | --- | --- | --- | --- | --- |")
	for _, row := range r.Rows {
		ratio, memory := "", fmt.Sprint(row.Nugo.memory()>>20)
		if len(row.Stock) > 0 {
			ratio, memory = times(row.ratio()), fmt.Sprintf("%d, %d, %s", row.Stock.memory()>>20, row.Static.memory()>>20, memory)
		}
		fmt.Fprintf(out, "| %s | %s | %s | %s | %s | %s | %s |\n", row.State, row.Stock, row.Static, row.Nugo, ratio, row.Floor, memory)
	}
}

// String gives the median and, for several runs, their spread.
func (s series) String() string {
	switch len(s) {
	case 0:
		return ""
	case 1:
		return brief(s.median())
	}
	return fmt.Sprintf("%s (%.0f%%)", brief(s.median()), 100*s.spread())
}

func brief(d time.Duration) string {
	switch {
	case d < 20*time.Millisecond:
		return fmt.Sprintf("%.1f ms", d.Seconds()*1000)
	case d < time.Second:
		return fmt.Sprintf("%d ms", d.Milliseconds())
	}
	return fmt.Sprintf("%.2f s", d.Seconds())
}

func times(ratio float64) string {
	if ratio < 10 {
		return fmt.Sprintf("%.1f×", ratio)
	}
	return fmt.Sprintf("%.0f×", ratio)
}
