package resolve

import (
	"context"
	"errors"
	"slices"

	"nugo/internal/diag"
	"nugo/internal/rid"
	"nugo/internal/spec"
	"nugo/internal/supply"
)

// job is the work on one project.
type job struct {
	*Resolver
	Request
	ctx     context.Context
	legacy  bool
	closure []*projectInfo
	result  *Result

	// allRuntimes merges the RID graphs of all targets, for compatibility profiles.
	allRuntimes *rid.Graph
	// answers is used with a lock file alone; see lookup.
	answers map[lookup]*match
	// heard are the lookups whose diagnostics have been logged.
	heard map[lookup]bool
	// explained are the requests that failed with an error of their own, as they do offline.
	explained map[*request]bool
	// arrivals are the packages that came from a source, in the order of their lookups. NuGet installs the losers too.
	arrivals  []*offer
	arrived   map[*offer]bool
	installed int
	downloads []*offer
}

// errReported ends a job whose diagnostics already say why.
var errReported = errors.New("a source failed")

func (j *job) log(messages ...diag.Diagnostic) {
	j.result.Diagnostics = append(j.result.Diagnostics, messages...)
}

func (j *job) logOnce(message diag.Diagnostic) {
	if !slices.ContainsFunc(j.result.Diagnostics, func(d diag.Diagnostic) bool { return d.Message == message.Message }) {
		j.log(message)
	}
}

// heed logs what supply had to say, and returns its error.
func (j *job) heed(messages []diag.Diagnostic, err error) error {
	if j.log(messages...); !diag.HasErrors(messages) {
		return err
	}
	if j.result.Success = false; err != nil {
		return errReported
	}
	return nil
}

// abandon gives a project that a source failed a graph for each target, so that a build shows this error and no other.
func (j *job) abandon(err error) (*Result, error) {
	if !errors.Is(err, errReported) {
		return nil, err
	}
	return abandoned(j.Project, j.legacy, j.result.Diagnostics), nil
}

func abandoned(p *spec.Project, legacy bool, causes []diag.Diagnostic) *Result {
	result := Empty(p)
	// Only the legacy resolver counts this against its verdict.
	result.Diagnostics, result.Success = causes, !legacy
	return result
}

// Unreachable is the result for a project whose package folders cannot be read. NuGet logs the cause for each package that it had begun to look up.
func Unreachable(p *spec.Project, usesLockFile bool, cause diag.Diagnostic) *Result {
	lookups := 1
	if len(p.Targets) > 0 {
		lookups = max(1, len(p.Targets[0].Dependencies))
	}
	return abandoned(p, usesLegacyResolver(p, usesLockFile), slices.Repeat([]diag.Diagnostic{cause}, lookups))
}

func (j *job) run() error {
	plans := plansOf(j.Project)
	j.scoutAhead(plans)
	outcomes, err := j.resolvePlans(plans)
	if err != nil {
		return err
	}
	if outcomes, err = j.addProfiles(outcomes); err != nil {
		return err
	}
	for _, o := range outcomes {
		j.result.Graphs = append(j.result.Graphs, o.graph)
	}
	messages, ok := validate(j.Project, outcomes)
	j.result.Validation = append(j.result.Validation, messages...)
	j.result.Success = j.result.Success && ok
	return nil
}

// resolvePlans resolves the graphs without a runtime, whose packages' runtime.json files then shape those with one.
func (j *job) resolvePlans(plans []plan) ([]*outcome, error) {
	outcomes := make([]*outcome, len(plans))
	var failure error
	for i, p := range plans {
		var err error
		// NuGet's legacy resolver walks all frameworks at once, so each reports a source that fails.
		if outcomes[i], err = j.resolveGraph(p.graph("")); j.legacy && errors.Is(err, errReported) {
			failure = err
		} else if err != nil {
			return nil, err
		}
	}
	if failure != nil {
		return nil, failure
	}
	missing, err := j.findDownloads()
	if err != nil {
		return nil, err
	}
	for i, p := range plans {
		if outcomes, err = j.addRuntimes(outcomes, outcomes[i], p.runtimes); err != nil {
			return nil, err
		}
	}
	if err := j.installAll(outcomes); err != nil {
		return nil, err
	}
	j.log(j.unexpectedVersions(outcomes)...)
	return outcomes, j.reportUnresolved(outcomes, missing)
}

func (j *job) addRuntimes(outcomes []*outcome, base *outcome, runtimes []string) ([]*outcome, error) {
	if len(j.Project.Supports) > 0 {
		merged, err := j.runtimesOf(base)
		if err != nil {
			return nil, err
		}
		j.allRuntimes = j.merge(j.allRuntimes, merged)
	}
	for _, runtime := range runtimes {
		g := plan{target: base.graph.Target, framework: base.graph.Framework}.graph(runtime)
		var err error
		if g.Runtimes, err = j.runtimesOf(base); err != nil {
			return nil, err
		}
		o, err := j.resolveGraph(g)
		if err != nil {
			return nil, err
		}
		outcomes = append(outcomes, o)
	}
	return outcomes, nil
}

// addProfiles adds the graphs that compatibility profiles ask for and the project does not have yet.
func (j *job) addProfiles(outcomes []*outcome) ([]*outcome, error) {
	plans := j.profilePlans()
	if len(plans) == 0 || !j.result.Success {
		return outcomes, nil
	}
	added, err := j.resolvePlans(plans)
	for _, next := range added {
		isSame := func(o *outcome) bool {
			return o.graph.Runtime == next.graph.Runtime && o.graph.Framework.Equal(next.graph.Framework.Framework)
		}
		if !slices.ContainsFunc(outcomes, isSame) {
			outcomes = append(outcomes, next)
		}
	}
	return outcomes, err
}

// hear logs an answer's diagnostics the first time that the project makes a lookup.
func (j *job) hear(key lookup, answer supply.Answer) error {
	if answer.Err == nil && (len(answer.Diagnostics) == 0 || j.heard[key]) {
		return nil
	}
	if j.heard == nil {
		j.heard, j.explained = map[lookup]bool{}, map[*request]bool{}
	}
	j.heard[key], j.explained[key.request] = true, diag.HasErrors(answer.Diagnostics)
	return j.heed(answer.Diagnostics, answer.Err)
}
