package solution

import (
	"errors"
	"runtime"

	"nugo/internal/inputs"
	"nugo/internal/jsonc"
	"nugo/internal/ordinal"
)

// filter is the content of a .slnf file. Its projects are relative to the solution.
type filter struct {
	solution string
	projects []string
}

func loadFiltered(files *inputs.Tracker, path string) (*Solution, error) {
	data, err := files.ReadFile(path)
	if err != nil {
		return nil, unreadable(path, err)
	}
	parsed, ok := parseFilter(data)
	if !ok {
		return nil, failure(path, 0, "MSB5025", `Json in solution filter file "%s" is incorrectly formatted.`, path)
	}
	solutionPath := resolve(path, forwardSlashes(parsed.solution))
	if !files.FileExists(solutionPath) {
		return nil, failure(solutionPath, 0, "MSB5026",
			`The solution filter file at "%s" specifies there will be a solution file at "%s", but that file does not exist.`, path, solutionPath)
	}
	solution, err := loadWhole(files, solutionPath)
	if err != nil {
		return nil, err
	}
	if missing, found := solution.narrow(parsed.projects); found {
		return nil, failure(resolve(solutionPath, missing), 0, "MSB5028",
			`Solution filter file at "%s" includes project "%s" that is not in the solution file at "%s".`, path, missing, solutionPath)
	}
	return solution, nil
}

func parseFilter(data []byte) (filter, bool) {
	document, documentErr := jsonc.Parse(data, jsonc.CommentsAndCommas)
	section, sectionErr := jsonc.Field[jsonc.Object](document, "solution")
	path, pathErr := jsonc.Field[string](section, "path")
	projects, projectsErr := jsonc.Field[[]string](section, "projects")
	return filter{path, projects}, errors.Join(documentErr, sectionErr, pathErr, projectsErr) == nil && path != "" && projects != nil
}

// narrow filters out all but the listed projects, and returns the first of those that the solution lacks.
func (s *Solution) narrow(listed []string) (missing string, found bool) {
	byPath := map[string][]*project{}
	for _, p := range s.projects {
		p.filteredOut = true
		byPath[filterKey(p.relativePath)] = append(byPath[filterKey(p.relativePath)], p)
	}
	for _, path := range listed {
		matches := byPath[filterKey(path)]
		if matches == nil {
			return forwardSlashes(path), true
		}
		for _, p := range matches {
			p.filteredOut = false
		}
	}
	return "", false
}

func filterKey(path string) string {
	if runtime.GOOS != "linux" {
		path = ordinal.Upper(path)
	}
	return forwardSlashes(path)
}
