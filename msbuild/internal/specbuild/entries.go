package specbuild

import (
	"slices"
	"strings"

	"nugo/internal/ordinal"
	"nugo/internal/spec"
	"nugo/msbuild/internal/escape"
	"nugo/msbuild/internal/model"
)

// kind is the Type of a restore graph entry.
type kind uint8

const (
	prunePackageReference kind = iota
	centralPackageVersion
	dependency
	projectReference
	downloadDependency
	frameworkReference
	auditSuppression
	targetFramework
	projectSpec
	restoreSpec
	kindCount
)

// Layout names a Type of restore graph entry, and all the metadata that Build reads from it besides ProjectUniqueName.
type Layout struct{ Type, Metadata string }

var layouts = [kindCount]Layout{
	prunePackageReference: {"PrunePackageReference", "TargetFrameworks Id VersionRange"},
	centralPackageVersion: {"CentralPackageVersion", "TargetFrameworks Id VersionRange"},
	dependency: {"Dependency", "TargetFrameworks Id VersionRange VersionOverride IncludeAssets ExcludeAssets PrivateAssets " +
		"NoWarn IsImplicitlyDefined GeneratePathProperty Aliases"},
	projectReference:   {"ProjectReference", "TargetFrameworks ProjectPath ProjectReferenceUniqueName IncludeAssets ExcludeAssets PrivateAssets"},
	downloadDependency: {"DownloadDependency", "TargetFrameworks Id VersionRange"},
	frameworkReference: {"FrameworkReference", "TargetFrameworks Id PrivateAssets"},
	auditSuppression:   {"NuGetAuditSuppress", "Id"},
	targetFramework: {"TargetFrameworkInformation", "TargetFramework TargetFrameworkMoniker TargetPlatformMoniker TargetPlatformMinVersion " +
		"CLRSupport WindowsTargetPlatformMinVersion PackageTargetFallback AssetTargetFallback RuntimeIdentifierGraphPath " +
		"RestoreEnablePackagePruning RestorePackagePruningDefault NuGetAuditMode"},
	projectSpec: {"ProjectSpec", "ProjectPath ProjectName ProjectStyle Version TargetFrameworks Sources FallbackFolders PackagesPath OutputPath " +
		"ConfigFilePaths RuntimeIdentifiers RuntimeSupports CrossTargeting RestoreLegacyPackagesDirectory ValidateRuntimeAssets " +
		"SkipContentFileWrite TreatWarningsAsErrors WarningsAsErrors WarningsNotAsErrors NoWarn RestorePackagesWithLockFile " +
		"NuGetLockFilePath RestoreLockedMode _CentralPackageVersionsEnabled CentralPackageFloatingVersionsEnabled " +
		"CentralPackageVersionOverrideEnabled CentralPackageTransitivePinningEnabled NuGetAudit NuGetAuditLevel NuGetAuditMode " +
		"SdkAnalysisLevel UsingMicrosoftNETSdk NETCoreSdkVersion RestoreUseLegacyDependencyResolver RestoreDoNotWriteDependencyGraphSpec"},
	restoreSpec: {"RestoreSpec", ""},
}

// Layouts lists what a route must carry over from MSBuild.
func Layouts() []Layout { return slices.Clone(layouts[:]) }

func kindNamed(name string) kind {
	for k := range kindCount {
		if name == layouts[k].Type || ordinal.EqualFold(name, layouts[k].Type) {
			return k
		}
	}
	return kindCount
}

// entry reads an item's metadata as NuGet does: unescaped and trimmed.
type entry struct{ *model.Item }

func (e entry) text(name string) string {
	value, _ := e.Lookup(name)
	return plainText(value)
}

func plainText(escaped string) string { return strings.TrimSpace(escape.Decode(escaped)) }

func (e entry) is(name, value string) bool { return ordinal.EqualFold(e.text(name), value) }

func (e entry) flag(name string) bool { return e.is(name, "true") }

func (e entry) list(name string) []string { return split(e.text(name)) }

func (e entry) assets(name string, usual spec.Assets) spec.Assets {
	if names := e.list(name); len(names) > 0 {
		return spec.ParseAssets(names...)
	}
	return usual
}

// split cuts a list at semicolons, and drops blank entries.
func split(list string) []string {
	var parts []string
	for part := range strings.SplitSeq(list, ";") {
		if part = strings.TrimSpace(part); part != "" {
			parts = append(parts, part)
		}
	}
	return parts
}

func distinct(list []string) []string {
	var kept []string
	for _, text := range list {
		if !slices.Contains(kept, text) {
			kept = append(kept, text)
		}
	}
	return kept
}

// run is neighbouring entries of one kind for one project and the same frameworks.
// Tasks emit hundreds of those in a row, so all that they share is worked out once.
type run struct {
	kind                kind
	project, frameworks string
	items               []model.Item
}

func runsOf(items []model.Item) []run {
	var runs []run
	for len(items) > 0 {
		header, length := headerOf(&items[0]), 1
		for length < len(items) && headerOf(&items[length]) == header {
			length++
		}
		first := entry{&items[0]}
		runs = append(runs, run{kindNamed(first.text("Type")), first.text("ProjectUniqueName"), first.text("TargetFrameworks"), items[:length]})
		items = items[length:]
	}
	return runs
}

func headerOf(item *model.Item) (header [3]string) {
	header[0], _ = item.Lookup("ProjectUniqueName")
	header[1], _ = item.Lookup("Type")
	header[2], _ = item.Lookup("TargetFrameworks")
	return header
}
