//go:build unix && !(linux && amd64)

package inputs

import "golang.org/x/sys/unix"

func stat(path string, s *unix.Stat_t, flags int) error {
	return unix.Fstatat(unix.AT_FDCWD, path, s, flags)
}
