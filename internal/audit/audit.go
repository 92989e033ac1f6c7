// Package audit warns of packages with known vulnerabilities: NU1900 to NU1905.
package audit

import (
	"context"
	"slices"

	"nugo/internal/config"
	"nugo/internal/culture"
	"nugo/internal/diag"
	"nugo/internal/once"
	"nugo/internal/pkgid"
	"nugo/internal/resolve"
	"nugo/internal/spec"
	"nugo/internal/version"
)

// Fetch returns a source's vulnerability pages and whatever went wrong. A source that has no such data gives neither.
type Fetch func(ctx context.Context, source *config.Source) (pages [][]byte, problems []error)

// Auditor reads each source's data once, for all projects of a run. The zero value is ready, and it is safe for concurrent use.
type Auditor struct {
	databases once.Map[string, *database]
}

// Request is one project's audit.
type Request struct {
	Project *spec.Project
	Sources []*config.Source
	// Dedicated says that the sources come from auditSources, and so are expected to have data.
	Dedicated bool
	Fetch     Fetch
}

// Sources returns the enabled audit sources, or else the package sources.
func Sources(settings *config.Config, packageSources []*config.Source) (sources []*config.Source, dedicated bool) {
	sources = slices.DeleteFunc(slices.Clone(settings.AuditSources), func(s *config.Source) bool { return !s.Enabled })
	if len(sources) == 0 {
		return packageSources, false
	}
	return sources, true
}

// Prefetch starts loading the data in the background, if the project is sure to need it.
func (a *Auditor) Prefetch(ctx context.Context, request Request) {
	if !slices.ContainsFunc(request.Project.Targets, func(t *spec.Target) bool { return len(t.Dependencies)+len(t.Downloads) > 0 }) {
		return
	}
	for _, source := range request.Sources {
		if source.IsHTTP() {
			go a.database(ctx, request.Fetch, source)
		}
	}
}

func (a *Auditor) database(ctx context.Context, fetch Fetch, source *config.Source) *database {
	return a.databases.Get(source.Location, func() *database { return newDatabase(fetch(ctx, source)) })
}

// Check returns the diagnostics for a project's graphs, in NuGet's order, and whether there was data for all that needed checking.
func (a *Auditor) Check(ctx context.Context, request Request, graphs []*resolve.Graph) (list []diag.Diagnostic, audited bool) {
	policy, list := readPolicy(request.Project.Audit)
	if !hasPackages(request.Project, graphs) {
		return list, true
	}
	s := &scan{policy: policy, packages: map[identity]*finding{}}
	for _, source := range request.Sources {
		db := a.database(ctx, request.Fetch, source)
		if request.Dedicated && db.pages == 0 {
			list = append(list, diag.Warningf("NU1905", "Audit source '%s' did not provide any vulnerability data.", source.Name))
		}
		list = append(list, fetchWarnings(db.problems)...)
		if len(db.entries) > 0 {
			s.databases = append(s.databases, db)
		}
	}
	if len(s.databases) == 0 {
		return list, false
	}
	for _, graph := range graphs {
		s.addGraph(graph)
	}
	return slices.Concat(list, fetchWarnings(s.problems), s.warnings()), true
}

func fetchWarnings(problems []error) (list []diag.Diagnostic) {
	for _, problem := range problems {
		list = append(list, diag.Warningf("NU1900", "Error occurred while getting package vulnerability data: %s", problem))
	}
	return list
}

// hasPackages counts downloads too: they make NuGet fetch the data, though it never warns of them.
func hasPackages(project *spec.Project, graphs []*resolve.Graph) bool {
	return slices.ContainsFunc(project.Targets, func(t *spec.Target) bool { return len(t.Downloads) > 0 }) ||
		slices.ContainsFunc(graphs, func(g *resolve.Graph) bool {
			return slices.ContainsFunc(g.Nodes, func(n resolve.Node) bool { return n.Kind == resolve.Package })
		})
}

type identity struct {
	id      pkgid.Key
	version version.Key
}

// scan gathers the findings of all graphs, so that each is reported once.
type scan struct {
	policy    policy
	databases []*database
	packages  map[identity]*finding
	findings  []*finding
	problems  []error
}

// finding is a vulnerable package and the graphs that hold it.
type finding struct {
	library    *resolve.Library
	advisories []advisory
	graphs     []string
	direct     bool
}

func (s *scan) addGraph(graph *resolve.Graph) {
	for i := range graph.Nodes {
		node := &graph.Nodes[i]
		if node.Kind != resolve.Package {
			continue
		}
		key := identity{node.ID.Key(), node.Version.Key()}
		f, known := s.packages[key]
		if !known {
			f = s.examine(node.Library)
			s.packages[key] = f
		}
		if f == nil {
			continue
		}
		if !slices.Contains(f.graphs, graph.Name) {
			f.graphs = append(f.graphs, graph.Name)
		}
		if root := graph.Root(); root != nil && !f.direct {
			f.direct = slices.ContainsFunc(root.Dependencies, func(d *resolve.Dependency) bool { return d.ID.Equal(node.ID) })
		}
	}
}

// examine returns nil for a package with nothing to report.
func (s *scan) examine(library *resolve.Library) *finding {
	var found []advisory
	for _, db := range s.databases {
		advisories, err := db.advisories(library.ID.Key())
		if err != nil && !slices.Contains(s.problems, err) {
			s.problems = append(s.problems, err)
		}
		for _, a := range advisories {
			same := func(b advisory) bool {
				return a.url == b.url && a.severity == b.severity && a.versions.Equal(b.versions)
			}
			if a.versions.Satisfies(library.Version) && s.policy.reports(a) && !slices.ContainsFunc(found, same) {
				found = append(found, a)
			}
		}
	}
	if found == nil {
		return nil
	}
	slices.SortStableFunc(found, func(a, b advisory) int { return culture.Compare(a.url, b.url) })
	f := &finding{library: library, advisories: found}
	s.findings = append(s.findings, f)
	return f
}

func (s *scan) warnings() (list []diag.Diagnostic) {
	slices.SortStableFunc(s.findings, func(a, b *finding) int { return culture.Compare(a.library.ID.String(), b.library.ID.String()) })
	codes := [...]diag.Code{low: "NU1901", moderate: "NU1902", high: "NU1903", critical: "NU1904", unknown: "NU1900"}
	for _, f := range s.findings {
		if !f.direct && !s.policy.transitive {
			continue
		}
		slices.SortFunc(f.graphs, culture.Compare)
		for _, a := range f.advisories {
			d := diag.Warningf(codes[a.severity], "Package '%s' %s has a known %s severity vulnerability, %s",
				f.library.ID, f.library.Version, severityNames[a.severity], a.url)
			d.Library, d.TargetGraphs = f.library.ID, f.graphs
			list = append(list, d)
		}
	}
	return list
}
