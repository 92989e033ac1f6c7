package heap

import (
	"runtime"
	"testing"
)

func TestPreparePutsOffCollection(t *testing.T) {
	Prepare()
	var block []byte
	collections := func(megabytes int) uint32 {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		for range megabytes {
			block = make([]byte, 1<<20)
		}
		runtime.ReadMemStats(&after)
		return after.NumGC - before.NumGC
	}
	if count := collections(32); count != 0 {
		t.Errorf("%d collections within the first 32 MB", count)
	}
	if collections(512) == 0 {
		t.Error("no collection in 512 MB")
	}
	runtime.KeepAlive(block)
}
