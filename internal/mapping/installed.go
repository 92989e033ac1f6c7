package mapping

import (
	"fmt"
	"slices"
	"strings"

	"nugo/internal/config"
	"nugo/internal/diag"
	"nugo/internal/feed/web"
	"nugo/internal/install"
	"nugo/internal/pkgid"
	"nugo/internal/supply"
)

const (
	codeBypassed diag.Code = "NUGO2001"
	// maxNamed keeps a warning readable when a whole packages folder came from another mirror.
	maxNamed = 10
)

// Bypassed warns of installed packages that came from a source which they do not map to. NuGet uses those without a word.
// There is one warning for each pair of actual and mapped sources. Fallback folders are filled on purpose, and do not count.
func Bypassed(settings *config.Config, sources []*config.Source, packages []*install.Package) (warnings []diag.Diagnostic) {
	type route struct{ actual, mapped string }
	var routes []route
	names := map[route][]string{}
	for _, p := range packages {
		id := pkgid.New(string(p.ID))
		// A source that this restore leaves out may well have supplied an earlier one.
		if p.Fallback || p.Source == "" || recordedAmong(allowed(settings.Mapping, slices.Concat(sources, settings.Sources), id), p) != nil {
			continue
		}
		if manifest, err := p.Manifest(); err == nil {
			id = manifest.ID
		}
		r := route{web.Redact(p.Source), supply.Locations(allowed(settings.Mapping, sources, id))}
		if names[r] == nil {
			routes = append(routes, r)
		}
		names[r] = append(names[r], fmt.Sprintf("%s %s", id, p.Version))
	}
	for _, r := range routes {
		if r.mapped != "" {
			warnings = append(warnings, bypassed(names[r], r.actual, "only "+r.mapped))
		} else {
			warnings = append(warnings, bypassed(names[r], r.actual, "no source"))
		}
	}
	return warnings
}

func bypassed(names []string, actual, mapped string) diag.Diagnostic {
	list := strings.Join(names[:min(len(names), maxNamed)], ", ")
	if len(names) > maxNamed {
		list += fmt.Sprintf(" and %d more", len(names)-maxNamed)
	}
	d := diag.Warningf(codeBypassed, "The packages folder has %s from %s, but packageSourceMapping allows %s.", list, actual, mapped)
	d.Hint = "Delete the package's folder, which `nugo paths --package ID/VERSION` shows, or give this repository its own globalPackagesFolder."
	return d
}
