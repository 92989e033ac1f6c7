package supply

import (
	"slices"
	"strings"

	"nugo/internal/config"
	"nugo/internal/diag"
	"nugo/internal/feed/web"
	"nugo/internal/install"
	"nugo/internal/pkgid"
	"nugo/internal/version"
)

// Obtain finds and installs one exact version, whose hash the caller checks. If it returns no package, an error among the diagnostics says why.
func (c *Catalog) Obtain(id pkgid.ID, v version.Version) (p *install.Package, diagnostics []diag.Diagnostic) {
	answer := c.FindLocked(id, v)
	diagnostics, err := slices.Clone(answer.Diagnostics), answer.Err
	if err == nil && answer.Offer != nil {
		var more []diag.Diagnostic
		p, more, err = answer.Offer.Install()
		diagnostics = append(diagnostics, more...)
	}
	switch {
	case p != nil || diag.HasErrors(diagnostics):
	case err != nil:
		diagnostics = append(diagnostics, diag.From(err))
	default:
		diagnostics = append(diagnostics, c.notFound(id, v))
	}
	return p, diagnostics
}

func (c *Catalog) notFound(id pkgid.ID, v version.Version) diag.Diagnostic {
	mapped, unmapped := c.SourcesFor(id)
	switch {
	case len(mapped) > 0:
		return diag.Errorf("NU1102", "Unable to find package %s %s in %s.", id, v, Locations(mapped))
	case len(unmapped) > 0:
		return diag.Errorf("NU1100", "Unable to find package %s %s: packageSourceMapping maps it to none of the sources.", id, v)
	}
	return diag.Errorf("NU1100", "Unable to find package %s %s: there is no package source. Name one in a NuGet.Config or with --source.", id, v)
}

// Locations lists sources for a message, without any credentials in their URLs.
func Locations(sources []*config.Source) string {
	locations := make([]string, len(sources))
	for i, source := range sources {
		locations[i] = web.Redact(source.Location)
	}
	return strings.Join(locations, ", ")
}
