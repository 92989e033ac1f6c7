package nuspec

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"nugo/internal/diag"
	"nugo/internal/framework"
	"nugo/internal/ordinal"
	"nugo/internal/pkgid"
	"nugo/internal/spec"
	"nugo/internal/version"
)

// maxGroupSize limits the items of one group and the groups of one kind, which are compared pairwise.
const maxGroupSize = 10_000

type reader struct {
	*Manifest
	root, metadata *element
	// err is the first fault that makes the package unusable.
	err error
}

// first is cmp.Or for errors, which need not be comparable.
func first(earlier, later error) error {
	if earlier != nil {
		return earlier
	}
	return later
}

func (r *reader) fail(err error) { r.err = first(r.err, err) }

func (r *reader) read() (*Manifest, error) {
	r.readIdentity()
	r.readDependencies()
	r.readFrameworkAssemblies()
	r.readReferences()
	r.readFrameworkReferences()
	r.readPackageTypes()
	r.readServiceable()
	r.readContentFiles()
	if r.err != nil {
		return nil, r.err
	}
	return r.Manifest, nil
}

// find returns the elements at a path of names below parent, in the namespace of the metadata.
func (r *reader) find(parent *element, path ...string) []*element {
	return r.findIn(r.metadata.defaultNamespace, parent, path...)
}

func (r *reader) findIn(namespace string, parent *element, path ...string) (found []*element) {
	for child := parent.firstChild; child != nil; child = child.next {
		switch {
		case child.name != path[0] || child.namespace != namespace:
		case len(path) == 1:
			found = append(found, child)
		default:
			found = append(found, r.findIn(namespace, child, path[1:]...)...)
		}
	}
	if len(found) > maxGroupSize {
		r.fail(fmt.Errorf("the nuspec has more %s elements than the limit of %d", path[len(path)-1], maxGroupSize))
		return nil
	}
	return found
}

func (r *reader) readIdentity() {
	ids, versions := r.find(r.metadata, "id"), r.find(r.metadata, "version")
	if len(ids) == 0 || ids[0].text == "" || len(versions) == 0 {
		r.fail(errors.New("the nuspec lacks an id or a version"))
		return
	}
	var err error
	r.ID = pkgid.New(ids[0].text)
	r.Version, err = version.Parse(versions[0].text)
	r.fail(err)
	if text, given := r.metadata.lookup("minClientVersion"); given {
		r.MinClientVersion, err = version.Parse(text)
		r.fail(err)
	}
}

func parseFramework(name string) (framework.Framework, error) {
	if name == "" {
		return framework.Any(), nil
	}
	return framework.ParseChecked(name)
}

// readDependencies takes the groups, or else the flat list of the oldest packages.
func (r *reader) readDependencies() {
	for _, group := range r.find(r.metadata, "dependencies", "group") {
		f, err := parseFramework(group.get("targetFramework"))
		r.fail(err)
		r.Dependencies.add(f, r.dependencies(r.find(group, "dependency")))
	}
	if r.Dependencies.Items == nil {
		if flat := r.find(r.metadata, "dependencies", "dependency"); flat != nil {
			r.Dependencies.add(framework.Any(), r.dependencies(flat))
		}
	}
}

func (r *reader) dependencies(elements []*element) []Dependency {
	list := make([]Dependency, 0, len(elements))
	for _, e := range elements {
		d := Dependency{ID: pkgid.New(e.get("id")), Include: includedAssets(e)}
		if d.ID.IsZero() {
			r.fail(fmt.Errorf("the nuspec's entry %s has no id", e.tag))
		}
		var ok bool
		if d.Range, ok = version.TryParseRange(e.get("version")); !ok {
			d.Range = version.All()
		}
		if !slices.ContainsFunc(list, d.repeats) {
			list = append(list, d)
		}
	}
	return list
}

func (d Dependency) repeats(other Dependency) bool {
	return d.ID.Equal(other.ID) && d.Range.SameBounds(other.Range) && d.Include == other.Include
}

func includedAssets(dependency *element) spec.Assets {
	included := spec.AllAssets &^ spec.ContentFiles
	if names := commaList(dependency.get("include")); names != nil {
		included = spec.ParseAssets(names...)
	}
	return included &^ spec.ParseAssets(commaList(dependency.get("exclude"))...)
}

// commaList drops empty parts before it trims the others, so a part of spaces alone counts.
func commaList(text string) (parts []string) {
	for part := range strings.SplitSeq(text, ",") {
		if part != "" {
			parts = append(parts, strings.TrimSpace(part))
		}
	}
	return parts
}

