package scenario

import (
	"testing"

	"nugo/internal/config"
	"nugo/internal/feed"
	"nugo/internal/inputs"
	"nugo/internal/resolve"
	"nugo/internal/spec"
	"nugo/internal/supply"
	"nugo/internal/testkit"
)

// Run resolves cases in this process, as one restore would.
type Run struct {
	*resolve.Resolver
	Workspace *testkit.Workspace
	Graph     *spec.Graph
	Packages  *supply.Catalog
	files     *inputs.Tracker
}

// Start publishes the cases' packages in a new workspace.
func Start(t testing.TB, cases []*Case) *Run {
	t.Helper()
	w := testkit.NewWorkspace(t)
	Publish(t, w.Feed, cases)
	return StartIn(t, w, Graph(w, cases), w.Feed)
}

// StartIn starts a run with the workspace's packages folder and one source.
func StartIn(t testing.TB, w *testkit.Workspace, graph *spec.Graph, source string) *Run {
	t.Helper()
	env := w.Env()
	feeds := feed.NewPool(feed.Options{Env: env})
	hub := supply.NewHub(t.Context(), supply.Options{Env: env, Feeds: feeds})
	t.Cleanup(feeds.Close)
	t.Cleanup(hub.Close)
	packages, err := hub.Catalog(supply.Setup{PackagesFolder: w.Packages, Config: &config.Config{},
		Sources: []*config.Source{{Name: "feed", Location: source, Enabled: true, AllowInsecureConnections: true}}})
	if err != nil {
		t.Fatal(err)
	}
	return &Run{resolve.New(resolve.Options{Env: env}), w, graph, packages, inputs.NewDisk().Track()}
}

// Request returns the request for a project, whose name includes the case's prefix.
func (r *Run) Request(name string) resolve.Request {
	project := r.Graph.Find(r.Workspace.Path(projectPath(name)))
	return resolve.Request{Graph: r.Graph, Project: project, Packages: r.Packages, Files: r.files, UsesLockFile: project.Lock.WithLockFile != ""}
}

// Result resolves a project.
func (r *Run) Result(t testing.TB, name string) *resolve.Result {
	t.Helper()
	result, err := r.Resolve(t.Context(), r.Request(name))
	if err != nil {
		t.Fatal(err)
	}
	return result
}
