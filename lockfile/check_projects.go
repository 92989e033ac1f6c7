package lockfile

import (
	"slices"

	"nugo/internal/framework"
	"nugo/internal/pkgid"
	"nugo/internal/spec"
	"nugo/internal/version"
)

// checkProjects compares each project that a target reaches with its entry.
func (c *checker) checkProjects(target *spec.Target, locked *section) {
	seen := map[string]bool{}
	var queue []*spec.Project
	reach := func(reference spec.ProjectReference, follow bool) {
		if project := c.graph.Find(reference.UniqueName); project != nil && follow && !seen[reference.UniqueName] {
			queue = append(queue, project)
		}
		seen[reference.UniqueName] = true
	}
	for _, direct := range target.ProjectReferences {
		for reach(direct, true); len(queue) > 0; queue = queue[1:] {
			for _, reference := range c.checkProject(queue[0], target, locked) {
				reach(reference, reference.Private != spec.AllAssets)
			}
		}
	}
}

// checkProject returns the references that lead on from the project.
func (c *checker) checkProject(project *spec.Project, root *spec.Target, locked *section) []spec.ProjectReference {
	entry := locked.find(kindProject, pkgid.New(project.Name))
	if entry == nil {
		c.report("A new project reference to %s was found for %s target framework.", project.Name, c.label(root))
		return nil
	}
	target := usedTarget(project, root)
	if target == nil {
		c.report("The project %s has no compatible target framework. ", project.Name)
		return nil
	}
	packages, projects := c.flowing(target)
	switch {
	// An older lock file may still list what is pruned now, so with pruning the counts need not agree.
	case len(packages)+len(projects) != len(entry.Dependencies) && root.Prune.Len() == 0:
		c.reportCounts(entry, target, packages, len(projects))
	case !entry.lists(packages, projects, root.Prune):
		c.report("The project references %s whose dependencies has changed.", entry.ID.String())
	}
	return target.ProjectReferences
}

// usedTarget returns the target of a referenced project that root builds against, or nil.
func usedTarget(project *spec.Project, root *spec.Target) *spec.Target {
	if len(project.Targets) > 0 && (project.Style == spec.PackagesConfig || project.Style == spec.UnknownStyle) {
		return project.Targets[0]
	}
	offered := make([]framework.Framework, len(project.Targets))
	for i, target := range project.Targets {
		offered[i] = target.Framework.Framework
	}
	nearest := framework.NearestWithFallbacks(root.Framework.Framework, root.Framework.Imports, offered)
	if nearest < 0 {
		return nil
	}
	if !slices.ContainsFunc(offered[nearest+1:], offered[nearest].Equal) {
		return project.Targets[nearest]
	}
	if namesake := project.Target(root.Alias); namesake != nil && namesake.Framework.Equal(offered[nearest]) {
		return namesake
	}
	return nil
}

// flowing returns the dependencies that a referencing project sees.
func (c *checker) flowing(target *spec.Target) (packages []spec.Dependency, projects []pkgid.ID) {
	for _, dependency := range target.Dependencies {
		if dependency.Private != spec.AllAssets && !pruned(target.Prune, dependency.ID, dependency.Range) {
			packages = append(packages, dependency)
		}
	}
	for _, reference := range target.ProjectReferences {
		if project := c.graph.Find(reference.UniqueName); project != nil && reference.Private != spec.AllAssets {
			projects = append(projects, pkgid.New(project.Name))
		}
	}
	return packages, projects
}

func pruned(list *spec.RangeList, id pkgid.ID, wanted version.Range) bool {
	limit, found := list.Find(id.Key())
	return found && wanted.Satisfies(limit.Range.Max())
}

// lists reports whether a project's entry has the dependencies. The versions of projects do not matter.
func (e *library) lists(packages []spec.Dependency, projects []pkgid.ID, prune *spec.RangeList) bool {
	index := func(id pkgid.ID) int {
		return slices.IndexFunc(e.Dependencies, func(listed spec.RangeEntry) bool { return listed.ID.Equal(id) })
	}
	for _, dependency := range packages {
		i := index(dependency.ID)
		if i < 0 && !pruned(prune, dependency.ID, dependency.Range) || i >= 0 && !sameRange(e.Dependencies[i].Range, dependency.Range) {
			return false
		}
	}
	return !slices.ContainsFunc(projects, func(id pkgid.ID) bool { return index(id) < 0 })
}

func (c *checker) reportCounts(entry *library, target *spec.Target, packages []spec.Dependency, projects int) {
	var current, listed []string
	for _, dependency := range packages {
		current = append(current, dependency.ID.String())
	}
	// NuGet names private references here too, unless nothing flows at all.
	if len(packages)+projects > 0 {
		for _, reference := range target.ProjectReferences {
			current = append(current, reference.UniqueName)
		}
	}
	for _, dependency := range entry.Dependencies {
		listed = append(listed, dependency.ID.String())
	}
	c.report("The project reference %s has changed. Current dependencies: %s lock file's dependencies: %s.",
		entry.ID.String(), listOrNone(current, ","), listOrNone(listed, ","))
}
