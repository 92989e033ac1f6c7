package environ

import (
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/cespare/xxhash/v2"

	"nugo/internal/wire"
)

type readLog struct {
	mutex sync.Mutex
	names map[nameHash]struct{}
}

// nameHash stands for a name in any letter case, since MSBuild finds variables that way.
type nameHash uint64

func newReadLog() *readLog { return &readLog{names: map[nameHash]struct{}{}} }

func hashName(name string) nameHash { return nameHash(xxhash.Sum64String(strings.ToUpper(name))) }

// Observe records that the result depends on the variable of this name, in any letter case, or on its absence.
func (e *Env) Observe(name string) {
	hash := hashName(name)
	e.reads.mutex.Lock()
	defer e.reads.mutex.Unlock()
	e.reads.names[hash] = struct{}{}
}

// Reads is what a run asked of its environment and a digest of the answers. It holds neither names nor values.
type Reads struct {
	names  []nameHash // sorted
	digest uint64
}

// Reads returns what was read so far, together with what an earlier run read whose results are still in use.
func (e *Env) Reads(earlier Reads) Reads {
	e.reads.mutex.Lock()
	names := slices.AppendSeq(slices.Clone(earlier.names), maps.Keys(e.reads.names))
	e.reads.mutex.Unlock()
	slices.Sort(names)
	names = slices.Compact(names)
	return Reads{names, e.digest(names)}
}

// SameIn reports whether e gives the same answers.
func (r Reads) SameIn(e *Env) bool { return r.digest == e.digest(r.names) }

func (e *Env) digest(names []nameHash) uint64 {
	var sum uint64
	for _, v := range e.variables {
		if _, read := slices.BinarySearch(names, hashName(v.name)); read {
			sum += xxhash.Sum64String(v.name + "=" + v.value)
		}
	}
	return sum
}

// Encode appends r for DecodeReads.
func (r Reads) Encode(w *wire.Writer) {
	w.Uint64(r.digest)
	w.Int(len(r.names))
	for _, name := range r.names {
		w.Uint64(uint64(name))
	}
}

// DecodeReads reads what Encode wrote.
func DecodeReads(r *wire.Reader) Reads {
	reads := Reads{digest: r.Uint64(), names: make([]nameHash, r.Count())}
	for i := range reads.names {
		reads.names[i] = nameHash(r.Uint64())
	}
	return reads
}
