package expr

import (
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"nugo/internal/ordinal"
	"nugo/msbuild/internal/escape"
	"nugo/msbuild/internal/functions"
	"nugo/msbuild/internal/model"
)

// entry is an item on its way through transforms. An empty value keeps its place in joined text, but makes no item.
type entry struct {
	value  string
	source *model.Item
}

func (e entry) item() model.Item {
	if e.source == nil {
		return model.NewItem(e.value)
	}
	item := *e.source
	if e.value != item.Include {
		item.Include = model.FixSlashes(e.value)
		if item.Origin.RecursiveDir != "" {
			origin := *item.Origin
			origin.RecursiveDir, item.Origin = "", &origin
		}
	}
	return item
}

func (x *Expander) entries(v vector) []entry {
	items := x.itemsOf(v.itemType)
	if len(v.steps) == 1 && ordinal.EqualFold(v.steps[0].function, "Count") {
		return []entry{{value: strconv.Itoa(len(items))}}
	}
	answersForNone := func(s step) bool {
		return ordinal.EqualFold(s.function, "Count") || ordinal.EqualFold(s.function, "AnyHaveMetadataValue")
	}
	if len(items) == 0 && !slices.ContainsFunc(v.steps, answersForNone) {
		return nil
	}
	entries := make([]entry, len(items))
	for i := range items {
		entries[i] = entry{items[i].Include, &items[i]}
	}
	for _, s := range v.steps {
		if s.function == "" {
			x.transform(entries, s.text)
		} else {
			entries = x.itemFunction(entries, s)
		}
	}
	return entries
}

// transform applies ->'pattern' in place.
func (x *Expander) transform(entries []entry, pattern string) {
	var literals, names []string
	copied := 0
	for i := 0; i < len(pattern); i++ {
		if reference, length := parseMetadata(pattern[i:]); length > 0 {
			if reference.ItemType != "" {
				x.Failf("qualified metadata in the transform '%s'", pattern)
			}
			literals, names = append(literals, pattern[copied:i]), append(names, reference.Name)
			copied = i + length
		}
	}
	for i, e := range entries {
		if e.value == "" {
			continue
		}
		first := len(x.pieces)
		for j, name := range names {
			x.pieces = append(x.pieces, literals[j], x.currentMetadata(e, name))
		}
		entries[i].value = x.joinFrom(first, pattern[copied:])
	}
}

// currentMetadata derives well-known metadata from the entry's value, and takes any other from its source.
func (x *Expander) currentMetadata(e entry, name string) string {
	kind := model.WellKnownNamed(name)
	if kind == model.Custom || kind == model.FileTime || e.source == nil {
		return x.sourceMetadata(e, name)
	}
	return model.Item{Include: e.value, Origin: e.source.Origin}.WellKnown(kind)
}

func (x *Expander) sourceMetadata(e entry, name string) string {
	if e.source == nil || name == "" {
		x.Failf("metadata %q of a value that is not an item", name)
		return ""
	}
	x.CheckMetadata(name)
	return e.source.Escaped(name)
}

func (x *Expander) itemFunction(entries []entry, s step) []entry {
	arguments, ok := splitArguments(s.text)
	name := strings.ToLower(s.function)
	if arity := itemFunctionArity(name); !ok || arity >= 0 && arity != len(arguments) || slices.ContainsFunc(arguments, func(a rawArgument) bool { return a.null }) {
		x.Failf("the arguments of item function %s(%s)", s.function, s.text)
		return nil
	}
	matches := func(e entry) bool {
		return ordinal.EqualFold(x.sourceMetadata(e, arguments[0].text), arguments[1].text)
	}
	switch name {
	case "count":
		return []entry{{value: strconv.Itoa(len(entries))}}
	case "reverse":
		slices.Reverse(entries)
		return entries
	case "distinct":
		return distinct(entries, ordinal.Upper)
	case "distinctwithcase":
		return distinct(entries, func(value string) string { return value })
	case "clearmetadata":
		for i := range entries {
			entries[i].source = nil
		}
		return entries
	case "metadata":
		return x.metadataValues(entries, arguments[0].text)
	case "hasmetadata":
		return slices.DeleteFunc(entries, func(e entry) bool { return x.sourceMetadata(e, arguments[0].text) == "" })
	case "withmetadatavalue":
		return slices.DeleteFunc(entries, func(e entry) bool { return !matches(e) })
	case "withoutmetadatavalue":
		return slices.DeleteFunc(entries, matches)
	case "anyhavemetadatavalue":
		if i := slices.IndexFunc(entries, func(e entry) bool { return e.source != nil && matches(e) }); i >= 0 {
			return []entry{{"true", entries[i].source}}
		}
		return []entry{{value: "false"}}
	}
	if itemFunctionArity(name) < 0 {
		x.stringFunction(entries, s.function, arguments)
		return entries
	}
	return x.pathFunction(slices.DeleteFunc(entries, func(e entry) bool { return e.value == "" }), name, arguments)
}

