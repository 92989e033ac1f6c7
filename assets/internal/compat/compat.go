// Package compat reports the packages and projects that do not suit a project's frameworks and runtimes.
package compat

import (
	"fmt"
	"slices"
	"strings"

	"nugo/assets/internal/pick"
	"nugo/assets/internal/plan"
	"nugo/internal/culture"
	"nugo/internal/diag"
	"nugo/internal/framework"
	"nugo/internal/jsonout"
	"nugo/internal/nuspec"
	"nugo/internal/ordinal"
	"nugo/internal/pkgid"
	"nugo/internal/spec"
)

// Warnings returns NU1701, once per package, and NU1703, once per package and target.
func Warnings(p *plan.Plan) (list []diag.Diagnostic) {
	var warned []*plan.Library
	for _, t := range p.Targets {
		f := t.Framework
		fallbacks := t.Declared != nil && t.Declared.Warn && len(f.Imports) > 0
		android := f.IsNet5Era() && f.Version().Major() >= 11 && ordinal.EqualFold(f.Platform(), "android") && p.Project.LevelAtLeast(11, 0, 100)
		for _, i := range t.Listed {
			e := t.Entries[i]
			if e.Package == nil {
				continue
			}
			// With PackageTargetFallback, NuGet warns of every package.
			if fallbacks && (e.Assets.UsedFallback || !f.AssetFallback) && !slices.Contains(warned, e.Library) {
				warned = append(warned, e.Library)
				list = append(list, about(e.ID, t, usedFallback(e, f)))
			}
			if android && (isMonoAndroid(e.Assets.CompileFrom, e.Assets.Compile) || isMonoAndroid(e.Assets.RuntimeFrom, e.Assets.Runtime)) {
				list = append(list, about(e.ID, t, diag.Warningf("NU1703", "Package '%s' %s uses the deprecated MonoAndroid framework instead of "+
					"'net6.0-android' or later. Consider upgrading to a newer version of this package or contacting the package author.", e.ID, e.Version.Display())))
			}
		}
	}
	return list
}

func usedFallback(e *plan.Entry, f framework.Project) diag.Diagnostic {
	names := make([]string, len(f.Imports))
	for i, fallback := range f.Imports {
		names[i] = fallback.String()
	}
	return diag.Warningf("NU1701", "Package '%s %s' was restored using '%s' instead of the project target framework '%s'. "+
		"This package may not be fully compatible with your project.", e.ID, e.Version, strings.Join(names, ", "), f.Framework)
}

func isMonoAndroid(from framework.Framework, items []pick.Item) bool {
	return ordinal.EqualFold(from.Identifier(), "MonoAndroid") &&
		slices.ContainsFunc(items, func(item pick.Item) bool { return !pick.IsPlaceholder(item.Path) })
}

func about(id pkgid.ID, t *plan.Target, d diag.Diagnostic) diag.Diagnostic {
	d.Library, d.TargetGraphs = id, []string{t.Name}
	return d
}

// Errors returns NU1201, NU1202, NU1203, NU1212 and NU1213. There are none if any graph lacks a dependency.
func Errors(p *plan.Plan) (list []diag.Diagnostic) {
	if slices.ContainsFunc(p.Graphs, func(t *plan.Target) bool { return t.Incomplete }) {
		return nil
	}
	for _, t := range p.Graphs {
		for i, e := range t.Entries {
			switch {
			case e.Project != nil:
				list = checkProject(list, e, t)
			case e.Package != nil && t.Nodes[i].Include&(spec.Compile|spec.Runtime) != 0:
				list = checkPackage(list, e, t)
			}
		}
		if p.Project.ValidateRuntimeAssets && t.Runtime != "" {
			list = checkImplementations(list, t)
		}
	}
	return list
}

func checkProject(list []diag.Diagnostic, e *plan.Entry, t *plan.Target) []diag.Diagnostic {
	if !e.StatesFrameworks() || e.Target != nil && !e.Target.Framework.IsUnsupported() {
		return list
	}
	var supported []framework.Framework
	for _, target := range e.Project.Targets {
		if !target.Framework.IsUnsupported() {
			supported = append(supported, target.Framework.Framework)
		}
	}
	return append(list, about(e.ID, t, incompatible("NU1201", "Project "+e.ID.String(), t, supported)))
}

func checkPackage(list []diag.Diagnostic, e *plan.Entry, t *plan.Target) []diag.Diagnostic {
	if !e.Assets.Usable() && e.Layout.HasAssemblyFolders && !e.Hidden {
		list = append(list, about(e.ID, t, incompatible("NU1202", fmt.Sprintf("Package %s %s", e.ID, e.Version), t, e.Layout.Frameworks())))
	}
	// NuGet's texts end in a space.
	if hasType(e.Manifest, "DotnetPlatform") {
		list = append(list, about(e.ID, t, diag.Errorf("NU1213",
			"The package %s %s has a package type DotnetPlatform that is incompatible with this project. ", e.ID, e.Version)))
	}
	if hasType(e.Manifest, "DotnetTool") {
		list = append(list, about(e.ID, t, diag.Errorf("NU1212", "Invalid project-package combination for %s %s. "+
			"DotnetToolReference project style can only contain references of the DotnetTool type ", e.ID, e.Version)))
	}
	return list
}

// hasType looks for a package type without a version, which is the same as 0.0 but not as 0.0.0.
func hasType(manifest *nuspec.Manifest, name string) bool {
	return slices.ContainsFunc(manifest.PackageTypes, func(t nuspec.PackageType) bool {
		return ordinal.EqualFold(t.Name, name) && (t.Version == "" || t.Version == "0.0")
	})
}

func incompatible(code diag.Code, subject string, t *plan.Target, supported []framework.Framework) diag.Diagnostic {
	wanted := display(t.Framework.Framework)
	if t.Runtime != "" {
		wanted += " / " + t.Runtime
	}
	return diag.Errorf(code, "%[1]s is not compatible with %[2]s. %[1]s %[3]s", subject, wanted, supports(supported))
}

func supports(frameworks []framework.Framework) string {
	names := make([]string, len(frameworks))
	for i, f := range frameworks {
		names[i] = display(f)
	}
	switch len(names) {
	case 0:
		return "does not support any target frameworks."
	case 1:
		return "supports: " + names[0]
	}
	slices.SortStableFunc(names, func(a, b string) int { return culture.Compare(ordinal.Lower(a), ordinal.Lower(b)) })
	bullet := jsonout.Newline() + "  - "
	return "supports:" + bullet + strings.Join(names, bullet)
}

func display(f framework.Framework) string { return f.Short() + " (" + f.Long() + ")" }
