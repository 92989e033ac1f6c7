package switches

import (
	"os"
	"path/filepath"
	"slices"
	"strings"

	"nugo/internal/diag"
	"nugo/internal/environ"
)

// FindTarget returns the full path of the file to restore. In a folder it chooses as MSBuild does.
func (l *Line) FindTarget(env *environ.Env) (string, error) {
	path := env.Abs(l.Target)
	info, err := os.Stat(path)
	if err != nil && strings.Contains(l.Target, `\`) {
		path = env.Abs(strings.ReplaceAll(l.Target, `\`, "/"))
		info, err = os.Stat(path)
	}
	if err != nil {
		return "", diag.Errorf("MSB1009", "%s does not exist", env.Abs(l.Target))
	}
	if !info.IsDir() {
		return path, nil
	}
	entries, err := os.ReadDir(path)
	if err != nil {
		return "", err
	}
	var solutions, projects, filters []string
	for _, entry := range entries {
		switch extension := strings.ToLower(filepath.Ext(entry.Name())); {
		case entry.IsDir():
		case extension == ".sln" || extension == ".slnx":
			solutions = append(solutions, entry.Name())
		case extension == ".slnf":
			filters = append(filters, entry.Name())
		case strings.HasSuffix(extension, "proj"):
			projects = append(projects, entry.Name())
		}
	}
	candidates := choose(solutions, projects, filters)
	switch len(candidates) {
	case 0:
		return "", diag.Errorf("MSB1003", "%s holds no project or solution file; name one", path)
	case 1:
		return filepath.Join(path, candidates[0]), nil
	}
	return "", diag.Errorf("MSB1011", "%s holds more than one project or solution file; name one of %s", path, strings.Join(candidates, ", "))
}

// choose narrows a folder's files down; more than one result is ambiguous.
func choose(solutions, projects, filters []string) []string {
	all := slices.Concat(solutions, projects)
	if len(all) == 0 {
		return filters
	}
	if len(all) != 2 || !strings.EqualFold(stem(all[0]), stem(all[1])) {
		return all
	}
	if len(solutions) == 1 {
		return solutions
	}
	if i := slices.IndexFunc(all, func(name string) bool { return strings.EqualFold(filepath.Ext(name), ".proj") }); i >= 0 {
		return all[i : i+1]
	}
	return all
}

func stem(name string) string { return strings.TrimSuffix(name, filepath.Ext(name)) }
