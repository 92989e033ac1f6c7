// Package pick decides which of a package's files a project gets for one framework and runtime.
package pick

import (
	"path"
	"slices"
	"strings"

	"nugo/assets/internal/layout"
	"nugo/internal/framework"
	"nugo/internal/nuspec"
	"nugo/internal/ordinal"
	"nugo/internal/rid"
	"nugo/internal/spec"
)

// Target is where the assets will be used. Runtime is empty for a portable target.
type Target struct {
	Framework framework.Project
	Runtime   string
	Runtimes  *rid.Graph
}

// Item is a chosen file. Each kind of asset sets only some of the other fields.
type Item struct {
	Path             string
	Aliases, Related string
	Locale           string
	// AssetType and Runtime describe a runtime target.
	AssetType, Runtime string
}

// IsPlaceholder reports whether a path only marks its folder.
func IsPlaceholder(path string) bool { return strings.HasSuffix(path, "/"+layout.Placeholder) }

// Set is all that a library gives to a target.
type Set struct {
	FrameworkAssemblies, FrameworkReferences []string

	Compile, Runtime, Resource, Native, Embed  []Item
	Build, BuildMultiTargeting, RuntimeTargets []Item
	Content                                    []Content

	// CompileFrom and RuntimeFrom are the frameworks of the folders that those assemblies came from.
	CompileFrom, RuntimeFrom framework.Framework
	// UsedFallback says that only AssetTargetFallback found anything.
	UsedFallback bool
	// Tied says that another order of the package's files might give another set.
	Tied bool
}

// Usable reports whether the set has anything that makes a package count as compatible. Native code does not.
func (s *Set) Usable() bool {
	return len(s.Compile)+len(s.Runtime)+len(s.Resource)+len(s.Content)+len(s.Build)+len(s.BuildMultiTargeting)+
		len(s.FrameworkAssemblies)+len(s.FrameworkReferences) > 0
}

// Package is a package as one reference asks for it.
type Package struct {
	Name     string
	Layout   *layout.Layout
	Manifest *nuspec.Manifest
	Include  spec.Assets
	Aliases  string
}

// FromPackage chooses a package's assets. It fails if the nuspec's rules for the chosen content files are invalid.
func FromPackage(p Package, target Target) (*Set, error) {
	k := picker{Package: p, chooser: layout.Chooser{Layout: p.Layout, Runtime: target.Runtime, Runtimes: target.Runtimes}, project: target.Framework}
	common, err := k.withoutFallback()
	if err != nil {
		return nil, err
	}
	var set Set
	for _, attempt := range attempts(target.Framework) {
		set = common
		if k.addFiles(&set, attempt.frameworks); set.Usable() {
			set.UsedFallback = attempt.fallback
			break
		}
	}
	set.exclude(p.Include)
	set.Tied = k.chooser.Tied
	return &set, nil
}

