package single

import (
	"slices"
	"strings"
	"unicode"

	"nugo/internal/config"
	"nugo/internal/culture"
	"nugo/internal/diag"
	"nugo/internal/pkgid"
	"nugo/internal/spec"
)

// checkProject runs every check that precedes the lock file's, and reports whether the project may be resolved.
// Of the warnings that are treated as errors, only NU1803 stops it.
func checkProject(l *log, sources []*config.Source, mapping *config.Mapping) bool {
	project, ok := l.project, true
	report := func(list ...diag.Diagnostic) {
		l.add(list...)
		ok = ok && !diag.HasErrors(list)
	}
	if project.Central.Enabled {
		report(unmappedSources(sources, mapping)...)
		report(centralFaults(project)...)
	}
	ok = l.add(insecureSources(project, sources)...) && ok
	report(unversionedPlatforms(project)...)
	report(unversionedReferences(project)...)
	report(badAliases(project)...)
	return ok
}

// listing returns an error that names the items, if there are any.
func listing(code diag.Code, format string, items []string) []diag.Diagnostic {
	if len(items) == 0 {
		return nil
	}
	return []diag.Diagnostic{diag.Errorf(code, format, strings.Join(items, ", "))}
}

func unmappedSources(sources []*config.Source, mapping *config.Mapping) []diag.Diagnostic {
	var names []string
	for _, source := range sources {
		if source.IsHTTP() {
			names = append(names, source.Name)
		}
	}
	if mapping != nil || len(names) < 2 {
		return nil
	}
	return []diag.Diagnostic{diag.Warningf("NU1507", "There are %d package sources defined in your configuration. "+
		"When using central package management, map your package sources with package source mapping "+
		"(https://aka.ms/nuget-package-source-mapping) or specify a single package source. The following sources are defined: %s",
		len(names), strings.Join(names, ", "))}
}

// centralFaults names a reference once for each target that has it.
func centralFaults(project *spec.Project) []diag.Diagnostic {
	var versioned, implicit, missing, floating, overridden []string
	for _, target := range project.Targets {
		for _, dependency := range target.Dependencies {
			name := dependency.ID.String()
			switch {
			case dependency.AutoReferenced:
				if _, managed := target.CentralVersions.Find(dependency.ID.Key()); managed {
					implicit = append(implicit, name)
				}
			case !dependency.Override.IsZero():
				if project.Central.OverrideDisabled {
					overridden = append(overridden, name)
				}
			case dependency.Range.IsZero():
				missing = append(missing, name)
			case !dependency.CentrallyManaged:
				versioned = append(versioned, name)
			}
		}
		for _, central := range target.CentralVersions.Entries() {
			if central.Range.IsFloating() && !project.Central.FloatingVersions {
				floating = append(floating, central.ID.String())
			}
		}
	}
	faults := slices.Concat(
		listing("NU1008", "The following PackageReference items cannot define a value for Version: %s. "+
			"Projects using Central Package Management must define a Version value on a PackageVersion item. "+
			"For more information, visit https://aka.ms/nuget/cpm/gettingstarted", versioned),
		listing("NU1009", "The following PackageReference items are implicitly defined and cannot define a PackageVersion item: %s. "+
			"Projects using Central Package Management require that implicit package versions be specified by the PackageReference item. "+
			"For more information, visit https://aka.ms/sdkimplicitrefs", implicit),
		listing("NU1010", "The following PackageReference items do not define a corresponding PackageVersion item: %s. "+
			"Projects using Central Package Management must declare PackageReference and PackageVersion items with matching names. "+
			"For more information, visit https://aka.ms/nuget/cpm/gettingstarted", missing),
		listing("NU1011", "The following PackageVersion items cannot specify a floating version: %s. "+
			"For more information on how to enable this functionality for projects using Central Package Management, "+
			"visit https://aka.ms/nu1011", floating),
	)
	for _, name := range overridden {
		faults = append(faults, diag.Errorf("NU1013", "The following PackageReference items cannot specify a value for VersionOverride: %s.  "+
			"Projects using Central Package Management are currently configured to disable this functionality. "+
			"For more information, visit https://aka.ms/nuget/cpm/versionoverride", name))
	}
	return faults
}

func isInsecure(source *config.Source) bool {
	return source.IsHTTP() && !source.IsHTTPS() && !source.AllowInsecureConnections
}

