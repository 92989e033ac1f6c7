package explain

import (
	"fmt"
	"slices"

	"nugo/internal/resolve"
	"nugo/internal/spec"
	"nugo/internal/version"
)

// Rule names what chose a version.
type Rule string

// The rules. docs/explain.md describes them.
const (
	Direct     Rule = "direct"
	Central    Rule = "central"
	Override   Rule = "override"
	Implicit   Rule = "implicit"
	Pinned     Rule = "pinned"
	Transitive Rule = "transitive"
	Highest    Rule = "highest"
	Nearest    Rule = "nearest"
	Runtime    Rule = "runtime"
	Locked     Rule = "locked"
	IsProject  Rule = "project"
	Download   Rule = "download"
	Pruned     Rule = "pruned"
	Hidden     Rule = "hidden"
	Unresolved Rule = "unresolved"
)

func (n *network) ruleFor(node *resolve.Node, requests []request) (Rule, string) {
	asked := node.Request.Range
	switch {
	case node.Kind == resolve.Project:
		return IsProject, "a project has this name, and stands in for any version of the package"
	case node.Kind == resolve.Unresolved:
		return Unresolved, "nothing was found for " + asked.Short()
	case n.Locked:
		return Locked, "the lock file names this version"
	}
	rule, reason := n.winningRequest(node, requests)
	return rule, reason + pickWithin(asked, node.Version)
}

// winningRequest says why the range that chose the version was the one that counted.
func (n *network) winningRequest(node *resolve.Node, requests []request) (Rule, string) {
	asked := node.Request.Range.Short()
	if node.Pinned {
		return Pinned, "transitive pinning applies the central version " + asked
	}
	i := slices.IndexFunc(requests, decides)
	if i < 0 {
		return Runtime, "a runtime.json raises it to " + asked + " on " + n.Runtime
	}
	if requests[i].owner == 0 {
		return directRule(n.Root().Target, node)
	}
	owner := n.Nodes[requests[i].owner]
	asks := label(owner.ID.String(), packageVersion(owner.Library).String()) + " asks for " + asked
	switch {
	case slices.ContainsFunc(requests, func(r request) bool { return node.Version.Less(r.Range.Min()) }):
		return Nearest, asks + ", which overrides the higher requests beneath it"
	case slices.ContainsFunc(requests, func(r request) bool { return !r.Range.Equal(node.Request.Range) }):
		return Highest, asks + ", the highest request"
	case !slices.Contains(owner.Declared, requests[i].Dependency):
		return Runtime, asks + " on " + n.Runtime + ", through a runtime.json"
	}
	return Transitive, asks
}

func directRule(target *spec.Target, node *resolve.Node) (Rule, string) {
	asked := node.Request.Range.Short()
	for _, reference := range target.Dependencies {
		switch {
		case !reference.ID.Equal(node.ID):
		case !reference.Override.IsZero():
			return Override, "the project references it with VersionOverride " + asked
		case reference.CentrallyManaged:
			return Central, "the project references it, and its central version is " + asked
		case reference.AutoReferenced:
			return Implicit, "the SDK adds a reference to " + asked
		}
	}
	return Direct, "the project references " + asked
}

// pickWithin says how the version followed from the range, unless it is simply the lower bound.
func pickWithin(asked version.Range, got version.Version) string {
	switch {
	case asked.FloatMatches(got):
		return fmt.Sprintf("; %s is the highest match", got)
	case asked.MinInclusive() && asked.Min().Equal(got):
		return ""
	}
	return fmt.Sprintf("; %s is the lowest version on offer that fits", got)
}

// ruleForAbsent says why a package that something asks for is not in the graph.
func (n *network) ruleForAbsent(requests []request) (Rule, string) {
	id := requests[0].ID
	if n.Target != nil {
		supplied, listed := n.Target.Prune.Find(id.Key())
		if listed && !slices.ContainsFunc(requests, func(r request) bool { return !r.Range.Satisfies(supplied.Range.Max()) }) {
			return Pruned, "it is pruned, since the framework supplies " + supplied.Range.Max().String()
		}
	}
	for i, node := range n.Nodes {
		if slices.ContainsFunc(node.Dependencies, func(d *resolve.Dependency) bool { return d.ID.Equal(id) && !flows(i, d) }) {
			return Hidden, node.ID.String() + " references it with PrivateAssets=all, which hides it from all beneath"
		}
	}
	return Unresolved, "no version was chosen"
}
