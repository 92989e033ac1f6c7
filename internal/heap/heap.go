// Package heap sets up the process's memory for a short run that allocates tens of megabytes.
package heap

import (
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

const (
	// floor is how far the heap may grow before it is worth collecting.
	floor = 64 << 20
	// The runtime's own floor is this much at 100 percent, and scales with the percentage.
	runtimeFloor = 4 << 20
	// leastPercent is the growth between collections of a heap that is larger than the floor.
	leastPercent = 100
)

// Prepare makes the first 64 MB of the heap cheap to touch, and puts off collection until they are used.
// It takes about a millisecond, so call it once it is known that there is work to do. It affects the whole process.
func Prepare() {
	debug.SetGCPercent(-1)
	useHugePages()
	pace()
}

// pace sets the next collection's goal to the floor, or to twice the live heap if that is more, and runs again after it.
func pace() {
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(live)
	percent := floor/max(live[0].Value.Uint64()/100, 1) - 100
	if live[0].Value.Uint64() > floor/2 {
		percent = leastPercent
	}
	debug.SetGCPercent(int(min(percent, 100*floor/runtimeFloor)))
	runtime.AddCleanup(new([32]byte), func(struct{}) { pace() }, struct{}{})
}
