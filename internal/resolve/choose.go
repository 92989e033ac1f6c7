package resolve

import (
	"fmt"
	"slices"

	"nugo/internal/diag"
	"nugo/internal/spec"
)

// maxAttempts limits how often one graph's walk starts over. Large real graphs need a few dozen.
const maxAttempts = 20_000

// chooser is the first half of the current resolver: it walks breadth first and keeps one choice for each id.
// A higher request from another branch evicts a choice, and if anything was chosen beneath that, the walk starts over.
type chooser struct {
	*walk
	prune, pins *spec.RangeList
	rootPath    *path

	// limit is the most candidates that an attempt may have. If it is 0, paths merge, and pathsMatter says whether that may show.
	limit       int
	pathsMatter bool
	warnings    []diag.Diagnostic

	attempt   int
	chosen    []*row
	queue     []candidate
	head      int
	evictions map[*request]eviction
}

// candidate is a dependency that waits its turn.
type candidate struct {
	via     *Dependency
	request *request
	// path leads to the parent, except that a pinned candidate's path is the root alone.
	path   *path
	parent *request
	// hidden are the ids that a project on the path keeps private.
	hidden         nameSet
	direct, pinned bool
}

// choice is the candidate that holds an id.
type choice struct {
	candidate
	library *library
	edges   *edges
	// alsoHidden are the hidden sets with which the same range was walked before.
	alsoHidden []nameSet
	// users are the parents of a pinned package.
	users []*request
	// outbid are the parents, on other branches, whose lower requests lost.
	outbid []*request
	// redirected are the queued edges whose range runtime.json raised.
	redirected []*Dependency
}

// eviction bars a request, for as long as the path of the candidate that beat it stands.
type eviction struct {
	winner  *path
	accepts Accepts
}

func newChooser(w *walk, limit int) *chooser {
	c := &chooser{walk: w, limit: limit, prune: w.graph.Target.Prune, rootPath: (*path)(nil).then(w.root.request), queue: w.table.queue}
	if pinsTransitively(w.Project) {
		c.pins = w.graph.Target.CentralVersions
	}
	return c
}

func pinsTransitively(p *spec.Project) bool { return p.Central.Enabled && p.Central.TransitivePinning }

func (c *chooser) run() error {
	defer func() { c.table.queue = c.queue }()
	for c.startOver(); c.head < len(c.queue); {
		next := c.queue[c.head]
		c.head++
		if err := c.consider(&next); err != nil {
			return err
		}
		if c.limit > 0 && len(c.queue) > c.limit {
			return errTooManyPaths
		}
		if c.attempt > maxAttempts {
			return fmt.Errorf("the dependencies for %s do not settle in %d attempts; reference %s directly", c.graph.Name, maxAttempts, next.via.ID)
		}
	}
	return nil
}

func (c *chooser) startOver() {
	c.attempt++
	c.chosen = c.chosen[:0]
	c.queue, c.head = append(c.queue[:0], candidate{via: c.root, request: c.root.request}), 0
}

func (c *chooser) choiceFor(n name) *choice {
	if r := c.table.row(n); r.attempt == c.attempt {
		return &r.choice
	}
	return nil
}

func (c *chooser) consider(next *candidate) error {
	found, err := c.find(next.via)
	if err != nil || c.isBarred(next) {
		return err
	}
	held := c.choiceFor(next.request.name)
	switch {
	case held == nil:
		c.expand(next, c.choose(next, found))
	case held.direct || held.keepsProjectAgainst(next, found):
	case held.yieldsByKindTo(next) || !asksAtLeast(held.via.Range, next.via.Range):
		if c.pathsMatter = true; !held.isNearerThan(next) {
			c.evict(held, next, found)
		}
	case !sameRange(held.via.Range, next.via.Range):
		if !onOneBranch(held.path, next.path) {
			held.outbid = appendNew(held.outbid, next.path.last)
		}
	default:
		c.meetAgain(held, next, found)
	}
	return nil
}

// isBarred reports whether the request was evicted. A PackageReference is heard again if what lost could be a project.
func (c *chooser) isBarred(next *candidate) bool {
	if len(c.evictions) == 0 {
		return false
	}
	evicted, barred := c.evictions[next.request]
	return barred && (evicted.accepts == PackageOnly || next.via.Accepts != PackageOnly)
}

// keepsProjectAgainst: a package's dependency that would find the project anyway cannot displace a project reference.
func (held *choice) keepsProjectAgainst(next *candidate, found *library) bool {
	return held.via.Accepts == ProjectOnly && next.via.takesPackage() && found.Kind == Project
}

// yieldsByKindTo: a dependency that takes either kind gives way to a project reference, and, if it found a project,
// to a PackageReference with the same range.
func (held *choice) yieldsByKindTo(next *candidate) bool {
	if held.via.Accepts != PackageOrProject {
		return false
	}
	return next.via.Accepts == ProjectOnly ||
		next.via.Accepts == PackageOnly && next.request == held.request && held.library.Kind == Project
}

// isNearerThan is "direct dependency wins": a package stands against higher requests from beneath a parent that asked for it.
func (held *choice) isNearerThan(next *candidate) bool {
	if !held.via.takesPackage() || !next.via.takesPackage() {
		return false
	}
	return onOneBranch(held.path, next.path) || next.path.firstOf(held.outbid) != nil ||
		next.path.length() > 2 && slices.Contains(held.users, next.path.before.last)
}

