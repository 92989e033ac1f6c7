package inputs

import (
	"encoding/binary"
	"time"

	"github.com/cespare/xxhash/v2"
)

// stamp is a digest of a file's size, times and identity.
type stamp uint64

type status struct {
	kind uint64
	// missing says for certain that there is no such name. A kind of isAbsent may also be a name that cannot be reached.
	missing bool
	size    int64
	stamp   stamp
	// modified is the time of the last write and changed the later of the file's times, in nanoseconds.
	modified, changed int64
}

// A file can change again, unnoticed, within the tick of the file system's clock in which it was last changed.
const (
	fineTick   = 20 * time.Millisecond
	coarseTick = 3 * time.Second
)

func newStatus(dir bool, size, modified, changed int64, identity uint64) status {
	var fields [32]byte
	for i, field := range [...]uint64{uint64(size), uint64(modified), uint64(changed), identity} {
		binary.LittleEndian.PutUint64(fields[8*i:], field)
	}
	s := status{kind: isFile, size: size, stamp: stamp(xxhash.Sum64(fields[:])), modified: modified, changed: max(modified, changed)}
	if dir {
		s.kind = isDir
	}
	return s
}

// trustedStamp is zero for a file that changed too recently for its stamp to prove anything.
func (s status) trustedStamp() stamp {
	tick := fineTick
	if s.changed%int64(time.Millisecond) == 0 {
		tick = coarseTick
	}
	if time.Since(time.Unix(0, s.changed)) < tick {
		return 0
	}
	return s.stamp
}

// ChangeTime returns when a file was last written, renamed or replaced, whatever time it was given.
func ChangeTime(path string) time.Time { return time.Unix(0, statPath(path).changed) }
