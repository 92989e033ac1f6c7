// Package nuget holds the tasks with which NuGet.targets gathers what a project asks to have restored.
package nuget

import (
	"context"

	"nugo/internal/config"
	"nugo/msbuild/internal/model"
)

// Tasks is NuGet's tasks for one run. It is safe for concurrent use.
type Tasks struct {
	// Config reads the NuGet.Config files.
	Config *config.Loader

	central, pruned versionLists
}

// Find returns the task whose name in lower case is given, or nil.
func (t *Tasks) Find(name string) model.Task {
	switch name {
	case "getrestorepackagereferencestask":
		return packageReferences
	case "getcentralpackageversionstask":
		return t.centralPackageVersions
	case "getrestorepackagedownloadstask":
		return packageDownloads
	case "getrestoreframeworkreferencestask":
		return frameworkReferences
	case "getrestorenugetauditsuppressionstask":
		return auditSuppressions
	case "getrestoreprunepackagereferencestask":
		return t.pruneReferences
	case "getrestoreprojectreferencestask":
		return projectReferences
	case "getrestoredotnetclitoolstask":
		return cliTools
	case "getrestoresettingstask":
		return t.restoreSettings
	case "getrestoreprojectstyletask":
		return projectStyle
	case "getprojecttargetframeworkstask":
		return targetFrameworks
	case "getglobalpropertyvaluetask":
		return globalPropertyValue
	case "getrestoresolutionprojectstask":
		return solutionProjects
	case "checkforduplicatenugetitemstask":
		return checkForDuplicates
	case "warnforinvalidprojectstask":
		return warnForInvalidProjects
	case "nugetmessagetask":
		return progressMessage
	}
	return nil
}

// progressMessage drops "Determining projects to restore...", as nugo reports its own progress.
func progressMessage(context.Context, *model.Call) error { return nil }
