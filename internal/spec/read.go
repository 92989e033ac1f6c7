package spec

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"

	"nugo/internal/framework"
	"nugo/internal/pkgid"
	"nugo/internal/version"
)

// maxDGSpecSize bounds a dgspec; that of a solution with a thousand projects has some tens of megabytes.
const maxDGSpecSize = 1 << 30

// ReadDGSpec reads a dgspec file's content. The graph's roots are the projects under "restore".
func ReadDGSpec(data []byte) (*Graph, error) {
	if len(data) > maxDGSpecSize {
		return nil, fmt.Errorf("a dgspec may have at most %d bytes", maxDGSpecSize)
	}
	var document documentJSON
	if err := json.Unmarshal(bytes.TrimPrefix(data, []byte("\xEF\xBB\xBF")), &document); err != nil {
		return nil, fmt.Errorf("not a valid dgspec: %w", err)
	}
	if len(document.Projects) == 0 {
		return nil, errors.New("not a valid dgspec: it has no projects")
	}
	r := reader{lists: map[string]*RangeList{}}
	var projects []*Project
	for _, entry := range document.Projects {
		projects = append(projects, r.project(entry.name, entry.value))
		if r.err != nil {
			return nil, fmt.Errorf("project %s: %w", entry.name, r.err)
		}
	}
	graph := NewGraph(projects)
	graph.Roots = nil
	for _, name := range document.Restore.names() {
		root := graph.Find(name)
		if root == nil {
			return nil, invalidInput(fmt.Sprintf("Missing project '%s'.", name), "")
		}
		graph.Roots = append(graph.Roots, root)
	}
	slices.SortFunc(graph.Roots, compareProjects)
	graph.Roots = slices.Compact(graph.Roots)
	return graph, nil
}

// reader converts decoded JSON, and keeps the first value that does not parse.
type reader struct {
	lists map[string]*RangeList
	err   error
}

func (r *reader) project(key string, in projectJSON) *Project {
	s := in.Restore
	p := &Project{
		UniqueName: cmp.Or(s.ProjectUniqueName, key), Name: s.ProjectName, Path: s.ProjectPath,
		StatedVersion: r.version(in.Version), Style: ParseStyle(s.ProjectStyle),
		OriginalFrameworks: s.OriginalTargetFrameworks, Runtimes: in.Runtimes.names(), Supports: in.Supports.names(),
		OutputPath: s.OutputPath, PackagesPath: s.PackagesPath, PackagesConfigPath: s.PackagesConfigPath,
		FallbackFolders: s.FallbackFolders, ConfigFiles: s.ConfigFilePaths, Sources: s.Sources.names(),
		CrossTargeting: s.CrossTargeting, LegacyPackagesDirectory: s.LegacyPackagesDirectory,
		ValidateRuntimeAssets: s.ValidateRuntimeAssets, SkipContentFileWrite: s.SkipContentFileWrite,
		UsingSDK:          s.UsingMicrosoftNETSdk == nil || *s.UsingMicrosoftNETSdk,
		UseLegacyResolver: s.RestoreUseLegacyDependencyResolver, SkipDGSpec: s.RestoreDoNotWriteDependencyGraphSpec,
		AnalysisLevel: r.version(s.SdkAnalysisLevel),
		Central: CentralSettings{
			Enabled: s.CentralPackageVersionsManagementEnabled, FloatingVersions: s.CentralPackageFloatingVersionsEnabled,
			OverrideDisabled: s.CentralPackageVersionOverrideDisabled, TransitivePinning: s.CentralPackageTransitivePinningEnabled,
		},
	}
	warnings, lock, audit := s.WarningProperties, s.RestoreLockProperties, s.RestoreAuditProperties
	p.Warnings = WarningSettings{warnings.AllWarningsAsErrors, warnings.NoWarn.codes(), warnings.WarnAsError.codes(), warnings.WarnNotAsError.codes()}
	p.Lock = LockSettings{lock.RestorePackagesWithLockFile, lock.NuGetLockFilePath, lock.RestoreLockedMode}
	p.Audit = AuditSettings{audit.EnableAudit, audit.AuditLevel, audit.AuditMode, audit.SuppressedAdvisories.names()}
	for _, entry := range in.Frameworks {
		target := r.target(entry.name, entry.value, p.Central.Enabled)
		target.ProjectReferences = projectReferences(s.Frameworks.find(entry.name).ProjectReferences)
		p.Targets = append(p.Targets, target)
	}
	return p
}

