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
	// headroom is how much the goal rises with each live byte beyond half the floor.
	headroom = 3
)

// Prepare makes the first 64 MB of the heap cheap to touch, and puts off collection until they are used.
// It takes about a millisecond, so call it once it is known that there is work to do. It affects the whole process.
func Prepare() {
	debug.SetGCPercent(-1)
	useHugePages()
	pace()
}

// pace sets the next collection's goal, and runs again after it.
func pace() {
	sample := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(sample)
	live := sample[0].Value.Uint64()
	goal := floor + headroom*(max(live, floor/2)-floor/2)
	percent := goal/max(live/100, 1) - 100
	debug.SetGCPercent(int(min(percent, 100*floor/runtimeFloor)))
	runtime.AddCleanup(new([32]byte), func(struct{}) { pace() }, struct{}{})
}
