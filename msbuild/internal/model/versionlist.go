package model

import (
	"iter"
	"strings"
)

// VersionListName is the metadata of a restore graph entry that stands for many. Its value is a VersionList.
// No project file can spell the name.
const VersionListName = "(Id and VersionRange)"

// VersionList packs ids and their versions into one text. Joining two such texts joins the lists.
type VersionList struct{ strings.Builder }

// Add takes escaped values.
func (l *VersionList) Add(id, version string) {
	for _, value := range [...]string{id, version} {
		l.WriteString(strings.ReplaceAll(value, "\x00", "%00"))
		l.WriteByte(0)
	}
}

// ReadVersionList yields the escaped ids and versions.
func ReadVersionList(text string) iter.Seq2[string, string] {
	return func(yield func(string, string) bool) {
		for text != "" {
			id, rest, _ := strings.Cut(text, "\x00")
			version, rest, _ := strings.Cut(rest, "\x00")
			if text = rest; !yield(id, version) {
				return
			}
		}
	}
}
