package explain

import (
	"fmt"
	"strings"
	"unicode"

	"nugo/internal/ordinal"
	"nugo/internal/resolve"
)

// Tree draws each graph as a tree, and then lists the differences. A node's dependencies are drawn once, nearest the project.
func (g *Graphs) Tree() string {
	var text strings.Builder
	for i, graph := range g.Graphs {
		if i > 0 {
			text.WriteString("\n")
		}
		text.WriteString(heading(graph.Project, graph.Names) + "\n")
		graph.drawBranches(&text, graph.homes(), 0, "")
	}
	if len(g.Differences) > 0 {
		text.WriteString("\nVersions that differ between projects:\n")
	}
	for _, difference := range g.Differences {
		for _, users := range difference.Versions {
			fmt.Fprintf(&text, "  %s: %s\n", label(difference.ID, users.Version), printable(strings.Join(users.Projects, ", ")))
		}
	}
	return text.String()
}

// homes gives, for each node, the edge beneath which its dependencies are drawn.
func (g *Graph) homes() map[int]*Edge {
	homes := map[int]*Edge{0: nil}
	for queue := []int{0}; len(queue) > 0; queue = queue[1:] {
		edges := g.Nodes[queue[0]].Dependencies
		for i, edge := range edges {
			if _, housed := homes[edge.to]; !housed {
				homes[edge.to], queue = &edges[i], append(queue, edge.to)
			}
		}
	}
	return homes
}

func (g *Graph) drawBranches(text *strings.Builder, homes map[int]*Edge, place int, indent string) {
	edges := g.Nodes[place].Dependencies
	for i, edge := range edges {
		fork, stem := "├── ", "│   "
		if i == len(edges)-1 {
			fork, stem = "└── ", "    "
		}
		node, isHome := g.Nodes[edge.to], homes[edge.to] == &edges[i]
		text.WriteString(indent + fork + label(node.ID, node.Version) + node.notes(edge.Range))
		if !isHome && len(node.Dependencies) > 0 {
			text.WriteString(" ...")
		}
		if text.WriteString("\n"); isHome {
			g.drawBranches(text, homes, edge.to, indent+stem)
		}
	}
}

func (n Node) notes(asked string) string {
	var notes []string
	if n.Kind != resolve.Package.String() {
		notes = append(notes, n.Kind)
	}
	if asked != "" && asked != n.Version {
		notes = append(notes, "asked for "+asked)
	}
	if n.Pinned {
		notes = append(notes, "pinned")
	}
	if n.Differs {
		notes = append(notes, "differs")
	}
	if len(notes) == 0 {
		return ""
	}
	return " (" + strings.Join(notes, ", ") + ")"
}

// union joins all graphs into one, in which each project and each version of a package appears once.
func (g *Graphs) union() (nodes []Node, edges [][2]int) {
	places, drawn := map[[3]string]int{}, map[[2]int]bool{}
	place := func(n Node) int {
		key := [3]string{ordinal.Lower(n.ID), n.Version, n.path}
		if _, known := places[key]; !known {
			places[key], nodes = len(nodes), append(nodes, n)
		}
		return places[key]
	}
	for _, graph := range g.Graphs {
		for _, node := range graph.Nodes {
			from := place(node)
			for _, d := range node.Dependencies {
				if edge := [2]int{from, place(graph.Nodes[d.to])}; !drawn[edge] {
					drawn[edge], edges = true, append(edges, edge)
				}
			}
		}
	}
	return nodes, edges
}

// DOT draws one graph for Graphviz.
func (g *Graphs) DOT() string {
	var text strings.Builder
	text.WriteString("digraph dependencies {\n  rankdir=LR;\n")
	nodes, edges := g.union()
	escape := strings.NewReplacer(`\`, `\\`, `"`, `\"`, "&", "&amp;")
	for i, node := range nodes {
		style := ""
		switch {
		case node.path != "":
			style = ", shape=box"
		case node.Differs:
			style = ", style=filled, fillcolor=orange"
		case node.Version == "":
			style = ", style=dashed"
		}
		fmt.Fprintf(&text, "  n%d [label=\"%s\"%s];\n", i, escape.Replace(label(node.ID, node.Version)), style)
	}
	for _, edge := range edges {
		fmt.Fprintf(&text, "  n%d -> n%d;\n", edge[0], edge[1])
	}
	return text.String() + "}\n"
}

// Mermaid draws one flowchart.
func (g *Graphs) Mermaid() string {
	var text strings.Builder
	text.WriteString("flowchart LR\n")
	nodes, edges := g.union()
	for i, node := range nodes {
		shape := `("%s")`
		switch {
		case node.path != "":
			shape = `["%s"]`
		case node.Differs:
			shape += ":::differs"
		case node.Version == "":
			shape += ":::unresolved"
		}
		fmt.Fprintf(&text, "  n%d"+shape+"\n", i, escapeMermaid(label(node.ID, node.Version)))
	}
	for _, edge := range edges {
		fmt.Fprintf(&text, "  n%d --> n%d\n", edge[0], edge[1])
	}
	return text.String() + "  classDef differs fill:orange,color:black\n  classDef unresolved stroke-dasharray:4\n"
}

// escapeMermaid writes as numbered entities all that Mermaid, Markdown or HTML could take for syntax.
func escapeMermaid(text string) string {
	var escaped strings.Builder
	for _, r := range text {
		if unicode.IsLetter(r) || unicode.IsDigit(r) || strings.ContainsRune(" .-", r) {
			escaped.WriteRune(r)
		} else {
			fmt.Fprintf(&escaped, "#%d;", r)
		}
	}
	return escaped.String()
}
