// Package specbuild turns the restore graph entries that NuGet.targets produces for a project into its spec.
package specbuild

import (
	"cmp"
	"fmt"
	"iter"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"nugo/internal/netpath"
	"nugo/internal/once"
	"nugo/internal/ordinal"
	"nugo/internal/spec"
	"nugo/internal/version"
	"nugo/msbuild/internal/model"
)

// Builder shares equal range lists between the specs of one run. The zero value is ready, and safe for concurrent use.
type Builder struct {
	lists once.Map[listKey, *spec.RangeList]
}

// Result is what one project's entries amount to.
type Result struct {
	// Spec is nil if the entries describe no project.
	Spec *spec.Project
	// Requested says that the project asks to be restored, which RestoreProjects=false prevents.
	Requested bool
	// HandOver says why only NuGet can restore the project.
	HandOver string
}

// Build reads the entries of the project at path. If they make no valid spec, the result is a stand-in that reports NU1105.
func (b *Builder) Build(path string, items []model.Item) Result {
	d := draft{builder: b, runs: runsOf(items)}
	for _, r := range d.runs {
		if r.kind != kindCount && r.project != "" && spec.PathKey(r.project) != spec.PathKey(path) {
			return Result{HandOver: fmt.Sprintf("%s also restores %s, as DotNetCliToolReference does", path, r.project)}
		}
	}
	d.runs = slices.DeleteFunc(d.runs, func(r run) bool { return r.project == "" })
	head, found := d.first(projectSpec)
	if !found {
		return Result{}
	}
	var result Result
	switch style := spec.ParseStyle(head.text("ProjectStyle")); style {
	case spec.UnknownStyle:
		result.Spec = d.foreignProject(head)
	case spec.PackageReference:
		result.Spec = d.packageReferenceProject(head)
	case spec.PackagesConfig:
		return Result{HandOver: path + " uses packages.config"}
	default:
		return Result{HandOver: fmt.Sprintf("%s has the restore style %s", path, style)}
	}
	if d.fault != "" {
		result.Spec = standIn(head, d.fault)
	}
	_, result.Requested = d.first(restoreSpec)
	return result
}

// draft is a spec under construction. It keeps the first fault, and its steps go in NuGet's order so that this is NuGet's too.
type draft struct {
	builder *Builder
	runs    []run
	project *spec.Project
	fault   string
}

func (d *draft) failf(format string, args ...any) {
	if d.fault == "" {
		d.fault = fmt.Sprintf(format, args...)
	}
}

func (d *draft) check(err error) {
	if err != nil {
		d.failf("%v", err)
	}
}

func (d *draft) all(k kind) iter.Seq[entry] {
	return func(yield func(entry) bool) {
		for _, r := range d.runs {
			for i := 0; r.kind == k && i < len(r.items); i++ {
				if !yield(entry{&r.items[i]}) {
					return
				}
			}
		}
	}
}

func (d *draft) first(k kind) (entry, bool) {
	for e := range d.all(k) {
		return e, true
	}
	return entry{}, false
}

func (d *draft) begin(head entry, style spec.Style) *spec.Project {
	d.project = &spec.Project{
		UniqueName: head.text("ProjectUniqueName"), Name: head.text("ProjectName"), Path: head.text("ProjectPath"), Style: style,
		CrossTargeting: head.flag("CrossTargeting"),
	}
	return d.project
}

// foreignProject describes a project without packages, whose references still count.
func (d *draft) foreignProject(head entry) *spec.Project {
	p := d.begin(head, spec.UnknownStyle)
	if name := head.text("TargetFrameworks"); name != "" {
		target := new(spec.Target)
		target.Framework.Framework = d.parseFramework(name)
		p.Targets = append(p.Targets, target)
		d.addProjectReferences(target)
	}
	d.addToolSettings(head)
	return p
}

func (d *draft) packageReferenceProject(head entry) *spec.Project {
	p := d.begin(head, spec.PackageReference)
	p.Central = spec.CentralSettings{
		Enabled: head.flag("_CentralPackageVersionsEnabled"), FloatingVersions: head.flag("CentralPackageFloatingVersionsEnabled"),
		OverrideDisabled: head.is("CentralPackageVersionOverrideEnabled", "false"), TransitivePinning: head.flag("CentralPackageTransitivePinningEnabled"),
	}
	d.addTargets()
	for _, add := range [...]func(*spec.Target){
		d.addProjectReferences, d.addCentralVersions, d.addDependencies, d.addDownloads, d.addFrameworkReferences, d.addPruneList,
	} {
		for _, target := range p.Targets {
			add(target)
		}
	}
	var err error
	if p.StatedVersion, err = version.Parse(cmp.Or(head.text("Version"), "1.0.0")); err != nil {
		d.failf("%v (Parameter 'value')", err)
	}
	addLocations(p, head)
	addSettings(p, head)
	p.Audit = d.auditSettings(head)
	d.addToolSettings(head)
	return p
}

