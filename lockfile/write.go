package lockfile

import (
	"cmp"
	"slices"

	"nugo/assets"
	"nugo/internal/jsonout"
	"nugo/internal/ordinal"
	"nugo/internal/pkgid"
	"nugo/internal/resolve"
	"nugo/internal/spec"
)

// Render returns the packages.lock.json of a restored project, as NuGet writes it.
func Render(project *spec.Project, selection *assets.Selection) []byte {
	file := &File{format: formatFor(project)}
	for _, target := range selection.Targets() {
		file.add(target)
	}
	return file.bytes()
}

func formatFor(project *spec.Project) int {
	for i, target := range project.Targets {
		if slices.ContainsFunc(project.Targets[:i], func(t *spec.Target) bool { return t.Framework.Equal(target.Framework.Framework) }) {
			return aliasedFormat
		}
	}
	if project.Central.Enabled {
		return centralFormat
	}
	return plainFormat
}

func (f *File) add(from assets.Target) {
	graph := from.Graph
	target := section{Framework: graph.Framework.Framework, Runtime: graph.Runtime}
	if f.format >= aliasedFormat {
		target.Alias = graph.Alias
	}
	for _, l := range from.Libraries {
		switch {
		case l.SameAsPortable:
		case l.Node.Kind == resolve.Project:
			target.Entries = append(target.Entries, library{ID: projectID(l.Node), Kind: kindProject, Dependencies: l.Dependencies})
		case l.Node.Package != nil:
			target.Entries = append(target.Entries, packageEntry(graph.Target, l))
		}
	}
	slices.SortStableFunc(target.Entries, func(a, b library) int { return cmp.Compare(a.Kind, b.Kind) })
	f.targets = append(f.targets, target)
}

// projectID is in lower case if it comes from the file's name, whose case may differ between machines.
func projectID(node *resolve.Node) pkgid.ID {
	if spec.PathKey(stem(node.Project.Path)) == spec.PathKey(node.ID.String()) {
		return pkgid.New(string(node.ID.Key()))
	}
	return node.ID
}

func packageEntry(target *spec.Target, l assets.Library) library {
	entry := library{
		ID: l.Node.ID, Kind: kindTransitive, Resolved: l.Node.Version,
		ContentHash: l.Node.Package.ContentHash, Dependencies: l.Dependencies,
	}
	if target == nil {
		return entry
	}
	if i := slices.IndexFunc(target.Dependencies, func(d spec.Dependency) bool { return d.ID.Equal(entry.ID) }); i >= 0 {
		entry.Kind, entry.Requested = kindDirect, target.Dependencies[i].Range
	} else if central, found := target.CentralVersions.Find(entry.ID.Key()); found {
		entry.Kind, entry.Requested = kindCentral, central.Range
	}
	return entry
}

func (f *File) bytes() []byte {
	w := new(jsonout.Writer)
	w.BeginObject()
	w.Key("version").Int(f.format)
	if f.format >= aliasedFormat {
		for _, target := range f.targets {
			w.Key(target.name()).BeginObject()
			w.Key("framework").String(target.Framework.String())
			writeEntries(w.Key("dependencies"), target.Entries)
			w.EndObject()
		}
	} else {
		w.Key("dependencies").BeginObject()
		for _, target := range f.targets {
			writeEntries(w.Key(target.name()), target.Entries)
		}
		w.EndObject()
	}
	w.EndObject()
	return w.Buffer
}

func writeEntries(w *jsonout.Writer, entries []library) {
	w.BeginObject()
	for _, entry := range entries {
		w.Key(entry.ID.String()).BeginObject()
		w.Key("type").String(kindNames[entry.Kind])
		if !entry.Requested.IsZero() {
			w.Key("requested").String(entry.Requested.String())
		}
		if !entry.Resolved.IsZero() {
			w.Key("resolved").String(entry.Resolved.String())
		}
		if entry.ContentHash != "" {
			w.Key("contentHash").String(entry.ContentHash)
		}
		if len(entry.Dependencies) > 0 {
			writeDependencies(w.Key("dependencies"), entry)
		}
		w.EndObject()
	}
	w.EndObject()
}

func writeDependencies(w *jsonout.Writer, entry library) {
	sorted := slices.Clone(entry.Dependencies)
	slices.SortStableFunc(sorted, func(a, b spec.RangeEntry) int { return ordinal.Compare(a.ID.String(), b.ID.String()) })
	w.BeginObject()
	for _, dependency := range sorted {
		if w.Key(dependency.ID.String()); entry.Kind == kindProject {
			w.String(dependency.Range.String())
		} else {
			w.String(dependency.Range.WithoutFloat().LegacyShort())
		}
	}
	w.EndObject()
}
