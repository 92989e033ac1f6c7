package restore

import (
	"os"
	"path/filepath"
	"slices"
	"time"

	"nugo/internal/cachedir"
	"nugo/internal/environ"
	"nugo/noop"
)

const (
	// maxRecords bounds the records of a machine that restores many short-lived checkouts.
	maxRecords = 512
	// useResolution is how old a record's time may get before a no-op renews it.
	useResolution = time.Hour
)

func recordFolder(env *environ.Env) string {
	if cache := cachedir.Find(env); cache != "" {
		return filepath.Join(cache, "records")
	}
	return ""
}

// markUsed keeps a record's time close to that of its last use.
func markUsed(path string) {
	if info, err := os.Stat(path); err == nil && time.Since(info.ModTime()) > useResolution {
		os.Chtimes(path, time.Time{}, time.Now()) // a failure only makes its packages look older
	}
}

type recordFile struct {
	path string
	used time.Time
}

func listRecords(folder string) []recordFile {
	entries, _ := os.ReadDir(folder)
	var records []recordFile
	for _, entry := range entries {
		if info, err := entry.Info(); err == nil {
			records = append(records, recordFile{filepath.Join(folder, entry.Name()), info.ModTime()})
		}
	}
	return records
}

// pruneRecords makes room for a new record.
func pruneRecords(folder string) {
	records := listRecords(folder)
	slices.SortFunc(records, func(a, b recordFile) int { return b.used.Compare(a.used) })
	for _, record := range records[min(len(records), maxRecords-1):] {
		os.Remove(record.path)
	}
}

// LastUses returns, for each folder in which restores have relied on a file, when the last of them ran, to within an hour.
// No-ops count. Every package's folder is among them, unless its record has been pruned.
func LastUses(env *environ.Env) map[string]time.Time {
	uses := map[string]time.Time{}
	for _, record := range listRecords(recordFolder(env)) {
		for _, path := range noop.Files(record.path) {
			if folder := filepath.Dir(path); record.used.After(uses[folder]) {
				uses[folder] = record.used
			}
		}
	}
	return uses
}
