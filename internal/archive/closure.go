package archive

import (
	"os"
	"path/filepath"
	"strings"

	"nugo/internal/install"
	"nugo/internal/restore"
)

// Closure lists the installed packages that a resolved target needs: those of its graphs, its downloads, and its project SDKs.
func Closure(report *restore.Report) (places []install.Place) {
	roots := map[string]bool{}
	for _, p := range report.Projects {
		for _, root := range append([]string{p.Spec.PackagesPath}, p.Spec.FallbackFolders...) {
			roots[filepath.Clean(root)] = true
		}
		for _, graph := range p.Resolved.Graphs {
			for _, node := range graph.Nodes {
				if node.Package != nil {
					places = append(places, node.Package.Place)
				}
			}
		}
		for _, download := range p.Resolved.Downloads {
			places = append(places, download.Place)
		}
	}
	// A project SDK shows only in the files that evaluation read.
	for _, fact := range report.Inputs.Facts {
		for root := range roots {
			if place, inside := packageAround(root, fact.Path()); inside && fact.IsFile() {
				places = append(places, place)
			}
		}
	}
	return places
}

func packageAround(root, path string) (install.Place, bool) {
	rest, inside := strings.CutPrefix(path, root+string(filepath.Separator))
	folder, _ := splitPackage(filepath.ToSlash(rest))
	if !inside {
		return install.Place{}, false
	}
	place, ok := placeOf(install.NewFolder(root, install.Options{}), folder)
	_, err := os.Stat(place.MarkerPath())
	return place, ok && err == nil
}

// placeOf reports false unless a path is ID/VERSION as NuGet spells it.
func placeOf(packages *install.Folder, folder string) (install.Place, bool) {
	id, name, _ := strings.Cut(folder, "/")
	return packages.PlaceNamed(id, name)
}
