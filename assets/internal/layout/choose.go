package layout

import (
	"slices"
	"strings"

	"nugo/internal/culture"
	"nugo/internal/framework"
	"nugo/internal/ordinal"
	"nugo/internal/rid"
)

// Chooser picks groups for one runtime, or for none.
type Chooser struct {
	Layout   *Layout
	Runtime  string
	Runtimes *rid.Graph
	// Tied is set once a choice has depended on the order of the files.
	Tied bool
}

// Best returns the group that suits a framework best, or nil. Any group for the runtime beats those for none.
func (c *Chooser) Best(kind Kind, target framework.Framework) *Group {
	if c.Runtime != "" {
		if g := c.bestOf(kind, target, func(runtime string) bool { return runtime != "" && c.Runtimes.Compatible(c.Runtime, runtime) }); g != nil {
			return g
		}
	}
	return c.BestPortable(kind, target)
}

// BestPortable is Best among the groups that name no runtime.
func (c *Chooser) BestPortable(kind Kind, target framework.Framework) *Group {
	return c.bestOf(kind, target, func(runtime string) bool { return runtime == "" })
}

func (c *Chooser) bestOf(kind Kind, target framework.Framework, runsOn func(string) bool) *Group {
	var best *Group
	for _, g := range c.Layout.groups[kind] {
		if runsOn(g.Runtime) && accepts(target, g.Framework) && (best == nil || c.beats(g, best, target)) {
			best = g
		}
	}
	return best
}

// beats compares frameworks first, so a nearer framework wins over a more specific runtime.
func (c *Chooser) beats(g, best *Group, target framework.Framework) bool {
	if !g.Framework.Equal(best.Framework) {
		if builds := accepts(g.Framework, best.Framework); builds != accepts(best.Framework, g.Framework) {
			return builds
		}
		if nearest := framework.Nearest(target, []framework.Framework{best.Framework, g.Framework}); nearest >= 0 {
			return nearest == 1
		}
	}
	if builds := c.Runtimes.Compatible(g.Runtime, best.Runtime); builds != c.Runtimes.Compatible(best.Runtime, g.Runtime) {
		return builds
	}
	c.Tied = true
	return false
}

func accepts(target, candidate framework.Framework) bool {
	return candidate.IsAny() || !target.IsAny() && framework.Compatible(target, candidate)
}

// PerRuntime returns the nearest group for each runtime that the package names.
func (c *Chooser) PerRuntime(kind Kind, target framework.Project) []*Group {
	return c.nearestPer(kind, target, func(g *Group) string { return g.Runtime })
}

// PerLanguage returns the nearest group of content files for each language.
func (c *Chooser) PerLanguage(target framework.Project) []*Group {
	return c.nearestPer(Content, target, func(g *Group) string { return ordinal.Upper(g.Language) })
}

func (c *Chooser) nearestPer(kind Kind, target framework.Project, keyOf func(*Group) string) []*Group {
	var keys []string
	members := map[string][]*Group{}
	for _, g := range c.Layout.groups[kind] {
		if key := keyOf(g); key != "" {
			if members[key] == nil {
				keys = append(keys, key)
			}
			members[key] = append(members[key], g)
		}
	}
	var chosen []*Group
	for _, key := range keys {
		frameworks := make([]framework.Framework, len(members[key]))
		for i, g := range members[key] {
			frameworks[i] = g.Framework
		}
		if i := target.Nearest(frameworks); i >= 0 {
			chosen = append(chosen, members[key][i])
			c.Tied = c.Tied || slices.ContainsFunc(frameworks[i+1:], frameworks[i].Equal)
		}
	}
	return chosen
}

// Related lists the endings of the files that accompany an assembly of the group, such as ".pdb;.xml".
func (g *Group) Related(assembly string) string {
	stem := assembly[:strings.LastIndexByte(assembly, '.')+1]
	var endings []string
	for _, path := range g.others {
		if strings.HasPrefix(path, stem) && !isAssembly(path[strings.LastIndexByte(path, '.'):]) {
			endings = append(endings, path[len(stem)-1:])
		}
	}
	slices.SortFunc(endings, culture.Compare)
	return strings.Join(endings, ";")
}

// Frameworks lists the frameworks for which the package has code or content, whatever the runtime.
func (l *Layout) Frameworks() []framework.Framework {
	var list []framework.Framework
	for _, kind := range []Kind{Resource, Reference, Library, Embed, Content} {
		for _, g := range l.groups[kind] {
			if len(g.Assets) > 0 && g.Runtime == "" && g.Framework.IsSpecific() && !slices.ContainsFunc(list, g.Framework.Equal) {
				list = append(list, g.Framework)
			}
		}
	}
	return list
}
