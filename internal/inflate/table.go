package inflate

import "math/bits"

const (
	maxCodeLength = 15
	// The last two symbols of each alphabet have codes in a fixed block, but no meaning.
	literalSymbols, usedLiteralSymbols   = 288, 286
	distanceSymbols, usedDistanceSymbols = 32, 30
	endSymbol                            = 256
	// These symbols of the code of lengths stand for runs.
	repeatLast, fewZeros, manyZeros = 16, 17, 18

	// How many bits of input index the first level of each table.
	literalBits, distanceBits, lengthBits = 11, 8, 7
	// tableSize has room for a first level, and a second for every pair of symbols.
	tableSize = 1 << 13
)

// entry says what the next bits of input mean. From the lowest, it has 8 bits for how many of them to consume,
// 8 for how many of those are the code, the flags below and a value. The input after the code is added to the value.
type entry uint64

const (
	isLiteral entry = 1 << (16 + iota)
	isEnd
	isInvalid
	// isLink leads to a second level. Its value is where that starts, and its extra bits are the index there.
	isLink
)

func newEntry(value, extraBits int) entry { return entry(value)<<32 | entry(extraBits) }

func (e entry) withCodeLength(length int) entry { return e + entry(length)<<8 + entry(length) }

func (e entry) value() uint { return uint(e >> 32) }

func (e entry) extra(input uint64) uint { return uint(input & (1<<(e%64) - 1) >> (e >> 8 % 64)) }

func (e entry) consume(input uint64, count uint) (uint64, uint) {
	return input >> (e % 64), count - uint(uint8(e))
}

func literalEntry(symbol int) entry {
	switch n := symbol - endSymbol - 1; {
	case symbol < endSymbol:
		return newEntry(symbol, 0) | isLiteral
	case symbol == endSymbol:
		return isEnd
	case symbol >= usedLiteralSymbols:
		return isInvalid
	case symbol == usedLiteralSymbols-1:
		return newEntry(258, 0)
	case n < 4:
		return newEntry(3+n, 0)
	default:
		return newEntry(3+(4+n%4)<<(n/4-1), n/4-1)
	}
}

func distanceEntry(symbol int) entry {
	switch {
	case symbol >= usedDistanceSymbols:
		return isInvalid
	case symbol < 2:
		return newEntry(1+symbol, 0)
	}
	return newEntry(1+(2+symbol%2)<<(symbol/2-1), symbol/2-1)
}

func lengthEntry(symbol int) entry {
	return newEntry(symbol, [...]int{repeatLast: 2, fewZeros: 3, manyZeros: 7}[symbol])
}

// table finds the entry for the next bits of input.
type table [tableSize]entry

func (t *table) follow(link entry, input uint64) entry {
	return t[(link.value()+link.extra(input))%tableSize]
}

// build makes the table of the canonical code with the given lengths. It reports whether there is such a code.
func (t *table) build(lengths []uint8, firstBits int, entryOf func(symbol int) entry) bool {
	var counts [maxCodeLength + 1]int
	for _, length := range lengths {
		counts[length]++
	}
	var starts [maxCodeLength + 1]int
	unused, longest, total := 1, 0, 0
	for length := 1; length <= maxCodeLength; length++ {
		if unused = 2*unused - counts[length]; counts[length] > 0 {
			longest = length
		}
		starts[length], total = total, total+counts[length]
	}
	// A code may have gaps only if it has no symbol, or one of one bit.
	if unused < 0 || unused > 0 && longest > 1 {
		return false
	}
	var sorted [literalSymbols]uint16
	for symbol, length := range lengths {
		if length > 0 {
			sorted[starts[length]] = uint16(symbol)
			starts[length]++
		}
	}

	t[0] = isInvalid
	symbols, code := sorted[:total], uint16(0)
	levels := secondLevels{table: t, firstBits: firstBits, bits: longest - firstBits, free: 1 << firstBits, prefix: -1}
	for length := 1; length <= max(longest, firstBits); length++ {
		// Shorter codes mean the same whatever bit follows them.
		if length <= firstBits {
			copy(t[1<<(length-1):], t[:1<<(length-1)])
		}
		for _, symbol := range symbols[:counts[length]] {
			// A code is sent with its highest bit first, and the input is read from the lowest.
			index, e := int(bits.Reverse16(code)>>(16-length)), entryOf(int(symbol)).withCodeLength(length)
			if code++; length <= firstBits {
				t[index] = e
			} else {
				levels.add(index, length, e)
			}
		}
		symbols, code = symbols[counts[length]:], code<<1
	}
	return true
}

// secondLevels places the codes that are too long for the first level. Those that start alike come one after another.
type secondLevels struct {
	table           *table
	firstBits, bits int
	// prefix is the first level's index of the last code, and free is where that code's level ends.
	prefix, free int
}

func (s *secondLevels) add(index, length int, e entry) {
	size := 1 << s.bits
	if prefix := index % (1 << s.firstBits); prefix != s.prefix {
		s.table[prefix] = newEntry(s.free, s.bits).withCodeLength(s.firstBits) | isLink
		s.prefix, s.free = prefix, s.free+size
	}
	for i := index >> s.firstBits; i < size; i += 1 << (length - s.firstBits) {
		s.table[s.free-size+i] = e
	}
}
