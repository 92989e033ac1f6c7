package resolve

import (
	"fmt"
	"slices"

	"nugo/internal/framework"
	"nugo/internal/ordinal"
	"nugo/internal/pkgid"
	"nugo/internal/spec"
	"nugo/internal/version"
)

// projectInfo is what the run shares about a project, whatever the framework.
type projectInfo struct {
	*spec.Project
	id   pkgid.ID
	name name
	// references are those of all targets that are in the graph.
	references []*spec.Project
}

func (r *Resolver) infoOf(graph *spec.Graph, p *spec.Project) *projectInfo {
	return r.projects.Get(p, func() *projectInfo {
		info := &projectInfo{Project: p, id: pkgid.New(p.Name)}
		info.name = r.symbols.name(info.id.Key())
		for _, target := range p.Targets {
			for _, reference := range target.ProjectReferences {
				if known := graph.Find(reference.UniqueName); known != nil && !slices.Contains(info.references, known) {
					info.references = append(info.references, known)
				}
			}
		}
		return info
	})
}

// closure lists the root and all that it references. Graphs know projects by name, and of two with one name the first counts.
func (r *Resolver) closure(graph *spec.Graph, root *spec.Project) ([]*projectInfo, error) {
	var closure []*projectInfo
	seen := map[*spec.Project]bool{root: true, graph.Find(root.UniqueName): true}
	for stack := []*spec.Project{root}; len(stack) > 0; {
		info := r.infoOf(graph, stack[len(stack)-1])
		if len(closure) > 0 && info.name == closure[0].name {
			return nil, fmt.Errorf("%s '%s'.", "Ambiguous project name", root.Name) //lint:ignore ST1005 The text is NuGet's.
		}
		closure, stack = append(closure, info), stack[:len(stack)-1]
		for _, p := range info.references {
			if !seen[p] {
				seen[p] = true
				stack = append(stack, p)
			}
		}
	}
	return closure, nil
}

// projectView is all, besides the framework, that decides what a project looks like from another.
type projectView struct {
	project *projectInfo
	alias   string
	legacy  bool
}

func (c *catalog) projectLibrary(graph *spec.Graph, view projectView) *library {
	return c.views.Get(view, func() *library {
		p := view.project.Project
		l := &library{Library: Library{Kind: Project, ID: view.project.id, Version: p.Version(), Project: p}}
		if p.Style != spec.UnknownStyle && p.Style != spec.PackagesConfig {
			l.Target = targetWithFallbacks(p, c.framework, view.alias)
		}
		var list []*Dependency
		switch {
		case p.Style != spec.PackageReference && p.Style != spec.DotnetCliTool:
			list = c.allReferences(graph, p)
		case l.Target != nil && (!c.ignoreFallback || nearestTarget(p, c.framework, view.alias) != nil):
			list = c.packageReferences(l.Target)
			if view.legacy && pinsTransitively(p) {
				list = c.addCentralVersions(list, l.Target)
			}
			list = c.addProjectReferences(list, graph, l.Target)
		}
		l.declared = newEdges(list)
		l.Declared = l.declared.stated
		return l
	})
}

func (c *catalog) packageReferences(target *spec.Target) []*Dependency {
	list := make([]*Dependency, 0, len(target.Dependencies)+len(target.ProjectReferences))
	for _, reference := range target.Dependencies {
		d := c.symbols.dependency(reference.ID, reference.Range, PackageOnly)
		d.Include, d.Private = reference.Include, reference.Private
		if isPrunable(d.ID, d.Range, target.Prune) {
			d.Include, d.Private = spec.NoAssets, spec.AllAssets
		}
		list = addIfNew(list, d)
	}
	return list
}

func (c *catalog) addCentralVersions(list []*Dependency, target *spec.Target) []*Dependency {
	direct := list
	for _, central := range target.CentralVersions.Entries() {
		d := c.symbols.dependency(central.ID, central.Range, PackageOnly)
		d.centralOnly, d.Private = true, spec.AllAssets
		if firstNamed(direct, d.name()) == nil {
			list = append(list, d)
		}
	}
	return list
}

// addProjectReferences puts each reference last, in place of any package of that name.
// A project that is missing goes by its path.
func (c *catalog) addProjectReferences(list []*Dependency, graph *spec.Graph, target *spec.Target) []*Dependency {
	if !target.Framework.IsSpecific() {
		return list
	}
	for _, reference := range target.ProjectReferences {
		id, versions := reference.Path, version.All()
		if known := graph.Find(reference.UniqueName); known != nil {
			id, versions = known.Name, version.AtLeast(known.Version())
		}
		d := c.symbols.dependency(pkgid.New(id), versions, ProjectOnly)
		d.Include, d.Private = reference.Include&^reference.Exclude, reference.Private
		list = append(slices.DeleteFunc(list, func(other *Dependency) bool { return other.name() == d.name() }), d)
	}
	return list
}

// allReferences gives the edges of a project that NuGet does not restore: its project references, whatever the target or flags.
func (c *catalog) allReferences(graph *spec.Graph, p *spec.Project) (list []*Dependency) {
	for _, target := range p.Targets {
		for _, reference := range target.ProjectReferences {
			id := reference.UniqueName
			if known := graph.Find(id); known != nil {
				id = known.Name
			}
			list = addIfNew(list, c.symbols.dependency(pkgid.New(id), version.AtLeast(version.New(1, 0, 0)), ProjectOnly))
		}
	}
	return list
}

func addIfNew(list []*Dependency, d *Dependency) []*Dependency {
	if firstNamed(list, d.name()) != nil {
		return list
	}
	return append(list, d)
}

// targetByFramework returns the first target of the nearest framework. NuGet still does this in places where,
// with two aliases for one framework, it is the wrong one.
func targetByFramework(p *spec.Project, f framework.Project) *spec.Target {
	frameworks := make([]framework.Framework, len(p.Targets))
	for i, target := range p.Targets {
		if frameworks[i] = target.Framework.Framework; frameworks[i].Equal(f.Framework) {
			return target
		}
	}
	if i := f.Nearest(frameworks); i >= 0 {
		return p.Targets[i]
	}
	return nil
}

// nearestTarget is targetByFramework, except that of several targets of that framework only the one with the alias will do.
func nearestTarget(p *spec.Project, f framework.Project, alias string) *spec.Target {
	first := targetByFramework(p, f)
	if first == nil {
		return nil
	}
	found := first
	for _, target := range p.Targets {
		if !target.Framework.Equal(first.Framework.Framework) {
			continue
		}
		if ordinal.EqualFold(target.Alias, alias) {
			return target
		}
		if target != first {
			found = nil
		}
	}
	return found
}

// targetWithFallbacks tries the framework itself, then its secondary one, then AssetTargetFallback.
func targetWithFallbacks(p *spec.Project, f framework.Project, alias string) *spec.Target {
	target := nearestTarget(p, f, alias)
	if target == nil && !f.Secondary.IsZero() {
		target = nearestTarget(p, framework.Project{Framework: f.Framework, Imports: []framework.Framework{f.Secondary}}, alias)
	}
	if target == nil && f.AssetFallback {
		target = nearestTarget(p, framework.Project{Framework: f.Framework, Imports: f.Imports}, alias)
	}
	return target
}
