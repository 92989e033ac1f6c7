package resolve

import (
	"fmt"
	"slices"
	"strings"

	"nugo/internal/diag"
	"nugo/internal/framework"
	"nugo/internal/pkgid"
	"nugo/internal/spec"
	"nugo/internal/version"
)

// validate reports the first cycle of all graphs, or else the first conflict, or else every downgrade.
func validate(project *spec.Project, outcomes []*outcome) (messages []diag.Diagnostic, ok bool) {
	for _, o := range outcomes {
		if len(o.cycles) > 0 {
			return []diag.Diagnostic{cycleMessage(o.cycles[0], o.graph)}, false
		}
	}
	for _, o := range outcomes {
		if len(o.conflicts) > 0 {
			return []diag.Diagnostic{conflictMessage(o.conflicts[0], project, o.graph)}, false
		}
	}
	for _, o := range outcomes {
		for _, d := range o.downgrades {
			isNoPackage := func(b *branch) bool { return b.via.name() == d.from.via.name() && b.library.Kind != Package }
			if !slices.ContainsFunc(o.nodes, isNoPackage) {
				messages = append(messages, downgradeMessage(d, o.graph))
			}
		}
	}
	return mergeGraphs(messages), true
}

func cycleMessage(b *branch, g *Graph) diag.Diagnostic {
	return about(diag.Errorf("NU1108", "Cycle detected. %s  %s.", newline(), b.chain(b.label())), b.via.ID, g.Name)
}

func conflictMessage(c conflict, project *spec.Project, g *Graph) diag.Diagnostic {
	remedy := fmt.Sprintf("Install/reference %s directly to project %s", c.selected.label(), project.Name)
	if pinsTransitively(project) {
		remedy = "Central Package Management transitive pinning is enabled. Add a PackageVersion for " + c.selected.label()
	}
	id := c.selected.via.ID
	return about(diag.Errorf("NU1107", "Version conflict detected for %s. %s to resolve this issue.%s.", id, remedy, bothChains(c.selected, c.refused)), id, g.Name)
}

func downgradeMessage(d downgrade, g *Graph) diag.Diagnostic {
	id, chains := d.from.via.ID, bothChains(d.from, d.to)
	from, to := firstVersion(d.from.via.Range.Min()).Display(), firstVersion(d.to.version(), d.to.via.Range.Min()).Display()
	if d.to.pinned {
		return about(diag.Errorf("NU1109", "Detected package downgrade: %s from %s to centrally defined %s. "+
			"Update the centrally managed package version to a higher version.%s", id, from, to, chains), id, g.Name)
	}
	return about(diag.Warningf("NU1605", "Detected package downgrade: %s from %s to %s. "+
		"Reference the package directly from the project to select a different version.%s", id, from, to, chains), id, g.Name)
}

// firstVersion returns the first version that is there, or 0.0.0.
func firstVersion(versions ...version.Version) version.Version {
	for _, v := range versions {
		if !v.IsZero() {
			return v
		}
	}
	return version.New(0, 0, 0)
}

// deadlockMessages gives NU1106 for each spelling of an id that the legacy resolver could not settle.
func deadlockMessages(o *outcome) (messages []diag.Diagnostic) {
	var ids []pkgid.ID
	requests := map[pkgid.ID][]string{}
	for _, b := range o.deadlocks {
		if requests[b.via.ID] == nil {
			ids = append(ids, b.via.ID)
		}
		asked, asker := b.via.typedLabel(), b.parent
		if asker == nil {
			asked, asker = "project/"+strings.TrimPrefix(asked, "externalProject/"), b
		}
		requests[b.via.ID] = append(requests[b.via.ID], asked+" (via "+asker.library.typedLabel()+")")
	}
	where := o.graph.Framework.Long()
	if o.graph.Runtime != "" {
		where += " RuntimeIdentifier: " + o.graph.Runtime
	}
	for _, id := range ids {
		d := diag.Errorf("NU1106", "Unable to satisfy conflicting requests for '%s': %s Framework: (%s)", id, strings.Join(requests[id], ", "), where)
		messages = append(messages, about(d, id, o.graph.Name))
	}
	return messages
}

func warnsOfPruning(f framework.Framework) bool { return f.IsNet5Era() && f.Version().Major() >= 10 }

// prunedProjectMessage names its graph by the framework, not the alias.
func prunedProjectMessage(d *Dependency, g *Graph) diag.Diagnostic {
	return about(diag.Warningf("NU1511", "A ProjectReference cannot be pruned, %s.", d.ID), d.ID, graphName("", g.Framework, g.Runtime))
}

func lostPinMessage(id pkgid.ID, l *library) diag.Diagnostic {
	return diag.Errorf("NU1000", "The centrally pinned dependency '%s' was not found in the resolved graph unexpectedly for node '%s'. "+
		"Please file an issue at https://github.com/NuGet/Home", id, l.typedLabel())
}
