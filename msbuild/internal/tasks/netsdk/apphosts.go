package netsdk

import (
	"cmp"
	"context"
	"strings"

	"nugo/internal/diag"
	"nugo/internal/netpath"
	"nugo/internal/ordinal"
	"nugo/msbuild/internal/model"
)

// hostPlan is the work of ResolveAppHosts: finding the packs that hold a program's native launcher.
type hostPlan struct {
	target
	known *model.Item
}

// hostPack is the pack of launchers for one runtime.
type hostPack struct {
	// wanted is the runtime that was asked for, and runtime the nearest that has a pack.
	wanted, runtime string
	// folder is set for an installed pack; name and version for one to download.
	folder, name, version string
}

func (t *Tasks) resolveAppHosts(_ context.Context, call *model.Call) error {
	p := hostPlan{target: t.newTarget(call)}
	primary, shimRuntimes, others := call.String("AppHostRuntimeIdentifier"), call.Strings("PackAsToolShimRuntimeIdentifiers"), call.Strings("OtherRuntimeIdentifiers")
	if primary != "" || shimRuntimes != nil || others != nil {
		p.known = p.knownPack("KnownAppHostPacks")
	}
	pack := p.require(primary)
	call.SetItems("AppHost", p.launcher(pack, "AppHost", "Executable"))
	call.SetItems("SingleFileHost", p.launcher(pack, "SingleFileHost", "Executable"))
	call.SetItems("ComHost", p.launcher(pack, "ComHost", "Library"))
	call.SetItems("IjwHost", p.launcher(pack, "IjwHost", "Library"))
	var shims []model.Item
	for _, runtime := range shimRuntimes {
		shims = append(shims, p.launcher(p.require(runtime), "AppHost", "Executable")...)
	}
	call.SetItems("PackAsToolShimAppHostPacks", shims)
	for _, runtime := range others {
		if runtime != anyRuntime {
			p.find(runtime)
		}
	}
	call.SetItems("PackagesToDownload", p.downloads)
	return nil
}

// require is find for a runtime that the project cannot do without.
func (p *hostPlan) require(wanted string) *hostPack {
	pack := p.find(wanted)
	switch {
	case pack != nil || p.known == nil || wanted == "":
	case p.runtimeGraph().Has(wanted):
		report(p.Call, diag.Error, "NoAppHostAvailable", wanted)
	default:
		report(p.Call, diag.Error, "RuntimeIdentifierNotRecognized", wanted)
	}
	return pack
}

// find returns the pack for a runtime, having asked for it unless it is installed, or nil if there is none.
func (p *hostPlan) find(wanted string) *hostPack {
	if p.known == nil || wanted == "" {
		return nil
	}
	runtime := p.bestRuntime(wanted, metadata(p.known, "AppHostRuntimeIdentifiers"), metadata(p.known, "ExcludedRuntimeIdentifiers"))
	if runtime == "" {
		return nil
	}
	pack := &hostPack{wanted: wanted, runtime: runtime}
	name := strings.ReplaceAll(metadata(p.known, "AppHostPackNamePattern"), ridPlaceholder, runtime)
	version := cmp.Or(p.String("RuntimeFrameworkVersion"), metadata(p.known, "AppHostPackVersion"))
	root := p.String("TargetingPackRoot")
	if folder := netpath.Combine(root, name, version); root != "" && exists(p.Call, p.Tracker.DirExists, folder) {
		pack.folder = folder
	} else if p.BoolOr("EnableAppHostPackDownload", true) {
		if !p.BoolOr("NuGetRestoreSupported", true) {
			report(p.Call, diag.Error, "TargetingApphostPackMissingCannotRestore")
		}
		pack.name, pack.version = name, version
		p.download(name, version)
	}
	return pack
}

// launcher describes one file of a pack. Its form is Executable or Library.
func (p *hostPlan) launcher(pack *hostPack, kind, form string) []model.Item {
	if pack == nil {
		return nil
	}
	extension := ".dll"
	if form == "Executable" {
		extension = when(ordinal.HasPrefixFold(pack.runtime, "win"), ".exe")
	}
	file := netpath.Combine("runtimes", pack.runtime, "native", p.Required("DotNet"+kind+form+"NameWithoutExtension")+extension)
	return []model.Item{newItem(kind,
		"PackageDirectory", pack.folder,
		"Path", when(pack.folder != "", netpath.Combine(pack.folder, file)),
		"NuGetPackageId", pack.name,
		"NuGetPackageVersion", pack.version,
		"PathInPackage", file,
		"RuntimeIdentifier", pack.wanted)}
}
