package resolve

import (
	"cmp"
	"slices"

	"nugo/internal/diag"
	"nugo/internal/pkgid"
	"nugo/internal/spec"
	"nugo/internal/version"
)

// unexpectedVersions gives the NU160x warnings. Of those about lower bounds, an id gets only the most specific kind.
func (j *job) unexpectedVersions(outcomes []*outcome) (messages []diag.Diagnostic) {
	warned := map[pkgid.Key]bool{}
	add := func(kind []diag.Diagnostic) {
		kind = slices.DeleteFunc(kind, func(d diag.Diagnostic) bool { return warned[d.Library.Key()] })
		for _, d := range kind {
			warned[d.Library.Key()] = true
		}
		messages = append(messages, mergeGraphs(kind)...)
	}
	add(append(looseReferences(j.Project, missingVersion), looseReferences(j.Project, missingLowerBound)...))
	var inexact, raised, exceeded []diag.Diagnostic
	for _, o := range outcomes {
		// A lock file gives every range of an id the same version, so most would miss their lower bound.
		if !j.UsesLockFile {
			inexact = append(inexact, inexactMessages(o)...)
		}
		raised, exceeded = append(raised, o.raised...), append(exceeded, o.exceeded...)
	}
	add(inexact)
	add(raised)
	return append(messages, mergeGraphs(exceeded)...)
}

func missingVersion(d *spec.Dependency) (diag.Diagnostic, bool) {
	if !d.Range.IsZero() {
		return diag.Diagnostic{}, false
	}
	return diag.Warningf("NU1604", "Project dependency '%s' does not specify a version. "+
		"Include a version for the dependency to ensure consistent restore results.", d.ID), true
}

func missingLowerBound(d *spec.Dependency) (diag.Diagnostic, bool) {
	if d.Range.IsZero() || d.Range.IsFloating() || d.Range.MinInclusive() {
		return diag.Diagnostic{}, false
	}
	return diag.Warningf("NU1604", "Project dependency %s does not contain an inclusive lower bound. "+
		"Include a lower bound in the dependency version to ensure consistent restore results.", rangeLabel(d.ID, d.Range)), true
}

// looseReferences gives one message for each distinct PackageReference that check objects to, with the targets that have it.
func looseReferences(project *spec.Project, check func(*spec.Dependency) (diag.Diagnostic, bool)) (messages []diag.Diagnostic) {
	var seen []*spec.Dependency
	for _, target := range project.Targets {
		for i := range target.Dependencies {
			reference := &target.Dependencies[i]
			message, loose := check(reference)
			if !loose {
				continue
			}
			place := slices.IndexFunc(seen, func(other *spec.Dependency) bool { return sameReference(reference, other) })
			if place < 0 {
				place, seen, messages = len(seen), append(seen, reference), append(messages, about(message, reference.ID))
			}
			messages[place].TargetGraphs = append(messages[place].TargetGraphs, graphName(target.Alias, target.Framework, ""))
		}
	}
	slices.SortStableFunc(messages, func(a, b diag.Diagnostic) int { return pkgid.Compare(a.Library, b.Library) })
	return messages
}

func sameReference(a, b *spec.Dependency) bool {
	return a.ID.Equal(b.ID) && a.Range.Equal(b.Range) && a.Override.Equal(b.Override) && a.Include == b.Include && a.Private == b.Private &&
		slices.Equal(a.NoWarn, b.NoWarn) && a.Aliases == b.Aliases && a.AutoReferenced == b.AutoReferenced &&
		a.GeneratePathProperty == b.GeneratePathProperty && a.CentrallyManaged == b.CentrallyManaged
}

func inexactMessages(o *outcome) (messages []diag.Diagnostic) {
	slices.SortStableFunc(o.inexact, func(a, b *branch) int {
		return cmp.Or(pkgid.Compare(a.id(), b.id()), version.Compare(a.version(), b.version()), pkgid.Compare(a.parent.id(), b.parent.id()))
	})
	for _, b := range o.inexact {
		parent, asked, got := b.parent.library.label(), rangeLabel(b.id(), b.via.Range), b.library.label()
		d := diag.Warningf("NU1602", "%s does not provide an inclusive lower bound for dependency %s. %s was resolved instead.", parent, asked, got)
		if b.via.Range.MinInclusive() {
			d = diag.Warningf("NU1603", "%s depends on %s but %s %s was not found. %s was resolved instead.", parent, asked, b.id(), b.via.Range.Min(), got)
		}
		messages = append(messages, about(d, b.id(), o.graph.Name))
	}
	return messages
}

// listedPackage returns the package that has an id in the graph, or nil.
func (w *walk) listedPackage(n name) *library {
	if b := w.table.row(n).listed; b != nil && b.library.Kind == Package {
		return b.library
	}
	return nil
}

// raisedReferences gives NU1601 for the project's references that got more than their lower bound.
func (w *walk) raisedReferences(t *tree) (messages []diag.Diagnostic) {
	for _, d := range t.root.edges.list {
		if d.Accepts != PackageOnly || d.centralOnly || d.Range.IsFloating() || !d.Range.MinInclusive() {
			continue
		}
		if got := w.listedPackage(d.name()); got != nil && d.Range.Min().Less(got.Version) {
			warning := diag.Warningf("NU1601", "Dependency specified was %s %s but ended up with %s %s.", d.ID, d.Range.Pretty(), got.ID, got.Version.Display())
			messages = append(messages, about(warning, got.ID, w.graph.Name))
		}
	}
	return messages
}

// exceededBounds gives NU1608 for each edge that got more than its upper bound, unless the id has an error anyway.
func (w *walk) exceededBounds(t *tree) (messages []diag.Diagnostic) {
	for _, b := range t.cycles {
		w.table.row(b.via.name()).troubled = true
	}
	for _, c := range t.conflicts {
		w.table.row(c.refused.via.name()).troubled = true
	}
	for _, b := range t.nodes {
		for _, d := range b.edges.list {
			if !d.Range.HasMax() {
				continue
			}
			if got := w.listedPackage(d.name()); got != nil && isAbove(got.Version, d.Range) && !w.table.row(d.name()).troubled {
				warning := diag.Warningf("NU1608", "Detected package version outside of dependency constraint: %s requires %s but version %s was resolved.",
					b.library.label(), rangeLabel(d.ID, d.Range), got.label())
				messages = append(messages, about(warning, d.ID, w.graph.Name))
			}
		}
	}
	return messages
}

func isAbove(v version.Version, r version.Range) bool {
	order := version.Compare(v, r.Max())
	return order > 0 || order == 0 && !r.MaxInclusive()
}
