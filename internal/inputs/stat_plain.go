//go:build unix && !(linux && amd64)

package inputs

import "golang.org/x/sys/unix"

func stat(path string, s *unix.Stat_t) error { return unix.Stat(path, s) }
