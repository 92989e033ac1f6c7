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
	setting     setting
	// enter, if set, changes the tree before the restore. It stays so until the course ends.
	enter func() (undo func() error, err error)
}

// course is states that follow each other, starting from a tree without outputs and empty caches of nugo's.
// One first restore then serves them all, and dotnet restore takes minutes for each.
type course []state

// setting is what a restore gets beyond the benchmark's own flags and variables.
type setting struct{ flags, variables []string }

func (b *bench) restore(ctx context.Context, t tool, s setting) (sample, error) {
	variables := slices.Concat(b.variables, []string{"NUGO_CACHE=" + b.path("run", "nugo")}, s.variables)
	return measure(ctx, b.tree.root, variables, slices.Concat(t.command, []string{b.tree.target}, b.flags, s.flags)...)
}

// round takes each tool through a course, and returns each state's samples by tool.
// The last tool is nugo, and in every state its outputs must be those of the first.
func (b *bench) round(ctx context.Context, c course) ([][]sample, error) {
	runs, first := make([][]sample, len(c)), make([]digests, len(c))
	for turn, t := range b.tools {
		err := b.follow(ctx, t, c, func(step int, run sample) error {
			runs[step] = append(runs[step], run)
			written, _, err := b.tree.outputs()
			if turn == 0 {
				first[step] = written
			}
			if turn == len(b.tools)-1 && err == nil {
				err = first[step].mustEqual(written)
			}
			return err
		})
		if err != nil {
			return nil, err
		}
	}
	return runs, nil
}

func (b *bench) follow(ctx context.Context, t tool, c course, restored func(step int, run sample) error) (err error) {
	if err := errors.Join(b.tree.clean(), os.RemoveAll(b.path("run"))); err != nil {
		return err
	}
	for step, s := range c {
		if s.enter != nil {
			undo, enterErr := s.enter()
			if enterErr != nil {
				return enterErr
			}
			defer func() { err = errors.Join(err, undo()) }()
		}
		run, err := b.restore(ctx, t, s.setting)
		if err == nil {
			err = restored(step, run)
		}
		if err != nil {
			return fmt.Errorf("%s, %s: %w", s.title, t.name, err)
		}
	}
	return nil
}

func fresh() state { return state{name: "fresh", title: "Fresh checkout"} }

func noOp() state { return state{name: "noop", title: "No-op"} }

func forced() state {
	return state{name: "force", title: "--force", setting: setting{flags: []string{"--force"}}}
}

// edited adds XML to the end of a project.
func edited(project, xml string) state {
	return state{name: "edit", title: "One project edited", enter: func() (func() error, error) {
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
	}}
}

// cold starts without packages, and takes them from one source.
func (b *bench) cold(name, title, source string) state {
	config := b.path(name + ".config")
	return state{
		name: name, title: title,
		setting: setting{
			flags:     []string{"--configfile", config},
			variables: []string{"NUGET_PACKAGES=" + b.path("run", "packages"), "NUGET_HTTP_CACHE_PATH=" + b.path("run", "http")},
		},
		enter: func() (func() error, error) {
			return func() error { return os.Remove(config) }, os.WriteFile(config, configFor(source), 0o666)
		},
	}
}

// only leaves out the states that are not wanted, but keeps the first for those after it. It returns nil if none is wanted.
func (c course) only(wanted []string) course {
	rest := slices.DeleteFunc(slices.Clone(c[1:]), func(s state) bool { return !slices.Contains(wanted, s.name) })
	if len(rest) == 0 && !slices.Contains(wanted, c[0].name) {
		return nil
	}
	return append(course{c[0]}, rest...)
}
