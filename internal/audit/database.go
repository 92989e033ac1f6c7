package audit

import (
	"fmt"
	"strconv"

	"nugo/internal/jsontree"
	"nugo/internal/once"
	"nugo/internal/pkgid"
	"nugo/internal/textfile"
	"nugo/internal/version"
)

// severity is as a feed numbers it. Any other number is unknown.
type severity int

const (
	low severity = iota
	moderate
	high
	critical
	unknown
)

var severityNames = [...]string{"low", "moderate", "high", "critical", "unknown"}

// advisory is a known vulnerability of some versions of a package.
type advisory struct {
	url      string
	severity severity
	versions version.Range
}

// database is one source's vulnerability data. It runs to megabytes, so only the packages asked for are parsed.
type database struct {
	pages    int
	problems []error
	entries  map[pkgid.Key][]string
	parsed   once.Map[pkgid.Key, []advisory]
}

// newDatabase indexes pages. As in NuGet, one page that cannot be read spoils them all.
func newDatabase(pages [][]byte, problems []error) *database {
	db := &database{pages: len(pages), problems: problems, entries: map[pkgid.Key][]string{}}
	for i, page := range pages {
		err := jsontree.Split(string(textfile.Decode(page)), func(id, raw string) {
			key := pkgid.New(id).Key()
			db.entries[key] = append(db.entries[key], raw)
		})
		if err != nil {
			return &database{problems: append(problems[:len(problems):len(problems)], fmt.Errorf("page %d is not valid JSON: %w", i+1, err))}
		}
	}
	return db
}

func (db *database) advisories(id pkgid.Key) ([]advisory, error) {
	entries := db.entries[id]
	if entries == nil {
		return nil, nil
	}
	return db.parsed.Try(id, func() (list []advisory, err error) {
		for _, raw := range entries {
			if list, err = appendAdvisories(list, raw); err != nil {
				return list, fmt.Errorf("the entry for %s cannot be read: %w", id, err)
			}
		}
		return list, nil
	})
}

func appendAdvisories(list []advisory, raw string) ([]advisory, error) {
	entry, err := jsontree.Read(raw)
	if err != nil {
		return list, err
	}
	for _, item := range entry.Items {
		a := advisory{url: item.Get("url").Text, severity: unknown}
		if n, err := strconv.Atoi(item.Get("severity").Text); err == nil && n >= int(low) && n <= int(critical) {
			a.severity = severity(n)
		}
		if a.versions, err = version.ParseRange(item.Get("versions").Text); err != nil {
			return list, err
		}
		list = append(list, a)
	}
	return list, nil
}
