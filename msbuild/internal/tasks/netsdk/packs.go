package netsdk

import (
	"cmp"
	"context"
	"path/filepath"
	"runtime"
	"strconv"

	"nugo/internal/netpath"
	"nugo/internal/ordinal"
	"nugo/internal/version"
	"nugo/msbuild/internal/model"
)

// packPlan is the work of ProcessFrameworkReferences: which packs the project's frameworks
// and ways of publishing call for, and which of those are not installed with the SDK.
type packPlan struct {
	target
	// primaryRuntime is the project's RuntimeIdentifier, unless that is "any"; otherRuntimes is its RuntimeIdentifiers.
	primaryRuntime string
	otherRuntimes  []string
	// pinnedVersion is the project's RuntimeFrameworkVersion, which overrides the version of most packs.
	pinnedVersion        string
	packFolders          []string
	downloadRuntimePacks bool
	unknownRuntimes      []string

	runtimeFrameworks, targetingPacks, runtimePacks, unavailablePacks, platforms []model.Item
	crossgenPacks, hostCompilerPacks, targetCompilerPacks, implicitReferences    []model.Item
}

func (t *Tasks) processFrameworkReferences(_ context.Context, call *model.Call) error {
	primary := call.String("RuntimeIdentifier")
	p := &packPlan{
		target:               t.newTarget(call),
		primaryRuntime:       when(primary != anyRuntime, primary),
		otherRuntimes:        call.Strings("RuntimeIdentifiers"),
		pinnedVersion:        call.String("RuntimeFrameworkVersion"),
		packFolders:          packFolders(call),
		downloadRuntimePacks: call.Bool("EnableRuntimePackDownload"),
	}
	p.addFrameworks()
	if !p.addTools() {
		p = &packPlan{}
	}
	call.SetItems("PackagesToDownload", p.downloads)
	call.SetItems("RuntimeFrameworks", p.runtimeFrameworks)
	call.SetItems("TargetingPacks", p.targetingPacks)
	call.SetItems("RuntimePacks", p.runtimePacks)
	call.SetItems("UnavailableRuntimePacks", p.unavailablePacks)
	call.SetItems("KnownRuntimeIdentifierPlatforms", p.platforms)
	call.SetItems("Crossgen2Packs", p.crossgenPacks)
	call.SetItems("HostILCompilerPacks", p.hostCompilerPacks)
	call.SetItems("TargetILCompilerPacks", p.targetCompilerPacks)
	call.SetItems("ImplicitPackageReferences", p.implicitReferences)
	return nil
}

// packFolders lists the places where packs may be installed, in order of search.
func packFolders(call *model.Call) (folders []string) {
	for _, root := range filepath.SplitList(call.Env.Get("DOTNETSDK_WORKLOAD_PACK_ROOTS")) {
		folders = append(folders, netpath.Combine(root, "packs"))
	}
	if sdk, ok := version.TryParse(call.Required("NETCoreSdkVersion")); ok {
		band := strconv.Itoa(sdk.Major()) + "." + strconv.Itoa(sdk.Minor()) + "." + strconv.Itoa(sdk.Patch()/100*100)
		if exists(call, call.Tracker.FileExists, netpath.Combine(call.Required("NetCoreRoot"), "metadata", "workloads", band, "userlocal")) {
			home := "HOME"
			if runtime.GOOS == "windows" {
				home = "USERPROFILE"
			}
			folders = append(folders, netpath.Combine(cmp.Or(call.Env.Get("DOTNET_CLI_HOME"), call.Env.Get(home)), ".dotnet", "packs"))
		}
	}
	if root := call.String("TargetingPackRoot"); root != "" {
		folders = append(folders, root)
	}
	return folders
}

// installed returns the folder of a pack that needs no download, or "".
func (p *packPlan) installed(name, version string) string {
	if ordinal.EqualFold(version, "**FromWorkload**") {
		refuse(p.Call, model.Unsupportedf("the version of %s from a workload", name))
	}
	for _, folder := range p.packFolders {
		if path := netpath.Combine(folder, name, version); exists(p.Call, p.Tracker.DirExists, path) {
			return path
		}
	}
	return ""
}

// exists probes a path that may be relative to the task's working folder.
func exists(call *model.Call, probe func(string) bool, path string) bool {
	if !filepath.IsAbs(path) {
		path = filepath.Join(call.WorkDir, path)
	}
	return probe(path)
}
