package rid

import (
	"errors"
	"fmt"

	"nugo/internal/jsontree"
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
	document, err := jsontree.Read(string(textfile.Decode(data)))
	if err != nil {
		return nil, err
	}
	if document.Kind != jsontree.Object {
		return nil, errors.New("the file is not a JSON object")
	}
	graph := &Graph{runtimes: map[string]runtime{}, profiles: map[string][]Context{}}
	for _, member := range document.Get("runtimes").Members() {
		if graph.runtimes[member.Name], err = parseRuntime(member); err != nil {
			return nil, fmt.Errorf("runtime %q: %w", member.Name, err)
		}
	}
	for _, member := range document.Get("supports").Members() {
		graph.profiles[member.Name] = parseProfile(member)
	}
	return graph, nil
}

func parseRuntime(definition jsontree.Value) (parsed runtime, err error) {
	for _, member := range definition.Members() {
		if member.Name == "#import" {
			if member.Kind != jsontree.Array {
				return parsed, errors.New("#import is not an array")
			}
			parsed.imports = member.Texts()
			continue
		}
		if parsed.needs == nil {
			parsed.needs = map[pkgid.Key][]Dependency{}
		}
		if parsed.needs[pkgid.New(member.Name).Key()], err = parseDependencies(member); err != nil {
			return parsed, err
		}
	}
	return parsed, nil
}

func parseDependencies(set jsontree.Value) ([]Dependency, error) {
	var dependencies []Dependency
	for _, member := range set.Members() {
		versions, err := version.ParseRange(member.Text)
		if err != nil {
			return nil, fmt.Errorf("dependency %s of %s: %w", member.Name, set.Name, err)
		}
		dependencies = append(dependencies, Dependency{pkgid.New(member.Name), versions})
	}
	return dependencies, nil
}

func parseProfile(profile jsontree.Value) []Context {
	var contexts []Context
	for _, member := range profile.Members() {
		for _, name := range member.Texts() {
			contexts = append(contexts, Context{Framework: member.Name, Runtime: name})
		}
	}
	return contexts
}
