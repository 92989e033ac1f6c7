package solution

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"nugo/msbuild/internal/escape"
)

// Metaproject returns the project that MSBuild builds in the solution's place, less the targets that only a build runs.
// It imports NuGet's targets and the users' hooks. Its ProjectReference items are the projects that the chosen configuration
// builds, and its InitialTargets report a configuration that is invalid or incomplete.
func (s *Solution) Metaproject() (path, xml string) {
	w := new(projectWriter)
	w.line(`<Project InitialTargets="ValidateSolutionConfiguration;ValidateToolsVersions;ValidateProjects">`)
	w.wildcardImport("ImportBefore")
	w.directoryImport("Props")
	w.localImport("before", s.Path)
	s.writeProperties(w)
	for i := range s.configurations {
		s.writeConfiguration(w, i)
	}
	w.wildcardImport("ImportAfter")
	w.directoryImport("Targets")
	w.localImport("after", s.Path)
	for i := range s.configurations {
		s.writeReferences(w, i)
	}
	s.writeValidation(w)
	w.line(`</Project>`)
	return s.Path + ".metaproj", w.String()
}

func (s *Solution) writeProperties(w *projectWriter) {
	chosen := s.defaultConfiguration()
	dir, file := filepath.Split(s.Path)
	w.line(`<PropertyGroup>`)
	w.line(`<Configuration Condition="'$(Configuration)' == ''">%s</Configuration>`, literal(chosen.name))
	w.line(`<Platform Condition="'$(Platform)' == ''">%s</Platform>`, literal(chosen.platform))
	w.line(`<AspNetConfiguration Condition="'$(AspNetConfiguration)' == ''">$(Configuration)</AspNetConfiguration>`)
	w.line(`<SolutionDir>%s</SolutionDir>`, literal(dir))
	w.line(`<SolutionExt>%s</SolutionExt>`, literal(filepath.Ext(file)))
	w.line(`<SolutionFileName>%s</SolutionFileName>`, literal(file))
	w.line(`<SolutionName>%s</SolutionName>`, literal(strings.TrimSuffix(file, filepath.Ext(file))))
	w.line(`<SolutionPath>%s</SolutionPath>`, literal(s.Path))
	w.line(`<TargetFrameworkVersion Condition="'$(TargetFrameworkVersion)' == ''">v4.0</TargetFrameworkVersion>`)
	w.line(`</PropertyGroup>`)
}

func (s *Solution) writeConfiguration(w *projectWriter, index int) {
	c := s.configurations[index]
	w.line(`<PropertyGroup><_SolutionConfiguration%d>%s</_SolutionConfiguration%[1]d>`, index, literal(s.contents(index)))
	w.line(`<CurrentSolutionConfigurationContents Condition="%s">$(_SolutionConfiguration%d)</CurrentSolutionConfigurationContents>`, c.condition(), index)
	w.line(`</PropertyGroup>`)
	w.line(`<ItemGroup><SolutionConfiguration Include="%s" Configuration="%s" Platform="%s" Content="$(_SolutionConfiguration%d)"/></ItemGroup>`,
		literal(c.String()), literal(c.name), literal(c.platform), index)
}

// contents describes one configuration as $(CurrentSolutionConfigurationContents) does.
func (s *Solution) contents(index int) string {
	w := new(projectWriter)
	for _, p := range s.projects {
		m := p.mappings[index]
		if m == nil {
			continue
		}
		build := "False"
		if m.build {
			build = "True"
		}
		fmt.Fprintf(w, `  <ProjectConfiguration Project="%s" AbsolutePath="%s" BuildProjectInSolution="%s">%s`, xmlText(p.id), xmlText(p.path), build, xmlText(m.String()))
		for _, dependency := range p.dependencies {
			if dependency.hasMSBuildType() && dependency.builds(index) {
				fmt.Fprintf(w, `<ProjectDependency Project="%s" />`, xmlText(dependency.id))
			}
		}
		w.line(`</ProjectConfiguration>`)
	}
	if w.Len() == 0 {
		return "<SolutionConfiguration />"
	}
	return "<SolutionConfiguration>\n" + w.String() + "</SolutionConfiguration>"
}

func (s *Solution) writeReferences(w *projectWriter, index int) {
	w.line(`<ItemGroup Condition="%s">`, s.configurations[index].condition())
	for _, p := range s.projects {
		if !p.builds(index) {
			continue
		}
		name, platform := literal(p.mappings[index].name), literal(p.mappings[index].platform)
		if p.isDirect() {
			w.line(`<ProjectReference Include="%s" ToolsVersion="$(ProjectToolsVersion)" SkipNonexistentProjects="False" `+
				`AdditionalProperties="Configuration=%s; Platform=%s" Configuration="%[2]s" Platform="%[3]s"/>`, literal(p.path), name, platform)
		} else {
			w.line(`<ProjectReference Include="%s.metaproj" ToolsVersion="$(MSBuildToolsVersion)" SkipNonexistentProjects="Build" `+
				`AdditionalProperties="Configuration=$(Configuration); Platform=$(Platform)" Configuration="%s" Platform="%s"/>`, literal(p.path), name, platform)
		}
	}
	w.line(`</ItemGroup>`)
}

