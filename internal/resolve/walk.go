package resolve

import (
	"errors"
	"slices"

	"nugo/internal/diag"
	"nugo/internal/pkgid"
	"nugo/internal/version"
)

// walk is the work on one graph.
type walk struct {
	*job
	graph   *Graph
	catalog *catalog
	table   *table
	root    *Dependency
	runtime *runtimeRules
	// locked is nil unless a lock file has a section for the graph.
	locked map[pkgid.Key]version.Version
	// prefetched are the dependencies whose lookups were started. NuGet finishes even those that it no longer needs.
	prefetched []*Dependency
}

// lookup is one of NuGet's questions to the sources. It asks each once for each target.
type lookup struct {
	request *request
	accepts Accepts
	catalog *catalog
	alias   string
}

func (w *walk) lookupOf(d *Dependency) lookup {
	return lookup{d.request, d.Accepts, w.catalog, w.graph.Alias}
}

// outcome is a finished graph with all that its messages need.
type outcome struct {
	*tree
	graph            *Graph
	raised, exceeded []diag.Diagnostic
}

// resolveGraph fills in a graph's nodes. Its packages are yet to be installed.
func (j *job) resolveGraph(g *Graph) (*outcome, error) {
	if err := j.ctx.Err(); err != nil {
		return nil, err
	}
	w := j.newWalk(g)
	defer j.tables.Put(w.table)
	resolver := resolveCurrent
	if j.legacy {
		resolver = resolveLegacy
	}
	t, err := resolver(w)
	for i := 0; err == nil && i < len(w.prefetched); i++ {
		_, err = w.find(w.prefetched[i])
	}
	if errors.Is(err, errReported) {
		w.hearTheRest()
	}
	if err != nil {
		return nil, err
	}
	w.index(t)
	w.spreadFlags(t)
	g.Nodes = make([]Node, len(t.nodes))
	for i, b := range t.nodes {
		g.Nodes[i] = Node{Library: &b.library.Library, Dependencies: b.edges.stated, Request: b.via,
			Include: w.table.row(b.via.name()).assets(), Pinned: b.pinned}
	}
	g.Pins, g.Incomplete, g.Locked = w.listPins(t), len(t.unresolved) > 0, w.locked != nil
	return &outcome{tree: t, graph: g, raised: w.raisedReferences(t), exceeded: w.exceededBounds(t)}, nil
}

func (j *job) newWalk(g *Graph) *walk {
	w := &walk{job: j, graph: g, catalog: j.catalogFor(j.Packages, g.Framework), table: j.tables.Get().(*table)}
	w.root = j.symbols.dependency(j.closure[0].id, version.AtLeast(j.Project.Version()), ProjectOnly)
	w.runtime = w.catalog.rulesFor(g.Runtimes, g.Runtime)
	if w.locked = j.lockedVersions(g); w.locked != nil && j.answers == nil {
		j.answers = map[lookup]*match{}
	}
	return w
}

func (w *walk) resetTable() {
	w.table.clear()
	for _, info := range slices.Backward(w.closure) {
		w.table.row(info.name).project = info
	}
}

// projectFor returns the project that satisfies a dependency, or nil. Any project in the closure will do,
// whatever its version, and even if it is private or referenced by another target.
func (w *walk) projectFor(d *Dependency) *library {
	if d.Accepts == PackageOnly {
		return nil
	}
	r := w.table.row(d.name())
	if r.project != nil && r.library == nil {
		view := projectView{project: r.project, alias: w.graph.Alias, legacy: w.legacy}
		if w.legacy {
			view.alias = ""
		}
		r.library = w.catalog.projectLibrary(w.Graph, view)
	}
	return r.library
}

// prefetch starts a lookup that find will need.
func (w *walk) prefetch(d *Dependency) {
	if m := d.found.Load(); m != nil && m.routine && w.answers == nil {
		return
	}
	if !d.takesPackage() || d.Range.IsZero() || w.projectFor(d) != nil {
		return
	}
	w.prefetched = append(w.prefetched, d)
	if w.locked == nil && d.found.Load() == nil {
		w.Packages.Prefetch(d.ID, d.Range, nil)
	}
}

// hearTheRest logs the failures of the lookups that were under way when one ended the walk.
func (w *walk) hearTheRest() {
	for _, d := range w.prefetched {
		if key, m := w.lookupOf(d), w.findPackage(d); !m.routine && !w.heard[key] {
			w.hear(key, m.answer) // the walk has its error already
		}
	}
}

// find returns the library for a dependency, which may be an unresolved one.
func (w *walk) find(d *Dependency) (*library, error) {
	if project := w.projectFor(d); project != nil {
		return project, nil
	}
	if !d.takesPackage() || d.Range.IsZero() {
		return unresolvedLibrary(d), nil
	}
	m := w.findPackage(d)
	if m.routine {
		return m.library, nil
	}
	if err := w.hear(w.lookupOf(d), m.answer); err != nil {
		return nil, err
	}
	if m.library == nil {
		return unresolvedLibrary(d), nil
	}
	w.noteArrival(m.library.offer)
	return m.library, nil
}

func (w *walk) findPackage(d *Dependency) *match {
	if w.answers != nil {
		return w.findLocked(d)
	}
	return w.catalog.find(d)
}
