//go:build unix

package upkeep

import (
	"time"

	"golang.org/x/sys/unix"
)

// accessTime is zero if it is not known.
func accessTime(path string) time.Time {
	var status unix.Stat_t
	if unix.Stat(path, &status) != nil {
		return time.Time{}
	}
	return time.Unix(status.Atim.Unix())
}
