package lockfile

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"nugo/internal/culture"
	"nugo/internal/ordinal"
	"nugo/internal/pkgid"
	"nugo/internal/spec"
	"nugo/internal/version"
)

// Stale returns the reasons, in NuGet's words, why the file does not describe the project. A valid file has none.
func (f *File) Stale(graph *spec.Graph, project *spec.Project) []string {
	if f.format > aliasedFormat {
		return []string{fmt.Sprintf("Version specified in the packages.lock.json file is incompatible. "+
			"Current tooling supports version %d and previous formats.", aliasedFormat)}
	}
	c := &checker{file: f, graph: graph}
	if !c.sameNumberOfFrameworks(project) {
		return c.reasons
	}
	c.checkRuntimes(project)
	for _, target := range project.Targets {
		if locked := f.target(target); locked == nil {
			c.report("The project target framework %s was not found in the lock file.", c.label(target))
		} else {
			c.checkDirect(target, locked)
			c.checkCentral(target, locked)
		}
	}
	for _, target := range project.Targets {
		if locked := f.target(target); locked != nil {
			c.checkProjects(target, locked)
		}
	}
	return c.reasons
}

type checker struct {
	file    *File
	graph   *spec.Graph
	reasons []string
}

func (c *checker) report(format string, texts ...string) {
	arguments := make([]any, len(texts))
	for i, text := range texts {
		arguments[i] = text
	}
	c.reasons = append(c.reasons, fmt.Sprintf(format, arguments...))
}

func (c *checker) label(target *spec.Target) string {
	if c.file.format == aliasedFormat {
		return target.Alias
	}
	return target.Framework.Short()
}

func sortedList(items []string, separator string) string {
	return strings.Join(slices.SortedFunc(slices.Values(items), culture.Compare), separator)
}

func listOrNone(items []string, separator string) string {
	return cmp.Or(sortedList(items, separator), "None")
}

func (c *checker) sameNumberOfFrameworks(project *spec.Project) bool {
	var declared, locked []string
	for _, target := range project.Targets {
		declared = append(declared, target.Framework.Short())
	}
	for _, target := range c.file.targets {
		if target.Runtime == "" {
			locked = append(locked, target.Framework.Short())
		}
	}
	if len(declared) != len(locked) {
		// NuGet puts each list under the other's label.
		c.report("The project target frameworks are different than the lock file's target frameworks. "+
			"Lock file target frameworks: %s. Project target frameworks %s.", strings.Join(declared, ","), strings.Join(locked, ","))
	}
	return len(declared) == len(locked)
}

func (c *checker) checkRuntimes(project *spec.Project) {
	var runtimes []string
	for _, target := range c.file.targets {
		if target.Runtime != "" && !slices.Contains(runtimes, target.Runtime) {
			runtimes = append(runtimes, target.Runtime)
		}
	}
	if declared, locked := sortedList(project.Runtimes, ";"), sortedList(runtimes, ";"); !ordinal.EqualFold(declared, locked) {
		c.report("The project's runtime identifiers have changed from. "+
			"Project's runtime identifiers: %s, lock file's runtime identifiers %s.", declared, locked)
	}
}

func (t *section) find(wanted kind, id pkgid.ID) *library {
	for i := range t.Entries {
		if entry := &t.Entries[i]; entry.Kind == wanted && entry.ID.Equal(id) {
			return entry
		}
	}
	return nil
}

func sameRange(a, b version.Range) bool { return a.IsZero() == b.IsZero() && a.Equal(b) }

func (c *checker) checkDirect(target *spec.Target, locked *section) {
	var had, has []string
	for _, entry := range locked.Entries {
		if entry.Kind == kindDirect {
			had = append(had, entry.ID.String()+":"+entry.Requested.String())
		}
	}
	if len(had) != len(target.Dependencies) {
		for _, dependency := range target.Dependencies {
			has = append(has, dependency.ID.String()+dependency.Range.Inequalities())
		}
		c.report("The package references have changed for %s. Lock file's package references: %s, project's package references: %s.",
			c.label(target), listOrNone(had, ", "), listOrNone(has, ", "))
		return
	}
	for _, dependency := range target.Dependencies {
		switch entry := locked.find(kindDirect, dependency.ID); {
		case entry == nil:
			c.report("A new package reference was found %s for the project target framework %s.", dependency.ID.String(), c.label(target))
			return
		case !sameRange(entry.Requested, dependency.Range):
			c.report("The package reference %s version has changed from %s to %s.",
				dependency.ID.String(), entry.Requested.String(), dependency.Range.String())
			return
		}
	}
}

func (c *checker) checkCentral(target *spec.Target, locked *section) {
	for _, entry := range locked.Entries {
		if _, managed := target.CentralVersions.Find(entry.ID.Key()); managed && entry.Kind == kindTransitive {
			c.report("Transitive dependency %s moved to be centraly managed invalidated the lock file.", entry.ID.String())
			return
		}
	}
	for _, entry := range locked.Entries {
		switch central, managed := target.CentralVersions.Find(entry.ID.Key()); {
		case entry.Kind != kindCentral:
		case !managed:
			c.report("Central package management file(s) doesn't contain version range for %s package "+
				"which is specified as CentralTransitive dependency in the lock file.", entry.ID.String())
			return
		case !sameRange(entry.Requested, central.Range):
			c.report("Mistmatch between the requestedVersion of a lock file dependency marked as CentralTransitive and the the version "+
				"specified in the central package management file. Lock file version %s, central package management version %s.",
				entry.Requested.String(), central.Range.String())
			return
		}
	}
}
