package resolve

import (
	"slices"

	"nugo/internal/framework"
	"nugo/internal/nuspec"
	"nugo/internal/once"
	"nugo/internal/spec"
	"nugo/internal/supply"
)

// catalog is packages and projects as one framework sees them, for all projects with the same supply.
type catalog struct {
	*Resolver
	packages  Supply
	framework framework.Project

	matches   once.Map[*request, *match]
	libraries once.Map[*supply.Offer, *library]
	views     once.Map[projectView, *library]
	rules     once.Map[runtimeKey, *runtimeRules]
}

// match is supply's answer to a request.
type match struct {
	answer supply.Answer
	// library is nil if nothing was found.
	library *library
	// routine says that the package was installed already and there is nothing to report.
	routine bool
}

func (r *Resolver) catalogFor(packages Supply, f framework.Project) *catalog {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	i := slices.IndexFunc(r.catalogs, func(c *catalog) bool { return c.packages == packages && c.framework.Same(f) })
	if i < 0 {
		i, r.catalogs = len(r.catalogs), append(r.catalogs, &catalog{Resolver: r, packages: packages, framework: f})
	}
	return r.catalogs[i]
}

func (c *catalog) find(d *Dependency) *match {
	m := d.found.Load()
	if m == nil {
		m = c.matches.Get(d.request, func() *match { return c.matchOf(c.packages.Find(d.ID, d.Range)) })
		d.found.Store(m)
	}
	return m
}

func (c *catalog) matchOf(answer supply.Answer) *match {
	m := &match{answer: answer}
	if answer.Offer != nil {
		m.library = c.packageLibrary(answer.Offer)
		m.routine = answer.Offer.Source == nil && len(answer.Diagnostics) == 0
	}
	return m
}

func (c *catalog) packageLibrary(found *supply.Offer) *library {
	return c.libraries.Get(found, func() *library {
		group := c.dependencyGroup(found.Manifest)
		list := make([]*Dependency, len(group))
		for i, stated := range group {
			list[i] = c.symbols.dependency(stated.ID, stated.Range, PackageOrProject)
			list[i].Include, list[i].Private = stated.Include, spec.NoAssets
		}
		return &library{Library: Library{Kind: Package, ID: found.Manifest.ID, Version: found.Manifest.Version, Declared: list},
			declared: newEdges(list), offer: c.offerOf(found)}
	})
}

// dependencyGroup tries the framework itself, then its secondary one, then AssetTargetFallback.
func (c *catalog) dependencyGroup(manifest *nuspec.Manifest) []nuspec.Dependency {
	f, groups := c.framework, manifest.Dependencies
	i := f.Nearest(groups.Frameworks)
	if i < 0 && !f.Secondary.IsZero() {
		i = framework.Nearest(f.Secondary, groups.Frameworks)
	}
	if i < 0 && f.AssetFallback && !c.ignoreFallback {
		i = framework.NearestWithFallbacks(f.Framework, f.Imports, groups.Frameworks)
	}
	if i < 0 {
		return nil
	}
	return groups.Items[i]
}

// pinned returns the dependency with its central range, or nil if it has none.
func (c *catalog) pinned(d *Dependency, pins *spec.RangeList) *Dependency {
	if pins == nil {
		return nil
	}
	return d.pinned.get(pins, func() *Dependency {
		central, listed := pins.Find(d.ID.Key())
		if !listed {
			return nil
		}
		return c.symbols.dependency(d.ID, central.Range, d.Accepts)
	})
}
