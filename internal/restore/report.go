package restore

import (
	"slices"
	"time"

	"nugo/internal/config"
	"nugo/internal/diag"
	"nugo/internal/inputs"
	"nugo/internal/resolve"
	"nugo/internal/sdk"
	"nugo/internal/spec"
	"nugo/internal/supply"
)

// Report is how a run went.
type Report struct {
	// HandOver says why only dotnet restore can do the job. If it is set, nothing was restored.
	HandOver string
	// Diagnostics are those of evaluation and of the run as a whole; each project has its own.
	Diagnostics []diag.Diagnostic
	// Projects are in the solution's order, followed by those that they reference.
	Projects []*Project
	// Fallbacks lists what real MSBuild evaluated.
	Fallbacks []Fallback
	// Evaluated counts the projects whose evaluation could not be taken from the record.
	Evaluated int

	// Target, SDK, Graph and Inputs are for the depths Evaluate and Resolve: a no-op knows none of them. A dgspec may come without an SDK.
	Target string
	SDK    *sdk.SDK
	Graph  *spec.Graph
	Inputs inputs.Set
}

// Project is how one project's restore went.
type Project struct {
	Path        string
	Status      Status
	Diagnostics []diag.Diagnostic
	Duration    time.Duration

	// Spec and Config are for the depths Evaluate and Resolve, and Resolved for Resolve. A failed project may lack the last two.
	Spec     *spec.Project
	Config   *config.Config
	Resolved *resolve.Result
}

// Status is the outcome for one project.
type Status uint8

// The statuses. Pending is for a project that was evaluated only.
const (
	Pending Status = iota
	UpToDate
	Restored
	Failed
)

// String returns the name that JSON reports use.
func (s Status) String() string { return [...]string{"pending", "upToDate", "restored", "failed"}[s] }

// Fallback says why a project or solution went to real MSBuild.
type Fallback struct{ Path, Reason string }

// Success reports whether the run gave no error.
func (r *Report) Success() bool {
	return r.HandOver == "" && !diag.HasErrors(r.Diagnostics) &&
		!slices.ContainsFunc(r.Projects, func(p *Project) bool { return p.Status == Failed || diag.HasErrors(p.Diagnostics) })
}

// Count returns the number of projects with a status.
func (r *Report) Count(status Status) (count int) {
	for _, p := range r.Projects {
		if p.Status == status {
			count++
		}
	}
	return count
}

// Observer follows a run that has work to do. Its methods are called from any goroutine.
type Observer interface {
	// Planned gives the number of projects that may need a restore, and Finished follows for each of them.
	Planned(projects int)
	Finished(*Project)
	Supplying(supply.Event)
	// Notice is a line to show at once, such as what the run is waiting for.
	Notice(text string)
}

// Notices is an Observer that shows only what a run is waiting for.
type Notices func(text string)

// Planned implements Observer.
func (Notices) Planned(int) {}

// Finished implements Observer.
func (Notices) Finished(*Project) {}

// Supplying implements Observer.
func (show Notices) Supplying(event supply.Event) {
	if event.Kind == supply.Waiting {
		show(event.Detail)
	}
}

// Notice implements Observer.
func (show Notices) Notice(text string) { show(text) }
