package specbuild

import (
	"github.com/cespare/xxhash/v2"

	"nugo/internal/diag"
	"nugo/internal/pkgid"
	"nugo/internal/spec"
	"nugo/internal/version"
)

// listKey identifies the ids and versions of a list, in order.
type listKey struct {
	kind   kind
	length int
	digest uint64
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
	key, digest := listKey{kind: k}, xxhash.New()
	text := make([]byte, 0, 2048)
	for e := range d.of(target, k) {
		id, _ := e.Lookup("Id")
		versions, _ := e.Lookup("VersionRange")
		text = append(append(append(append(text, id...), 0), versions...), 0)
		if key.length++; len(text) > cap(text)/2 {
			_, _ = digest.Write(text) // A digest cannot fail.
			text = text[:0]
		}
	}
	_, _ = digest.Write(text)
	key.digest = digest.Sum64()
	list, err := d.builder.lists.Try(key, func() (*spec.RangeList, error) { return d.parseList(target, key) })
	d.check(err)
	return list
}

// parseList keeps the last of two central versions for one id, but the first of two to prune.
func (d *draft) parseList(target *spec.Target, key listKey) (*spec.RangeList, error) {
	entries := make([]spec.RangeEntry, 0, key.length)
	position := make(map[pkgid.Key]int, key.length)
	for e := range d.of(target, key.kind) {
		id := pkgid.New(e.text("Id"))
		at, repeated := position[id.Key()]
		if repeated && key.kind == prunePackageReference {
			continue
		}
		versions, err := listedRange(key.kind, id, e.text("VersionRange"))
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
