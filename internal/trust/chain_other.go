//go:build !windows

package trust

import "time"

// systemChain never answers: here the SDK does not use the system's roots.
func (*job) systemChain(*certificate, []*certificate, oid, time.Time) (c chain, answered bool) {
	return chain{}, false
}
