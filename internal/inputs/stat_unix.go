//go:build unix

package inputs

import "golang.org/x/sys/unix"

func statPath(path string) status {
	var s unix.Stat_t
	err := stat(path, &s)
	for err == unix.EINTR {
		err = stat(path, &s)
	}
	if err != nil {
		return status{missing: err == unix.ENOENT}
	}
	return newStatus(s.Mode&unix.S_IFMT == unix.S_IFDIR, s.Size, s.Mtim.Nano(), s.Ctim.Nano(), s.Ino)
}
