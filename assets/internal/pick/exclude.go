package pick

import (
	"cmp"
	"slices"
	"strings"
	"unicode/utf8"

	"nugo/assets/internal/layout"
	"nugo/internal/ordinal"
	"nugo/internal/spec"
)

// exclude drops the kinds that a reference does not include. Most leave a placeholder, so that the package stays compatible.
func (s *Set) exclude(include spec.Assets) {
	if !include.Has(spec.Runtime) {
		s.Runtime, s.FrameworkAssemblies, s.Resource = emptied(s.Runtime), nil, nil
	}
	if !include.Has(spec.Compile) {
		s.Compile, s.Embed = emptied(s.Compile), emptied(s.Embed)
	}
	if !include.Has(spec.Native) {
		s.Native = emptied(s.Native)
	}
	if !include.Has(spec.ContentFiles) && slices.ContainsFunc(s.Content, func(c Content) bool { return !IsPlaceholder(c.Path) }) {
		s.Content = []Content{{Path: "contentFiles/any/any/" + layout.Placeholder, Action: "None", Language: AnyLanguage}}
	}
	switch {
	case include.Has(spec.Build):
	case include.Has(spec.BuildTransitive) && slices.ContainsFunc(s.Build, isTransitive):
		s.keepTransitive()
	default:
		s.Build, s.BuildMultiTargeting = emptied(s.Build), emptied(s.BuildMultiTargeting)
	}
}

func isTransitive(item Item) bool { return ordinal.HasPrefixFold(item.Path, "buildTransitive/") }

// keepTransitive drops the files of build/, and only their namesakes in buildMultiTargeting/.
func (s *Set) keepTransitive() {
	s.Build = slices.DeleteFunc(s.Build, func(item Item) bool {
		if isTransitive(item) {
			return false
		}
		if i := indexOfName(s.BuildMultiTargeting, item); i >= 0 {
			s.BuildMultiTargeting = slices.Delete(s.BuildMultiTargeting, i, i+1)
		}
		return true
	})
}

// emptied replaces files by one placeholder, which takes the folder and the properties of the file with the shortest folder.
func emptied(items []Item) []Item {
	if !slices.ContainsFunc(items, func(item Item) bool { return !IsPlaceholder(item.Path) }) {
		return items
	}
	folder := func(item Item) string { return item.Path[:strings.LastIndexByte(item.Path, '/')+1] }
	first := slices.MinFunc(items, func(a, b Item) int {
		return cmp.Or(cmp.Compare(utf8.RuneCountInString(folder(a)), utf8.RuneCountInString(folder(b))), ordinal.CompareFold(a.Path, b.Path))
	})
	first.Path = folder(first) + layout.Placeholder
	return []Item{first}
}