func (s *Solution) writeValidation(w *projectWriter) {
	w.line(`<Target Name="ValidateSolutionConfiguration">`)
	if len(s.configurations) > 0 {
		const invalid = `<%s Condition="'$(CurrentSolutionConfigurationContents)' == '' and '$(SkipInvalidConfigurations)' %s 'true'" Code="MSB4126" Text="%s"/>`
		text := xmlText(`The specified solution configuration "$(Configuration)|$(Platform)" is invalid. Please specify a valid solution configuration ` +
			`using the Configuration and Platform properties (e.g. MSBuild.exe Solution.sln /p:Configuration=Debug /p:Platform="Any CPU") ` +
			`or leave those properties blank to use the default solution configuration.`)
		w.line(invalid, "Error", "!=", text)
		w.line(invalid, "Warning", "==", text)
	}
	w.line(`</Target><Target Name="ValidateToolsVersions"/><Target Name="ValidateProjects">`)
	for _, p := range s.projects {
		if !p.isBuildable() {
			continue
		}
		for i, c := range s.configurations {
			if p.mappings[i] == nil {
				w.line(`<Warning Condition="%s" Code="MSB4121" Text="%s"/>`, c.condition(), literal(fmt.Sprintf(
					`The project configuration for project "%s" was not specified in the solution file for the solution configuration "%s".`, p.name, c)))
			}
		}
	}
	w.line(`</Target>`)
}

func (p *project) builds(index int) bool {
	return !p.filteredOut && p.mappings[index] != nil && p.mappings[index].build
}

// isDirect reports whether MSBuild needs no second metaproject for p. NuGet looks through such a metaproject,
// so that a project with build dependencies is restored under the solution's configuration rather than its own.
func (p *project) isDirect() bool {
	return p.isMSBuild && !slices.ContainsFunc(p.dependencies, func(dependency *project) bool { return !dependency.filteredOut })
}

func (c configuration) condition() string {
	return "'$(Configuration)' == '" + literal(c.name) + "' and '$(Platform)' == '" + literal(c.platform) + "'"
}

type projectWriter struct{ strings.Builder }

func (w *projectWriter) line(format string, args ...any) {
	fmt.Fprintf(w, format, args...)
	w.WriteByte('\n')
}

// wildcardImport imports a folder of the SDK. One property switches off both of them.
func (w *projectWriter) wildcardImport(folder string) {
	w.line(`<Import Project="%s\*" Condition="'$(ImportByWildcardBeforeSolution)' != 'false' and exists('%[1]s')"/>`,
		`$(MSBuildExtensionsPath)\$(MSBuildToolsVersion)\SolutionFile\`+folder)
}

// directoryImport imports Directory.Solution.props or .targets.
func (w *projectWriter) directoryImport(kind string) {
	name := "DirectorySolution" + kind
	w.line(`<PropertyGroup Condition="'$(Import%s)' != 'false' and '$(%[1]sPath)' == ''">`, name)
	w.line(`<_%sFile Condition="'$(_%[1]sFile)' == ''">Directory.Solution.%s</_%[1]sFile>`, name, strings.ToLower(kind))
	w.line(`<_%sBasePath Condition="'$(_%[1]sBasePath)' == ''">`+
		`$([MSBuild]::GetDirectoryNameOfFileAbove($(MSBuildProjectDirectory), '$(_%[1]sFile)'))</_%[1]sBasePath>`, name)
	w.line(`<%sPath Condition="'$(_%[1]sBasePath)' != '' and '$(_%[1]sFile)' != ''">`+
		`$([System.IO.Path]::Combine('$(_%[1]sBasePath)', '$(_%[1]sFile)'))</%[1]sPath>`, name)
	w.line(`</PropertyGroup>`)
	w.line(`<Import Project="$(%sPath)" Condition="'$(Import%[1]s)' != 'false' and exists('$(%[1]sPath)')"/>`, name)
}

// localImport imports before.NAME.sln.targets or after.NAME.sln.targets, which have those names for a .slnx too.
func (w *projectWriter) localImport(prefix, solution string) {
	dir, file := filepath.Split(solution)
	if strings.HasSuffix(file, ".slnx") {
		file = strings.TrimSuffix(file, "x")
	}
	w.line(`<Import Project="%s" Condition="exists('%[1]s')"/>`, literal(dir+prefix+"."+file+".targets"))
}

// literal makes text mean itself both to XML and to MSBuild.
func literal(text string) string { return xmlText(escape.Encode(text)) }

func xmlText(text string) string {
	for _, entity := range [...][2]string{{"&", "&amp;"}, {"<", "&lt;"}, {">", "&gt;"}, {`"`, "&quot;"}} {
		text = strings.ReplaceAll(text, entity[0], entity[1])
	}
	return text
}
