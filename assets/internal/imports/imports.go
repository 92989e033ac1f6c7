// Package imports writes .nuget.g.props and .nuget.g.targets, through which a build gets its packages' MSBuild and content files.
package imports

import (
	"cmp"
	"path/filepath"
	"slices"
	"strings"

	"nugo/assets/internal/pick"
	"nugo/assets/internal/plan"
	"nugo/internal/netpath"
	"nugo/internal/ordinal"
	"nugo/internal/spec"
)

// Render returns the two files. Paths under userProfile, if that is not empty, are written with $(UserProfile).
func Render(p *plan.Plan, success bool, userProfile string) (props, targets []byte, err error) {
	if len(p.Targets) == 0 {
		return withoutFrameworks()
	}
	r := renderer{project: p.Project, userProfile: userProfile, multi: p.Project.CrossTargeting || len(p.Project.Targets) > 1}
	for _, l := range p.Libraries {
		if l.HasTools {
			r.withTools = append(r.withTools, l.Symbol)
		}
	}
	r.header(success)
	for _, t := range p.Targets {
		if t.Runtime == "" {
			r.target(t)
		}
	}
	props, propsErr := r.props.bytes()
	targets, targetsErr := r.targets.bytes()
	return props, targets, cmp.Or(propsErr, targetsErr)
}

// withoutFrameworks gives the files of a project that could not be read. The warning is out of date, but NuGet's.
func withoutFrameworks() (props, targets []byte, err error) {
	props, propsErr := file(0, func(*markup) {})
	targets, targetsErr := file(0, func(m *markup) {
		m.line(1, `<Target Name="EmitMSBuildWarning" BeforeTargets="Build">`)
		m.line(2, `<Warning Text="Packages containing MSBuild targets and props files cannot be fully installed in projects `,
			`targeting multiple frameworks. The MSBuild targets and props files have been ignored." />`)
		m.line(1, "</Target>")
	})
	return props, targets, cmp.Or(propsErr, targetsErr)
}

type renderer struct {
	project     *spec.Project
	userProfile string
	multi       bool
	withTools   []plan.Symbol
	// outer holds the files that the outer build of several frameworks already imports.
	outer          []string
	props, targets document
}

func (r *renderer) header(success bool) {
	folders := append([]string{r.project.PackagesPath}, r.project.FallbackFolders...)
	d := &r.props
	d.property("RestoreSuccess", titled(success))
	d.property("RestoreTool", "NuGet")
	d.property("ProjectAssetsFile", "$(MSBuildThisFileDirectory)project.assets.json")
	d.property("NuGetPackageRoot", r.underProfile(r.project.PackagesPath))
	d.property("NuGetPackageFolders", strings.Join(folders, ";"))
	d.property("NuGetProjectStyle", r.project.Style.String())
	d.property("NuGetToolVersion", "7.0.0")
	d.group("PropertyGroup", header)
	for _, folder := range folders {
		if !strings.HasSuffix(folder, separator) {
			folder += separator
		}
		d.line(2, "<SourceRoot")
		d.attribute("Include", folder)
		d.raw(" />")
	}
	d.group("ItemGroup", header)
}

const separator = string(filepath.Separator)

func titled(value bool) string {
	if value {
		return "True"
	}
	return "False"
}

func (r *renderer) target(t *plan.Target) {
	var conditions []string
	if r.multi {
		conditions = []string{"'$(TargetFramework)' == '" + t.Alias + "'"}
	}
	needsPath := r.pathsWanted(t)
	packages := importOrder(t.Entries, func(e *plan.Entry) bool {
		return e.Package != nil && (len(e.Assets.Build)+len(e.Assets.BuildMultiTargeting)+len(e.Assets.Content) > 0 || needsPath(e))
	})
	r.imports(&r.props, ".props", packages, conditions)
	r.imports(&r.targets, ".targets", packages, conditions)
	for _, e := range packages {
		if needsPath(e) {
			r.props.property("Pkg"+strings.ReplaceAll(e.ID.String(), ".", "_"), folderOf(e))
		}
	}
	r.props.group("PropertyGroup", pathProperties, conditions...)
	if !r.project.SkipContentFileWrite {
		for _, e := range packages {
			r.content(e, conditions)
		}
	}
}

