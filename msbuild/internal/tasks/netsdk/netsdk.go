// Package netsdk holds the .NET SDK's tasks that decide which packages a project needs without naming them.
package netsdk

import (
	"context"

	"nugo/internal/framework"
	"nugo/internal/once"
	"nugo/internal/rid"
	"nugo/msbuild/internal/model"
	"nugo/msbuild/internal/tasks/prune"
)

// Tasks is the SDK's tasks for one run. The zero value is ready, and it is safe for concurrent use.
type Tasks struct {
	prune      prune.Lists
	graphs     once.Map[string, *rid.Graph]
	frameworks once.Map[string, framework.Framework]
	preferred  once.Map[packFamily, string]
	platforms  once.Map[string, []model.Item]
}

// Find returns the task whose name in lower case is given, or nil.
func (t *Tasks) Find(name string) model.Task {
	switch name {
	case "processframeworkreferences":
		return t.processFrameworkReferences
	case "resolveapphosts":
		return t.resolveAppHosts
	case "getpackagestoprune":
		return t.prune.Task
	case "createwindowssdkknownframeworkreferences":
		return windowsSDKReferences
	case "applyimplicitversions":
		return applyImplicitVersions
	case "checkforduplicateframeworkreferences":
		return checkDuplicateFrameworkReferences
	case "checkforimplicitpackagereferenceoverrides":
		return checkImplicitOverrides
	case "checkifpackagereferenceshouldbeframeworkreference":
		return checkPackageIsFramework
	case "netsdkerror":
		return errorTask
	case "netsdkwarning":
		return warningTask
	case "netsdkinformation":
		return informationTask
	case "allowemptytelemetry":
		return dropTelemetry
	}
	return nil
}

func dropTelemetry(context.Context, *model.Call) error { return nil }
