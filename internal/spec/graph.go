package spec

import (
	"runtime"
	"slices"
	"strings"

	"nugo/internal/once"
	"nugo/internal/ordinal"
)

// Graph is a set of projects that is closed under their references. It is safe for concurrent use.
type Graph struct {
	// Projects are sorted by unique name. They may be copies of those given to NewGraph.
	Projects []*Project
	// Roots are the projects to restore, in the same order.
	Roots []*Project

	byName    map[string]*Project
	fragments once.Map[fragmentKey, fragment]
}

// NewGraph joins projects without changing them; nil ones are skipped, and of two with one name the first counts.
// References to projects that are not there are dropped. Every project of a restorable style is a root.
func NewGraph(projects []*Project) *Graph {
	g := index(projects)
	byPath := make(map[string]*Project, len(g.Projects))
	for _, p := range g.Projects {
		byPath[PathKey(p.Path)] = p
	}
	for i, p := range g.Projects {
		p = withKnownReferences(p, byPath)
		g.Projects[i], g.byName[PathKey(p.UniqueName)] = p, p
		if p.Style == PackageReference || p.Style == DotnetCliTool || p.Style == ProjectJSON {
			g.Roots = append(g.Roots, p)
		}
	}
	return g
}

func index(projects []*Project) *Graph {
	g := &Graph{byName: make(map[string]*Project, len(projects))}
	for _, p := range projects {
		if p != nil && g.Find(p.UniqueName) == nil {
			g.byName[PathKey(p.UniqueName)] = p
			g.Projects = append(g.Projects, p)
		}
	}
	slices.SortFunc(g.Projects, compareProjects)
	return g
}

// withKnownReferences returns p, or a copy in which each reference names a known project as that project spells itself.
func withKnownReferences(p *Project, byPath map[string]*Project) *Project {
	isOff := func(reference ProjectReference) bool {
		known := byPath[PathKey(reference.Path)]
		return known == nil || known.Path != reference.Path
	}
	if !slices.ContainsFunc(p.Targets, func(t *Target) bool { return slices.ContainsFunc(t.ProjectReferences, isOff) }) {
		return p
	}
	changed := *p
	changed.Targets = make([]*Target, len(p.Targets))
	for i, original := range p.Targets {
		target := *original
		target.ProjectReferences = nil
		for _, reference := range original.ProjectReferences {
			if known := byPath[PathKey(reference.Path)]; known != nil {
				reference.UniqueName, reference.Path = known.UniqueName, known.Path
				target.ProjectReferences = append(target.ProjectReferences, reference)
			}
		}
		changed.Targets[i] = &target
	}
	return &changed
}

// Find returns the project with a unique name, or nil.
func (g *Graph) Find(uniqueName string) *Project { return g.byName[PathKey(uniqueName)] }

// Closure returns root and all that it references, through any of their targets, sorted by unique name.
func (g *Graph) Closure(root *Project) []*Project {
	closure := []*Project{root}
	seen := map[*Project]bool{root: true, g.Find(root.UniqueName): true, nil: true}
	for i := 0; i < len(closure); i++ {
		for _, target := range closure[i].Targets {
			for _, reference := range target.ProjectReferences {
				if p := g.Find(reference.UniqueName); !seen[p] {
					seen[p] = true
					closure = append(closure, p)
				}
			}
		}
	}
	slices.SortFunc(closure, compareProjects)
	return closure
}

const pathsIgnoreCase = runtime.GOOS == "windows" || runtime.GOOS == "darwin"

// PathKey returns one text for all spellings of a project's path that NuGet takes for the same on this system.
func PathKey(path string) string {
	if pathsIgnoreCase {
		return strings.ToUpper(path)
	}
	return path
}

func comparePaths(a, b string) int {
	if pathsIgnoreCase {
		return ordinal.CompareFold(a, b)
	}
	return ordinal.Compare(a, b)
}

func compareProjects(a, b *Project) int { return comparePaths(a.UniqueName, b.UniqueName) }
