package msbuild

import "cmp"

// option is one of Options, with the parameter of NuGet's restore task that sets it.
type option struct {
	value     *bool
	parameter string
	// source is the property that NuGet.targets passes, if its name is not the parameter's.
	source string
}

func (o option) property() string { return cmp.Or(o.source, o.parameter) }

func (o *Options) all() []option {
	return []option{
		{value: &o.DisableParallel, parameter: "RestoreDisableParallel"},
		{value: &o.NoCache, parameter: "RestoreNoCache"},
		{value: &o.NoHTTPCache, parameter: "RestoreNoHttpCache"},
		{value: &o.IgnoreFailedSources, parameter: "RestoreIgnoreFailedSources"},
		{value: &o.Recursive, parameter: "RestoreRecursive"},
		{value: &o.Force, parameter: "RestoreForce"},
		{value: &o.ForceEvaluate, parameter: "RestoreForceEvaluate"},
		{value: &o.HideWarningsAndErrors, parameter: "HideWarningsAndErrors"},
		{value: &o.Interactive, parameter: "Interactive", source: "NuGetInteractive"},
	}
}
