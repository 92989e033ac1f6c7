// Package tasks holds, written again in Go, the compiled tasks that MSBuild runs in a restore.
//
// They come from three products, each with a package beneath this one: general for
// MSBuild's own, netsdk and prune for the .NET SDK's, and nuget for NuGet's.
package tasks

import (
	"strings"

	"nugo/internal/config"
	"nugo/internal/once"
	"nugo/msbuild/internal/model"
	"nugo/msbuild/internal/tasks/general"
	"nugo/msbuild/internal/tasks/netsdk"
	"nugo/msbuild/internal/tasks/nuget"
)

// catalog finds tasks, and keeps what they share during one run.
type catalog struct {
	nuget nuget.Tasks
	sdk   netsdk.Tasks
	found once.Map[string, model.Task]
}

// New returns the tasks for one run. They are safe for concurrent use.
func New(loader *config.Loader) model.Tasks {
	return &catalog{nuget: nuget.Tasks{Config: loader}}
}

// Find implements model.Tasks.
func (c *catalog) Find(name string) model.Task {
	return c.found.Get(name, func() model.Task {
		for _, find := range []func(string) model.Task{general.Find, c.nuget.Find, c.sdk.Find} {
			if task := find(strings.ToLower(name)); task != nil {
				return task
			}
		}
		return nil
	})
}
