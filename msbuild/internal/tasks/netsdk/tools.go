package netsdk

import (
	"cmp"
	"slices"
	"strings"

	"nugo/internal/diag"
	"nugo/internal/version"
	"nugo/msbuild/internal/model"
)

// tool is a pack that the build runs, such as the trimmer or a compiler.
type tool struct {
	// kind starts the names of its metadata, as in ILLinkPackVersion.
	kind    string
	known   *model.Item
	version string
}

func (t tool) get(suffix string) string { return metadata(t.known, t.kind+suffix) }

// findTool returns the tool of a kind for the project's framework, if there is one.
func (p *packPlan) findTool(kind string) (tool, bool) {
	t := tool{kind: kind, known: p.knownPack("Known" + kind + "Packs")}
	t.version = cmp.Or(p.pinnedVersion, t.get("PackVersion"))
	return t, t.known != nil
}

// addTools reports false after an error that leaves the task without outputs.
func (p *packPlan) addTools() bool {
	if p.Bool("ReadyToRunEnabled") && p.Bool("ReadyToRunUseCrossgen2") && !p.addCrossgen() || p.Bool("PublishAot") && !p.addNativeCompiler() {
		return false
	}
	if p.Bool("RequiresILLinkPack") && !p.addTrimmer() {
		p.explainMissingTrimmer()
	}
	if p.Bool("UsingMicrosoftNETSdkWebAssembly") {
		if t, ok := p.findTool("WebAssemblySdk"); ok {
			p.refer(t.known.Spec(), t.version)
		}
	}
	if p.Bool("RequiresAspNetWebAssets") && p.version.Major() >= 10 {
		if t, ok := p.findTool("AspNetCore"); ok {
			p.refer(t.known.Spec(), t.version)
		} else {
			report(p.Call, diag.Warning, "AspNetCorePackUnsupportedTargetFramework")
		}
	}
	return true
}

// refer adds a package whose own targets the build imports, which a mere download would not do.
func (p *packPlan) refer(name, version string) {
	if p.downloadRuntimePacks {
		p.implicitReferences = append(p.implicitReferences, newItem(name, "Version", version))
	}
}

func (p *packPlan) addCrossgen() bool {
	t, ok := p.findTool("Crossgen2")
	host := p.hostRuntime(t)
	if !ok || host == "" {
		report(p.Call, diag.Error, "ReadyToRunNoValidRuntimePackageError")
		return false
	}
	p.crossgenPacks = []model.Item{p.toolPack(t, t.get("PackNamePattern"), host).With("RuntimeIdentifier", host)}
	return true
}

func (p *packPlan) addNativeCompiler() bool {
	t, ok := p.findTool("ILCompiler")
	host := p.hostRuntime(t)
	switch {
	case !ok:
		report(p.Call, diag.Error, "AotUnsupportedTargetFramework")
	case host == "":
		report(p.Call, diag.Error, "AotUnsupportedHostRuntimeIdentifier")
	case !p.Bool("AotUseKnownRuntimePackForTarget") && !p.addNativeTargets(t, host):
		report(p.Call, diag.Error, "AotUnsupportedTargetRuntimeIdentifier", p.primaryRuntime)
	default:
		p.hostCompilerPacks = []model.Item{p.toolPack(t, t.get("PackNamePattern"), host).With("RuntimeIdentifier", host)}
		p.refer(t.known.Spec(), t.version)
		return true
	}
	return false
}

// addNativeTargets gets the libraries to link for each runtime, and reports false if the primary one has none.
// Before they had packs of their own they came with the compiler, so that the host needs nothing more.
func (p *packPlan) addNativeTargets(t tool, host string) bool {
	ownPattern := t.get("RuntimePackNamePattern")
	for _, wanted := range slices.Concat([]string{p.primaryRuntime}, p.otherRuntimes) {
		if wanted == "" {
			continue
		}
		runtime := p.bestRuntime(wanted, t.get("RuntimeIdentifiers"), "")
		if runtime == "" && wanted == p.primaryRuntime {
			return false
		}
		if runtime == "" || runtime == host && ownPattern == "" {
			continue
		}
		if pack := p.toolPack(t, cmp.Or(ownPattern, t.get("PackNamePattern")), runtime); wanted == p.primaryRuntime {
			p.targetCompilerPacks = []model.Item{pack}
		}
	}
	return true
}

