package wiring

import (
	"strings"

	"nugo/internal/xmledit"
)

// document is a project file that may import nugo's.
type document struct{ *xmledit.Document }

func newDocument(content []byte) *document { return &document{xmledit.New(content)} }

// expandedMark follows the import in a file whose root was an empty element.
const expandedMark = "<!-- nugo: this file was empty -->"

func (d *document) hasImport() bool { return strings.Contains(d.Text, `<Import Label="nugo"`) }

// importsParent reports whether the file seems to import its namesake in a parent folder, which then brings nugo along.
func (d *document) importsParent(name string) bool {
	for _, rest := range strings.Split(d.Text, "<Import")[1:] {
		if element, _, _ := strings.Cut(rest, "/>"); strings.Contains(element, name) || strings.Contains(element, "FileAbove") {
			return true
		}
	}
	return false
}

// addImport makes element the root's last child, so that it sees what the file has set.
func (d *document) addImport(element string) error {
	return d.Append("Project", []string{"  " + element}, expandedMark)
}

func (d *document) removeImport(element string) bool {
	before, after, found := strings.Cut(d.Text, element)
	if !found {
		return false
	}
	before = strings.TrimSuffix(strings.TrimSuffix(strings.TrimRight(before, " \t"), "\n"), "\r")
	after, expanded := strings.CutPrefix(after, expandedMark)
	rest, closes := strings.CutPrefix(strings.TrimLeft(after, "\r\n"), "</Project>")
	if open := strings.LastIndexByte(before, '<'); expanded && closes && open >= 0 && strings.HasPrefix(before[open:], "<Project") {
		before, after = strings.TrimSuffix(before, ">")+"/>", rest
	}
	d.Text = before + after
	return true
}
