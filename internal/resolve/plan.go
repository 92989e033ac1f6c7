package resolve

import (
	"slices"

	"nugo/internal/diag"
	"nugo/internal/framework"
	"nugo/internal/ordinal"
	"nugo/internal/spec"
	"nugo/internal/version"
)

// plan is a framework to resolve: once without a runtime, and once for each runtime.
type plan struct {
	target    *spec.Target
	framework framework.Project
	runtimes  []string
}

func plansOf(p *spec.Project) []plan {
	runtimes := slices.Compact(slices.SortedFunc(slices.Values(p.Runtimes), ordinal.Compare))
	plans := make([]plan, len(p.Targets))
	for i, target := range p.Targets {
		plans[i] = plan{target, target.Framework, runtimes}
	}
	return plans
}

func (p plan) graph(runtime string) *Graph {
	g := &Graph{Target: p.target, Framework: p.framework, Runtime: runtime}
	if p.target != nil {
		g.Alias = p.target.Alias
	}
	g.Name = graphName(g.Alias, p.framework, runtime)
	return g
}

func graphName(alias string, f framework.Project, runtime string) string {
	if alias == "" {
		alias = f.String()
	}
	if runtime == "" {
		return alias
	}
	return alias + "/" + runtime
}

// Empty returns the graphs of a project that cannot be resolved. Its assets file still needs each target.
func Empty(p *spec.Project) *Result {
	result, plans := &Result{}, plansOf(p)
	for _, plan := range plans {
		result.Graphs = append(result.Graphs, plan.graph(""))
	}
	for _, plan := range plans {
		for _, runtime := range plan.runtimes {
			result.Graphs = append(result.Graphs, plan.graph(runtime))
		}
	}
	return result
}

func usesLegacyResolver(p *spec.Project, usesLockFile bool) bool {
	return p.UseLegacyResolver || len(p.Supports) > 0 || usesLockFile && !p.LevelAtLeast(10, 0, 100)
}

// SupportsAliases reports whether the project's SDK can read an assets file that is keyed by alias.
func SupportsAliases(p *spec.Project) bool {
	if p.UsingSDK && (!p.LevelAtLeast(10, 0, 300) || slices.ContainsFunc(p.Targets, func(t *spec.Target) bool { return t.Alias == "" })) {
		return false
	}
	if !p.SDKVersion.IsPrerelease() {
		return true
	}
	return !slices.ContainsFunc([]string{"10.0.300-preview.0.26159", "11.0.100-preview.2.26104"}, func(text string) bool {
		first := version.MustParse(text)
		return version.CompareNumbers(p.SDKVersion, first) == 0 && p.SDKVersion.Less(first)
	})
}

// checkTargets returns the error of a project whose targets cannot be resolved at all.
func checkTargets(p *spec.Project, legacy bool) (message diag.Diagnostic, ok bool) {
	if len(p.Targets) == 0 {
		return diag.Errorf("NU1001", "The project %s does not specify any target frameworks in %s.", p.Name, p.Path), false
	}
	isRepeat := func(t *spec.Target) bool { return exactTarget(p, t.Framework.Framework) != t }
	if slices.ContainsFunc(p.Targets, isRepeat) && (legacy || !SupportsAliases(p)) {
		return diag.Errorf("NU1018", "The project %s is attempting to restore duplicate frameworks, which are supported only in the default "+
			"dependency resolver when the .NET SDK is version 10.0.300 or newer.\n"+
			"Upgrade your .NET SDK or remove RestoreUseLegacyDependencyResolver to use this feature.", p.Name), false
	}
	return message, true
}
