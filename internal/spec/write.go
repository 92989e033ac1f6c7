package spec

import (
	"slices"
	"strings"

	"nugo/internal/diag"
	"nugo/internal/jsonout"
	"nugo/internal/ordinal"
)

// WriteAssetsSection writes the value of the "project" member at the top of an assets file.
// Version 3 of that file keys targets by framework, and version 4 by alias.
func (p *Project) WriteAssetsSection(w *jsonout.Writer, keyByAlias bool) {
	(&projectWriter{Writer: w, depth: 1, keyByFramework: !keyByAlias}).project(p)
}

// projectWriter renders one project as a JSON object that stands inside depth others.
type projectWriter struct {
	*jsonout.Writer
	depth          int
	keyByFramework bool
	// inParts leaves shared lists out of the buffer: they, and the text before each, go to parts.
	inParts bool
	parts   [][]byte
}

func (w *projectWriter) project(p *Project) {
	targets := sorted(p.Targets, func(a, b *Target) int { return ordinal.CompareFold(a.Alias, b.Alias) })
	w.BeginObject()
	w.text("version", p.StatedVersion.Full())
	w.Key("restore").BeginObject()
	w.identity(p)
	w.switches(p)
	w.locations(p)
	w.projectReferences(targets)
	w.warnings(p.Warnings)
	w.lock(p.Lock)
	w.audit(p.Audit)
	w.text("packagesConfigPath", p.PackagesConfigPath)
	w.text("SdkAnalysisLevel", p.AnalysisLevel.Display())
	w.EndObject()
	w.targets(targets)
	w.runtimes(p.Runtimes)
	w.set("supports", p.Supports)
	w.EndObject()
}

func (w *projectWriter) identity(p *Project) {
	w.text("projectUniqueName", p.UniqueName)
	if p.Unreadable == "" {
		w.text("projectName", p.Name)
	}
	w.text("projectPath", p.Path)
	if p.PackagesPath != "" || p.Unreadable != "" {
		w.Key("packagesPath").String(p.PackagesPath)
	}
	w.text("outputPath", p.OutputPath)
	if p.Style != UnknownStyle {
		w.text("projectStyle", p.Style.String())
	}
}

func (w *projectWriter) switches(p *Project) {
	w.flag("crossTargeting", p.CrossTargeting)
	w.flag("legacyPackagesDirectory", p.LegacyPackagesDirectory)
	w.flag("validateRuntimeAssets", p.ValidateRuntimeAssets)
	w.flag("skipContentFileWrite", p.SkipContentFileWrite)
	w.flag("centralPackageVersionsManagementEnabled", p.Central.Enabled)
	w.flag("centralPackageFloatingVersionsEnabled", p.Central.FloatingVersions)
	w.flag("centralPackageVersionOverrideDisabled", p.Central.OverrideDisabled)
	w.flag("CentralPackageTransitivePinningEnabled", p.Central.TransitivePinning)
	if !p.UsingSDK {
		w.Key("UsingMicrosoftNETSdk").Bool(false)
	}
	w.flag("restoreUseLegacyDependencyResolver", p.UseLegacyResolver)
	w.flag("restoreDoNotWriteDependencyGraphSpec", p.SkipDGSpec)
}

func (w *projectWriter) locations(p *Project) {
	w.texts("fallbackFolders", p.FallbackFolders)
	w.texts("configFilePaths", p.ConfigFiles)
	w.texts("originalTargetFrameworks", sorted(p.OriginalFrameworks, ordinal.Compare))
	w.set("sources", p.Sources)
}

func (w *projectWriter) projectReferences(targets []*Target) {
	if len(targets) == 0 {
		return
	}
	w.Key("frameworks").BeginObject()
	for i, target := range targets {
		if slices.ContainsFunc(targets[:i], func(t *Target) bool { return w.targetKey(t) == w.targetKey(target) }) {
			continue
		}
		w.beginTarget(target)
		w.Key("projectReferences").BeginObject()
		for _, reference := range sorted(target.ProjectReferences, func(a, b ProjectReference) int { return comparePaths(a.Path, b.Path) }) {
			w.Key(reference.UniqueName).BeginObject()
			w.Key("projectPath").String(reference.Path)
			w.lowerAssets("includeAssets", reference.Include, AllAssets)
			w.lowerAssets("excludeAssets", reference.Exclude, NoAssets)
			w.lowerAssets("privateAssets", reference.Private, DefaultPrivate)
			w.EndObject()
		}
		w.EndObject()
		w.EndObject()
	}
	w.EndObject()
}

