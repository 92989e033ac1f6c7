package resolve

import "nugo/internal/spec"

// table holds what one graph knows about each id. Graphs take turns with a table, so that none allocates or hashes.
type table struct {
	rows  []*row
	epoch int
	queue []candidate
	flows []flow
}

type row struct {
	epoch int

	// The project that goes by this id, and its library once it is needed.
	project *projectInfo
	library *library

	// The current resolver's choice counts if it is from the present attempt.
	choice  choice
	attempt int
	direct  bool
	visited bool
	placed  *branch

	// The legacy resolver's state.
	nearest  *declaration
	rivals   rivalry
	accepted *branch
	kept     []*branch

	// listed is the first of the graph's nodes with this id, and usable the first project, or else package.
	listed, usable *branch
	include        spec.Assets
	reached        bool
	troubled       bool
}

func (t *table) clear() { t.epoch++ }

func (t *table) row(n name) *row {
	if int(n) < len(t.rows) {
		if r := t.rows[n]; r != nil && r.epoch == t.epoch {
			return r
		}
	}
	return t.freshRow(n)
}

func (t *table) freshRow(n name) *row {
	if missing := int(n) + 1 - len(t.rows); missing > 0 {
		t.rows = append(t.rows, make([]*row, missing)...)
	}
	if t.rows[n] == nil {
		t.rows[n] = new(row)
	}
	*t.rows[n] = row{epoch: t.epoch}
	return t.rows[n]
}
