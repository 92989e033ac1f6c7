package resolve

import (
	"slices"

	"nugo/internal/diag"
	"nugo/internal/framework"
	"nugo/internal/rid"
	"nugo/internal/spec"
)

// runtimeRules are what runtime.json files do to packages on one runtime. Nil has no rules.
type runtimeRules struct {
	additions map[name][]*Dependency
	// floors are the entries in which a package names itself.
	floors map[name]*Dependency
}

type runtimeKey struct {
	graph   *rid.Graph
	runtime string
}

func (c *catalog) rulesFor(graph *rid.Graph, runtime string) *runtimeRules {
	if graph == nil || runtime == "" {
		return nil
	}
	return c.rules.Get(runtimeKey{graph, runtime}, func() *runtimeRules {
		rules := &runtimeRules{map[name][]*Dependency{}, map[name]*Dependency{}}
		for id, needs := range graph.Dependencies(runtime) {
			owner := c.symbols.name(id)
			for _, need := range needs {
				if d := c.symbols.dependency(need.ID, need.Range, PackageOrProject); d.name() == owner {
					rules.floors[owner] = d
				} else {
					rules.additions[owner] = addIfNew(rules.additions[owner], d)
				}
			}
		}
		return rules
	})
}

func (r *runtimeRules) added(n name) []*Dependency {
	if r == nil {
		return nil
	}
	return r.additions[n]
}

// redirect returns the dependency, or the runtime's own if that asks for more.
func (r *runtimeRules) redirect(d *Dependency) *Dependency {
	if r != nil {
		if floor := r.floors[d.name()]; floor != nil && !d.Range.IsZero() && d.Range.Min().Less(floor.Range.Min()) {
			return floor
		}
	}
	return d
}

// runtimesOf merges the target's RID graph with the runtime.json of each package in a graph.
func (j *job) runtimesOf(o *outcome) (*rid.Graph, error) {
	merged := j.statedRuntimes(o.graph.Target)
	for _, b := range o.nodes {
		if b.library.Kind != Package {
			continue
		}
		own, err := b.library.offer.runtimes()
		if err != nil {
			return nil, err
		}
		merged = j.merge(merged, own)
	}
	return merged, nil
}

func (r *Resolver) merge(first, second *rid.Graph) *rid.Graph {
	if second == nil {
		return first
	}
	return r.merged.Get([2]*rid.Graph{first, second}, func() *rid.Graph { return rid.Merge(first, second) })
}

// statedRuntimes reads RuntimeIdentifierGraphPath. The current resolver reports a bad file for each graph, but goes on as a success.
func (j *job) statedRuntimes(target *spec.Target) *rid.Graph {
	if target == nil || target.RuntimeGraphPath == "" {
		return nil
	}
	path := target.RuntimeGraphPath
	graph, err := j.readRuntimes(path)
	if err == nil {
		return graph
	}
	message := diag.Errorf("NU1007", "The runtime.json specified in the project '%s' could not be parsed. %s", path, err)
	if !j.Files.FileExists(path) {
		message = diag.Errorf("NU1007", "The runtime.json specified in the project '%s' could not be found.", path)
	}
	if j.legacy {
		j.result.Success = false
		j.logOnce(message)
	} else {
		j.log(message)
	}
	return nil
}

func (j *job) readRuntimes(path string) (*rid.Graph, error) {
	content, err := j.Files.ReadFile(path)
	if err != nil {
		return nil, err
	}
	return j.runtimeFiles.Try(path, func() (*rid.Graph, error) { return rid.Parse(content) })
}

// profilePlans turns the project's compatibility profiles, which packages define, into graphs to resolve.
func (j *job) profilePlans() (plans []plan) {
	for _, profile := range j.Project.Supports {
		contexts, known := j.allRuntimes.Profile(profile)
		if !known {
			j.log(diag.Warningf("NU1502", "Unknown Compatibility Profile: %s", profile))
		}
		for _, context := range contexts {
			f := framework.Parse(context.Framework)
			i := slices.IndexFunc(plans, func(p plan) bool { return p.framework.Equal(f) })
			if i < 0 {
				i, plans = len(plans), append(plans, plan{framework: framework.Project{Framework: f}, target: exactTarget(j.Project, f)})
			}
			if context.Runtime != "" && !slices.Contains(plans[i].runtimes, context.Runtime) {
				plans[i].runtimes = append(plans[i].runtimes, context.Runtime)
			}
		}
	}
	return plans
}

func exactTarget(p *spec.Project, f framework.Framework) *spec.Target {
	if i := slices.IndexFunc(p.Targets, func(t *spec.Target) bool { return t.Framework.Equal(f) }); i >= 0 {
		return p.Targets[i]
	}
	return nil
}
