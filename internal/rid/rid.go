// Package rid reads runtime.json files: which runtime identifiers stand in for which, and what packages need on each.
// Runtime identifiers are compared exactly, package ids ignoring case.
package rid

import (
	"maps"
	"slices"

	"nugo/internal/once"
	"nugo/internal/pkgid"
	"nugo/internal/version"
)

// Graph is one runtime.json, or several merged. It is immutable and safe for concurrent use. A nil Graph is empty.
type Graph struct {
	runtimes map[string]runtime
	profiles map[string][]Context
	expanded once.Map[string, []string]
}

type runtime struct {
	imports []string
	needs   map[pkgid.Key][]Dependency
}

// Dependency is a package that another one needs on some runtime.
type Dependency struct {
	ID    pkgid.ID
	Range version.Range
}

// Context is one framework, as the file spells it, and runtime of a compatibility profile.
type Context struct {
	Framework, Runtime string
}

func (g *Graph) isEmpty() bool { return g == nil || len(g.runtimes)+len(g.profiles) == 0 }

// Has reports whether the graph defines the runtime.
func (g *Graph) Has(name string) bool {
	if g == nil {
		return false
	}
	_, ok := g.runtimes[name]
	return ok
}

// Expand lists a runtime and then all that it imports, nearest first. The caller must not change the result.
func (g *Graph) Expand(name string) []string {
	if g == nil {
		return []string{name}
	}
	return g.expanded.Get(name, func() []string {
		order, seen := []string{name}, map[string]bool{name: true}
		for i := 0; i < len(order); i++ {
			for _, imported := range g.runtimes[order[i]].imports {
				if !seen[imported] {
					seen[imported] = true
					order = append(order, imported)
				}
			}
		}
		return slices.Clip(order)
	})
}

// Compatible reports whether an asset made for provided runs on wanted.
func (g *Graph) Compatible(wanted, provided string) bool {
	return wanted == provided || g != nil && slices.Contains(g.Expand(wanted), provided)
}

// Dependencies returns what each package needs on a runtime. The nearest runtime that mentions a package decides,
// even if it lists nothing.
func (g *Graph) Dependencies(name string) map[pkgid.Key][]Dependency {
	if g == nil {
		return nil
	}
	needs := map[pkgid.Key][]Dependency{}
	for _, imported := range slices.Backward(g.Expand(name)) {
		maps.Copy(needs, g.runtimes[imported].needs)
	}
	return needs
}

// Profile returns the contexts of a profile under "supports".
func (g *Graph) Profile(name string) (contexts []Context, ok bool) {
	if g != nil {
		contexts, ok = g.profiles[name]
	}
	return contexts, ok
}

// Merge combines two graphs. The first one's imports and profiles win, and the second one's dependencies.
func Merge(first, second *Graph) *Graph {
	if first.isEmpty() {
		return second
	}
	if second.isEmpty() {
		return first
	}
	merged := &Graph{runtimes: maps.Clone(first.runtimes), profiles: maps.Clone(second.profiles)}
	for name, added := range second.runtimes {
		merged.runtimes[name] = merged.runtimes[name].with(added)
	}
	for name, contexts := range first.profiles {
		if len(contexts) > 0 {
			merged.profiles[name] = contexts
		}
	}
	return merged
}

func (r runtime) with(added runtime) runtime {
	if len(r.imports) == 0 {
		r.imports = added.imports
	}
	if len(r.needs) == 0 {
		r.needs = added.needs
	} else if len(added.needs) > 0 {
		r.needs = maps.Clone(r.needs)
		maps.Copy(r.needs, added.needs)
	}
	return r
}
