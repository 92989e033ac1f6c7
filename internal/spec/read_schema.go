package spec

import (
	"bytes"
	"encoding/json"
	"errors"
	"strings"

	"nugo/internal/diag"
)

// The types of this file mirror a dgspec. encoding/json matches their fields' names ignoring case.

type documentJSON struct {
	Restore  members[struct{}]
	Projects members[projectJSON]
}

type projectJSON struct {
	Version            string
	Restore            restoreJSON
	Frameworks         members[targetJSON]
	Runtimes, Supports members[struct{}]
}

type restoreJSON struct {
	ProjectUniqueName, ProjectName, ProjectPath, ProjectStyle      string
	PackagesPath, OutputPath, PackagesConfigPath, SdkAnalysisLevel string
	FallbackFolders, ConfigFilePaths, OriginalTargetFrameworks     []string

	CrossTargeting, LegacyPackagesDirectory, ValidateRuntimeAssets, SkipContentFileWrite bool
	CentralPackageVersionsManagementEnabled, CentralPackageFloatingVersionsEnabled       bool
	CentralPackageVersionOverrideDisabled, CentralPackageTransitivePinningEnabled        bool
	RestoreUseLegacyDependencyResolver, RestoreDoNotWriteDependencyGraphSpec             bool
	UsingMicrosoftNETSdk                                                                 *bool

	Sources           members[struct{}]
	Frameworks        members[struct{ ProjectReferences members[referenceJSON] }]
	WarningProperties struct {
		AllWarningsAsErrors                 bool
		NoWarn, WarnAsError, WarnNotAsError codesJSON
	}
	RestoreLockProperties struct {
		RestorePackagesWithLockFile, NuGetLockFilePath string
		RestoreLockedMode                              bool
	}
	RestoreAuditProperties struct {
		EnableAudit, AuditLevel, AuditMode string
		SuppressedAdvisories               members[struct{}]
	}
}

type referenceJSON struct{ ProjectPath, IncludeAssets, ExcludeAssets, PrivateAssets string }

type targetJSON struct {
	Framework, TargetAlias, SecondaryFramework, RuntimeIdentifierGraphPath string

	Imports                                 []string
	AssetTargetFallback, Warn               bool
	Dependencies                            members[dependencyJSON]
	DownloadDependencies                    []struct{ Name, Version string }
	FrameworkReferences                     members[struct{ PrivateAssets string }]
	CentralPackageVersions, PackagesToPrune json.RawMessage
}

type dependencyJSON struct {
	Version, VersionOverride, Include, Exclude, SuppressParent, Aliases string
	AutoReferenced, GeneratePathProperty, VersionCentrallyManaged       bool
	NoWarn                                                              codesJSON
}

// UnmarshalJSON also takes the short form, which is the range alone.
func (d *dependencyJSON) UnmarshalJSON(data []byte) error {
	if data[0] == '"' {
		return json.Unmarshal(data, &d.Version)
	}
	type longForm dependencyJSON
	return json.Unmarshal(data, (*longForm)(d))
}

type codesJSON []string

func (c codesJSON) codes() []diag.Code { return ParseCodes(strings.Join(c, ";")) }

// members is a JSON object that keeps its order and its repeated names, as a map would not.
type members[T any] []member[T]

type member[T any] struct {
	name  string
	value T
}

func (m *members[T]) UnmarshalJSON(data []byte) error {
	decoder := json.NewDecoder(bytes.NewReader(data))
	if open, _ := decoder.Token(); open != json.Delim('{') {
		return errors.New("a value that must be an object is not one")
	}
	for decoder.More() {
		key, err := decoder.Token()
		if err != nil {
			return err
		}
		var entry member[T]
		entry.name, _ = key.(string)
		if err := decoder.Decode(&entry.value); err != nil {
			return err
		}
		*m = append(*m, entry)
	}
	return nil
}

func (m members[T]) names() []string {
	var names []string
	for _, entry := range m {
		names = append(names, entry.name)
	}
	return names
}

func (m members[T]) find(name string) (value T) {
	for _, entry := range m {
		if entry.name == name {
			return entry.value
		}
	}
	return value
}
