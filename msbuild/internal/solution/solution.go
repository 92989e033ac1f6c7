// Package solution reads .sln, .slnx and .slnf files, and writes the metaproject that MSBuild makes of one.
package solution

import (
	"path/filepath"
	"slices"
	"strings"

	"nugo/internal/diag"
	"nugo/internal/inputs"
	"nugo/internal/ordinal"
	"nugo/msbuild/internal/model"
)

// Solution is a parsed solution, narrowed by a filter if it was loaded through one.
type Solution struct {
	// Path is the .sln or .slnx file, even when it was loaded through a filter.
	Path           string
	configurations []configuration
	projects       []*project // in MSBuild's order, without folders
}

// configuration is a build type and platform, of the solution or of one project.
type configuration struct{ name, platform string }

func (c configuration) String() string { return c.name + "|" + c.platform }

type project struct {
	name, id, typeID string
	relativePath     string // with forward slashes
	path             string
	dependencies     []*project
	// mappings has an entry for each of the solution's configurations, nil where the solution gives none.
	mappings    []*mapping
	filteredOut bool
	isMSBuild   bool
}

// mapping is what one of the solution's configurations means for a project.
type mapping struct {
	configuration
	build bool
}

// IsSolution reports whether a path has the extension of a solution or of a solution filter.
func IsSolution(path string) bool {
	return hasExtension(path, ".sln") || hasExtension(path, ".slnx") || hasExtension(path, ".slnf")
}

// Load reads the solution or filter at an absolute path.
// An error is the diag.Diagnostic that MSBuild would report, or else a *model.Unsupported.
func Load(files *inputs.Tracker, path string) (*Solution, error) {
	if hasExtension(path, ".slnf") {
		return loadFiltered(files, path)
	}
	return loadWhole(files, path)
}

// Projects returns the full path of every project that passes the filter, whichever configurations build it.
func (s *Solution) Projects() []string {
	var paths []string
	for _, p := range s.projects {
		if !p.filteredOut {
			paths = append(paths, p.path)
		}
	}
	return paths
}

func loadWhole(files *inputs.Tracker, path string) (*Solution, error) {
	data, err := files.ReadFile(path)
	if err != nil {
		return nil, unreadable(path, err)
	}
	parse := parseSln
	if hasExtension(path, ".slnx") {
		parse = parseSlnx
	}
	solution, err := parse(path, data)
	if err != nil {
		return nil, err
	}
	for _, p := range solution.projects {
		if err := p.checkType(path); err != nil {
			return nil, err
		}
		p.path = resolve(path, p.relativePath)
		p.isMSBuild = p.hasMSBuildType() || p.isBuildable() && looksLikeProject(files, p.path)
	}
	return solution, nil
}

// addConfiguration ignores a repeat, since a configuration is chosen by a condition, which ignores case.
func (s *Solution) addConfiguration(added configuration) {
	if !slices.ContainsFunc(s.configurations, func(c configuration) bool { return ordinal.EqualFold(c.String(), added.String()) }) {
		s.configurations = append(s.configurations, added)
	}
}

// defaultConfiguration is what MSBuild builds when no property says otherwise. Its two parts are chosen apart.
func (s *Solution) defaultConfiguration() configuration {
	if len(s.configurations) == 0 {
		return configuration{}
	}
	chosen := s.configurations[0]
	for _, c := range slices.Backward(s.configurations) {
		if ordinal.EqualFold(c.name, "Debug") {
			chosen.name = c.name
		}
	}
	for _, preferred := range []string{"Any CPU", "Mixed Platforms"} {
		for _, c := range s.configurations {
			if ordinal.EqualFold(c.platform, preferred) {
				chosen.platform = c.platform
			}
		}
	}
	return chosen
}

func (p *project) isBuildable() bool {
	return slices.ContainsFunc(p.mappings, func(m *mapping) bool { return m != nil })
}

func newMapping(name, platform string, build bool) *mapping {
	return &mapping{configuration{name, projectPlatform(platform)}, build}
}

// projectPlatform spells a platform as project files do.
func projectPlatform(platform string) string {
	if ordinal.EqualFold(platform, "Any CPU") {
		return "AnyCPU"
	}
	return platform
}

func hasExtension(path, extension string) bool { return ordinal.HasSuffixFold(path, extension) }

func forwardSlashes(path string) string { return strings.ReplaceAll(path, `\`, "/") }

// resolve makes a full path of one that a file gives relative to itself.
func resolve(file, path string) string {
	if path = filepath.FromSlash(path); filepath.IsAbs(path) {
		return filepath.Clean(path)
	}
	return filepath.Join(filepath.Dir(file), path)
}

func failure(file string, line int, code diag.Code, format string, args ...any) error {
	problem := diag.Errorf(code, format, args...)
	problem.File, problem.Line = file, line
	return problem
}

func unreadable(file string, cause error) error {
	return failure(file, 0, "MSB4025", "The project file could not be loaded. %v", cause)
}

func unsupported(file, construct string) error {
	return &model.Unsupported{Location: model.Location{File: file}, Construct: construct}
}

// Every project has a mapping for every configuration, so their number has a limit.
const (
	maxConfigurations     = 1000
	tooManyConfigurations = "more than 1000 solution configurations"
)
