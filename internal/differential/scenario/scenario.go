// Package scenario describes dependency graphs for tests in a small language, and generates random ones.
//
//	case nearest wins
//	project App net8.0,net472 pin rids=linux-x64: A 1.0 private=all; ref Lib; central B 2.0; prune C 4.0; download D [1.0]
//	package A 1.0: B 1.0; C [2.0,3.0) exclude=build
//	package A 1.0 net472: B 2.0
//	package B 1.0 2.0
//	runtime A 1.0 linux-x64 A: A.Linux 1.0
//	want App net8.0: A 1.0.0; B 2.0.0
//
// A project lists its frameworks, which may be ALIAS=FRAMEWORK, and then any of legacy, lock, central, pin, level=, version=,
// rids= and supports=. Its items take include=, exclude=, private= and when=ALIAS, with "+" between values. Under central
// management, a version on a reference is a VersionOverride. A package line with a framework is one dependency group.
// A runtime line is an entry in a package's runtime.json: on that runtime, the package named last needs these.
package scenario

import (
	"fmt"
	"slices"
	"strings"
)

// Case is some projects, the packages on their feed, and the expected results.
type Case struct {
	Name string
	// Text is the case as it was written.
	Text string
	// Prefix starts every id and project name, so that many cases can share a feed and a solution.
	Prefix   string
	Projects []*Project
	Packages []*Package
	// Want holds the text after each "want".
	Want []string
}

// Project is a project line.
type Project struct {
	Name    string
	Targets []Target
	Options Options
	Items   []Item
}

// Target is one of a project's frameworks.
type Target struct{ Alias, Framework string }

// Package is all the lines about one version of a package.
type Package struct {
	ID, Version string
	Groups      []Group
	Runtimes    []RuntimeEntry
}

// Group is a package's dependencies for a framework, or for any if that is empty.
type Group struct {
	Framework    string
	Dependencies []Item
}

// RuntimeEntry is a runtime line.
type RuntimeEntry struct {
	Runtime, Owner string
	Dependencies   []Item
}

// Item is a dependency or a project's item.
type Item struct {
	// Kind is empty, "ref", "central", "prune" or "download".
	Kind, ID, Range string
	Options         Options
}

// Options maps the words KEY=VALUE and KEY to their values.
type Options map[string]string

// Has reports whether the option is given.
func (o Options) Has(key string) bool {
	_, given := o[key]
	return given
}

// List splits a value at each "+".
func (o Options) List(key string) []string {
	return strings.FieldsFunc(o[key], func(r rune) bool { return r == '+' })
}

func parseOptions(words []string) Options {
	options := Options{}
	for _, word := range words {
		key, value, _ := strings.Cut(word, "=")
		options[key] = value
	}
	return options
}

// Parse reads cases. Their prefixes are made from the tag and their numbers; without a tag there are none.
func Parse(tag, text string) ([]*Case, error) {
	var cases []*Case
	number := 0
	for line := range strings.Lines(text) {
		number++
		line = strings.TrimSpace(line)
		if line == "" || line[0] == '#' {
			continue
		}
		verb, rest, _ := strings.Cut(line, " ")
		if verb == "case" {
			cases = append(cases, &Case{Name: rest, Prefix: prefix(tag, len(cases))})
		}
		if len(cases) == 0 || !cases[len(cases)-1].add(verb, rest) {
			return nil, fmt.Errorf("line %d: cannot understand %q", number, line)
		}
		cases[len(cases)-1].Text += line + "\n"
	}
	return cases, nil
}

func prefix(tag string, number int) string {
	if tag == "" {
		return ""
	}
	return fmt.Sprintf("%s%d.", tag, number)
}

func (c *Case) add(verb, rest string) (ok bool) {
	head, list, _ := strings.Cut(rest, ":")
	words := strings.Fields(head)
	switch {
	case verb == "case":
	case verb == "want":
		c.Want = append(c.Want, rest)
	case verb == "project" && len(words) >= 2:
		c.Projects = append(c.Projects, &Project{c.Prefix + words[0], parseTargets(words[1]), parseOptions(words[2:]), c.parseItems(list)})
	case verb == "package" && len(words) >= 2:
		c.addPackages(words[0], words[1:], c.parseItems(list))
	case verb == "runtime" && len(words) == 4:
		p := c.findPackage(words[0], words[1])
		p.Runtimes = append(p.Runtimes, RuntimeEntry{words[2], c.Prefix + words[3], c.parseItems(list)})
	default:
		return false
	}
	return true
}

func parseTargets(list string) (targets []Target) {
	for word := range strings.SplitSeq(list, ",") {
		alias, framework, named := strings.Cut(word, "=")
		if !named {
			framework = alias
		}
		targets = append(targets, Target{alias, framework})
	}
	return targets
}

func (c *Case) parseItems(list string) (items []Item) {
	for text := range strings.SplitSeq(list, ";") {
		var item Item
		words := strings.Fields(text)
		if len(words) > 1 && slices.Contains([]string{"ref", "central", "prune", "download"}, words[0]) {
			item.Kind, words = words[0], words[1:]
		}
		if len(words) == 0 {
			continue
		}
		item.ID, words = c.Prefix+words[0], words[1:]
		if len(words) > 0 && !strings.Contains(words[0], "=") {
			item.Range, words = words[0], words[1:]
		}
		item.Options = parseOptions(words)
		items = append(items, item)
	}
	return items
}

func (c *Case) addPackages(id string, versions []string, dependencies []Item) {
	group := Group{Dependencies: dependencies}
	if last := versions[len(versions)-1]; last[0] > '9' {
		group.Framework, versions = last, versions[:len(versions)-1]
	}
	for _, version := range versions {
		if p := c.findPackage(id, version); group.Framework != "" || len(dependencies) > 0 {
			p.Groups = append(p.Groups, group)
		}
	}
}

func (c *Case) findPackage(id, version string) *Package {
	i := slices.IndexFunc(c.Packages, func(p *Package) bool { return p.ID == c.Prefix+id && p.Version == version })
	if i < 0 {
		i, c.Packages = len(c.Packages), append(c.Packages, &Package{ID: c.Prefix + id, Version: version})
	}
	return c.Packages[i]
}

func (p *Project) isCentral() bool {
	return p.Options.Has("central") || p.Options.Has("pin") || slices.ContainsFunc(p.Items, func(i Item) bool { return i.Kind == "central" })
}
