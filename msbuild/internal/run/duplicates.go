package run

import (
	"math/bits"
	"slices"

	"nugo/internal/ordinal"
	"nugo/msbuild/internal/model"
)

// withoutDuplicates returns the items that equal neither a present one nor an earlier one. If that is all of them, it returns items itself.
//
// NuGet's targets pass hundreds of items per framework through several such returns, so it uses a bare table and no map.
func withoutDuplicates(present, items []model.Item) []model.Item {
	count := len(present) + len(items)
	if count < 2 {
		return items
	}
	at := func(i int) *model.Item {
		if i < len(present) {
			return &present[i]
		}
		return &items[i-len(present)]
	}
	// A slot holds an item's position, counted from 1, and its hash.
	type slot struct{ position, hash uint32 }
	table := make([]slot, 2<<bits.Len(uint(count)))
	isNew := func(i int) bool {
		item := at(i)
		hash, mask := ordinal.HashFold(item.Include), uint32(len(table)-1)
		place := hash & mask
		for ; table[place].position != 0; place = (place + 1) & mask {
			if other := at(int(table[place].position - 1)); table[place].hash == hash && isSameItem(item, other) {
				return false
			}
		}
		table[place] = slot{uint32(i + 1), hash}
		return true
	}
	for i := range present {
		isNew(i)
	}
	fresh, copied := items[:0:0], false
	for i, item := range items {
		switch {
		case !isNew(len(present) + i):
			copied = true
		case copied:
			fresh = append(fresh, item)
		default:
			fresh = items[: i+1 : i+1]
		}
	}
	return fresh
}

func isSameItem(a, b *model.Item) bool {
	if !ordinal.EqualFold(a.Include, b.Include) {
		return false
	}
	first, second := a.Custom(), b.Custom()
	return len(first) == len(second) && !slices.ContainsFunc(first, func(pair model.Pair) bool {
		other, ok := second.Lookup(pair.Name)
		return !ok || !ordinal.EqualFold(other, pair.Value)
	})
}
