package spec

import (
	"cmp"
	"slices"
	"strings"

	"nugo/internal/ordinal"
	"nugo/internal/version"
)

func (w *projectWriter) targets(targets []*Target) {
	if len(targets) == 0 {
		return
	}
	w.Key("frameworks").BeginObject()
	for _, target := range targets {
		w.beginTarget(target)
		w.dependencies(target.Dependencies)
		w.rangeList("centralPackageVersions", target.CentralVersions)
		w.fallbacks(target)
		w.downloads(target.Downloads)
		w.frameworkReferences(target.FrameworkReferences)
		w.text("runtimeIdentifierGraphPath", target.RuntimeGraphPath)
		w.rangeList("packagesToPrune", target.Prune)
		w.EndObject()
	}
	w.EndObject()
}

func (w *projectWriter) targetKey(t *Target) string {
	if w.keyByFramework || t.Alias == "" {
		return t.Framework.Short()
	}
	return t.Alias
}

func (w *projectWriter) beginTarget(t *Target) {
	w.Key(w.targetKey(t)).BeginObject()
	w.Key("framework").String(t.Framework.Short())
	w.text("targetAlias", t.Alias)
}

func (w *projectWriter) dependencies(list []Dependency) {
	if len(list) == 0 {
		return
	}
	w.Key("dependencies").BeginObject()
	for _, d := range sorted(list, func(a, b Dependency) int { return ordinal.Compare(a.ID.String(), b.ID.String()) }) {
		w.Key(d.ID.String()).BeginObject()
		w.assets("include", d.Include, AllAssets)
		w.assets("suppressParent", d.Private, DefaultPrivate)
		w.text("target", "Package")
		w.text("version", d.Range.String())
		if !d.Override.IsZero() {
			w.text("versionOverride", d.Override.String())
		}
		w.flag("autoReferenced", d.AutoReferenced)
		w.codes("noWarn", d.NoWarn)
		w.flag("generatePathProperty", d.GeneratePathProperty)
		w.flag("versionCentrallyManaged", d.CentrallyManaged)
		w.text("aliases", d.Aliases)
		w.EndObject()
	}
	w.EndObject()
}

func (w *projectWriter) rangeList(key string, list *RangeList) {
	if list == nil {
		return
	}
	// The list stands inside the project, its "frameworks" and one target.
	rendered := list.render(layout{w.depth + 3, w.Compact})
	if !w.inParts {
		w.Key(key).Raw(rendered)
		return
	}
	w.Key(key).Raw(nil)
	w.parts = append(w.parts, cut(w.Writer), rendered)
}

func (w *projectWriter) fallbacks(t *Target) {
	if len(t.Framework.Imports) > 0 {
		w.Key("imports").BeginArray()
		for _, imported := range t.Framework.Imports {
			w.String(imported.Short())
		}
		w.EndArray()
	}
	w.flag("assetTargetFallback", t.Framework.AssetFallback)
	// NuGet looks for a secondary framework beneath AssetTargetFallback, but not beneath PackageTargetFallback.
	if secondary := t.Framework.Secondary; !secondary.IsZero() && (t.Framework.AssetFallback || len(t.Framework.Imports) == 0) {
		w.text("secondaryFramework", secondary.Short())
	}
	w.flag("warn", t.Warn)
}

// downloads writes one entry for each spelling of an id, with all of its versions.
func (w *projectWriter) downloads(list []Download) {
	if len(list) == 0 {
		return
	}
	list = sorted(list, func(a, b Download) int {
		return cmp.Or(compareIDsByCulture(a.ID.String(), b.ID.String()), version.Compare(a.Range.Min(), b.Range.Min()))
	})
	w.Key("downloadDependencies").BeginArray()
	for len(list) > 0 {
		id := list[0].ID
		var ranges []string
		for ; len(list) > 0 && list[0].ID == id; list = list[1:] {
			ranges = append(ranges, list[0].Range.String())
		}
		w.BeginObject()
		w.Key("name").String(id.String())
		w.Key("version").String(strings.Join(ranges, ";"))
		w.EndObject()
	}
	w.EndArray()
}

// compareIDsByCulture is .NET's default string order, for the characters of an id:
// punctuation, digits, then letters, with lower case first only as the last resort.
func compareIDsByCulture(a, b string) int {
	weights := func(id string) []rune {
		runes := []rune(ordinal.Lower(id))
		for i, r := range runes {
			if at := strings.IndexRune("_-.", r); at >= 0 {
				runes[i] = rune(at)
			}
		}
		return runes
	}
	return cmp.Or(slices.Compare(weights(a), weights(b)), strings.Compare(b, a))
}

func (w *projectWriter) frameworkReferences(list []FrameworkReference) {
	if len(list) == 0 {
		return
	}
	w.Key("frameworkReferences").BeginObject()
	for _, reference := range sorted(list, func(a, b FrameworkReference) int { return ordinal.CompareFold(a.Name, b.Name) }) {
		private := "none"
		if reference.Private {
			private = "all"
		}
		w.Key(reference.Name).BeginObject()
		w.text("privateAssets", private)
		w.EndObject()
	}
	w.EndObject()
}
