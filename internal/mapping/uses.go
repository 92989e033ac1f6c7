// Package mapping helps with package source mapping: it suggests one, checks one, and finds installed packages that went round one.
package mapping

import (
	"path/filepath"
	"slices"
	"strings"

	"nugo/internal/config"
	"nugo/internal/feed/web"
	"nugo/internal/install"
	"nugo/internal/pkgid"
	"nugo/internal/resolve"
	"nugo/internal/spec"
)

// Project is a resolved project.
type Project struct {
	Spec     *spec.Project
	Config   *config.Config
	Resolved *resolve.Result
}

// use is a package that a project needs. installed is nil if it was not found.
type use struct {
	id        pkgid.ID
	installed *install.Package
}

func (p Project) sources() []*config.Source { return p.Config.SourcesAt(p.Spec.Sources) }

// uses lists the packages of all graphs, and the downloads. One may come several times.
func (p Project) uses() (uses []use) {
	for _, graph := range p.Resolved.Graphs {
		for _, node := range graph.Nodes {
			if node.Kind != resolve.Project {
				uses = append(uses, use{node.ID, node.Package})
			}
		}
	}
	for _, target := range p.Spec.Targets {
		for _, download := range target.Downloads {
			u := use{id: download.ID}
			for _, found := range p.Resolved.Downloads {
				if found.ID == download.ID.Key() && found.Version == download.Range.Min().Key() {
					u.installed = found
				}
			}
			uses = append(uses, u)
		}
	}
	return uses
}

// allowed returns the sources that may serve an id.
func allowed(mapping *config.Mapping, sources []*config.Source, id pkgid.ID) []*config.Source {
	match := mapping.Match(id.String())
	return slices.DeleteFunc(slices.Clone(sources), func(s *config.Source) bool { return mapping != nil && !match.Allows(s.Name) })
}

// recordedAmong returns the source that an installed package's marker names, or nil.
func recordedAmong(sources []*config.Source, p *install.Package) *config.Source {
	for _, source := range sources {
		if strings.EqualFold(canonical(source.Location), canonical(p.Source)) {
			return source
		}
	}
	return nil
}

func canonical(location string) string {
	if location = strings.TrimSpace(location); strings.Contains(location, "://") {
		return strings.TrimRight(web.Redact(location), "/")
	}
	return filepath.Clean(location)
}
