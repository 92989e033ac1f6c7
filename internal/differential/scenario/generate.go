package scenario

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
)

// Generate writes random cases. Few ids, many versions and many edges make every rule meet every other.
func Generate(seed uint64, cases int) string {
	var text strings.Builder
	for number := range cases {
		g := &generator{Rand: rand.New(rand.NewPCG(seed, uint64(number))), text: &text}
		fmt.Fprintf(&text, "case seed %d number %d\n", seed, number)
		g.chooseTemper()
		g.addPackages()
		g.addProjects()
	}
	return text.String()
}

type generator struct {
	*rand.Rand
	text *strings.Builder

	// Each case has its own chance of each oddity, mostly zero, so that one fault does not hide all the others.
	oddRanges, floats, gaps, cycles, flags, privacy, namesakes, groups, casing, runtimes, pruning float64
	// fanOut is the most dependencies that a package has, and reach is how far down the ids they go.
	fanOut, reach int

	// ids and projects are in topological order, which is not that of their names.
	ids, projects []string
	versions      map[string][]string
}

func (g *generator) chance(p float64) bool { return g.Float64() < p }

func (g *generator) pick(choices ...string) string { return choices[g.IntN(len(choices))] }

func (g *generator) sometimes(share, chance float64) float64 {
	if g.chance(share) {
		return chance
	}
	return 0
}

func (g *generator) chooseTemper() {
	g.oddRanges, g.floats, g.gaps = g.sometimes(0.35, 0.2), g.sometimes(0.25, 0.25), g.sometimes(0.25, 0.12)
	g.cycles, g.flags, g.privacy = g.sometimes(0.15, 0.06), g.sometimes(0.4, 0.3), g.sometimes(0.5, 0.3)
	g.namesakes, g.groups, g.casing = g.sometimes(0.3, 0.5), g.sometimes(0.25, 0.3), g.sometimes(0.15, 0.3)
	g.runtimes, g.pruning = g.sometimes(0.3, 0.25), g.sometimes(0.3, 0.25)
	g.fanOut, g.reach = 2+g.IntN(3), 2+g.IntN(8)
}

func (g *generator) line(head string, items []string) {
	fmt.Fprintf(g.text, "%s: %s\n", head, strings.Join(items, "; "))
}

func (g *generator) addPackages() {
	g.versions = map[string][]string{}
	for _, letter := range g.Perm(26)[:5+g.IntN(12)] {
		id := string(rune('A' + letter))
		g.ids = append(g.ids, id)
		for range 1 + g.IntN(4) {
			if v := g.anyVersion(); !slices.Contains(g.versions[id], v) {
				g.versions[id] = append(g.versions[id], v)
			}
		}
	}
	for place, id := range g.ids {
		for _, v := range g.versions[id] {
			g.line(fmt.Sprintf("package %s %s", g.spell(id), v)+g.group(), g.dependencies(place))
			if g.chance(g.runtimes) {
				g.addRuntimeEntry(id, v)
			}
		}
	}
}

func (g *generator) anyVersion() string {
	if g.chance(max(g.floats, g.oddRanges)) {
		return g.pick("1.1.0", "1.0.1", "2.0.0-beta", "2.0.0-beta.2", "2.1.0-rc", "3.0.0-alpha", "2.0.0.1")
	}
	return g.pick("1.0.0", "2.0.0", "3.0.0", "4.0.0")
}

func (g *generator) spell(id string) string {
	if g.chance(g.casing) {
		return strings.ToLower(id)
	}
	return id
}

func (g *generator) group() string {
	if g.chance(g.groups) {
		return g.pick(" net8.0", " net472", " netstandard2.0", " net10.0")
	}
	return ""
}

func (g *generator) dependencies(place int) (items []string) {
	for _, id := range g.some(g.ids[place+1:min(place+1+g.reach, len(g.ids))], g.IntN(g.fanOut+1)) {
		items = append(items, g.spell(id)+" "+g.rangeOf(id, g.floats/4)+g.assetFlags())
	}
	if g.chance(g.cycles) {
		id := g.pick(g.ids[:place+1]...)
		items = append(items, id+" "+g.rangeOf(id, 0))
	}
	return items
}

func (g *generator) some(list []string, count int) (chosen []string) {
	for _, i := range g.Perm(len(list))[:min(count, len(list))] {
		chosen = append(chosen, list[i])
	}
	return chosen
}

func (g *generator) versionOf(id string) string {
	if g.chance(g.gaps) {
		return g.anyVersion()
	}
	return g.pick(g.versions[id]...)
}

