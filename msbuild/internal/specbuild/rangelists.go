package specbuild

import (
	"strings"

	"nugo/internal/diag"
	"nugo/internal/pkgid"
	"nugo/internal/spec"
	"nugo/internal/version"
	"nugo/msbuild/internal/model"
)

// listKey holds the text of a model.VersionList.
type listKey struct {
	kind kind
	text string
}

func (d *draft) addCentralVersions(target *spec.Target) {
	if d.project.Central.Enabled {
		target.CentralVersions = d.sharedList(target, centralPackageVersion)
	}
}

// addPruneList obeys a framework's own switch. Without one, any framework's default turns pruning on for all.
func (d *draft) addPruneList(target *spec.Target) {
	var byDefault, on, off bool
	for e := range d.all(targetFramework) {
		byDefault = byDefault || e.flag("RestorePackagePruningDefault")
		if e.text("TargetFramework") == target.Alias {
			on, off = e.flag("RestoreEnablePackagePruning"), e.is("RestoreEnablePackagePruning", "false")
		}
	}
	if on || byDefault && !off {
		target.Prune = d.sharedList(target, prunePackageReference)
	}
}

// sharedList parses a target's entries only if no other target has had the same ones.
func (d *draft) sharedList(target *spec.Target, k kind) *spec.RangeList {
	var lists []string
	var singles model.VersionList
	for e := range d.of(target, k) {
		if list, whole := e.Lookup(model.VersionListName); whole {
			lists = append(lists, list)
			continue
		}
		id, _ := e.Lookup("Id")
		versions, _ := e.Lookup("VersionRange")
		singles.Add(id, versions)
	}
	if singles.Len() > 0 {
		lists = append(lists, singles.String())
	}
	key := listKey{k, strings.Join(lists, "")}
	list, err := d.builder.lists.Try(key, key.parse)
	d.check(err)
	return list
}

// parse keeps the last of two central versions for one id, but the first of two to prune.
func (key listKey) parse() (*spec.RangeList, error) {
	var entries []spec.RangeEntry
	position := map[pkgid.Key]int{}
	for name, text := range model.ReadVersionList(key.text) {
		id := pkgid.New(plainText(name))
		at, repeated := position[id.Key()]
		if repeated && key.kind == prunePackageReference {
			continue
		}
		versions, err := listedRange(key.kind, id, plainText(text))
		if err != nil {
			return nil, err
		}
		if repeated {
			entries[at] = spec.RangeEntry{ID: id, Range: versions}
			continue
		}
		position[id.Key()] = len(entries)
		entries = append(entries, spec.RangeEntry{ID: id, Range: versions})
	}
	return spec.NewRangeList(entries), nil
}

func listedRange(k kind, id pkgid.ID, text string) (version.Range, error) {
	switch {
	case k == centralPackageVersion && text == "":
		return version.All(), nil
	case k == centralPackageVersion:
		return version.ParseRange(text)
	case text == "":
		return version.Range{}, diag.Errorf("", "PrunePackageReference is missing a version: %s.", id)
	}
	return version.ParseRange("(," + text + "]")
}
