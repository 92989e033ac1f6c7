package single

import (
	"cmp"
	"slices"
	"strings"

	"nugo/internal/diag"
	"nugo/internal/ordinal"
	"nugo/internal/pkgid"
	"nugo/internal/resolve"
	"nugo/internal/spec"
)

// log collects a project's diagnostics in order, applying its warning properties to each.
type log struct {
	project      *spec.Project
	hideRecorded bool
	// graphs are set once they exist. From then on, the NoWarn of referenced projects counts too.
	graphs []*resolve.Graph
	// inherited is worked out per graph, when the first warning needs it.
	inherited map[*resolve.Graph]mutes

	// recorded goes into NuGet's files, shown to the console, and replayed to that of every later no-op.
	recorded, shown, replayed []diag.Diagnostic
}

// undefinedCode is what NuGet's files have for a diagnostic without a code.
const undefinedCode diag.Code = "Undefined"

// add logs diagnostics and reports whether none of them came out as an error.
func (l *log) add(list ...diag.Diagnostic) (ok bool) {
	ok = true
	for _, d := range list {
		if d.Level == diag.Warning && (l.mutedByProject(&d) || l.mutedByReferences(&d)) {
			continue
		}
		if d.Level == diag.Warning && l.isFatal(d.Code) {
			d.Level, d.Message = diag.Error, "Warning As Error: "+d.Message
		}
		d.Project = cmp.Or(d.Project, l.project.Path)
		record := d.Level >= diag.Warning && isNuGets(d.Code)
		if d.Code = cmp.Or(d.Code, undefinedCode); record {
			l.recorded = append(l.recorded, d)
		}
		if d.Code == undefinedCode {
			d.Code = ""
		}
		if (!record || !l.hideRecorded) && !l.justShowed(d) {
			l.shown = append(l.shown, d)
		}
		if record && !l.hideRecorded {
			l.replayed = append(l.replayed, d)
		}
		ok = ok && d.Level != diag.Error
	}
	return ok
}

// show is for what NuGet prints without recording it or applying warning properties.
func (l *log) show(list ...diag.Diagnostic) {
	for _, d := range list {
		d.Project = l.project.Path
		l.shown = append(l.shown, d)
	}
}

// isNuGets tells NuGet's codes from nugo's own, which never change NuGet's files.
func isNuGets(code diag.Code) bool { return !strings.HasPrefix(string(code), "NUGO") }

// justShowed spares the console a dead source's error for each further package.
func (l *log) justShowed(d diag.Diagnostic) bool {
	return d.Code == "NU1301" && len(l.shown) > 0 && l.shown[len(l.shown)-1].Message == d.Message
}

func (l *log) isFatal(code diag.Code) bool {
	settings := &l.project.Warnings
	return slices.Contains(settings.AsErrors, code) ||
		settings.AllAsErrors && isNuGets(code) && !slices.Contains(settings.NotAsErrors, code)
}

func (l *log) mutedByProject(d *diag.Diagnostic) bool {
	if slices.Contains(l.project.Warnings.NoWarn, d.Code) {
		return true
	}
	return l.narrow(d, func(alias string) bool {
		target := l.project.Target(alias)
		return target != nil && slices.ContainsFunc(target.Dependencies, func(dependency spec.Dependency) bool {
			return dependency.ID.Equal(d.Library) && slices.Contains(dependency.NoWarn, d.Code)
		})
	})
}

func (l *log) mutedByReferences(d *diag.Diagnostic) bool {
	// NuGet logs the warnings of sources and signatures while it has no graph yet.
	if d.Code == "NU1801" || strings.HasPrefix(string(d.Code), "NU3") {
		return false
	}
	return l.narrow(d, func(alias string) bool {
		i := slices.IndexFunc(l.graphs, func(g *resolve.Graph) bool { return g.Runtime == "" && ordinal.EqualFold(g.Alias, alias) })
		return i >= 0 && l.inheritedIn(l.graphs[i]).has(d.Library.Key(), d.Code)
	})
}

func (l *log) inheritedIn(graph *resolve.Graph) mutes {
	set, known := l.inherited[graph]
	if !known {
		if l.inherited == nil {
			l.inherited = map[*resolve.Graph]mutes{}
		}
		set = inheritedMutes(graph)
		l.inherited[graph] = set
	}
	return set
}

// narrow drops the graphs in which a package's warning is muted, and reports whether none is left.
// A warning that names no graph is about all of them.
func (l *log) narrow(d *diag.Diagnostic, muted func(alias string) bool) bool {
	targets := l.project.Targets
	if d.Library == (pkgid.ID{}) || len(targets) == 0 {
		return false
	}
	if len(d.TargetGraphs) == 0 {
		return !slices.ContainsFunc(targets, func(t *spec.Target) bool { return !muted(t.Alias) })
	}
	d.TargetGraphs = slices.DeleteFunc(slices.Clone(d.TargetGraphs), func(graph string) bool {
		alias, _, _ := strings.Cut(graph, "/")
		if len(targets) == 1 && targets[0].Alias == "" {
			alias = ""
		}
		return muted(alias)
	})
	return len(d.TargetGraphs) == 0
}
