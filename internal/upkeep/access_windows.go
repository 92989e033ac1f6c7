package upkeep

import (
	"os"
	"syscall"
	"time"
)

// accessTime is zero if it is not known.
func accessTime(path string) time.Time {
	info, err := os.Stat(path)
	if err != nil {
		return time.Time{}
	}
	return time.Unix(0, info.Sys().(*syscall.Win32FileAttributeData).LastAccessTime.Nanoseconds())
}
