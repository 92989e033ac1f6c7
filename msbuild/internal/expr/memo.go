package expr

import (
	"slices"
	"sync/atomic"

	"nugo/internal/inputs"
)

// Memo keeps the last few outcomes of one element of a file, for all the evaluations of a run.
// Most of the SDK's elements read the same values in every project, and repeating an outcome costs a tenth of working it out.
// The zero value is empty, and it is safe for concurrent use.
type Memo[T any] struct {
	outcomes [memoSize]atomic.Pointer[outcome[T]]
	count    atomic.Uint32
}

// memoSize allows for a solution's frameworks, and the evaluation that has none.
const memoSize = 8

type outcome[T any] struct {
	trace
	inputs inputs.Set
	result T
}

// trace is all that an element's evaluation saw and did, besides what is the same throughout a run: the disk, the environment and the working folder.
type trace struct {
	// reads are the values that properties had before the element.
	reads, writes []binding
	// dir is the project's folder, if a relative path made it matter.
	dir string
	// unrepeatable is set by a warning or a tainted value.
	unrepeatable bool
}

type binding struct {
	slot  int
	value *Value
}

// Do returns what evaluate returns. If it has run on the same values before, its effects are repeated instead.
// It may expand text, test conditions and assign properties, but must not look at items or call Do.
func (m *Memo[T]) Do(x *Expander, evaluate func() T) T {
	count := m.count.Load()
	for age := range min(count, memoSize) {
		if o := m.outcomes[(count-1-age)%memoSize].Load(); o != nil && o.fits(x) {
			for _, write := range o.writes {
				x.Properties.setSlot(write.slot, write.value)
			}
			if len(o.inputs.Facts) > 0 {
				x.Calls.Files.Merge(o.inputs)
			}
			return o.result
		}
	}
	o := record(x, evaluate)
	if !o.unrepeatable && x.err == nil {
		m.outcomes[(m.count.Add(1)-1)%memoSize].Store(o)
	}
	return o.result
}

func record[T any](x *Expander, evaluate func() T) *outcome[T] {
	o, files := new(outcome[T]), x.Calls.Files
	if x.traceFiles == nil {
		x.traceFiles = files.Disk().Track()
	}
	x.trace = trace{reads: x.trace.reads[:0], writes: x.trace.writes[:0]}
	x.tracing, x.Calls.Files = true, x.traceFiles
	o.result = evaluate()
	x.tracing, x.Calls.Files = false, files

	o.inputs = x.traceFiles.Take()
	files.Merge(o.inputs)
	both := slices.Concat(x.trace.reads, x.trace.writes)
	o.reads, o.writes = both[:len(x.trace.reads)], both[len(x.trace.reads):]
	o.dir, o.unrepeatable = x.trace.dir, x.trace.unrepeatable || o.inputs.Volatile != ""
	return o
}

func (t *trace) fits(x *Expander) bool {
	if t.dir != "" && t.dir != x.ProjectDir {
		return false
	}
	for _, read := range t.reads {
		if now := x.Properties.getSlot(read.slot); now != read.value && !now.equal(read.value) {
			return false
		}
	}
	for _, write := range t.writes {
		if x.Properties.getSlot(write.slot).isGlobal() {
			return false
		}
	}
	return true
}

func (t *trace) noteRead(symbol *Symbol, value *Value) {
	isSame := func(b binding) bool { return b.slot == symbol.Slot }
	if !slices.ContainsFunc(t.reads, isSame) && !slices.ContainsFunc(t.writes, isSame) {
		t.reads = append(t.reads, binding{symbol.Slot, value})
	}
}

// Set runs a property element as evaluation does, where a global property keeps its value. Its arguments are those of Assign.
func (x *Expander) Set(a *Assignment, enabled bool, group *Taint) {
	if current := x.Properties.Get(a.Symbol); current.isGlobal() {
		x.trace.noteRead(a.Symbol, current)
	} else if value := x.Assign(a, enabled, group); value != nil {
		x.Properties.Set(a.Symbol, value)
		x.trace.writes = append(x.trace.writes, binding{a.Symbol.Slot, value})
	}
}
