package restore

import (
	"slices"
	"strings"

	"nugo/internal/ordinal"
	"nugo/msbuild"
)

// restoreSwitch is a property that the SDK passes to the restore task and uses for nothing else.
type restoreSwitch struct {
	property string
	option   *bool
}

func switchesOf(options *msbuild.Options) []restoreSwitch {
	return []restoreSwitch{
		{"RestoreForce", &options.Force},
		{"RestoreForceEvaluate", &options.ForceEvaluate},
		{"RestoreNoCache", &options.NoCache},
		{"RestoreNoHttpCache", &options.NoHTTPCache},
		{"RestoreDisableParallel", &options.DisableParallel},
		{"RestoreIgnoreFailedSources", &options.IgnoreFailedSources},
		{"NuGetInteractive", &options.Interactive},
	}
}

func isSwitch(name string) bool {
	return slices.ContainsFunc(switchesOf(new(msbuild.Options)), func(s restoreSwitch) bool { return ordinal.EqualFold(s.property, name) })
}

// optionsFrom serves a dgspec, which has no Restore target to evaluate.
func optionsFrom(properties []msbuild.Property) (options msbuild.Options) {
	for _, s := range switchesOf(&options) {
		for _, property := range properties {
			if ordinal.EqualFold(property.Name, s.property) {
				*s.option = ordinal.EqualFold(property.Value, "true")
			}
		}
	}
	return options
}

// mentionsSwitch reports whether an MSBuild file names any switch, and so might evaluate differently with it.
func mentionsSwitch(content []byte) bool {
	// Dropping zero bytes makes UTF-16 searchable too.
	text := strings.ToLower(strings.ReplaceAll(string(content), "\x00", ""))
	return slices.ContainsFunc(switchesOf(new(msbuild.Options)), func(s restoreSwitch) bool {
		return strings.Contains(text, strings.ToLower(s.property))
	})
}

// isForced reports whether NuGet would skip its own no-op check.
func isForced(options msbuild.Options) bool {
	return options.Force || options.ForceEvaluate || options.NoCache || options.NoHTTPCache
}