// pathsWanted tells which packages get a Pkg property: those that ask for it, and those with tools in any version.
func (r *renderer) pathsWanted(t *plan.Target) func(*plan.Entry) bool {
	var asked []*spec.Dependency
	if root := t.Root(); root != nil && root.Target != nil {
		for i := range root.Target.Dependencies {
			if d := &root.Target.Dependencies[i]; d.GeneratePathProperty {
				asked = append(asked, d)
			}
		}
	}
	return func(e *plan.Entry) bool {
		return slices.Contains(r.withTools, e.Symbol) || slices.ContainsFunc(asked, func(d *spec.Dependency) bool { return d.ID.Equal(e.ID) })
	}
}

func (r *renderer) imports(d *document, extension string, packages []*plan.Entry, conditions []string) {
	for _, e := range packages {
		for _, item := range e.Assets.Build {
			if ordinal.HasSuffixFold(item.Path, extension) {
				d.existing("Import", "Project", r.pathOf(e, item.Path))
				d.raw(" />")
			}
		}
	}
	d.group("ImportGroup", perFramework, conditions...)
	if !r.multi {
		return
	}
	for _, e := range packages {
		for _, item := range e.Assets.BuildMultiTargeting {
			if !ordinal.HasSuffixFold(item.Path, extension) {
				continue
			}
			if path := r.pathOf(e, item.Path); !slices.Contains(r.outer, path) {
				r.outer = append(r.outer, path)
				d.existing("Import", "Project", path)
				d.raw(" />")
			}
		}
	}
	d.group("ImportGroup", multiTargeting, "'$(TargetFramework)' == ''")
}

// folderOf spells a package's folder with the root as it was configured.
func folderOf(e *plan.Entry) string {
	return netpath.Combine(e.Package.Root, string(e.Package.ID), string(e.Package.Version))
}

func (r *renderer) pathOf(e *plan.Entry, file string) string {
	path := folderOf(e) + separator + filepath.FromSlash(file)
	if rest, ok := strings.CutPrefix(path, r.project.PackagesPath); ok {
		return "$(NuGetPackageRoot)" + rest
	}
	return r.underProfile(path)
}

func (r *renderer) underProfile(path string) string {
	if r.userProfile != "" && ordinal.HasPrefixFold(path, r.userProfile) {
		return "$(UserProfile)" + path[len(r.userProfile):]
	}
	return path
}

// content writes a group for each language. Files for any language count only in projects of none of the others.
func (r *renderer) content(e *plan.Entry, conditions []string) {
	var languages []string
	for _, file := range e.Assets.Content {
		if !slices.Contains(languages, file.Language) {
			languages = append(languages, file.Language)
		}
	}
	slices.SortFunc(languages, ordinal.CompareFold)
	for _, language := range languages {
		for _, file := range e.Assets.Content {
			if file.Language == language && !pick.IsPlaceholder(file.Path) && !ordinal.HasSuffixFold(file.Path, ".pp") {
				r.contentItem(e, file)
			}
		}
		r.props.group("ItemGroup", contentItems, append(languageConditions(language, languages), conditions...)...)
	}
}

func languageConditions(language string, all []string) (conditions []string) {
	if language != pick.AnyLanguage {
		return []string{"'$(Language)' == '" + msbuildLanguage(language) + "'"}
	}
	for _, other := range all {
		if other != pick.AnyLanguage {
			conditions = append(conditions, "'$(Language)' != '"+msbuildLanguage(other)+"'")
		}
	}
	return conditions
}

func msbuildLanguage(language string) string {
	switch language {
	case "cs":
		return "C#"
	case "fs":
		return "F#"
	}
	return ordinal.Upper(language)
}

func (r *renderer) contentItem(e *plan.Entry, file pick.Content) {
	d := &r.props
	d.existing(file.Action, "Include", r.pathOf(e, file.Path))
	d.raw(">")
	d.metadata("NuGetPackageId", e.ID.String())
	d.metadata("NuGetPackageVersion", e.Version.String())
	d.metadata("NuGetItemType", file.Action)
	d.metadata("Pack", "false")
	if output := filepath.FromSlash(file.OutputPath); output != "" {
		d.metadata("CopyToOutputDirectory", "PreserveNewest")
		d.metadata("TargetPath", output)
		if folder, _ := filepath.Split(output); folder != "" {
			d.metadata("DestinationSubDirectory", folder)
		}
	}
	d.metadata("Private", titled(file.OutputPath != ""))
	d.metadata("Link", filepath.FromSlash(file.Relative()))
	d.line(2, "</", file.Action, ">")
}
