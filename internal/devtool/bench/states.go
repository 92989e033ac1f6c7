package bench

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
)

// state is a situation in which a restore is timed.
type state struct {
	name, title string
	// run starts from a tree without outputs and empty caches of nugo's, and returns the restore that counts.
	run func(ctx context.Context, t tool) (sample, error)
}

// setting is what a restore gets beyond the benchmark's own flags and variables.
type setting struct{ flags, variables []string }

func (b *bench) restore(ctx context.Context, t tool, s setting) (sample, error) {
	variables := slices.Concat(b.variables, []string{"NUGO_CACHE=" + b.path("run", "nugo")}, s.variables)
	return measure(ctx, b.tree.root, variables, slices.Concat(t.command, []string{b.tree.target}, b.flags, s.flags)...)
}

// round runs each tool once. The last tool is nugo, and its outputs must be those of the first.
func (b *bench) round(ctx context.Context, s state) ([]sample, error) {
	runs, written := make([]sample, len(b.tools)), make([]digests, len(b.tools))
	for i, t := range b.tools {
		err := errors.Join(b.tree.clean(), os.RemoveAll(b.path("run")))
		if err == nil {
			runs[i], err = s.run(ctx, t)
		}
		if err == nil {
			written[i], _, err = b.tree.outputs()
		}
		if err != nil {
			return nil, fmt.Errorf("%s, %s: %w", s.title, t.name, err)
		}
	}
	return runs, written[0].mustEqual(written[len(written)-1])
}

func (b *bench) fresh() state {
	return state{"fresh", "Fresh checkout", func(ctx context.Context, t tool) (sample, error) { return b.restore(ctx, t, setting{}) }}
}

// again times a second restore, with a change in between.
func (b *bench) again(change func() (undo func() error, err error), flags ...string) func(context.Context, tool) (sample, error) {
	return func(ctx context.Context, t tool) (sample, error) {
		if _, err := b.restore(ctx, t, setting{}); err != nil {
			return sample{}, err
		}
		undo, err := change()
		if err != nil {
			return sample{}, err
		}
		run, err := b.restore(ctx, t, setting{flags: flags})
		return run, errors.Join(err, undo())
	}
}

func noChange() (func() error, error) { return func() error { return nil }, nil }

func (b *bench) noOp() state   { return state{"noop", "No-op", b.again(noChange)} }
func (b *bench) forced() state { return state{"force", "--force", b.again(noChange, "--force")} }

// edited adds XML to the end of a project.
func (b *bench) edited(project, xml string) state {
	return state{"edit", "One project edited", b.again(func() (func() error, error) {
		original, err := os.ReadFile(project)
		if err != nil {
			return nil, err
		}
		end := bytes.LastIndex(original, []byte("</Project>"))
		if end < 0 {
			return nil, fmt.Errorf("%s does not end in </Project>", project)
		}
		undo := func() error { return os.WriteFile(project, original, 0o666) }
		return undo, os.WriteFile(project, slices.Concat(original[:end], []byte(xml), original[end:]), 0o666)
	})}
}

// cold starts without packages, and takes them from one source.
func (b *bench) cold(name, title, source string) state {
	return state{name, title, func(ctx context.Context, t tool) (sample, error) {
		config := b.path(name + ".config")
		if err := os.WriteFile(config, configFor(source), 0o666); err != nil {
			return sample{}, err
		}
		return b.restore(ctx, t, setting{
			flags:     []string{"--configfile", config},
			variables: []string{"NUGET_PACKAGES=" + b.path("run", "packages"), "NUGET_HTTP_CACHE_PATH=" + b.path("run", "http")},
		})
	}}
}
