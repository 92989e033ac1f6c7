package lockfile

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"nugo/internal/framework"
	"nugo/internal/jsontree"
	"nugo/internal/pkgid"
	"nugo/internal/spec"
	"nugo/internal/textfile"
	"nugo/internal/version"
)

// maxSize limits a lock file. Those of large projects with many frameworks are about 1 MB.
const maxSize = 64 << 20

var errTooLarge = errors.New("the file is larger than 64 MB")

// Parse reads packages.lock.json.
func Parse(data []byte) (*File, error) {
	if len(data) > maxSize {
		return nil, errTooLarge
	}
	root, err := jsontree.Read(string(textfile.Decode(data)))
	if err != nil {
		return nil, err
	}
	if root.Kind != jsontree.Object {
		return nil, errors.New("the file is not a JSON object")
	}
	file := new(File)
	if text := root.Get("version").Text; text != "" {
		if file.format, err = strconv.Atoi(text); err != nil {
			return nil, fmt.Errorf("the version %q is not a number", text)
		}
	}
	aliased := file.format >= aliasedFormat
	if !aliased {
		root = root.Get("dependencies")
	}
	for _, member := range root.Members() {
		if aliased && text(member, "framework") == "" {
			continue
		}
		target, err := parseTarget(member, aliased)
		if err != nil {
			return nil, fmt.Errorf("target %s: %w", member.Name, err)
		}
		file.targets = append(file.targets, target)
	}
	file.index()
	return file, nil
}

// text returns a member that is a string.
func text(object jsontree.Value, name string) string {
	if member := object.Get(name); member.Kind == jsontree.String {
		return member.Text
	}
	return ""
}

func parseTarget(value jsontree.Value, aliased bool) (target section, err error) {
	parts := strings.Split(value.Name, "/")
	if len(parts) == 2 {
		target.Runtime = parts[1]
	}
	name := parts[0]
	if aliased {
		target.Alias, name, value = name, text(value, "framework"), value.Get("dependencies")
	}
	if target.Framework, err = framework.ParseChecked(name); err != nil {
		return target, err
	}
	target.Entries = make([]library, len(value.Members()))
	for i, member := range value.Members() {
		if target.Entries[i], err = parseEntry(member); err != nil {
			return target, fmt.Errorf("%s: %w", member.Name, err)
		}
	}
	return target, nil
}

func parseEntry(value jsontree.Value) (entry library, err error) {
	if value.Kind != jsontree.Object {
		return entry, errors.New("the entry is not an object")
	}
	known := slices.IndexFunc(kindNames[:], func(name string) bool { return strings.EqualFold(name, text(value, "type")) })
	entry = library{ID: pkgid.New(value.Name), Kind: kind(max(known, 0)), ContentHash: text(value, "contentHash")}
	if resolved := text(value, "resolved"); resolved != "" || entry.Kind != kindProject {
		if entry.Resolved, err = version.Parse(resolved); err != nil {
			return entry, err
		}
	}
	if requested := text(value, "requested"); requested != "" {
		if entry.Requested, err = version.ParseRange(requested); err != nil {
			return entry, err
		}
	}
	for _, member := range value.Get("dependencies").Members() {
		dependency := spec.RangeEntry{ID: pkgid.New(member.Name)}
		if member.Kind != jsontree.Literal || member.Text != "null" {
			if dependency.Range, err = version.ParseRange(member.Text); err != nil {
				return entry, err
			}
		}
		entry.Dependencies = append(entry.Dependencies, dependency)
	}
	return entry, nil
}