// itemFunctionArity returns -1 for a name that can only be a method of strings.
func itemFunctionArity(lowerName string) int {
	switch lowerName {
	case "count", "reverse", "distinct", "distinctwithcase", "clearmetadata", "exists", "directoryname", "getpathsofalldirectoriesabove":
		return 0
	case "metadata", "hasmetadata", "combine":
		return 1
	case "withmetadatavalue", "withoutmetadatavalue", "anyhavemetadatavalue":
		return 2
	}
	if kind := model.WellKnownNamed(lowerName); kind != model.Custom && kind != model.RecursiveDir {
		return 0
	}
	return -1
}

func distinct(entries []entry, key func(string) string) []entry {
	seen := make(map[string]bool, len(entries))
	kept := entries[:0]
	for _, e := range entries {
		if k := key(e.value); k != "" && !seen[k] {
			seen[k], kept = true, append(kept, e)
		}
	}
	return kept
}

func (x *Expander) metadataValues(entries []entry, name string) []entry {
	var values []entry
	for _, e := range entries {
		if e.source == nil || len(values) > MaxItems {
			continue
		}
		if value := x.sourceMetadata(e, name); strings.Contains(value, ";") {
			for part := range Split(value) {
				values = append(values, entry{part, e.source})
			}
		} else if value != "" {
			values = append(values, entry{value, e.source})
		}
	}
	if len(values) > MaxItems {
		x.Failf("a list has more than %d items", MaxItems)
	}
	return values
}

func (x *Expander) stringFunction(entries []entry, name string, raw []rawArgument) {
	function := functions.Member(name, true)
	arguments := make([]functions.Value, len(raw))
	for i, argument := range raw {
		arguments[i] = x.argument(x.parse(argument.text, 0))
	}
	for i, e := range entries {
		if e.value == "" {
			x.Failf("item function %s on an empty value", name)
		}
		entries[i].value = x.invoke(function, functions.Text(e.value), arguments).Escaped()
	}
}

func (x *Expander) pathFunction(entries []entry, lowerName string, arguments []rawArgument) []entry {
	switch lowerName {
	case "exists":
		return slices.DeleteFunc(entries, func(e entry) bool { return !x.Calls.Files.Exists(x.rooted(e)) })
	case "getpathsofalldirectoriesabove":
		return x.foldersAbove(entries)
	}
	for i, e := range entries {
		switch lowerName {
		case "combine":
			entries[i] = entry{value: escape.Encode(combine(escape.Decode(e.value), arguments[0].text))}
		case "directoryname":
			entries[i].value = escape.Encode(parentOf(x.rooted(e)))
		default:
			entries[i].value = x.currentMetadata(e, lowerName)
		}
	}
	return entries
}

// rooted resolves an entry against the project's folder, without normalising it.
func (x *Expander) rooted(e entry) string {
	path := escape.Decode(e.value)
	if e.source == nil && !filepath.IsAbs(path) {
		x.Failf("the relative path %q is not an item", path)
	}
	return combine(x.ProjectDir, path)
}

func (x *Expander) foldersAbove(entries []entry) []entry {
	var folders []entry
	for _, e := range entries {
		for folder := parentOf(model.AbsolutePath(x.ProjectDir, x.rooted(e))); folder != ""; folder = parentOf(folder) {
			folders = append(folders, entry{value: folder})
		}
	}
	folders = distinct(folders, ordinal.Upper)
	slices.SortFunc(folders, func(a, b entry) int { return ordinal.CompareFold(a.value, b.value) })
	for i := range folders {
		folders[i].value = escape.Encode(folders[i].value)
	}
	return folders
}

// combine is Path.Combine.
func combine(first, second string) string {
	switch {
	case second == "":
		return first
	case filepath.IsAbs(second) || first == "":
		return second
	case first[len(first)-1] == '/' || first[len(first)-1] == filepath.Separator:
		return first + second
	}
	return first + string(filepath.Separator) + second
}

// parentOf is Path.GetDirectoryName for a rooted path.
func parentOf(path string) string {
	const separator = string(filepath.Separator)
	path = filepath.FromSlash(path)
	root := filepath.VolumeName(path) + separator
	if len(path) <= len(root) {
		return ""
	}
	names := strings.Split(path[len(root):], separator)
	return root + strings.Join(slices.DeleteFunc(names[:len(names)-1], func(name string) bool { return name == "" }), separator)
}
