package single

import (
	"slices"

	"nugo/internal/diag"
	"nugo/internal/framework"
	"nugo/internal/pkgid"
	"nugo/internal/resolve"
	"nugo/internal/spec"
)

// mute is one NoWarn entry. Without a package it is for the whole project.
type mute struct {
	id   pkgid.Key
	code diag.Code
}

// mutes is a small set that is never changed in place.
type mutes []mute

func (m mutes) has(id pkgid.Key, code diag.Code) bool { return slices.Contains(m, mute{id, code}) }

func (m mutes) with(other mutes) mutes {
	m = slices.Clip(m)
	for _, entry := range other {
		if !slices.Contains(m, entry) {
			m = append(m, entry)
		}
	}
	return m
}

func (m mutes) sharedWith(other mutes) mutes {
	return slices.DeleteFunc(slices.Clone(m), func(entry mute) bool { return !slices.Contains(other, entry) })
}

// about returns the entries that apply to one package, each under its id.
func (m mutes) about(id pkgid.Key) mutes {
	var applying mutes
	for _, entry := range m {
		if entry.id == "" || entry.id == id {
			applying = applying.with(mutes{{id, entry.code}})
		}
	}
	return applying
}

func declaredMutes(project *spec.Project, target *spec.Target) mutes {
	if target == nil {
		return nil
	}
	var set mutes
	for _, code := range project.Warnings.NoWarn {
		set = append(set, mute{code: code})
	}
	for _, dependency := range target.Dependencies {
		for _, code := range dependency.NoWarn {
			set = append(set, mute{dependency.ID.Key(), code})
		}
	}
	return set
}

// nearestTarget ignores AssetTargetFallback and aliases, so it may not be the target that the graph uses.
func nearestTarget(project *spec.Project, wanted framework.Project) *spec.Target {
	offered := make([]framework.Framework, len(project.Targets))
	for i, target := range project.Targets {
		offered[i] = target.Framework.Framework
	}
	if i := wanted.Nearest(offered); i >= 0 {
		return project.Targets[i]
	}
	return nil
}

// muteWalk carries the NoWarn of each project down the paths that lead through it.
type muteWalk struct {
	graph *resolve.Graph
	nodes map[pkgid.Key]*resolve.Node
	queue []muteStep
	// weakest is what all paths to a library have muted so far, and muted is the part of that which is about a package itself.
	weakest, muted map[pkgid.Key]mutes
}

type muteStep struct {
	edge    *resolve.Dependency
	carried mutes
}

// inheritedMutes returns the warnings that every path to a package mutes.
func inheritedMutes(graph *resolve.Graph) mutes {
	root := graph.Root()
	if root == nil {
		return nil
	}
	w := &muteWalk{graph: graph, nodes: map[pkgid.Key]*resolve.Node{}, weakest: map[pkgid.Key]mutes{}, muted: map[pkgid.Key]mutes{}}
	for i := range graph.Nodes {
		w.nodes[graph.Nodes[i].ID.Key()] = &graph.Nodes[i]
	}
	own := declaredMutes(root.Project, graph.Target)
	w.weakest[root.ID.Key()] = own
	w.descend(root, own)
	for i := 0; i < len(w.queue); i++ {
		w.visit(w.queue[i])
	}
	var result mutes
	for _, set := range w.muted {
		result = append(result, set...)
	}
	return result
}

func (w *muteWalk) descend(node *resolve.Node, carried mutes) {
	for _, edge := range node.Dependencies {
		w.queue = append(w.queue, muteStep{edge, carried})
	}
}

func (w *muteWalk) visit(step muteStep) {
	id := step.edge.ID.Key()
	node := w.nodes[id]
	if node == nil || !w.weakens(id, step.carried) {
		return
	}
	if step.edge.Accepts == resolve.ProjectOnly {
		if node.Kind == resolve.Project {
			step.carried = step.carried.with(declaredMutes(node.Project, nearestTarget(node.Project, w.graph.Framework)))
		}
		w.descend(node, step.carried)
		return
	}
	// NuGet passes no second time through a package that has nothing muted, even if the new path would unmute those below it.
	earlier, visited := w.muted[id]
	if node.Kind == resolve.Project || visited && len(earlier) == 0 {
		return
	}
	if w.muted[id] = step.carried.about(id); visited {
		w.muted[id] = w.muted[id].sharedWith(earlier)
	}
	w.descend(node, step.carried)
}

// weakens reports whether a path is the first to a library, or mutes less than those before it.
func (w *muteWalk) weakens(id pkgid.Key, carried mutes) bool {
	earlier, visited := w.weakest[id]
	if visited {
		carried = earlier.sharedWith(carried)
	}
	w.weakest[id] = carried
	return !visited || len(carried) < len(earlier)
}