func insecureError(source *config.Source) diag.Diagnostic {
	return diag.Errorf("NU1302", "You are running the 'restore' operation with an 'HTTP' source: %s. NuGet requires HTTPS sources. "+
		"To use an HTTP source, you must explicitly set 'allowInsecureConnections' to true in your NuGet.Config file. "+
		"Refer to https://aka.ms/nuget-https-everywhere for more information.", source.Location)
}

func insecureSources(project *spec.Project, sources []*config.Source) (list []diag.Diagnostic) {
	for _, source := range sources {
		switch {
		case !isInsecure(source):
		case project.LevelAtLeast(9, 0, 100):
			list = append(list, insecureError(source))
		default:
			list = append(list, diag.Warningf("NU1803", "You are running the 'restore' operation with an 'HTTP' source, '%s'. "+
				"Non-HTTPS access will be removed in a future version. Consider migrating to an 'HTTPS' source.", source.Location))
		}
	}
	return list
}

func insecureAuditSources(project *spec.Project, sources []*config.Source) (list []diag.Diagnostic) {
	for _, source := range sources {
		if isInsecure(source) && project.LevelAtLeast(10, 0, 400) {
			list = append(list, insecureError(source))
		}
	}
	return list
}

func unversionedPlatforms(project *spec.Project) []diag.Diagnostic {
	var names []string
	for _, target := range project.Targets {
		if target.Framework.HasPlatform() && target.Framework.PlatformVersion().IsZero() {
			names = append(names, target.Framework.String())
		}
	}
	return listing("NU1012", "Platform version is not present for one or more target frameworks, "+
		"even though they have specified a platform: %s", names)
}

func unversionedReferences(project *spec.Project) []diag.Diagnostic {
	if project.Central.Enabled || !project.LevelAtLeast(10, 0, 100) {
		return nil
	}
	var names []string
	for _, target := range project.Targets {
		for _, dependency := range target.Dependencies {
			if !dependency.Range.HasMin() && !dependency.Range.HasMax() &&
				!slices.ContainsFunc(names, func(name string) bool { return dependency.ID.Equal(pkgid.New(name)) }) {
				names = append(names, dependency.ID.String())
			}
		}
	}
	slices.SortFunc(names, culture.Compare)
	return listing("NU1015", "The following PackageReference item(s) do not have a version specified: %s", names)
}

func badAliases(project *spec.Project) (list []diag.Diagnostic) {
	if !project.LevelAtLeast(10, 0, 300) {
		return nil
	}
	for _, target := range project.Targets {
		separated := strings.ContainsAny(target.Alias, `/\`)
		if !separated && !strings.ContainsFunc(target.Alias, func(r rune) bool { return r > unicode.MaxASCII }) {
			continue
		}
		d := diag.Warningf("NU1019", "The project %s contains a TargetFramework '%s' with disallowed characters. "+
			"TargetFramework names must contain only ASCII characters and must not contain path separators.", project.Name, target.Alias)
		if separated || project.LevelAtLeast(11, 0, 100) {
			d.Level = diag.Error
		}
		list = append(list, d)
	}
	return list
}

// needlessReferences warns of each package that is pruned in every target that references it.
func needlessReferences(project *spec.Project) []diag.Diagnostic {
	if !slices.ContainsFunc(project.Targets, func(t *spec.Target) bool { return t.Framework.IsNet5Era() && t.Framework.Version().Major() >= 10 }) {
		return nil
	}
	var warnings []diag.Diagnostic
	var needed []pkgid.ID
	for _, target := range project.Targets {
		for _, dependency := range target.Dependencies {
			id := dependency.ID
			if limit, found := target.Prune.Find(id.Key()); !found || dependency.Range.IsZero() || !dependency.Range.Satisfies(limit.Range.Max()) {
				needed = append(needed, id)
				continue
			}
			i := slices.IndexFunc(warnings, func(d diag.Diagnostic) bool { return d.Library.Equal(id) })
			if i < 0 {
				i = len(warnings)
				warnings = append(warnings, diag.Warningf("NU1510", "PackageReference %s will not be pruned. This package is automatically "+
					"available and does not need to be referenced explicitly. Remove the PackageReference item.", id))
				warnings[i].Library = id
			}
			warnings[i].TargetGraphs = append(warnings[i].TargetGraphs, target.Framework.String())
		}
	}
	return slices.DeleteFunc(warnings, func(d diag.Diagnostic) bool { return slices.ContainsFunc(needed, d.Library.Equal) })
}

// CheckSecure returns the error for a source that uses plain HTTP without the user's leave.
func CheckSecure(source *config.Source) error {
	if isInsecure(source) {
		return insecureError(source)
	}
	return nil
}
