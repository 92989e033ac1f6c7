package compat

import (
	"iter"
	"path"
	"strings"

	"nugo/assets/internal/pick"
	"nugo/assets/internal/plan"
	"nugo/internal/diag"
	"nugo/internal/ordinal"
	"nugo/internal/spec"
)

// checkImplementations reports each reference assembly for which no package of a runtime's graph has one that runs.
func checkImplementations(list []diag.Diagnostic, t *plan.Target) []diag.Diagnostic {
	wanted := ledger{places: map[string]int{}}
	for i, e := range t.Entries {
		if e.Package == nil || !t.Nodes[i].Include.Has(spec.Runtime) {
			continue
		}
		for name := range assemblyNames(e.Assets.Compile) {
			wanted.add(debt{name, e})
		}
		for name := range assemblyNames(e.Assets.Runtime) {
			wanted.settle(ordinal.Upper(name))
			wanted.settle(strings.TrimSuffix(ordinal.Upper(name), ".NI"))
		}
	}
	for _, d := range wanted.debts {
		if d.owner != nil {
			list = append(list, about(d.owner.ID, t, diag.Errorf("NU1203",
				"%s %s provides a compile-time reference assembly for %s on %s, but there is no run-time assembly compatible with %s.",
				d.owner.ID, d.owner.Version.Display(), d.assembly, t.Framework.Framework, t.Runtime)))
		}
	}
	return list
}

func assemblyNames(items []pick.Item) iter.Seq[string] {
	return func(yield func(string) bool) {
		for _, item := range items {
			if name := path.Base(item.Path); ordinal.HasSuffixFold(name, ".dll") && !yield(name[:len(name)-len(".dll")]) {
				return
			}
		}
	}
}

// debt is a reference assembly that still lacks an implementation.
type debt struct {
	assembly string
	owner    *plan.Entry
}

// ledger keeps debts in the order of a .NET dictionary, where a new entry takes the place that was freed last.
type ledger struct {
	debts  []debt
	places map[string]int // by name in upper case
	free   []int
}

const settled = -1

func (l *ledger) add(d debt) {
	key := ordinal.Upper(d.assembly)
	if _, known := l.places[key]; known {
		return
	}
	place := len(l.debts)
	if last := len(l.free) - 1; last >= 0 {
		place, l.free = l.free[last], l.free[:last]
	} else {
		l.debts = append(l.debts, debt{})
	}
	l.debts[place], l.places[key] = d, place
}

func (l *ledger) settle(key string) {
	if place, known := l.places[key]; known && place != settled {
		l.debts[place], l.free = debt{}, append(l.free, place)
	}
	l.places[key] = settled
}
