package single

import (
	"path/filepath"

	"nugo/internal/diag"
	"nugo/internal/install"
	"nugo/internal/mapping"
	"nugo/internal/pkgid"
	"nugo/internal/supply"
	"nugo/internal/version"
)

// checkOrigins compares each installed package's source with the mapping. It runs after NuGet's no-op too, and leaves no trace in NuGet's files.
func (j *job) checkOrigins() ([]diag.Diagnostic, error) {
	sources := j.Config.SourcesAt(j.Project.Sources)
	catalog, err := j.catalog(sources)
	if err != nil {
		return nil, err
	}
	var packages []*install.Package
	for _, fact := range j.result.Markers {
		marker := fact.Path()
		if p := j.origins.Get(originKey{catalog, marker}, func() *install.Package { return packageAt(catalog, filepath.Dir(marker)) }); p != nil {
			// A reinstall from another source must end the no-op.
			j.Files.ReadFile(p.MarkerPath())
			packages = append(packages, p)
		}
	}
	warnings := mapping.Bypassed(j.Config, sources, packages)
	for i := range warnings {
		if warnings[i].Project = j.Project.Path; j.StrictMapping {
			warnings[i].Level, j.result.Success = diag.Error, false
		}
	}
	j.log.show(warnings...)
	return warnings, nil
}

type originKey struct {
	catalog *supply.Catalog
	marker  string
}

func packageAt(catalog *supply.Catalog, dir string) *install.Package {
	v, ok := version.TryParse(filepath.Base(dir))
	if !ok {
		return nil
	}
	p, _ := catalog.Installed(pkgid.New(filepath.Base(filepath.Dir(dir))), v) // one that cannot be read names no source
	return p
}
