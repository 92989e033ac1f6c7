package inputs

import (
	"strings"
	"unsafe"

	"golang.org/x/sys/unix"
)

// stat is unix.Fstatat without its copy of the path on the heap, which would be most of what a no-op allocates.
func stat(path string, s *unix.Stat_t, flags int) error {
	var name [512]byte
	if len(path) >= len(name) || strings.IndexByte(path, 0) >= 0 {
		return unix.Fstatat(unix.AT_FDCWD, path, s, flags)
	}
	copy(name[:], path)
	here := unix.AT_FDCWD
	if _, _, errno := unix.Syscall6(unix.SYS_NEWFSTATAT, uintptr(here), uintptr(unsafe.Pointer(&name)), uintptr(unsafe.Pointer(s)), uintptr(flags), 0, 0); errno != 0 {
		return errno
	}
	return nil
}