// hostRuntime picks the build of a compiler that runs on this machine, or "". An SDK that a Linux distribution
// built has a runtime identifier of its own, whose compiler is used only to target that same distribution.
func (p *packPlan) hostRuntime(t tool) string {
	all := t.get("RuntimeIdentifiers")
	portable := cmp.Or(t.get("PortableRuntimeIdentifiers"), all)
	wanted, portableHost := cmp.Or(p.primaryRuntime, anyRuntime), p.String("NETCoreSdkPortableRuntimeIdentifier")
	if portableHost != "" && p.bestRuntime(wanted, all, "") == p.bestRuntime(wanted, portable, "") {
		return p.bestRuntime(portableHost, portable, "")
	}
	return p.bestRuntime(p.Required("NETCoreSdkRuntimeIdentifier"), all, "")
}

// toolPack describes a tool's pack for one runtime, having asked for it unless it is installed.
func (p *packPlan) toolPack(t tool, pattern, runtime string) model.Item {
	name := strings.ReplaceAll(pattern, ridPlaceholder, runtime)
	path := p.installed(name, t.version)
	if path == "" && p.downloadRuntimePacks {
		p.download(name, t.version)
	}
	return newItem(name, "NuGetPackageId", name, "NuGetPackageVersion", t.version, "PackageDirectory", path)
}

// addTrimmer reports false if the framework has no trimmer, or is too old for an analyzer that the project asks for.
func (p *packPlan) addTrimmer() bool {
	tooOldFor := func(analyzer string) bool {
		first := p.String("FirstTargetFrameworkVersionToSupport" + analyzer)
		return first != "" && p.version.Compare(parseVersion(p.Call, first)) < 0
	}
	t, ok := p.findTool("ILLink")
	if !ok || p.analyzesAOT() && tooOldFor("AotAnalyzer") || p.analyzesTrimming() && tooOldFor("TrimAnalyzer") ||
		p.Bool("EnableSingleFileAnalyzer") && tooOldFor("SingleFileAnalyzer") {
		return false
	}
	p.refer(t.known.Spec(), t.version)
	// The analyzers were a package of their own until version 8.
	if parsed, err := version.Parse(t.version); err != nil {
		refuse(p.Call, err)
	} else if parsed.Major() < 8 {
		p.refer("Microsoft.NET.ILLink.Analyzers", t.version)
	}
	return true
}

func (p *packPlan) analyzesAOT() bool {
	return p.Bool("IsAotCompatible") || p.Bool("EnableAotAnalyzer")
}

func (p *packPlan) analyzesTrimming() bool {
	return p.Bool("IsTrimmable") || p.Bool("EnableTrimAnalyzer")
}

// explainMissingTrimmer blames the most demanding feature. Publishing fails; mere analysis gets a warning.
func (p *packPlan) explainMissingTrimmer() {
	warn := func(resource, silencer, advisedFramework string) {
		if !p.Bool(silencer) {
			report(p.Call, diag.Warning, resource, p.String(advisedFramework))
		}
	}
	switch {
	case p.Bool("PublishAot"):
		report(p.Call, diag.Error, "AotUnsupportedTargetFramework")
	case p.analyzesAOT():
		warn("IsAotCompatibleUnsupported", "SilenceIsAotCompatibleUnsupportedWarning", "MinNonEolTargetFrameworkForAot")
	case p.Bool("PublishTrimmed"):
		report(p.Call, diag.Error, "PublishTrimmedRequiresVersion30")
	case p.analyzesTrimming():
		warn("IsTrimmableUnsupported", "SilenceIsTrimmableUnsupportedWarning", "MinNonEolTargetFrameworkForTrimming")
	case p.Bool("EnableSingleFileAnalyzer"):
		warn("EnableSingleFileAnalyzerUnsupported", "SilenceEnableSingleFileAnalyzerUnsupportedWarning", "MinNonEolTargetFrameworkForSingleFile")
	default:
		report(p.Call, diag.Error, "ILLinkNoValidRuntimePackageError")
	}
}
