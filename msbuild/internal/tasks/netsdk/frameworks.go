package netsdk

import (
	"cmp"
	"runtime"
	"slices"
	"strings"

	"nugo/internal/diag"
	"nugo/internal/framework"
	"nugo/internal/ordinal"
	"nugo/msbuild/internal/model"
	"nugo/msbuild/internal/tasks/itemlist"
)

// sharedFramework is a framework that the SDK knows for the project's target, such as Microsoft.AspNetCore.App.
// A package may bring in any of them, so those that the project does not refer to get packs too.
type sharedFramework struct {
	known *model.Item
	// reference is the project's FrameworkReference, or nil.
	reference *model.Item
	// runtimeName differs from the framework's own name for a profile, such as Microsoft.WindowsDesktop.App.WPF.
	runtimeName string
	// runtimePack describes the runtime's packs, or is nil.
	runtimePack *model.Item
}

func (f sharedFramework) isProfile() bool {
	return !ordinal.EqualFold(f.known.Spec(), f.runtimeName)
}

func (p *packPlan) addFrameworks() {
	references := p.Items("FrameworkReferences")
	if references == nil {
		return
	}
	if itemlist.Repeats(references) != nil {
		refuse(p.Call, model.Unsupportedf("repeated framework references"))
	}
	var frameworks []sharedFramework
	var runtimePacks []*model.Item
	for _, known := range p.applicable("KnownFrameworkReferences") {
		f := sharedFramework{known: known, reference: itemlist.Find(references, known.Spec()), runtimeName: metadata(known, "RuntimeFrameworkName")}
		frameworks = append(frameworks, f)
		if !f.isProfile() {
			runtimePacks = append(runtimePacks, known)
		}
	}
	runtimePacks = append(runtimePacks, p.applicable("KnownRuntimePacks")...)
	p.platforms = p.knownPlatforms(runtimePacks)

	allowWindows, wantsWindows := runtime.GOOS == "windows" || p.Bool("EnableWindowsTargeting"), false
	for _, f := range frameworks {
		if !allowWindows && flag(*f.known, "IsWindowsOnly") {
			wantsWindows = wantsWindows || f.reference != nil
			continue
		}
		f.runtimePack = p.chooseRuntimePack(f, runtimePacks)
		p.addTargetingPack(f)
		p.addRuntime(f, frameworks)
	}
	if wantsWindows {
		report(p.Call, diag.Error, "WindowsDesktopFrameworkRequiresWindows")
	}
}

// applicable returns the items of a parameter that are for the project's framework, and its platform if they name one.
func (p *packPlan) applicable(parameter string) (matches []*model.Item) {
	items := p.Items(parameter)
	for i := range items {
		if f := p.frameworkOf(&items[i]); p.is(f) && (!f.HasPlatform() || p.hasPlatformOf(f)) {
			matches = append(matches, &items[i])
		}
	}
	return matches
}

func (p *packPlan) hasPlatformOf(f framework.Framework) bool {
	version, ok := framework.ParseVersion(p.String("TargetPlatformVersion"))
	return ok && version == f.PlatformVersion() && ordinal.EqualFold(f.Platform(), p.String("TargetPlatformIdentifier"))
}

// chooseRuntimePack picks by label, such as Mono or NativeAOT, among the packs of the framework's runtime.
func (p *packPlan) chooseRuntimePack(f sharedFramework, packs []*model.Item) (chosen *model.Item) {
	wanted := labels(f.reference)
	for _, pack := range packs {
		if !ordinal.EqualFold(pack.Spec(), f.runtimeName) || !slices.Equal(labels(pack), wanted) {
			continue
		}
		if chosen != nil {
			refuse(p.Call, model.Unsupportedf("conflicting runtime packs for %s", f.runtimeName))
		}
		chosen = pack
	}
	return chosen
}

func labels(item *model.Item) []string {
	text := metadata(item, "RuntimePackLabels")
	if text == "" {
		return nil
	}
	set := strings.FieldsFunc(ordinal.Upper(text), func(r rune) bool { return r == ';' })
	slices.Sort(set)
	return slices.Compact(set)
}

// mayDownload is false for a framework that only a package could bring in, if the project has opted out of those.
func (p *packPlan) mayDownload(f sharedFramework) bool {
	return f.reference != nil || !p.Bool("DisableTransitiveFrameworkReferenceDownloads")
}

func (p *packPlan) addTargetingPack(f sharedFramework) {
	name := metadata(f.known, "TargetingPackName")
	version := cmp.Or(metadata(f.reference, "TargetingPackVersion"), metadata(f.known, "TargetingPackVersion"))
	path := p.installed(name, version)
	if path == "" && p.Bool("EnableTargetingPackDownload") && p.mayDownload(f) {
		p.download(name, version)
	}
	family := packFamily{name, metadata(f.runtimePack, "RuntimePackNamePatterns"), metadata(f.runtimePack, "RuntimePackRuntimeIdentifiers")}
	p.targetingPacks = append(p.targetingPacks, newItem(f.known.Spec(),
		"NuGetPackageId", name,
		"NuGetPackageVersion", version,
		"PackageConflictPreferredPackages", p.tasks.preferred.Get(family, family.members),
		"TargetingPackFormat", metadata(f.known, "TargetingPackFormat"),
		"TargetFramework", p.frameworkOf(f.known).Short(),
		"RuntimeFrameworkName", f.runtimeName,
		"RuntimePackRuntimeIdentifiers", family.runtimes,
		"Profile", metadata(f.known, "Profile"),
		"PackageDirectory", path,
		"Path", path))
}

// packFamily is a targeting pack together with its runtime's packs.
type packFamily struct{ targetingPack, namePatterns, runtimes string }

func (f packFamily) members() string {
	names := []model.Item{{Include: f.targetingPack}}
	if f.namePatterns != "" {
		for runtime := range strings.SplitSeq(f.runtimes, ";") {
			for pattern := range strings.SplitSeq(f.namePatterns, ";") {
				names = append(names, model.Item{Include: strings.ReplaceAll(pattern, ridPlaceholder, runtime)})
			}
		}
	}
	return model.Join(itemlist.Distinct(names), ";")
}

// knownPlatforms lists the operating systems, such as linux-musl, for which the base runtime has packs.
func (p *packPlan) knownPlatforms(packs []*model.Item) []model.Item {
	var lists []string
	for _, pack := range packs {
		if ordinal.EqualFold(pack.Spec(), "Microsoft.NETCore.App") {
			lists = append(lists, metadata(pack, "RuntimePackRuntimeIdentifiers"))
		}
	}
	runtimes := strings.Join(lists, ";")
	return p.tasks.platforms.Get(runtimes, func() (platforms []model.Item) {
		for runtime := range strings.FieldsFuncSeq(runtimes, func(r rune) bool { return r == ';' }) {
			if dash := strings.LastIndexByte(runtime, '-'); dash >= 0 {
				runtime = runtime[:dash]
			}
			platforms = append(platforms, model.Item{Include: runtime})
		}
		return itemlist.Distinct(platforms)
	})
}
