package heap

import (
	"runtime"

	"golang.org/x/sys/unix"
)

// useHugePages matters where Linux gives huge pages only on request, as most distributions have it. In a virtual machine
// a page fault can cost 10 µs, and 4 KB pages then take as long as all the work done in them.
//
// The runtime has no setting for this, but the advice stays with the addresses of a block after it is freed.
func useHugePages() {
	// The advice is only a hint, and the block is never touched.
	_ = unix.Madvise(make([]byte, floor+floor/4), unix.MADV_HUGEPAGE)
	runtime.GC()
}
