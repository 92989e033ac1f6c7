package explain

import (
	"maps"
	"reflect"
	"slices"

	"nugo/internal/framework"
	"nugo/internal/pkgid"
	"nugo/internal/resolve"
	"nugo/internal/version"
)

// Graphs is a solution's graphs.
type Graphs struct {
	Format      int          `json:"format"`
	Graphs      []Graph      `json:"graphs"`
	Differences []Difference `json:"differences"`
}

// Graph stands for those graphs of one project that are alike.
type Graph struct {
	Project string   `json:"project"`
	Path    string   `json:"path"`
	Names   []string `json:"names"`
	// Nodes start with the project itself.
	Nodes []Node `json:"nodes"`
}

// Node is a package, a project or a dependency that was not found.
type Node struct {
	ID      string `json:"id"`
	Version string `json:"version,omitempty"`
	Kind    string `json:"kind"`
	Pinned  bool   `json:"pinned,omitempty"`
	// Differs says that another project gets another version.
	Differs      bool   `json:"differs,omitempty"`
	Dependencies []Edge `json:"dependencies"`

	// path tells projects of one name apart.
	path string
}

// Edge is a dependency on the node with that id.
type Edge struct {
	ID    string `json:"id"`
	Range string `json:"range,omitempty"`

	to int
}

// Difference is a package whose version differs between projects.
type Difference struct {
	ID       string  `json:"id"`
	Versions []Users `json:"versions"`
}

// Users are the projects that get one version of a package.
type Users struct {
	Version  string   `json:"version"`
	Projects []string `json:"projects"`
}

// NewGraphs describes the graphs that the filter keeps. Differences are sought across the whole solution.
func NewGraphs(projects []Project, filter Filter) *Graphs {
	differing := differingPackages(projects)
	report := &Graphs{Format: format, Graphs: []Graph{}, Differences: []Difference{}}
	shown := map[pkgid.Key]bool{}
	for _, p := range filter.Apply(projects) {
		first := len(report.Graphs)
		for _, g := range p.Graphs {
			nodes := describeNodes(g, differing, shown)
			i := slices.IndexFunc(report.Graphs[first:], func(other Graph) bool { return reflect.DeepEqual(other.Nodes, nodes) })
			if i < 0 {
				i, report.Graphs = len(report.Graphs)-first, append(report.Graphs, Graph{Project: p.Spec.Name, Path: p.Spec.Path, Nodes: nodes})
			}
			report.Graphs[first+i].Names = append(report.Graphs[first+i].Names, g.Name)
		}
	}
	for _, id := range slices.Sorted(maps.Keys(shown)) {
		report.Differences = append(report.Differences, describeDifference(differing[id]))
	}
	return report
}

func describeNodes(g *resolve.Graph, differing map[pkgid.Key][]sighting, shown map[pkgid.Key]bool) []Node {
	n, nodes := newNetwork(g), make([]Node, len(g.Nodes))
	for i, node := range g.Nodes {
		nodes[i] = Node{ID: node.ID.String(), Version: packageVersion(node.Library).String(), Kind: node.Kind.String(),
			Pinned: node.Pinned, Dependencies: []Edge{}}
		if node.Project != nil {
			nodes[i].path = node.Project.Path
		}
		if node.Kind == resolve.Package && differing[node.ID.Key()] != nil {
			nodes[i].Differs, shown[node.ID.Key()] = true, true
		}
		for _, d := range node.Dependencies {
			if to, ok := n.follow(i, d); ok {
				nodes[i].Dependencies = append(nodes[i].Dependencies, Edge{g.Nodes[to].ID.String(), askedOf(d), to})
			}
		}
	}
	return nodes
}

// sighting is a package in one graph of a project.
type sighting struct {
	*resolve.Library
	project   *Project
	framework framework.Framework
}

func differingPackages(projects []Project) map[pkgid.Key][]sighting {
	sightings := map[pkgid.Key][]sighting{}
	for i := range projects {
		for _, g := range projects[i].Graphs {
			for _, node := range g.Nodes {
				if node.Kind == resolve.Package {
					sightings[node.ID.Key()] = append(sightings[node.ID.Key()], sighting{node.Library, &projects[i], g.Framework.Framework})
				}
			}
		}
	}
	maps.DeleteFunc(sightings, func(_ pkgid.Key, list []sighting) bool { return !differs(list) })
	return sightings
}

// differs reports whether two projects have no version in common, overall or on a framework that they share.
// So a version that follows the framework in the same way everywhere is no difference.
func differs(list []sighting) bool {
	byFramework := map[framework.Framework][]sighting{}
	for _, s := range list {
		byFramework[s.framework] = append(byFramework[s.framework], s)
	}
	return hasDisjointProjects(list) || slices.ContainsFunc(slices.Collect(maps.Values(byFramework)), hasDisjointProjects)
}

func hasDisjointProjects(list []sighting) bool {
	byProject := map[*Project][]version.Key{}
	for _, s := range list {
		if !slices.Contains(byProject[s.project], s.Version.Key()) {
			byProject[s.project] = append(byProject[s.project], s.Version.Key())
		}
	}
	var distinct [][]version.Key
	for _, versions := range byProject {
		isDisjoint := func(other []version.Key) bool {
			return !slices.ContainsFunc(other, func(v version.Key) bool { return slices.Contains(versions, v) })
		}
		if slices.ContainsFunc(distinct, isDisjoint) {
			return true
		}
		if !slices.ContainsFunc(distinct, func(other []version.Key) bool { return slices.Equal(other, versions) }) {
			distinct = append(distinct, versions)
		}
	}
	return false
}

func describeDifference(list []sighting) Difference {
	slices.SortStableFunc(list, func(a, b sighting) int { return version.Compare(a.Version, b.Version) })
	difference := Difference{ID: list[0].ID.String()}
	for i, s := range list {
		isNew := i == 0 || !s.Version.Equal(list[i-1].Version)
		if isNew {
			difference.Versions = append(difference.Versions, Users{Version: s.Version.String()})
		}
		if users := &difference.Versions[len(difference.Versions)-1]; isNew || s.project != list[i-1].project {
			users.Projects = append(users.Projects, s.project.Spec.Name)
		}
	}
	return difference
}
