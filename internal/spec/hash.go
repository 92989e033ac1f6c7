package spec

import (
	"encoding/base64"
	"encoding/binary"
)

const (
	hashBlock = 4096
	fnvOffset = 14695981039346656037
	fnvPrime  = 1099511628211
)

// hashParts computes NuGet's hash of the joined parts: FNV-1a of each block of 4096 bytes, and the results chained.
func hashParts(parts [][]byte) string {
	var (
		chain   hashChain
		pending [4 * hashBlock]byte
		filled  int
	)
	for _, part := range parts {
		for len(part) > 0 {
			n := copy(pending[filled:], part)
			part, filled = part[n:], filled+n
			if filled == len(pending) {
				chain.addFour(&pending)
				filled = 0
			}
		}
	}
	for start := 0; start < filled; start += hashBlock {
		sum := uint64(fnvOffset)
		for _, c := range pending[start:min(start+hashBlock, filled)] {
			sum = (sum ^ uint64(c)) * fnvPrime
		}
		chain.add(sum)
	}
	return base64.StdEncoding.EncodeToString(binary.LittleEndian.AppendUint64(nil, chain.value))
}

type hashChain struct {
	value   uint64
	started bool
}

func (h *hashChain) add(block uint64) {
	if h.started {
		block = (h.value ^ block) * fnvPrime
	}
	h.value, h.started = block, true
}

// addFour hashes four blocks side by side. One alone, as hash/fnv does it, waits on each multiplication.
func (h *hashChain) addFour(blocks *[4 * hashBlock]byte) {
	var a, b, c, d uint64 = fnvOffset, fnvOffset, fnvOffset, fnvOffset
	for i := range hashBlock {
		a = (a ^ uint64(blocks[i])) * fnvPrime
		b = (b ^ uint64(blocks[i+hashBlock])) * fnvPrime
		c = (c ^ uint64(blocks[i+2*hashBlock])) * fnvPrime
		d = (d ^ uint64(blocks[i+3*hashBlock])) * fnvPrime
	}
	h.add(a)
	h.add(b)
	h.add(c)
	h.add(d)
}