// evict is "cousin dependencies": the higher request takes the id, and all that came through the loser goes.
func (c *chooser) evict(held *choice, next *candidate, found *library) {
	loser, accepts := held.request, held.via.Accepts
	mustStartOver := c.liftEvictionsBeneath(loser) ||
		slices.ContainsFunc(c.chosen, func(r *row) bool { return &r.choice != held && r.choice.path.contains(loser) })
	if c.evictions == nil {
		c.evictions = map[*request]eviction{}
	}
	c.evictions[loser] = eviction{next.path.then(next.request), accepts}
	if mustStartOver {
		c.startOver()
		return
	}
	waiting := slices.DeleteFunc(c.queue[c.head:], func(w candidate) bool { return w.path.contains(loser) })
	c.queue = c.queue[:c.head+len(waiting)]
	c.expand(next, c.choose(next, found))
}

// liftEvictionsBeneath forgets the evictions that were won through a request which has now lost itself.
func (c *chooser) liftEvictionsBeneath(loser *request) (lifted bool) {
	for barred, e := range c.evictions {
		if e.winner.contains(loser) && (barred.name != loser.name || e.accepts == PackageOnly) {
			delete(c.evictions, barred)
			lifted = true
		}
	}
	return lifted
}

// meetAgain handles the same range on another path. Its dependencies are walked again if that path may hide fewer of them.
func (c *chooser) meetAgain(held *choice, next *candidate, found *library) {
	if held.addUser(next.parent); c.limit == 0 {
		c.meetMerged(held, next, found)
		return
	}
	if held.hidesNothing() && onOneBranch(held.path, next.path) {
		return
	}
	var earlier []nameSet
	if len(next.hidden) > 0 {
		if next.hidden.covers(held.hidden) || slices.ContainsFunc(held.alsoHidden, next.hidden.covers) {
			return
		}
		earlier = append(held.alsoHidden, held.hidden)
	}
	pinned, users := held.pinned, held.users
	held = c.choose(next, found)
	held.pinned, held.direct, held.alsoHidden = pinned, false, earlier
	if users != nil {
		held.users = users
	}
	c.expand(next, held)
}

func (held *choice) hidesNothing() bool { return len(held.hidden)+len(held.alsoHidden) == 0 }

func (held *choice) addUser(parent *request) {
	if held.users != nil {
		held.users = appendNew(held.users, parent)
	}
}

func appendNew(list []*request, r *request) []*request {
	if slices.Contains(list, r) {
		return list
	}
	return append(list, r)
}

func (c *chooser) choose(next *candidate, found *library) *choice {
	r := c.table.row(next.request.name)
	if r.attempt != c.attempt {
		r.attempt = c.attempt
		c.chosen = append(c.chosen, r)
	}
	r.choice = choice{candidate: *next, library: found, edges: c.edgesOf(next, found)}
	if next.pinned && !next.direct {
		r.choice.users = []*request{next.parent}
	}
	return &r.choice
}

// edgesOf applies runtime.json and pruning. The root keeps all of its own references.
func (c *chooser) edgesOf(next *candidate, found *library) *edges {
	if next.via == c.root {
		return found.declared
	}
	if added := c.runtime.added(next.request.name); len(added) > 0 {
		return found.declared.with(added).without(c.prune)
	}
	return found.edgesAfter(c.prune)
}

// expand queues the dependencies of a candidate that has just been chosen.
func (c *chooser) expand(parent *candidate, held *choice) {
	isRoot := parent.via == c.root
	child := candidate{parent: parent.request}
	if isRoot {
		c.enterRoot(held)
	} else {
		child.hidden = parent.hidden.union(held.edges.private)
	}
	var through *path
	for _, d := range held.edges.list {
		child.direct = isRoot && d.takesPackage()
		if !c.isWorthQueueing(d, parent, &child) {
			continue
		}
		child.via, child.request = c.runtime.redirect(d), d.request
		if child.via != d {
			held.redirected = append(held.redirected, d)
		}
		pin := c.pinFor(d)
		if child.pinned = pin != nil; child.pinned && !child.direct {
			child.via, child.request = pin, pin.request
		}
		if child.path = c.rootPath; !child.pinned && !isRoot {
			if through == nil {
				through = parent.path.then(parent.request)
			}
			child.path = through
		}
		c.prefetch(child.via)
		c.queue = append(c.queue, child)
	}
}

// enterRoot notes the root's own package references, which no other request can displace.
// NuGet repeats its warning about pruned projects with each attempt.
func (c *chooser) enterRoot(root *choice) {
	for _, d := range root.edges.list {
		if d.takesPackage() {
			c.table.row(d.name()).direct = true
		} else if isPrunable(d.ID, d.Range, c.prune) && warnsOfPruning(c.graph.Framework.Framework) {
			c.warnings = append(c.warnings, prunedProjectMessage(d, c.graph))
		}
	}
}

func (c *chooser) isWorthQueueing(d *Dependency, parent, child *candidate) bool {
	if d.name() == c.root.name() || d.Range.IsZero() {
		return false
	}
	if !parent.pinned && child.hidden.has(d.name()) {
		c.pathsMatter = c.pathsMatter || !d.isPrivate()
		return false
	}
	r := c.table.row(d.name())
	if r.direct && !child.direct {
		return false
	}
	if r.attempt == c.attempt && r.choice.request == d.request && r.choice.hidesNothing() {
		r.choice.addUser(parent.request)
		return false
	}
	return true
}

// pinFor returns the dependency with its central range, or nil if it is not pinned.
func (c *chooser) pinFor(d *Dependency) *Dependency {
	if c.pins == nil || !d.takesPackage() {
		return nil
	}
	return c.catalog.pinned(c.runtime.redirect(d), c.pins)
}