func (r *reader) target(key string, in targetJSON, central bool) *Target {
	t := &Target{
		Alias: in.TargetAlias, Warn: in.Warn, RuntimeGraphPath: in.RuntimeIdentifierGraphPath,
		Framework:       framework.Project{Framework: framework.Parse(cmp.Or(in.Framework, key)), AssetFallback: in.AssetTargetFallback},
		CentralVersions: r.rangeList(in.CentralPackageVersions), Prune: r.rangeList(in.PackagesToPrune),
	}
	if in.SecondaryFramework != "" {
		t.Framework.Secondary = framework.Parse(in.SecondaryFramework)
	}
	for _, name := range in.Imports {
		t.Framework.Imports = append(t.Framework.Imports, framework.Parse(name))
	}
	for _, entry := range in.Dependencies {
		t.Dependencies = append(t.Dependencies, r.dependency(entry.name, entry.value, central))
	}
	for _, download := range in.DownloadDependencies {
		for text := range strings.SplitSeq(download.Version, ";") {
			t.Downloads = append(t.Downloads, Download{pkgid.New(download.Name), r.versionRange(text)})
		}
	}
	for _, entry := range in.FrameworkReferences {
		t.FrameworkReferences = append(t.FrameworkReferences, FrameworkReference{entry.name, strings.EqualFold(entry.value.PrivateAssets, "all")})
	}
	return t
}

func (r *reader) dependency(id string, in dependencyJSON, central bool) Dependency {
	d := Dependency{
		ID: pkgid.New(id), Range: r.versionRange(cmp.Or(in.Version, "(, )")),
		Include: assetsOr(in.Include, AllAssets) &^ assetsOr(in.Exclude, NoAssets), Private: assetsOr(in.SuppressParent, DefaultPrivate),
		NoWarn: in.NoWarn.codes(), Aliases: in.Aliases,
		AutoReferenced: in.AutoReferenced, GeneratePathProperty: in.GeneratePathProperty, CentrallyManaged: in.VersionCentrallyManaged,
	}
	if in.VersionOverride != "" {
		d.Override = r.versionRange(in.VersionOverride)
	}
	// The file spells a missing central version as the range without bounds.
	if central && !d.CentrallyManaged && d.Override.IsZero() && !d.Range.HasMin() && !d.Range.HasMax() {
		d.Range = version.Range{}
	}
	return d
}

func projectReferences(in members[referenceJSON]) []ProjectReference {
	var references []ProjectReference
	for _, entry := range in {
		references = append(references, ProjectReference{
			UniqueName: entry.name, Path: cmp.Or(entry.value.ProjectPath, entry.name),
			Include: assetsOr(entry.value.IncludeAssets, AllAssets), Exclude: assetsOr(entry.value.ExcludeAssets, NoAssets),
			Private: assetsOr(entry.value.PrivateAssets, DefaultPrivate),
		})
	}
	return references
}

// assetsOr takes a list literally, since the file holds results: buildTransitive without build is what ExcludeAssets left.
func assetsOr(list string, usual Assets) Assets {
	if list == "" {
		return usual
	}
	return namedAssets(strings.Split(strings.ReplaceAll(list, " ", ""), ","))
}

func (r *reader) rangeList(raw json.RawMessage) *RangeList {
	list, known := r.lists[string(raw)]
	if known || raw == nil {
		return list
	}
	var in members[string]
	r.err = cmp.Or(r.err, json.Unmarshal(raw, &in))
	entries := make([]RangeEntry, 0, len(in))
	seen := make(map[pkgid.Key]bool, len(in))
	for _, entry := range in {
		if id := pkgid.New(entry.name); !seen[id.Key()] {
			seen[id.Key()] = true
			entries = append(entries, RangeEntry{id, r.versionRange(entry.value)})
		}
	}
	list = NewRangeList(entries)
	r.lists[string(raw)] = list
	return list
}

func (r *reader) version(text string) version.Version {
	if text == "" {
		return version.Version{}
	}
	parsed, err := version.Parse(text)
	r.err = cmp.Or(r.err, err)
	return parsed
}

func (r *reader) versionRange(text string) version.Range {
	parsed, err := version.ParseRange(text)
	r.err = cmp.Or(r.err, err)
	return parsed
}