func (w *projectWriter) warnings(s WarningSettings) {
	// As in NuGet, WarningsNotAsErrors alone is not enough for a section.
	if !s.AllAsErrors && len(s.NoWarn) == 0 && len(s.AsErrors) == 0 {
		return
	}
	w.Key("warningProperties").BeginObject()
	w.flag("allWarningsAsErrors", s.AllAsErrors)
	w.codes("noWarn", s.NoWarn)
	w.codes("warnAsError", s.AsErrors)
	w.codes("warnNotAsError", s.NotAsErrors)
	w.EndObject()
}

func (w *projectWriter) lock(s LockSettings) {
	if s == (LockSettings{}) {
		return
	}
	w.Key("restoreLockProperties").BeginObject()
	w.text("restorePackagesWithLockFile", s.WithLockFile)
	w.text("nuGetLockFilePath", s.Path)
	w.flag("restoreLockedMode", s.LockedMode)
	w.EndObject()
}

func (w *projectWriter) audit(s AuditSettings) {
	if s.Enable == "" && s.Level == "" && s.Mode == "" && len(s.Suppressed) == 0 {
		return
	}
	w.Key("restoreAuditProperties").BeginObject()
	w.text("enableAudit", s.Enable)
	w.text("auditLevel", s.Level)
	w.text("auditMode", s.Mode)
	if len(s.Suppressed) > 0 {
		w.Key("suppressedAdvisories").BeginObject()
		for _, advisory := range s.Suppressed {
			w.Key(advisory).Raw([]byte("null"))
		}
		w.EndObject()
	}
	w.EndObject()
}

func (w *projectWriter) runtimes(names []string) {
	if len(names) == 0 {
		return
	}
	w.Key("runtimes").BeginObject()
	for _, name := range sorted(names, ordinal.Compare) {
		w.Key(name).BeginObject()
		w.Key("#import").Strings(nil)
		w.EndObject()
	}
	w.EndObject()
}

// The rest write one member each, or nothing if its value is empty or the default.

func (w *projectWriter) text(key, value string) {
	if value != "" {
		w.Key(key).String(value)
	}
}

func (w *projectWriter) texts(key string, values []string) {
	if len(values) > 0 {
		w.Key(key).Strings(values)
	}
}

func (w *projectWriter) flag(key string, set bool) {
	if set {
		w.Key(key).Bool(true)
	}
}

// set writes names as the sorted keys of empty objects. A repeated name stays repeated.
func (w *projectWriter) set(key string, names []string) {
	if len(names) == 0 {
		return
	}
	w.Key(key).BeginObject()
	for _, name := range sorted(names, ordinal.Compare) {
		w.Key(name).BeginObject()
		w.EndObject()
	}
	w.EndObject()
}

func (w *projectWriter) codes(key string, codes []diag.Code) {
	if len(codes) == 0 {
		return
	}
	w.Key(key).BeginArray()
	for _, code := range codes {
		w.String(string(code))
	}
	w.EndArray()
}

func (w *projectWriter) assets(key string, value, usual Assets) {
	if value != usual {
		w.Key(key).String(value.String())
	}
}

func (w *projectWriter) lowerAssets(key string, value, usual Assets) {
	if value != usual {
		w.Key(key).String(strings.ToLower(value.String()))
	}
}

// sorted returns list in stable order, copying it only if that differs.
func sorted[T any](list []T, compare func(a, b T) int) []T {
	if !slices.IsSortedFunc(list, compare) {
		list = slices.Clone(list)
		slices.SortStableFunc(list, compare)
	}
	return list
}