// FromProject gives the stand-ins for the output of a referenced project, whose target may be nil.
func FromProject(name string, referenced *spec.Target, include spec.Assets, target Target) *Set {
	var set Set
	own := layout.New([]string{"lib/" + target.Framework.Short() + "/any.dll"})
	k := picker{chooser: layout.Chooser{Layout: own}}
	if k.first(attempts(target.Framework)[0].frameworks, layout.Library) != nil {
		set.Compile = []Item{{Path: "bin/placeholder/" + strings.ReplaceAll(name, `\`, "/") + ".dll"}}
		set.Runtime = set.Compile
	}
	if referenced != nil {
		for _, reference := range referenced.FrameworkReferences {
			if !reference.Private {
				set.FrameworkReferences = append(set.FrameworkReferences, reference.Name)
			}
		}
	}
	set.exclude(include)
	return &set
}

// attempt is one try at finding usable assets. Each kind of asset takes the first of its frameworks that has a group.
type attempt struct {
	frameworks []framework.Framework
	fallback   bool
}

// attempts shows how the two fallbacks differ: AssetTargetFallback starts afresh, and PackageTargetFallback fills gaps.
func attempts(f framework.Project) []attempt {
	if len(f.Imports) > 0 && !f.AssetFallback {
		withoutPlatform := framework.Parse(f.Long())
		return []attempt{{frameworks: append([]framework.Framework{withoutPlatform}, f.Imports...)}}
	}
	list := []attempt{{frameworks: []framework.Framework{f.Framework}}}
	if !f.Secondary.IsZero() {
		list = append(list, attempt{frameworks: []framework.Framework{f.Secondary}})
	}
	for i := range f.Imports {
		list = append(list, attempt{f.Imports[i : i+1], true})
	}
	return list
}

type picker struct {
	Package
	chooser layout.Chooser
	project framework.Project
}

// withoutFallback picks the kinds to which AssetTargetFallback does not apply.
func (k *picker) withoutFallback() (set Set, err error) {
	if !k.project.IsPackageBased() {
		set.FrameworkAssemblies, _ = nearest(k.Manifest.FrameworkAssemblies, k.project)
	}
	set.FrameworkReferences, _ = nearest(k.Manifest.FrameworkReferences, k.project)
	if k.chooser.Runtime == "" {
		set.RuntimeTargets = slices.Concat(
			k.runtimeTargets(layout.Library, "runtime", spec.Runtime),
			k.runtimeTargets(layout.Resource, "resource", spec.Runtime),
			k.runtimeTargets(layout.Native, "native", spec.Native))
	}
	if len(k.Layout.Groups(layout.Content)) > 0 {
		set.Content, err = contentFiles(k.chooser.PerLanguage(k.project), k.Manifest)
	}
	return set, err
}

func nearest(groups nuspec.Groups[string], f framework.Project) (items []string, found bool) {
	if len(groups.Frameworks) == 0 {
		return nil, false
	}
	i := f.Nearest(groups.Frameworks)
	if i < 0 {
		return nil, false
	}
	return groups.Items[i], true
}

func (k *picker) runtimeTargets(kind layout.Kind, assetType string, needs spec.Assets) []Item {
	var items []Item
	for _, g := range k.chooser.PerRuntime(kind, k.project) {
		for _, asset := range g.Assets {
			items = append(items, Item{Path: asset.Path, AssetType: assetType, Runtime: g.Runtime})
		}
	}
	if !k.Include.Has(needs) {
		return emptied(items)
	}
	return items
}

func (k *picker) addFiles(set *Set, frameworks []framework.Framework) {
	if g := k.compileGroup(frameworks); g != nil {
		set.Compile, set.CompileFrom = assemblies(g, k.Aliases), g.Framework
	}
	if g := k.first(frameworks, layout.Library); g != nil {
		set.Runtime, set.RuntimeFrom = assemblies(g, ""), g.Framework
	}
	set.Embed = assemblies(k.first(frameworks, layout.Embed), "")
	set.Resource = files(k.first(frameworks, layout.Resource))
	set.Native = files(k.first(frameworks, layout.Native))
	set.Build = k.buildFiles(k.first(frameworks, layout.BuildTransitive))
	for _, item := range k.buildFiles(k.first(frameworks, layout.Build)) {
		if indexOfName(set.Build, item) < 0 {
			set.Build = append(set.Build, item)
		}
	}
	set.BuildMultiTargeting = k.buildFiles(k.first(frameworks, layout.BuildMultiTargeting))

	contract := "lib/contract/" + k.Name + ".dll"
	if len(set.Runtime) > 0 && !k.project.IsDesktop() && slices.Contains(k.Layout.Contracts, contract) {
		set.Compile = []Item{{Path: contract}}
	}
	if listed, found := nearest(k.Manifest.References, k.project); found {
		set.Compile, set.Runtime = onlyListed(set.Compile, listed), onlyListed(set.Runtime, listed)
	}
}

func (k *picker) first(frameworks []framework.Framework, kind layout.Kind) *layout.Group {
	for _, f := range frameworks {
		if g := k.chooser.Best(kind, f); g != nil {
			return g
		}
	}
	return nil
}

// compileGroup prefers any compatible ref/ folder to the best lib/ folder.
func (k *picker) compileGroup(frameworks []framework.Framework) *layout.Group {
	for _, f := range frameworks {
		for _, kind := range []layout.Kind{layout.Reference, layout.Library} {
			if g := k.chooser.BestPortable(kind, f); g != nil {
				return g
			}
		}
	}
	return nil
}

func files(g *layout.Group) []Item {
	if g == nil {
		return nil
	}
	items := make([]Item, len(g.Assets))
	for i, asset := range g.Assets {
		items[i] = Item{Path: asset.Path, Locale: asset.Locale}
	}
	return items
}

func assemblies(g *layout.Group, aliases string) []Item {
	items := files(g)
	for i := range items {
		items[i].Aliases, items[i].Related = aliases, g.Related(items[i].Path)
	}
	return items
}

// buildFiles keeps the props and the targets file that are named after the package, or else a placeholder.
func (k *picker) buildFiles(g *layout.Group) []Item {
	all := files(g)
	slices.SortStableFunc(all, func(a, b Item) int { return ordinal.CompareFold(a.Path, b.Path) })
	var kept []Item
	for _, extension := range []string{".props", ".targets"} {
		if i := indexOfName(all, Item{Path: k.Name + extension}); i >= 0 {
			kept = append(kept, all[i])
		}
	}
	if i := slices.IndexFunc(all, func(item Item) bool { return IsPlaceholder(item.Path) }); i >= 0 && kept == nil {
		return all[i : i+1]
	}
	return kept
}

// indexOfName finds the first item with the same file name as like.
func indexOfName(items []Item, like Item) int {
	return slices.IndexFunc(items, func(item Item) bool { return ordinal.EqualFold(path.Base(item.Path), path.Base(like.Path)) })
}

// onlyListed applies a nuspec's references element, which concerns lib/ alone.
func onlyListed(items []Item, listed []string) []Item {
	return slices.DeleteFunc(items, func(item Item) bool {
		return strings.HasPrefix(item.Path, "lib/") &&
			!slices.ContainsFunc(listed, func(name string) bool { return ordinal.EqualFold(name, path.Base(item.Path)) })
	})
}
