package run

import (
	"slices"
	"sort"

	"nugo/msbuild/internal/eval"
	"nugo/msbuild/internal/expr"
	"nugo/msbuild/internal/model"
)

// state is a project's properties and items while targets run. Batches must not see each other's work,
// so every change is a value that can be put off, or made, taken back and made again.
type state struct {
	x    expr.Expander
	base *eval.Project
	// lists holds the item types that targets have changed. A list may be added to in place, but is otherwise immutable.
	lists map[*expr.Symbol][]model.Item
	// batch is the current batch of one element; it hides the other items of its types.
	batch *batch
	// log holds the changes made while recording is above zero.
	log       []logEntry
	recording int
	// scopes holds the first serial of the running target, and of the ItemGroup in it.
	scopes []uint32
	serial uint32
	// spare is a buffer for the changes of one element.
	spare []change
}

type changeKind uint8

const (
	setProperty changeKind = iota
	addItems
	// addOutputs is addItems for what a task returns, which still has to be given an origin.
	addOutputs
	removeItems
	modifyItems
	// narrowItems shows one batch of a target only its own items. It ends with that batch.
	narrowItems
)

type change struct {
	kind   changeKind
	symbol *expr.Symbol
	value  *expr.Value
	// items are the ones to add, remove, modify or show.
	items  []model.Item
	origin *model.Origin
	edit   *metadataEdit
}

type logEntry struct {
	change
	oldValue *expr.Value
	oldItems []model.Item
}

// Items makes state an expr.ItemSource.
func (s *state) Items(itemType *expr.Symbol) ([]model.Item, error) {
	if s.batch != nil {
		if i := slices.Index(s.batch.plan.Types, itemType); i >= 0 {
			return s.batch.items[i], nil
		}
	}
	items, err := s.wholeList(itemType)
	return s.inScopeOrder(items), err
}

func (s *state) enterScope() { s.scopes = append(s.scopes, s.nextSerial()) }

func (s *state) leaveScope() { s.scopes = s.scopes[:len(s.scopes)-1] }

// firstNewSerial is above the serial of every evaluated item.
const firstNewSerial = 1 << 31

func (s *state) nextSerial() uint32 {
	s.serial++
	return firstNewSerial + s.serial
}

// inScopeOrder puts what the running ItemGroup has added before what its target added earlier, as MSBuild does until the group ends.
func (s *state) inScopeOrder(items []model.Item) []model.Item {
	var added [][]model.Item
	older := items
	for _, first := range slices.Backward(s.scopes) {
		start := len(older)
		if start > 0 && older[start-1].Serial > first {
			start = sort.Search(start, func(i int) bool { return older[i].Serial > first })
			older, added = older[:start], append(added, older[start:])
		}
	}
	if len(added) < 2 {
		return items
	}
	return slices.Concat(older, slices.Concat(added...))
}

func (s *state) wholeList(itemType *expr.Symbol) ([]model.Item, error) {
	if items, changed := s.lists[itemType]; changed {
		return items, nil
	}
	return s.base.Items(itemType)
}

// visible is Items with a sticky error.
func (s *state) visible(itemType *expr.Symbol) []model.Item {
	items, err := s.Items(itemType)
	s.x.Fail(err)
	return items
}

func (s *state) applyAll(changes []change) {
	for _, c := range changes {
		s.apply(c)
	}
}

func (s *state) apply(c change) {
	entry := logEntry{change: c}
	if c.kind == setProperty {
		entry.oldValue = s.x.Properties.Get(c.symbol)
		s.x.Properties.Set(c.symbol, c.value)
	} else {
		var err error
		entry.oldItems, err = s.wholeList(c.symbol)
		s.x.Fail(err)
		list := s.changeList(entry.oldItems, c)
		if s.lists[c.symbol] = list; len(list) > expr.MaxItems {
			s.x.Failf("a list has more than %d items", expr.MaxItems)
		}
		if c.kind == addOutputs {
			// Made again, the change must add the very same items, since later changes name them by their serials.
			entry.kind, entry.items = addItems, slices.Clip(list[len(entry.oldItems):])
		}
	}
	if s.recording > 0 {
		s.log = append(s.log, entry)
	}
}

func (s *state) changeList(list []model.Item, c change) []model.Item {
	switch c.kind {
	case addItems:
		return appendShared(list, c.items)
	case addOutputs:
		return s.appendOutputs(list, c.items, c.origin)
	case narrowItems:
		return slices.Clip(c.items)
	}
	chosen := newChooser(c.items)
	if c.kind == removeItems {
		if len(c.items) == len(list) && len(list) > 0 && &c.items[0] == &list[0] {
			return nil
		}
		return slices.DeleteFunc(slices.Clone(list), chosen)
	}
	list = slices.Clone(list)
	for i, item := range list {
		if chosen(item) {
			list[i] = c.edit.applyTo(item)
		}
	}
	return list
}

// newChooser returns a test for being one of the items.
func newChooser(items []model.Item) func(model.Item) bool {
	serials := make([]uint32, len(items))
	for i := range items {
		serials[i] = items[i].Serial
	}
	slices.Sort(serials)
	return func(item model.Item) bool {
		_, found := slices.BinarySearch(serials, item.Serial)
		return found
	}
}

// appendOutputs keeps only the spec and the metadata of what a task returns. Defaults become the item's own.
func (s *state) appendOutputs(list, outputs []model.Item, origin *model.Origin) []model.Item {
	list = slices.Grow(list, len(outputs))
	var from, derived *model.Origin
	for _, item := range outputs {
		switch old := item.Origin; {
		case item.Include == "":
			continue
		case old != nil && len(old.Defaults) > 0:
			item.Metadata, item.Origin = item.Copied(), origin
		case old == nil || len(old.Common) == 0:
			item.Origin = origin
		default:
			if old != from {
				next := *origin
				next.Common, from, derived = old.Common, old, &next
			}
			item.Origin = derived
		}
		item.Include, item.Serial = model.FixSlashes(item.Include), s.nextSerial()
		list = append(list, item)
	}
	return list
}

// record starts to log changes, and returns the mark that stop and rewind take.
func (s *state) record() int {
	s.recording++
	return len(s.log)
}

// rewind takes back the changes since a mark, and returns them.
func (s *state) rewind(mark int) []change {
	changes := make([]change, len(s.log)-mark)
	for i, entry := range slices.Backward(s.log[mark:]) {
		changes[i] = entry.change
		if entry.kind == setProperty {
			s.x.Properties.Set(entry.symbol, entry.oldValue)
		} else {
			// The items that were added in place may still be in use.
			s.lists[entry.symbol] = slices.Clip(entry.oldItems)
		}
	}
	s.log = s.log[:mark]
	return changes
}

// stop is rewind that ends the recording, and returns only the changes that last.
func (s *state) stop(mark int) []change {
	s.recording--
	return slices.DeleteFunc(s.rewind(mark), func(c change) bool { return c.kind == narrowItems })
}
