package msbuild

import (
	"cmp"
	"context"
	"errors"
	"runtime"
	"slices"
	"strings"
	"sync"

	"nugo/internal/diag"
	"nugo/internal/inputs"
	"nugo/internal/pkgid"
	"nugo/internal/spec"
	"nugo/msbuild/internal/model"
	"nugo/msbuild/internal/run"
)

// node is a project under one set of global properties. A project has several if the projects of a solution
// that reference it are mapped to different configurations.
type node struct {
	run.Call
	variant string
	// project is nil if the file does not exist.
	project  *Project
	children []*node
	// isRoot says that the entry has called requestTarget in it. With RestoreRecursive off, references are not roots.
	isRoot bool
	// cause is why the project needs real MSBuild, and err any other reason why it has no result.
	cause *model.Unsupported
	err   error
}

type nodeKey struct{ path, variant string }

// walk evaluates projects and all that they reference, each in a session of its own and on all cores.
type walk struct {
	*loader
	// tracker is the entry's. It takes what belongs to no project of the result.
	tracker *inputs.Tracker
	running sync.WaitGroup

	mutex sync.Mutex
	nodes map[nodeKey]*node
	// queue waits for the workers. Each takes many nodes, since a new goroutine would have to grow its stack again.
	queue   []*node
	workers int
	pending []*node // need real MSBuild

	// The rest belongs to the entry's goroutine.
	asked       []*node
	wasAsked    map[*node]bool
	restored    map[string]*node
	diagnostics []diag.Diagnostic
	// stopped is an error that must not pass for an unsupported construct.
	stopped error
}

func newWalk(l *loader, tracker *inputs.Tracker) *walk {
	return &walk{
		loader: l, tracker: tracker, nodes: map[nodeKey]*node{}, wasAsked: map[*node]bool{}, restored: map[string]*node{},
	}
}

// evaluate returns the nodes of calls, once they and all that they reference have results.
func (w *walk) evaluate(ctx context.Context, calls []run.Call) ([]*node, error) {
	nodes := make([]*node, len(calls))
	for i, call := range calls {
		nodes[i] = w.start(ctx, call, w.variantOf(call.Globals))
	}
	for w.running.Wait(); len(w.pending) > 0; w.running.Wait() {
		if err := w.checkSDKs(); err != nil {
			return nil, err
		}
		batch := w.pending
		w.pending = nil
		slices.SortFunc(batch, func(a, b *node) int { return cmp.Or(cmp.Compare(a.Path, b.Path), cmp.Compare(a.variant, b.variant)) })
		if err := w.fallBack(ctx, batch); err != nil {
			return nil, err
		}
		for _, n := range batch {
			w.announce(n.project)
			w.startChildren(ctx, n)
		}
	}
	return nodes, cmp.Or(ctx.Err(), w.checkSDKs())
}

// checkSDKs refuses projects that disagree on the version of an SDK. MSBuild gives all of them the one that it met first.
func (w *walk) checkSDKs() error {
	versions := map[pkgid.Key]string{}
	var disputed []pkgid.Key
	for _, n := range w.nodes {
		if n.project == nil {
			continue
		}
		for _, use := range n.project.sdks {
			if other, seen := versions[use.Name]; seen && other != use.Version {
				disputed = append(disputed, use.Name)
			}
			versions[use.Name] = use.Version
		}
	}
	if disputed == nil {
		return nil
	}
	return &model.Unsupported{Location: model.Location{File: w.Target}, Construct: "projects ask for different versions of the SDK " + string(slices.Min(disputed))}
}

// added returns the global properties that are not the request's.
func (l *loader) added(globals model.Pairs) model.Pairs {
	return slices.DeleteFunc(slices.Clone(globals), func(pair model.Pair) bool { return slices.Contains(l.globals, pair) })
}

// removed names the request's global properties that are missing.
func (l *loader) removed(globals model.Pairs) (names []string) {
	for _, pair := range l.globals {
		if globals.Index(pair.Name) < 0 {
			names = append(names, pair.Name)
		}
	}
	return names
}

func (w *walk) variantOf(globals model.Pairs) string {
	var text strings.Builder
	for _, pair := range w.added(globals) {
		text.WriteString(pair.Name + "=" + pair.Value + "\x00")
	}
	for _, name := range w.removed(globals) {
		text.WriteString(name + "\x00")
	}
	return text.String()
}

// start returns a call's node, and has it evaluated in the background if it is new.
func (w *walk) start(ctx context.Context, call run.Call, variant string) *node {
	key := nodeKey{spec.PathKey(call.Path), variant}
	w.mutex.Lock()
	defer w.mutex.Unlock()
	n := w.nodes[key]
	if n == nil {
		n = &node{Call: call, variant: variant}
		w.nodes[key], w.queue = n, append(w.queue, n)
		if w.workers < runtime.GOMAXPROCS(0) {
			w.workers++
			w.running.Go(func() {
				for n := w.next(); n != nil; n = w.next() {
					w.visit(ctx, n)
				}
			})
		}
	}
	return n
}

// next gives a worker its next node, or nil to end it.
func (w *walk) next() *node {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	if len(w.queue) == 0 {
		w.workers--
		return nil
	}
	n := w.queue[0]
	w.queue = w.queue[1:]
	return n
}

func (w *walk) visit(ctx context.Context, n *node) {
	if w.Reuse != nil {
		if earlier := w.Reuse(n.Path); earlier != nil && earlier.variant == n.variant && earlier.Inputs.Volatile == "" {
			n.project = earlier
		}
	}
	if n.project == nil {
		if !w.tracker.FileExists(n.Path) {
			return
		}
		n.project, n.err = w.evaluateNatively(ctx, n)
	}
	if errors.As(n.err, &n.cause) {
		n.err = nil
		w.mutex.Lock()
		w.pending = append(w.pending, n)
		w.mutex.Unlock()
	} else if n.err == nil {
		w.announce(n.project)
	}
	w.startChildren(ctx, n)
}

// startChildren follows references, which inherit the global properties of the project that has them.
func (w *walk) startChildren(ctx context.Context, n *node) {
	n.children = nil
	for _, path := range n.project.References {
		n.children = append(n.children, w.start(ctx, run.Call{Path: path, Globals: n.Globals}, n.variant))
	}
}
