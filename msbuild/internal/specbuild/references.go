package specbuild

import (
	"iter"
	"slices"
	"strings"

	"nugo/internal/ordinal"
	"nugo/internal/pkgid"
	"nugo/internal/spec"
	"nugo/internal/version"
)

// of yields the entries of a kind that apply to a target.
func (d *draft) of(target *spec.Target, k kind) iter.Seq[entry] {
	return func(yield func(entry) bool) {
		for _, r := range d.runs {
			if r.kind != k || !d.applies(r, target) {
				continue
			}
			for i := range r.items {
				if !yield(entry{&r.items[i]}) {
					return
				}
			}
		}
	}
}

// applies matches a run's frameworks to a target. Entries without any, as old-style projects have, apply to all.
func (d *draft) applies(r run, target *spec.Target) bool {
	if r.frameworks == "" || r.frameworks == target.Alias {
		return true
	}
	return d.project.CrossTargeting && strings.Contains(r.frameworks, ";") && slices.Contains(split(r.frameworks), target.Alias)
}

func (d *draft) addProjectReferences(target *spec.Target) {
	for e := range d.of(target, projectReference) {
		name := e.text("ProjectReferenceUniqueName")
		if slices.ContainsFunc(target.ProjectReferences, func(r spec.ProjectReference) bool { return spec.PathKey(r.UniqueName) == spec.PathKey(name) }) {
			continue
		}
		target.ProjectReferences = append(target.ProjectReferences, spec.ProjectReference{
			UniqueName: name, Path: e.text("ProjectPath"),
			Include: e.assets("IncludeAssets", spec.AllAssets), Exclude: e.assets("ExcludeAssets", spec.NoAssets),
			Private: e.assets("PrivateAssets", spec.DefaultPrivate),
		})
	}
}

func (d *draft) addDependencies(target *spec.Target) {
	for e := range d.of(target, dependency) {
		next := spec.Dependency{
			ID: pkgid.New(e.text("Id")), Override: d.parseRange(e.text("VersionOverride")), Range: d.parseRange(e.text("VersionRange")),
			Include: e.assets("IncludeAssets", spec.AllAssets) &^ e.assets("ExcludeAssets", spec.NoAssets),
			Private: e.assets("PrivateAssets", spec.DefaultPrivate),
			NoWarn:  spec.ParseCodes(e.text("NoWarn")), Aliases: e.text("Aliases"),
			AutoReferenced: e.flag("IsImplicitlyDefined"), GeneratePathProperty: e.flag("GeneratePathProperty"),
		}
		switch {
		case !next.Override.IsZero():
			next.Range = next.Override
		case !next.Range.IsZero():
		case !d.project.Central.Enabled:
			next.Range = version.All()
		case !next.AutoReferenced:
			central, found := target.CentralVersions.Find(next.ID.Key())
			next.Range, next.CentrallyManaged = central.Range, found
		}
		if !slices.ContainsFunc(target.Dependencies, func(earlier spec.Dependency) bool { return earlier.ID.Equal(next.ID) }) {
			target.Dependencies = append(target.Dependencies, next)
		}
	}
}

// parseRange returns the zero range for empty text.
func (d *draft) parseRange(text string) version.Range {
	if text == "" {
		return version.Range{}
	}
	parsed, err := version.ParseRange(text)
	d.check(err)
	return parsed
}

// addDownloads checks the entries of an old-style project too, though NuGet then drops them.
func (d *draft) addDownloads(target *spec.Target) {
	const inexact = "Package '%s' does not have an exact version like '[1.0.0]'. Only exact versions are allowed with PackageDownload."
	for e := range d.of(target, downloadDependency) {
		id, versions := pkgid.New(e.text("Id")), e.text("VersionRange")
		if versions == "" {
			d.failf(inexact, id)
		}
		for text := range strings.FieldsFuncSeq(versions, func(r rune) bool { return r == ';' }) {
			exact := d.parseRange(text)
			if !exact.HasMin() || !exact.HasMax() || !exact.Min().Equal(exact.Max()) {
				d.failf(inexact, id.String()+" "+exact.Original())
			}
			isSame := func(earlier spec.Download) bool { return earlier.ID.Equal(id) && earlier.Range.Equal(exact) }
			if e.text("TargetFrameworks") != "" && !slices.ContainsFunc(target.Downloads, isSame) {
				target.Downloads = append(target.Downloads, spec.Download{ID: id, Range: exact})
			}
		}
	}
}

// addFrameworkReferences drops the entries of an old-style project, as NuGet does.
func (d *draft) addFrameworkReferences(target *spec.Target) {
	for e := range d.of(target, frameworkReference) {
		name := e.text("Id")
		isSame := func(earlier spec.FrameworkReference) bool { return ordinal.EqualFold(earlier.Name, name) }
		if e.text("TargetFrameworks") != "" && !slices.ContainsFunc(target.FrameworkReferences, isSame) {
			private := slices.ContainsFunc(e.list("PrivateAssets"), func(flag string) bool { return ordinal.EqualFold(flag, "all") })
			target.FrameworkReferences = append(target.FrameworkReferences, spec.FrameworkReference{Name: name, Private: private})
		}
	}
}
