//go:build unix

package inputs

import "golang.org/x/sys/unix"

func statPath(path string) status {
	var s unix.Stat_t
	err := unix.Stat(path, &s)
	for err == unix.EINTR {
		err = unix.Stat(path, &s)
	}
	if err != nil {
		return status{}
	}
	return newStatus(s.Mode&unix.S_IFMT == unix.S_IFDIR, s.Size, s.Mtim.Nano(), s.Ctim.Nano(), s.Ino)
}
