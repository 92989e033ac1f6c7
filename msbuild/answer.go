package msbuild

import (
	"context"
	"path/filepath"
	"slices"

	"nugo/internal/diag"
	"nugo/internal/spec"
	"nugo/msbuild/internal/escape"
	"nugo/msbuild/internal/model"
	"nugo/msbuild/internal/run"
)

// answer stands in for the entry's calls of NuGet's targets in other projects.
func (w *walk) answer(ctx context.Context, calls []run.Call, targets []string, skipMissingTargets bool) ([][]model.Item, bool, error) {
	if len(targets) != 1 || !slices.Contains([]string{supportTarget, walkTarget, requestTarget, graphTarget}, targets[0]) {
		return nil, false, nil
	}
	nodes, err := w.evaluate(ctx, calls)
	if err != nil {
		w.stopped = err
		return nil, true, err
	}
	outputs := make([][]model.Item, len(nodes))
	visits := map[*node]visit{}
	failed := false
	for i, n := range nodes {
		w.ask(n)
		n.isRoot = n.isRoot || targets[0] == requestTarget
		switch p := n.project; {
		case p == nil:
		case !p.supported && !p.failed && !skipMissingTargets:
			return nil, true, model.Unsupportedf("%s has no target %s", p.Path, targets[0])
		case targets[0] == walkTarget:
			failed = !w.closure(n, visits, &outputs[i]) || failed
		case targets[0] == graphTarget && p.hooksRequest && !n.isRoot:
			return nil, true, model.Unsupportedf("%s hooks %s, but is not restored itself", p.Path, requestTarget)
		case targets[0] == graphTarget:
			w.restore(n)
			failed = failed || p.failed
			fallthrough
		case p.supported:
			// For the two targets that return restore graph entries, the path stands for all of a project's.
			outputs[i] = pathItem(p.Path)
		}
	}
	if w.stopped != nil {
		return nil, true, w.stopped
	}
	if failed || slices.ContainsFunc(w.asked, (*node).failedEarly) {
		return nil, true, run.ErrFailed
	}
	return outputs, true, nil
}

func (n *node) failedEarly() bool { return n.project != nil && n.project.failedEarly }

func pathItem(path string) []model.Item { return []model.Item{{Include: escape.Encode(path)}} }

// ask notes that MSBuild would have evaluated a node. The walk runs ahead, and may have others.
func (w *walk) ask(n *node) {
	if !w.wasAsked[n] {
		w.wasAsked[n], w.asked = true, append(w.asked, n)
	}
	if n.err != nil {
		w.stopped = n.err
	}
}

func (w *walk) restore(n *node) {
	if key := spec.PathKey(n.Path); w.restored[key] == nil {
		w.restored[key] = n
	}
	if n.project.handOver != "" && w.stopped == nil {
		w.stopped = handOver(n.project.handOver)
	}
}

type visit uint8

const (
	unvisited visit = iota
	entered
	left
)

// closure adds the paths of n and all that it references, less those that an earlier root has given, which NuGet drops as duplicates.
// So each project is restored under the configuration of the first in the solution that leads to it. It returns false for a cycle.
func (w *walk) closure(n *node, visits map[*node]visit, paths *[]model.Item) bool {
	switch visits[n] {
	case left:
		return true
	case entered:
		cycle := diag.Errorf("MSB4006", "There is a circular dependency in the target dependency graph involving target %q.", walkTarget)
		cycle.Project, cycle.Hint = n.Path, filepath.Base(n.Path)+" references itself, directly or through other projects."
		w.diagnostics = append(w.diagnostics, cycle)
		return false
	}
	visits[n] = entered
	w.ask(n)
	ok := !slices.ContainsFunc(n.children, func(child *node) bool { return !w.closure(child, visits, paths) })
	visits[n] = left
	*paths = append(*paths, pathItem(n.Path)...)
	return ok
}

// projects returns one result for each project that was asked for. If some failed early, it returns only those,
// since MSBuild stops there. The inputs of all others go to the entry.
func (w *walk) projects() []*Project {
	stoppedEarly := slices.ContainsFunc(w.asked, (*node).failedEarly)
	var projects []*Project
	listed := map[string]bool{}
	for _, n := range w.asked {
		key := spec.PathKey(n.Path)
		switch chosen := w.restored[key]; {
		case n.project == nil:
		case listed[key], chosen != nil && chosen != n, stoppedEarly && !n.failedEarly():
			w.tracker.Merge(n.project.Inputs)
		case chosen == nil && n.project.supported && !n.project.failed:
			// A hook took the project out of the restore.
			w.tracker.Merge(n.project.Inputs)
		default:
			listed[key], projects = true, append(projects, n.project)
		}
	}
	return projects
}
