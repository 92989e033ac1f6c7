package nuget

import (
	"cmp"
	"context"
	"path/filepath"
	"slices"
	"strings"

	"nugo/internal/framework"
	"nugo/internal/ordinal"
	"nugo/msbuild/internal/escape"
	"nugo/msbuild/internal/model"
)

func projectStyle(_ context.Context, call *model.Call) error {
	style := "Unknown"
	switch declared := strings.TrimSpace(call.String("RestoreProjectStyle")); {
	case declared != "":
		if strings.ContainsAny(declared, ",0123456789") {
			return model.Unsupportedf("the project style %q", declared)
		}
		for _, known := range [...]string{"PackageReference", "PackagesConfig", "ProjectJson", "DotnetCliTool", "Standalone", "DotnetToolReference"} {
			if ordinal.EqualFold(known, declared) {
				style = known
			}
		}
	case call.Bool("HasPackageReferenceItems"):
		style = "PackageReference"
	case hasPackagesConfig(call):
		style = "PackagesConfig"
	}
	call.SetString("ProjectStyle", style)
	call.SetBool("IsPackageReferenceCompatibleProjectStyle", style == "PackageReference")
	return nil
}

func hasPackagesConfig(call *model.Call) bool {
	dir := call.Required("MSBuildProjectDirectory")
	return call.Tracker.FileExists(filepath.Join(dir, "packages.config")) ||
		call.Tracker.FileExists(filepath.Join(dir, "packages."+call.Required("MSBuildProjectName")+".config"))
}

// targetFrameworks lists a project's frameworks by alias, or gives the long name for a project that has no alias.
func targetFrameworks(_ context.Context, call *model.Call) error {
	aliases := splitList(call.String("TargetFrameworks"))
	slices.SortStableFunc(aliases, ordinal.CompareFold)
	names := cmp.Or(strings.Join(slices.CompactFunc(aliases, ordinal.EqualFold), ";"), strings.TrimSpace(call.String("TargetFramework")))
	if names == "" {
		inferred, err := inferFramework(call)
		if err != nil {
			return err
		}
		names = inferred.Long()
	}
	call.SetString("ProjectTargetFrameworks", names)
	return nil
}

func inferFramework(call *model.Call) (framework.Framework, error) {
	read := func(name string) string { return strings.TrimSpace(call.String(name)) }
	platform, platformVersion := read("TargetPlatformIdentifier"), cmp.Or(read("TargetPlatformMinVersion"), read("TargetPlatformVersion"))
	switch extension := filepath.Ext(call.Required("ProjectPath")); {
	case ordinal.EqualFold(extension, ".vcxproj"):
		return framework.Parse("native"), nil
	case ordinal.EqualFold(extension, ".jsproj"), ordinal.EqualFold(platform, "UAP") && platformVersion != "":
		return framework.ParseChecked(cmp.Or(platform, "Windows") + ", Version=" + cmp.Or(platformVersion, "0.0"))
	}
	if moniker := read("TargetFrameworkMoniker"); moniker != "" {
		return framework.ParseComponents(moniker, "")
	}
	return framework.Unsupported(), nil
}

func globalPropertyValue(_ context.Context, call *model.Call) error {
	// MSBuild hands tasks the global properties still escaped.
	if value, ok := call.Globals.Lookup(call.Required("PropertyName")); ok {
		call.SetString("GlobalPropertyValue", value)
	} else {
		call.SetItems("GlobalPropertyValue", nil)
	}
	call.SetBool("CheckCompleted", true)
	return nil
}

// solutionProjects names the real project behind each reference of a solution's metaproject.
func solutionProjects(_ context.Context, call *model.Call) error {
	const wrapper = ".metaproj"
	dir := filepath.Dir(call.Required("SolutionFilePath"))
	projects := []model.Item{}
	for _, reference := range call.Items("ProjectReferences") {
		path := model.AbsolutePath(dir, reference.Spec())
		if ordinal.HasSuffixFold(path, wrapper) {
			path = path[:len(path)-len(wrapper)]
		}
		project := model.NewItem(path)
		for name, value := range reference.All() {
			project.Metadata = append(project.Metadata, model.Pair{Name: name, Value: escape.Decode(value)})
		}
		projects = append(projects, project)
	}
	call.SetItems("OutputProjectReferences", projects)
	return nil
}
