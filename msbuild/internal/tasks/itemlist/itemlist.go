// Package itemlist finds repeated specs in lists of items. Repeats are rare, and a list of
// hundreds is checked for every framework of every project, so finding none allocates nothing.
package itemlist

import (
	"math/bits"
	"slices"

	"nugo/internal/ordinal"
	"nugo/msbuild/internal/model"
)

// Distinct keeps the first item of each spec, ignoring case. Without repeats it returns items itself.
func Distinct(items []model.Item) []model.Item {
	return distinct(items, ordinal.Upper)
}

// DistinctExact is Distinct for specs whose case matters.
func DistinctExact(items []model.Item) []model.Item {
	return distinct(items, func(spec string) string { return spec })
}

// Repeats returns, in order of first appearance, each group of items that share a spec, ignoring case.
func Repeats(items []model.Item) [][]model.Item {
	if !mayRepeat(items) {
		return nil
	}
	return slices.DeleteFunc(group(items, ordinal.Upper), func(same []model.Item) bool { return len(same) == 1 })
}

// Find returns the first item with a spec, ignoring case, or nil.
func Find(items []model.Item, spec string) *model.Item {
	for i := range items {
		if ordinal.EqualFold(items[i].Spec(), spec) {
			return &items[i]
		}
	}
	return nil
}

func distinct(items []model.Item, key func(string) string) []model.Item {
	if !mayRepeat(items) {
		return items
	}
	var first []model.Item
	for _, same := range group(items, key) {
		first = append(first, same[0])
	}
	return first
}

func group(items []model.Item, key func(string) string) (groups [][]model.Item) {
	index := make(map[string]int, len(items))
	for _, item := range items {
		k := key(item.Spec())
		if i, seen := index[k]; seen {
			groups[i] = append(groups[i], item)
		} else {
			index[k] = len(groups)
			groups = append(groups, []model.Item{item})
		}
	}
	return groups
}

// mayRepeat is false only if no two specs are equal ignoring case.
func mayRepeat(items []model.Item) bool {
	if len(items) < 2 {
		return false
	}
	var onStack [1024]uint32
	table, size := onStack[:], 2<<bits.Len(uint(len(items)))
	if size > len(table) {
		table = make([]uint32, size)
	}
	mask := uint32(size - 1)
	for i := range items {
		hash, ascii := foldedHash(items[i].Spec())
		slot := hash >> 1 & mask
		for table[slot] != 0 && table[slot] != hash {
			slot = (slot + 1) & mask
		}
		if !ascii || table[slot] == hash {
			return true
		}
		table[slot] = hash
	}
	return false
}

// foldedHash is never zero, and is the same for ASCII texts that differ only in case.
func foldedHash(text string) (hash uint32, ascii bool) {
	const caseBits, highBits, multiplier = 0x2020202020202020, 0x8080808080808080, 0x9E3779B97F4A7C15
	var sum, all uint64
	for text != "" {
		var word uint64
		if len(text) >= 8 {
			word = uint64(text[0]) | uint64(text[1])<<8 | uint64(text[2])<<16 | uint64(text[3])<<24 |
				uint64(text[4])<<32 | uint64(text[5])<<40 | uint64(text[6])<<48 | uint64(text[7])<<56
			text = text[8:]
		} else {
			for ; text != ""; text = text[1:] {
				word = word<<8 | uint64(text[0])
			}
		}
		all |= word
		high, low := bits.Mul64(sum^(word|caseBits), multiplier)
		sum = high ^ low
	}
	return uint32(sum>>32) | 1, all&highBits == 0
}
