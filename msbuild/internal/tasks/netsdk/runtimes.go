package netsdk

import (
	"cmp"
	"slices"
	"strings"

	"nugo/internal/diag"
	"nugo/internal/ordinal"
	"nugo/msbuild/internal/model"
)

// addRuntime records the runtime that a framework needs, and gets its packs: for the project's own
// runtime identifier if the output will include the runtime, and for every other that the project lists.
func (p *packPlan) addRuntime(f sharedFramework, all []sharedFramework) {
	minimum, packVersion := p.runtimeVersions(f)
	if f.runtimeName != "" && !flag(*f.known, "RuntimePackAlwaysCopyLocal") {
		p.runtimeFrameworks = append(p.runtimeFrameworks,
			newItem(f.runtimeName, "Version", minimum, "FrameworkName", f.known.Spec(), "Profile", metadata(f.known, "Profile")))
	}
	bundled := p.bundlesRuntime(f)
	if bundled {
		for _, pack := range p.runtimePacksFor(f, cmp.Or(p.primaryRuntime, anyRuntime), packVersion) {
			if profiles := profilesOf(f, all); profiles != "" {
				pack = pack.With("AdditionalFrameworkReferences", profiles)
			}
			p.runtimePacks = append(p.runtimePacks, pack)
		}
	}
	for _, runtime := range p.otherRuntimes {
		if runtime != anyRuntime && (!bundled || runtime != p.primaryRuntime) {
			p.runtimePacksFor(f, runtime, packVersion)
		}
	}
}

// runtimeVersions returns the lowest runtime that the program accepts, and the version that it would bundle.
func (p *packPlan) runtimeVersions(f sharedFramework) (minimum, pack string) {
	if pinned := cmp.Or(metadata(f.reference, "RuntimeFrameworkVersion"), p.pinnedVersion); pinned != "" {
		return pinned, pinned
	}
	first := metadata(f.known, "DefaultRuntimeFrameworkVersion")
	latest := first
	if f.runtimePack != nil {
		latest = metadata(f.runtimePack, "LatestRuntimeFrameworkVersion")
	}
	own := metadata(f.reference, "TargetLatestRuntimePatch")
	switch ownChoice, _ := model.ParseBool(own); {
	case ownChoice, own == "" && p.Bool("TargetLatestRuntimePatch"):
		return latest, latest
	case own == "" && p.Bool("TargetLatestRuntimePatchIsDefault"):
		return first, latest
	}
	return first, first
}

func (p *packPlan) bundlesRuntime(f sharedFramework) bool {
	if f.runtimePack == nil {
		return false
	}
	return flag(*f.runtimePack, "RuntimePackAlwaysCopyLocal") ||
		p.primaryRuntime != "" && metadata(f.runtimePack, "RuntimePackNamePatterns") != "" &&
			(p.Bool("SelfContained") || p.Bool("ReadyToRunEnabled") || p.Bool("RequiresILLinkPack"))
}

func profilesOf(f sharedFramework, all []sharedFramework) string {
	var names []string
	for _, other := range all {
		if other.isProfile() && ordinal.EqualFold(other.runtimeName, f.runtimeName) {
			names = append(names, other.known.Spec())
		}
	}
	return strings.Join(names, ";")
}

// runtimePacksFor returns a framework's packs for one runtime identifier, having asked for those that are not installed.
func (p *packPlan) runtimePacksFor(f sharedFramework, wanted, version string) (packs []model.Item) {
	source := f.known
	if !f.isProfile() && f.runtimePack != nil {
		source = f.runtimePack
	}
	available := metadata(source, "RuntimePackRuntimeIdentifiers")
	runtime := p.bestRuntime(wanted, available, metadata(source, "RuntimePackExcludedRuntimeIdentifiers"))
	if runtime == "" {
		p.noteUnavailable(source.Spec(), wanted)
		return nil
	}
	if f.isProfile() && f.runtimePack != nil && available == metadata(f.runtimePack, "RuntimePackRuntimeIdentifiers") {
		// The whole framework's packs serve the profile too.
		return nil
	}
	for pattern := range strings.SplitSeq(metadata(source, "RuntimePackNamePatterns"), ";") {
		name := strings.ReplaceAll(pattern, ridPlaceholder, runtime)
		path := p.installed(name, version)
		if path == "" && p.downloadRuntimePacks && p.mayDownload(f) {
			p.download(name, version)
		}
		packs = append(packs, newItem(name,
			"NuGetPackageId", name,
			"NuGetPackageVersion", version,
			"FrameworkName", source.Spec(),
			"RuntimeIdentifier", runtime,
			"IsTrimmable", cmp.Or(metadata(f.reference, "IsTrimmable"), metadata(f.runtimePack, "IsTrimmable")),
			"RuntimePackAlwaysCopyLocal", when(flag(*source, "RuntimePackAlwaysCopyLocal"), "true"),
			"PackageDirectory", path))
	}
	return packs
}

// noteUnavailable leaves it to the build to complain of a missing pack, which the project may never use.
// A runtime identifier that does not exist at all is an error now.
func (p *packPlan) noteUnavailable(framework, runtime string) {
	if p.runtimeGraph().Has(runtime) {
		p.unavailablePacks = append(p.unavailablePacks, newItem(framework, "RuntimeIdentifier", runtime))
	} else if key := ordinal.Upper(runtime); !slices.Contains(p.unknownRuntimes, key) {
		p.unknownRuntimes = append(p.unknownRuntimes, key)
		report(p.Call, diag.Error, "RuntimeIdentifierNotRecognized", runtime)
	}
}
