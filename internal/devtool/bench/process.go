package bench

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strings"
	"time"
)

// tool is a command line that restores the target which follows it.
type tool struct {
	name    string
	command []string
}

// sample is one run of a process.
type sample struct {
	Time time.Duration
	// Memory is the peak of the largest process, in bytes; zero where the system does not tell.
	Memory int64
}

// measure runs a command that must succeed.
func measure(ctx context.Context, dir string, variables []string, line ...string) (sample, error) {
	// A file, since MSBuild's nodes outlive the command and would hold a pipe open.
	printed, err := os.CreateTemp("", "nugo-bench-")
	if err != nil {
		return sample{}, err
	}
	defer os.Remove(printed.Name())
	defer printed.Close()
	command := exec.CommandContext(ctx, line[0], line[1:]...)
	command.Dir, command.Stdout, command.Stderr = dir, printed, printed
	command.Env = slices.Concat(os.Environ(), []string{"DOTNET_NOLOGO=1", "DOTNET_CLI_TELEMETRY_OPTOUT=1"}, variables)
	start := time.Now()
	err = command.Run()
	elapsed := time.Since(start)
	text, _ := os.ReadFile(printed.Name())
	if err != nil {
		return sample{}, fmt.Errorf("%s: %w\n%s", strings.Join(line, " "), err, text[max(0, len(text)-2000):])
	}
	if strings.Contains(string(text), "handed to dotnet restore") {
		return sample{}, fmt.Errorf("nugo did not do the work:\n%s", text[:min(len(text), 500)])
	}
	return sample{elapsed, peakMemory(command.ProcessState)}, nil
}

// series is the runs of one command in one state.
type series []sample

func (s series) times() []time.Duration {
	times := make([]time.Duration, len(s))
	for i, run := range s {
		times[i] = run.Time
	}
	slices.Sort(times)
	return times
}

func (s series) median() time.Duration {
	times := s.times()
	return (times[(len(times)-1)/2] + times[len(times)/2]) / 2
}

// spread is the distance from the fastest run to the slowest, as a share of the median.
func (s series) spread() float64 {
	times := s.times()
	return float64(times[len(times)-1]-times[0]) / float64(s.median())
}

func (s series) memory() (peak int64) {
	for _, run := range s {
		peak = max(peak, run.Memory)
	}
	return peak
}
