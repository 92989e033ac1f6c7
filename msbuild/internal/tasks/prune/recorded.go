package prune

import (
	_ "embed"
	"slices"
	"strings"

	"nugo/internal/framework"
	"nugo/internal/version"
)

//go:generate go run ./record lists.txt

// recordedLists is a table with a column for each framework and a row for each package; see its head.
//
//go:embed lists.txt
var recordedLists string

// recorded returns what a shared framework contains. The name "" means the base class library.
func recorded(identifier string, v framework.Version, sharedFramework string) (entries []entry) {
	if sharedFramework == "" {
		sharedFramework = baseApp
	}
	_, table, _ := strings.Cut(recordedLists, "["+sharedFramework+"] ")
	table, _, _ = strings.Cut(table, "\n\n")
	head, rows, _ := strings.Cut(table, "\n")
	column := slices.Index(strings.Fields(head), framework.New(identifier, v).Short())
	if column < 0 {
		return nil
	}
	for row := range strings.Lines(rows) {
		id, cells, _ := strings.Cut(strings.TrimSpace(row), " ")
		if number := cell(cells, column); number != "-" {
			entries = append(entries, entry{id, version.MustParse(number)})
		}
	}
	return entries
}

// cell returns a row's value in a column. A ditto mark, or the end of the row, repeats the value before.
func cell(cells string, column int) (value string) {
	for text := range strings.SplitSeq(cells, " ") {
		if text != `"` {
			value = text
		}
		if column--; column < 0 {
			break
		}
	}
	return value
}