// readFrameworkAssemblies looks in the root's namespace, as NuGet does for this section alone.
func (r *reader) readFrameworkAssemblies() {
	var frameworks []framework.Framework
	names := map[framework.Framework][]string{}
	for _, e := range r.findIn(r.root.defaultNamespace, r.metadata, "frameworkAssemblies", "frameworkAssembly") {
		for _, f := range r.assemblyFrameworks(e.get("targetFramework")) {
			if i := slices.IndexFunc(frameworks, f.Equal); i >= 0 {
				f = frameworks[i]
			} else if frameworks = append(frameworks, f); len(frameworks) > maxGroupSize {
				r.fail(fmt.Errorf("the nuspec names more frameworks than the limit of %d", maxGroupSize))
				return
			}
			if name := e.get("assemblyName"); name != "" {
				names[f] = append(names[f], name)
			}
		}
	}
	slices.SortStableFunc(frameworks, framework.Compare)
	for _, f := range frameworks {
		slices.SortStableFunc(names[f], ordinal.CompareFold)
		r.FrameworkAssemblies.add(f, slices.CompactFunc(names[f], ordinal.EqualFold))
	}
}

func (r *reader) assemblyFrameworks(text string) (list []framework.Framework) {
	if text == "" {
		return []framework.Framework{framework.Any()}
	}
	for _, name := range commaList(text) {
		f, err := framework.ParseChecked(name)
		r.fail(err)
		list = append(list, f)
	}
	return list
}

func (r *reader) readReferences() {
	for _, group := range r.find(r.metadata, "references", "group") {
		f, err := parseFramework(group.get("targetFramework"))
		r.Flaw = first(r.Flaw, err)
		r.References.add(f, values(r.find(group, "reference"), "file"))
	}
	if r.References.Items == nil {
		if flat := values(r.find(r.metadata, "references", "reference"), "file"); flat != nil {
			r.References.add(framework.Any(), flat)
		}
	}
}

func values(elements []*element, attribute string) (list []string) {
	for _, e := range elements {
		if value := e.get(attribute); value != "" {
			list = append(list, value)
		}
	}
	return list
}

func (r *reader) readFrameworkReferences() {
	for _, group := range r.find(r.metadata, "frameworkReferences", "group") {
		name, given := group.lookup("targetFramework")
		f, err := framework.ParseChecked(name)
		if !given {
			err = r.invalidEntry(group)
		}
		r.Flaw = first(r.Flaw, err)
		var names []string
		for _, name := range values(r.find(group, "frameworkReference"), "name") {
			if !slices.ContainsFunc(names, func(other string) bool { return ordinal.EqualFold(name, other) }) {
				names = append(names, name)
			}
		}
		r.FrameworkReferences.add(f, names)
	}
}

// failure is a fault in NuGet's words.
func failure(format string, args ...any) error { return diag.Errorf("NU5000", format, args...) }

func (r *reader) invalidEntry(e *element) error {
	return failure("The nuspec contains an invalid entry '%s' in package '%s.%s' .", e.tag, r.ID, r.Version)
}

func (r *reader) readPackageTypes() {
	for _, e := range r.find(r.metadata, "packageTypes", "packageType") {
		name := strings.TrimSpace(e.get("name"))
		if name == "" {
			r.Flaw = first(r.Flaw, failure("Nuspec file contains a package type that is missing the name attribute."))
		}
		text, given := e.lookup("version")
		if _, ok := framework.ParseVersion(strings.TrimSpace(text)); given && !(ok && strings.Contains(text, ".")) {
			r.Flaw = first(r.Flaw, failure("Nuspec file contains a package type with an invalid package version '%s'.", text))
		}
		r.PackageTypes = append(r.PackageTypes, PackageType{name, text})
	}
}

func (r *reader) readServiceable() {
	found := r.find(r.metadata, "serviceable")
	if found == nil {
		return
	}
	switch text := strings.TrimSpace(found[0].text); text {
	case "true", "1":
		r.Serviceable = true
	case "false", "0":
	default:
		r.Flaw = first(r.Flaw, failure("The string '%s' is not a valid Boolean value, in <serviceable> of package '%s.%s'.", text, r.ID, r.Version))
	}
}

func (r *reader) readContentFiles() {
	for _, e := range r.find(r.metadata, "contentFiles", "files") {
		rule := ContentFiles{Exclude: e.get("exclude"), CopyToOutput: r.flag(e, "copyToOutput"), Flatten: r.flag(e, "flatten")}
		rule.BuildAction, rule.HasBuildAction = e.lookup("buildAction")
		var given bool
		if rule.Include, given = e.lookup("include"); !given {
			r.ContentFilesFlaw = first(r.ContentFilesFlaw, r.invalidEntry(e))
		}
		r.ContentFiles = append(r.ContentFiles, rule)
	}
}

func (r *reader) flag(e *element, name string) *bool {
	text, given := e.lookup(name)
	if !given {
		return nil
	}
	value := strings.EqualFold(text, "true")
	if !value && !strings.EqualFold(text, "false") {
		r.ContentFilesFlaw = first(r.ContentFilesFlaw, r.invalidEntry(e))
	}
	return &value
}
