// Package spec describes what to restore: each project's frameworks, references and settings, and the graph of projects.
// It reads, writes and hashes NuGet's dgspec files. Values are shared, so nothing changes one after it is built.
package spec

import (
	"path/filepath"
	"slices"

	"nugo/internal/diag"
	"nugo/internal/framework"
	"nugo/internal/ordinal"
	"nugo/internal/pkgid"
	"nugo/internal/version"
)

// Project is the input of one project's restore.
type Project struct {
	// UniqueName identifies the project in a graph. MSBuild makes it the same as Path.
	UniqueName string
	// Name is the id under which other projects see this one.
	Name string
	Path string
	// StatedVersion is zero for a project that states none; see Version.
	StatedVersion version.Version
	Style         Style
	// Targets are in the project's order.
	Targets []*Target
	// OriginalFrameworks are the aliases, or the short framework name of a target without one.
	OriginalFrameworks []string
	// Runtimes and Supports are the runtime identifiers and compatibility profiles, in the project's order.
	Runtimes, Supports []string

	OutputPath      string
	PackagesPath    string
	FallbackFolders []string
	ConfigFiles     []string
	// Sources are in the order of the configuration, and may repeat.
	Sources []string
	// PackagesConfigPath is set for the PackagesConfig style alone.
	PackagesConfigPath string

	CrossTargeting          bool
	LegacyPackagesDirectory bool
	ValidateRuntimeAssets   bool
	SkipContentFileWrite    bool
	UsingSDK                bool
	UseLegacyResolver       bool
	SkipDGSpec              bool
	// AnalysisLevel is SdkAnalysisLevel, and SDKVersion is NETCoreSdkVersion. Either may be zero.
	AnalysisLevel, SDKVersion version.Version

	Central  CentralSettings
	Warnings WarningSettings
	Lock     LockSettings
	Audit    AuditSettings

	// Unreadable is the text of the NU1105 error of a project whose items made no valid spec. Such a stand-in has no targets.
	Unreadable string
}

// Style says how a project names its packages.
type Style uint8

// The styles, numbered as NuGet numbers them.
const (
	UnknownStyle Style = iota
	ProjectJSON
	PackageReference
	DotnetCliTool
	standalone
	PackagesConfig
	dotnetToolReference
)

// String returns the name that NuGet's files use.
func (s Style) String() string {
	names := [...]string{"Unknown", "ProjectJson", "PackageReference", "DotnetCliTool", "Standalone", "PackagesConfig", "DotnetToolReference"}
	return names[min(s, dotnetToolReference)]
}

// ParseStyle reads a style's name in any case. Other text is UnknownStyle.
func ParseStyle(text string) Style {
	for style := range dotnetToolReference + 1 {
		if ordinal.EqualFold(text, style.String()) {
			return style
		}
	}
	return UnknownStyle
}

// CentralSettings are the switches of central package management.
type CentralSettings struct {
	Enabled, FloatingVersions, OverrideDisabled, TransitivePinning bool
}

// WarningSettings are the project-wide warning properties. Each list is sorted and holds only codes that NuGet knows.
type WarningSettings struct {
	AllAsErrors                   bool
	NoWarn, AsErrors, NotAsErrors []diag.Code
}

// LockSettings concern packages.lock.json.
type LockSettings struct {
	// WithLockFile is RestorePackagesWithLockFile as it was written; empty differs from false.
	WithLockFile string
	// Path is NuGetLockFilePath as it was written.
	Path       string
	LockedMode bool
}

// AuditSettings are NuGetAudit, NuGetAuditLevel and NuGetAuditMode as they were written, and the suppressed advisories.
type AuditSettings struct {
	Enable, Level, Mode string
	Suppressed          []string
}

// Target is a project's references for one framework.
type Target struct {
	// Alias is the TargetFramework property. It is empty in an old-style project.
	Alias string
	// Framework carries its fallbacks and its secondary framework, if it has any.
	Framework framework.Project
	// Warn asks for a warning when a fallback is used. MSBuild sets it with AssetTargetFallback.
	Warn bool
	// RuntimeGraphPath is RuntimeIdentifierGraphPath.
	RuntimeGraphPath string

	// The four lists are in the project's order.
	Dependencies        []Dependency
	ProjectReferences   []ProjectReference
	Downloads           []Download
	FrameworkReferences []FrameworkReference

	// CentralVersions and Prune are nil when empty.
	CentralVersions, Prune *RangeList
}

// Dependency is a PackageReference.
type Dependency struct {
	ID pkgid.ID
	// Range is the effective one: the override, or the central version, or the stated one.
	// It is zero if central management supplies none, and All if a project without central management states none.
	Range version.Range
	// Override is VersionOverride, or zero.
	Override version.Range
	// Include is IncludeAssets less ExcludeAssets, and Private is PrivateAssets.
	Include, Private Assets
	// NoWarn is sorted and holds only codes that NuGet knows.
	NoWarn               []diag.Code
	Aliases              string
	AutoReferenced       bool
	GeneratePathProperty bool
	CentrallyManaged     bool
}

// ProjectReference is a reference to another project of the graph.
type ProjectReference struct {
	UniqueName, Path          string
	Include, Exclude, Private Assets
}

// Download is one exact version of a PackageDownload.
type Download struct {
	ID    pkgid.ID
	Range version.Range
}

// FrameworkReference names a shared framework.
type FrameworkReference struct {
	Name    string
	Private bool
}

// Version returns the version under which other projects see this one.
func (p *Project) Version() version.Version {
	if p.StatedVersion.IsZero() {
		return version.New(1, 0, 0)
	}
	return p.StatedVersion
}

// Dir is the folder of the project file.
func (p *Project) Dir() string { return filepath.Dir(p.Path) }

// LevelAtLeast reports whether behaviour that arrived with an SDK version applies to the project.
// Without an analysis level, that is so only for projects that use no SDK.
func (p *Project) LevelAtLeast(major, minor, patch int) bool {
	if p.AnalysisLevel.IsZero() {
		return !p.UsingSDK
	}
	return !p.AnalysisLevel.Less(version.New(major, minor, patch))
}

// Target returns the target with an alias, in any case, or nil.
func (p *Project) Target(alias string) *Target {
	i := slices.IndexFunc(p.Targets, func(t *Target) bool { return ordinal.EqualFold(t.Alias, alias) })
	if i < 0 {
		return nil
	}
	return p.Targets[i]
}

// AdditionalMessages returns the diagnostics that a restore of the project starts with.
func (p *Project) AdditionalMessages() []diag.Diagnostic {
	if p.Unreadable == "" {
		return nil
	}
	return []diag.Diagnostic{{Code: "NU1105", Level: diag.Error, Message: p.Unreadable, File: p.Path, Project: p.Path}}
}
