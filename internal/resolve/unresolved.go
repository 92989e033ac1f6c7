package resolve

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"nugo/internal/config"
	"nugo/internal/culture"
	"nugo/internal/diag"
	"nugo/internal/ordinal"
	"nugo/internal/supply"
	"nugo/internal/version"
)

// absentee is a dependency that nothing satisfies, and the name of its graph.
type absentee struct {
	*Dependency
	graph string
}

// reportUnresolved gives NU1100 to NU1106, for the graphs first and then for the downloads.
func (j *job) reportUnresolved(outcomes []*outcome, downloads []absentee) error {
	var dependencies []absentee
	for _, o := range outcomes {
		j.log(deadlockMessages(o)...)
		j.result.Success = j.result.Success && len(o.deadlocks) == 0
		for _, d := range o.unresolved {
			dependencies = append(dependencies, absentee{d, o.graph.Name})
		}
	}
	for _, absentees := range [][]absentee{dependencies, downloads} {
		var messages []diag.Diagnostic
		for _, a := range absentees {
			if j.explained[a.request] {
				continue
			}
			message, err := j.explainAbsence(a)
			if err != nil {
				return err
			}
			messages, j.result.Success = append(messages, about(message, a.ID, a.graph)), false
		}
		j.log(mergeGraphs(messages)...)
	}
	return nil
}

func (j *job) explainAbsence(a absentee) (diag.Diagnostic, error) {
	if !a.takesPackage() {
		return j.absentProject(a.ID.String()), nil
	}
	mapped, unmapped := j.Packages.SourcesFor(a.ID)
	if len(mapped) == 0 {
		return diag.Errorf("NU1100", "Unable to resolve '%s' for '%s'.%s", a.typedLabel(), a.graph, unmappedNote(" ", unmapped)), nil
	}
	listings, messages, err := j.Packages.Listings(a.ID)
	if err := j.heed(messages, err); err != nil {
		return diag.Diagnostic{}, err
	}
	if !slices.ContainsFunc(listings, func(l supply.Listing) bool { return len(l.Versions) > 0 }) {
		return diag.Errorf("NU1101", "Unable to find package %s. No packages exist with this id in source(s): %s%s",
			a.ID, sourceNames(mapped), unmappedNote(". ", unmapped)), nil
	}
	return absentVersion(a.Dependency, listings, unmapped), nil
}

func (j *job) absentProject(path string) diag.Diagnostic {
	if filepath.IsAbs(path) && j.Files.FileExists(path) {
		return diag.Errorf("NU1105", "Unable to find project information for '%s'. If you are using Visual Studio, this may be because "+
			"the project is unloaded or not part of the current solution so run a restore from the command-line. "+
			"Otherwise, the project file may be invalid or missing targets required for restore.", path)
	}
	return diag.Errorf("NU1104", "Unable to find project '%s'. Check that the project reference is valid and that the project file exists.", path)
}

func unmappedNote(separator string, unmapped []*config.Source) string {
	if len(unmapped) == 0 {
		return ""
	}
	return separator + "PackageSourceMapping is enabled, the following source(s) were not considered: " + sourceNames(unmapped) + "."
}

func sourceNames(sources []*config.Source) string {
	return strings.Join(sortedNames(sources, ordinal.CompareFold), ", ")
}

func sortedNames(sources []*config.Source, compare func(a, b string) int) []string {
	names := make([]string, len(sources))
	for i, source := range sources {
		names[i] = source.Name
	}
	slices.SortStableFunc(names, compare)
	return names
}

// absentVersion gives NU1102 or NU1103, with a line for each source, the best stocked first.
func absentVersion(d *Dependency, listings []supply.Listing, unmapped []*config.Source) diag.Diagnostic {
	message := diag.Errorf("NU1102", "Unable to find package %s with version %s", d.ID, d.Range.WithoutFloat().Pretty())
	if onlyPrereleasesFit(d.Range, listings) {
		message = diag.Errorf("NU1103", "Unable to find a stable package %s with version %s", d.ID, d.Range.WithoutFloat().Pretty())
	}
	lines := []string{message.Message}
	for _, l := range slices.SortedStableFunc(slices.Values(listings), compareListings) {
		line := fmt.Sprintf("Found %d version(s) in %s", len(l.Versions), l.Source.Name)
		if len(l.Versions) > 0 {
			line += " [ Nearest version: " + nearestVersion(d.Range, l.Versions).String() + " ]"
		}
		lines = append(lines, line)
	}
	for _, name := range sortedNames(unmapped, culture.Compare) {
		lines = append(lines, "Versions from "+name+" were not considered")
	}
	message.Message = strings.Join(lines, newline()+"  - ")
	return message
}

func compareListings(a, b supply.Listing) int {
	return cmp.Or(len(b.Versions)-len(a.Versions), ordinal.CompareFold(a.Source.Location, b.Source.Location))
}

func onlyPrereleasesFit(versions version.Range, listings []supply.Listing) (fit bool) {
	if versions.Min().IsPrerelease() || versions.Max().IsPrerelease() {
		return false
	}
	for _, l := range listings {
		for _, v := range l.Versions {
			if versions.Satisfies(v) {
				if fit = v.IsPrerelease(); !fit {
					return false
				}
			}
		}
	}
	return fit
}

// nearestVersion returns the lowest version from the range's first bound on, or else the highest, which an open float always wants.
func nearestVersion(versions version.Range, available []version.Version) version.Version {
	sorted := slices.SortedStableFunc(slices.Values(available), version.Compare)
	if versions.HasMax() || versions.HasMin() && !versions.IsFloating() {
		if i, _ := slices.BinarySearchFunc(sorted, firstVersion(versions.Min(), versions.Max()), version.Compare); i < len(sorted) {
			return sorted[i]
		}
	}
	return sorted[len(sorted)-1]
}
