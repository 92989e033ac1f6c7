package single

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"nugo/internal/fsys"
	"nugo/internal/inputs"
	"nugo/internal/install"
	"nugo/internal/netpath"
	"nugo/internal/once"
	"nugo/internal/ordinal"
	"nugo/internal/pkgid"
	"nugo/internal/resolve"
	"nugo/internal/spec"
	"nugo/internal/version"
)

const metadataName = ".nupkg.metadata"

// markers finds the files that show packages to be installed, asking the disk once per run for each.
type markers struct {
	present, touched once.Map[string, bool]
	facts            once.Map[string, *inputs.Fact]
	located          once.Map[markerKey, string]
}

type markerKey struct {
	folder  string
	id      pkgid.Key
	version version.Key
	kind    resolve.Kind
}

func (m *markers) allExist(paths []string) bool {
	for _, path := range paths {
		if !m.present.Get(path, func() bool { return fsys.IsFile(path) }) {
			return false
		}
	}
	return true
}

// factsAbout takes markers that exist.
func (m *markers) factsAbout(paths []string) []*inputs.Fact {
	facts := make([]*inputs.Fact, len(paths))
	for i, path := range paths {
		facts[i] = m.facts.Get(path, func() *inputs.Fact { return inputs.Content(path) })
	}
	return facts
}

// list returns expectedPackageFiles.
func (m *markers) list(project *spec.Project, packages []*install.Package, graphs []*resolve.Graph) []string {
	paths := make([]string, 0, len(packages))
	folders := append([]string{project.PackagesPath}, project.FallbackFolders...)
	add := func(id pkgid.Key, v version.Key, kind resolve.Kind) {
		for _, folder := range folders {
			if path := m.locate(markerKey{folder, id, v, kind}); path != "" {
				paths = append(paths, path)
				return
			}
		}
	}
	for _, p := range packages {
		add(p.ID, p.Version, resolve.Package)
	}
	// NuGet looks for projects too, and lists any package that shares one's name and version.
	for _, p := range referencedProjects(graphs) {
		add(p.ID.Key(), p.Version.Key(), resolve.Project)
	}
	for _, target := range project.Targets {
		for _, download := range target.Downloads {
			add(download.ID.Key(), download.Range.Min().Key(), resolve.Package)
		}
	}
	return paths
}

func referencedProjects(graphs []*resolve.Graph) (projects []*resolve.Library) {
	for _, graph := range graphs {
		for i := 1; i < len(graph.Nodes); i++ {
			if node := &graph.Nodes[i]; node.Kind == resolve.Project {
				projects = append(projects, node.Library)
			}
		}
	}
	slices.SortFunc(projects, func(a, b *resolve.Library) int { return pkgid.Compare(a.ID, b.ID) })
	return slices.CompactFunc(projects, func(a, b *resolve.Library) bool { return a.ID.Equal(b.ID) })
}

func (m *markers) locate(key markerKey) string {
	path := m.located.Get(key, func() string {
		id, v := string(key.id), string(key.version)
		for _, name := range [...]string{id + "." + v + ".nupkg.sha512", metadataName} {
			if path := netpath.Combine(key.folder, id, v, name); fsys.IsFile(path) {
				return path
			}
		}
		return ""
	})
	if path == "" && key.kind == resolve.Package {
		m.located.Forget(key) // another project may yet install it
	}
	return path
}

// touch marks the packages in the user's folder as used, for tools that clean it. Like NuGet, it says nothing of a failure.
func (m *markers) touch(folder string, facts []*inputs.Fact) {
	for _, fact := range facts {
		path := fact.Path()
		if metadata := strings.TrimSuffix(path, filepath.Base(path)) + metadataName; ordinal.HasPrefixFold(path, folder) {
			m.touched.Get(metadata, func() bool { return os.Chtimes(metadata, time.Now(), time.Time{}) == nil })
		}
	}
}
