package rid

import (
	"errors"
	"fmt"

	"nugo/internal/pkgid"
	"nugo/internal/textfile"
	"nugo/internal/version"
)

// maxSize limits a runtime.json. The largest published ones are under 1 MB.
const maxSize = 32 << 20

// Parse reads a runtime.json. Like NuGet, it accepts comments, single quotes, bare names and trailing commas.
func Parse(data []byte) (*Graph, error) {
	if len(data) > maxSize {
		return nil, fmt.Errorf("the file is larger than %d MB", maxSize>>20)
	}
	document, err := readJSON(string(textfile.Decode(data)))
	if err != nil {
		return nil, err
	}
	if document.kind != object {
		return nil, errors.New("the file is not a JSON object")
	}
	graph := &Graph{runtimes: map[string]runtime{}, profiles: map[string][]Context{}}
	for _, member := range document.get("runtimes").members() {
		if graph.runtimes[member.name], err = parseRuntime(member); err != nil {
			return nil, fmt.Errorf("runtime %q: %w", member.name, err)
		}
	}
	for _, member := range document.get("supports").members() {
		graph.profiles[member.name] = parseProfile(member)
	}
	return graph, nil
}

func parseRuntime(definition value) (parsed runtime, err error) {
	for _, member := range definition.members() {
		if member.name == "#import" {
			if member.kind != array {
				return parsed, errors.New("#import is not an array")
			}
			parsed.imports = member.texts()
			continue
		}
		if parsed.needs == nil {
			parsed.needs = map[pkgid.Key][]Dependency{}
		}
		if parsed.needs[pkgid.New(member.name).Key()], err = parseDependencies(member); err != nil {
			return parsed, err
		}
	}
	return parsed, nil
}

func parseDependencies(set value) ([]Dependency, error) {
	var dependencies []Dependency
	for _, member := range set.members() {
		versions, err := version.ParseRange(member.text)
		if err != nil {
			return nil, fmt.Errorf("dependency %s of %s: %w", member.name, set.name, err)
		}
		dependencies = append(dependencies, Dependency{pkgid.New(member.name), versions})
	}
	return dependencies, nil
}

func parseProfile(profile value) []Context {
	var contexts []Context
	for _, member := range profile.members() {
		for _, name := range member.texts() {
			contexts = append(contexts, Context{Framework: member.name, Runtime: name})
		}
	}
	return contexts
}