func (g *generator) rangeOf(id string, floats float64) string {
	v := g.versionOf(id)
	switch {
	case g.chance(floats):
		return g.pick("*", "*-*", v[:2]+"*", v[:2]+"*-*", v[:4]+"*", v[:5]+"-*", v[:5]+"-beta*", v[:5]+"-beta.*", "["+v[:2]+"*,4.0)")
	case g.chance(g.oddRanges):
		return g.pick("["+v+"]", "["+v+"]", "["+v+",4.0.1)", "["+v[:1]+".0.0,"+v[:1]+".9]", "(0.9,)", "(,"+v+"]", "("+v+",)")
	}
	return v
}

func (g *generator) assetFlags() string {
	if !g.chance(g.flags) {
		return ""
	}
	return g.pick(" include=", " exclude=") + g.pick("all", "none", "compile", "runtime+native", "build+analyzers", "contentFiles+compile", "buildTransitive")
}

func (g *generator) addRuntimeEntry(id, v string) {
	owner := g.pick(id, g.pick(g.ids...))
	var items []string
	for _, needed := range g.some(g.ids[slices.Index(g.ids, owner):], 1+g.IntN(2)) {
		items = append(items, needed+" "+g.rangeOf(needed, 0))
	}
	g.line(fmt.Sprintf("runtime %s %s %s %s", id, v, g.pick("any", "unix", "linux-x64", "win"), owner), items)
}

func (g *generator) addProjects() {
	for _, number := range g.Perm(9)[:1+g.IntN(6)] {
		name := fmt.Sprint("P", number)
		if namesake := g.pick(g.ids...); g.chance(g.namesakes) && !slices.Contains(g.projects, namesake) {
			name = namesake
		}
		g.projects = append(g.projects, name)
	}
	legacy, central, lock := g.sometimes(0.3, 0.7), g.sometimes(0.45, 0.8), g.sometimes(0.25, 0.7)
	frameworks := g.pick("net8.0", "net8.0", "net10.0", "netstandard2.0", "net8.0,net472", "net10.0,netstandard2.0", "red=net8.0,blue=net8.0")
	for place, name := range g.projects {
		head := "project " + name + " " + frameworks
		if g.chance(g.groups) {
			head = "project " + name + " " + g.pick("netstandard2.0", "net472", "net8.0")
		}
		head += g.option(legacy, "legacy") + g.option(lock, "lock") + g.option(0.3, "version="+g.anyVersion()) +
			g.option(3*g.runtimes, "rids="+g.pick("linux-x64", "win-x64+linux-x64"))
		var items []string
		if g.chance(central) {
			head, items = head+g.pick(" pin", " pin", " central"), g.centralVersions()
		}
		g.line(head, slices.Concat(g.references(place, items, frameworks), items, g.prunings()))
	}
}

func (g *generator) option(chance float64, text string) string {
	if g.chance(chance) {
		return " " + text
	}
	return ""
}

func (g *generator) centralVersions() (items []string) {
	for _, id := range g.some(g.ids, g.IntN(len(g.ids))) {
		// The highest version is the likeliest, because a lower one is often an error.
		items = append(items, "central "+id+" "+g.pick(g.rangeOf(id, g.floats), slices.Max(g.versions[id])))
	}
	return items
}

func (g *generator) references(place int, central []string, frameworks string) (items []string) {
	alias, _, _ := strings.Cut(strings.Split(frameworks, ",")[0], "=")
	flags := func() string {
		return g.assetFlags() + g.option(g.privacy, "private="+g.pick("all", "all", "all", "none", "compile")) + g.option(0.1, "when="+alias)
	}
	for _, id := range g.some(g.ids[:len(g.ids)/(1+g.IntN(3))], g.IntN(4)) {
		isCentral := slices.ContainsFunc(central, func(item string) bool { return strings.HasPrefix(item, "central "+id+" ") })
		if id == g.projects[place] {
			continue
		} else if isCentral && g.chance(0.8) {
			items = append(items, id+flags())
		} else {
			items = append(items, g.spell(id)+" "+g.rangeOf(id, g.floats)+flags())
		}
	}
	for _, name := range g.some(g.projects[place+1:], 1+g.IntN(3)) {
		items = append(items, "ref "+name+flags())
	}
	return items
}

func (g *generator) prunings() (items []string) {
	for _, id := range g.ids {
		if g.chance(g.pruning) {
			items = append(items, "prune "+id+" "+g.versionOf(id))
		}
	}
	return items
}
