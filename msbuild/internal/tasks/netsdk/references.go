package netsdk

import (
	"context"
	"slices"
	"strings"

	"nugo/internal/diag"
	"nugo/internal/ordinal"
	"nugo/msbuild/internal/model"
	"nugo/msbuild/internal/tasks/itemlist"
)

// applyImplicitVersions gives a version to references such as Microsoft.NETCore.App that the SDK knows and that have none.
func applyImplicitVersions(_ context.Context, call *model.Call) error {
	frameworkVersion, known := call.String("TargetFrameworkVersion"), call.Items("ImplicitPackageReferenceVersions")
	updated, warnings := []model.Item{}, []string{}
	for _, reference := range call.Items("PackageReferences") {
		id := reference.Spec()
		i := slices.IndexFunc(known, func(item model.Item) bool {
			return item.Include == id && item.Get("TargetFrameworkVersion") == frameworkVersion
		})
		if i < 0 {
			continue
		}
		if explicit := reference.Get("Version"); explicit == "" {
			choice := "DefaultVersion"
			if call.Bool("TargetLatestRuntimePatch") {
				choice = "LatestVersion"
			}
			updated = append(updated, reference.With("Version", known[i].Get(choice)).With("IsImplicitlyDefined", "true"))
		} else if !ordinal.EqualFold(strings.TrimSpace(reference.Get("AllowExplicitVersion")), "true") {
			warnings = append(warnings, format("PackageReferenceVersionNotRecommended", id, explicit))
		}
	}
	call.SetItems("PackageReferencesToUpdate", updated)
	call.SetStrings("SdkBuildWarnings", warnings)
	return nil
}

// checkImplicitOverrides lets a project's own package reference replace the SDK's implicit one.
func checkImplicitOverrides(_ context.Context, call *model.Call) error {
	var removed, added []model.Item
	for _, reference := range slices.Concat(itemlist.Repeats(call.Items("PackageReferenceItems"))...) {
		if flag(reference, "IsImplicitlyDefined") {
			report(call, diag.Warning, "PackageReferenceOverrideWarning", reference.Spec(), call.Required("MoreInformationLink"))
		} else {
			reference = reference.With("AllowExplicitVersion", "true")
			added = append(added, reference)
		}
		removed = append(removed, reference)
	}
	call.SetItems("ItemsToRemove", removed)
	call.SetItems("ItemsToAdd", added)
	return nil
}

// checkDuplicateFrameworkReferences does the same for frameworks, of which a project may name each only once.
func checkDuplicateFrameworkReferences(_ context.Context, call *model.Call) error {
	var removed, added []model.Item
	for _, same := range itemlist.Repeats(call.Items("FrameworkReferences")) {
		before := len(added)
		for _, reference := range same {
			if flag(reference, "IsImplicitlyDefined") {
				report(call, diag.Warning, "FrameworkReferenceOverrideWarning", reference.Spec(), call.Required("MoreInformationLink"))
				removed = append(removed, reference)
			} else {
				added = append(added, reference)
			}
		}
		if len(added) > before+1 {
			report(call, diag.Error, "FrameworkReferenceDuplicateError", same[0].Spec())
		}
	}
	call.SetItems("ItemsToRemove", removed)
	call.SetItems("ItemsToAdd", added)
	return nil
}

// checkPackageIsFramework spots a reference to a package that has since become a shared framework.
func checkPackageIsFramework(_ context.Context, call *model.Call) error {
	obsolete := itemlist.Find(call.Items("PackageReferences"), call.String("PackageReferenceToReplace")) != nil
	call.SetBool("ShouldRemovePackageReference", obsolete)
	call.SetBool("ShouldAddFrameworkReference", obsolete && itemlist.Find(call.Items("FrameworkReferences"), call.String("FrameworkReferenceToUse")) == nil)
	return nil
}

// flag reports whether metadata is "true".
func flag(item model.Item, name string) bool {
	return ordinal.EqualFold(metadata(&item, name), "true")
}
