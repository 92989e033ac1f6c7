//go:build unix

package inputs

import "golang.org/x/sys/unix"

func statAt(path string, flags int) (s unix.Stat_t, err error) {
	for err = unix.EINTR; err == unix.EINTR; {
		err = stat(path, &s, flags)
	}
	return s, err
}

// kindOf is askKind's answer.
func kindOf(path string) uint64 {
	s, err := statAt(path, unix.AT_SYMLINK_NOFOLLOW)
	switch kind := s.Mode & unix.S_IFMT; {
	case err != nil:
		return isAbsent
	case kind == unix.S_IFDIR || kind == unix.S_IFLNK && statPath(path).kind == isDir:
		return isDir
	}
	return isFile
}

func isLink(path string) bool {
	s, err := statAt(path, unix.AT_SYMLINK_NOFOLLOW)
	return err == nil && s.Mode&unix.S_IFMT == unix.S_IFLNK
}

func statPath(path string) status {
	s, err := statAt(path, 0)
	if err != nil {
		return status{missing: err == unix.ENOENT}
	}
	return newStatus(s.Mode&unix.S_IFMT == unix.S_IFDIR, s.Size, s.Mtim.Nano(), s.Ctim.Nano(), s.Ino)
}