func addLocations(p *spec.Project, head entry) {
	for _, source := range head.list("Sources") {
		p.Sources = append(p.Sources, withSchemeSlashes(source))
	}
	p.ConfigFiles, p.FallbackFolders = head.list("ConfigFilePaths"), head.list("FallbackFolders")
	p.PackagesPath, p.OutputPath = head.text("PackagesPath"), head.text("OutputPath")
}

// withSchemeSlashes restores the slashes that MSBuild folds into one when it takes a URL for a path.
func withSchemeSlashes(source string) string {
	scheme, rest, found := strings.Cut(source, ":/")
	if !found || rest == "" || strings.Contains(source, "//") {
		return source
	}
	switch strings.ToLower(scheme) {
	case "http", "https":
	case "file":
		if runtime.GOOS != "windows" {
			rest = "/" + rest
		}
	default:
		return source
	}
	return scheme + "://" + rest
}

func addSettings(p *spec.Project, head entry) {
	p.Runtimes, p.Supports = distinct(head.list("RuntimeIdentifiers")), distinct(head.list("RuntimeSupports"))
	p.LegacyPackagesDirectory = head.flag("RestoreLegacyPackagesDirectory")
	p.ValidateRuntimeAssets = head.flag("ValidateRuntimeAssets")
	p.SkipContentFileWrite = head.flag("SkipContentFileWrite")
	p.Warnings = spec.WarningSettings{
		AllAsErrors: head.flag("TreatWarningsAsErrors"), NoWarn: spec.ParseCodes(head.text("NoWarn")),
		AsErrors: spec.ParseCodes(head.text("WarningsAsErrors")), NotAsErrors: spec.ParseCodes(head.text("WarningsNotAsErrors")),
	}
	p.Lock = spec.LockSettings{
		WithLockFile: head.text("RestorePackagesWithLockFile"), Path: head.text("NuGetLockFilePath"), LockedMode: head.flag("RestoreLockedMode"),
	}
}

// auditSettings raises the mode to "all" if any framework asks for that.
func (d *draft) auditSettings(head entry) spec.AuditSettings {
	audit := spec.AuditSettings{Enable: head.text("NuGetAudit"), Level: head.text("NuGetAuditLevel"), Mode: head.text("NuGetAuditMode")}
	for e := range d.all(targetFramework) {
		if !ordinal.EqualFold(audit.Mode, "all") && e.is("NuGetAuditMode", "all") {
			audit.Mode = e.text("NuGetAuditMode")
		}
	}
	for e := range d.all(auditSuppression) {
		audit.Suppressed = append(audit.Suppressed, e.text("Id"))
	}
	audit.Suppressed = distinct(audit.Suppressed)
	return audit
}

const invalidValue = "The %s value: `%s` is invalid. Valid example: `%s`"

func (d *draft) addToolSettings(head entry) {
	p := d.project
	p.UsingSDK = head.flag("UsingMicrosoftNETSdk")
	if text := head.text("UsingMicrosoftNETSdk"); text != "" && !p.UsingSDK && !ordinal.EqualFold(text, "false") {
		d.failf(invalidValue, "UsingMicrosoftNETSdk", text, "false")
	}
	p.AnalysisLevel, p.SDKVersion = d.sdkVersion(head.text("SdkAnalysisLevel")), d.sdkVersion(head.text("NETCoreSdkVersion"))
	p.UseLegacyResolver = head.flag("RestoreUseLegacyDependencyResolver")
	p.SkipDGSpec = head.flag("RestoreDoNotWriteDependencyGraphSpec")
}

func (d *draft) sdkVersion(text string) version.Version {
	parsed, ok := version.TryParse(text)
	if !ok && text != "" {
		d.failf(invalidValue, "SdkAnalysisLevel", text, "9.0.100")
	}
	return parsed
}

func standIn(head entry, fault string) *spec.Project {
	path := head.text("ProjectPath")
	name := cmp.Or(head.text("ProjectName"), strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)))
	return &spec.Project{
		UniqueName: path, Name: name, Path: path, Style: spec.PackageReference,
		OutputPath: cmp.Or(head.text("OutputPath"), netpath.Combine(filepath.Dir(path), "obj")),
		Unreadable: fmt.Sprintf("Unable to read project information for '%s': %s", name, fault),
	}
}
