package inflate

// The kinds of block.
const stored, fixedCodes, ownCodes = 0, 1, 2

// block unpacks one block, or as much of it as is wanted.
func (d *Decoder) block() (last bool, err error) {
	header, err := d.take(3)
	if err != nil {
		return false, err
	}
	last = header&1 != 0
	switch header >> 1 {
	case stored:
		return last, d.copyStored()
	case fixedCodes:
		d.useFixedCodes()
	case ownCodes:
		err = d.readCodes()
	default:
		err = ErrCorrupt
	}
	for ended := false; err == nil && !ended && !d.isSatisfied(); {
		if err = d.fill(); err == nil {
			err = d.makeRoom()
		}
		if err == nil {
			ended, err = d.decode()
		}
	}
	return last, err
}

func (d *Decoder) copyStored() error {
	d.bits, d.count = d.bits>>(d.count%8), d.count&^7
	sizes, err := d.take(32)
	if err != nil {
		return err
	}
	if uint16(sizes) != ^uint16(sizes>>16) {
		return ErrCorrupt
	}
	d.next, d.bits, d.count = d.next-d.count/8, 0, 0
	for left := sizes & 0xFFFF; left > 0 && !d.isSatisfied(); {
		if err := d.fill(); err != nil {
			return err
		}
		if err := d.makeRoom(); err != nil {
			return err
		}
		if d.next == d.end {
			return ErrShort
		}
		n := uint(copy(d.output[d.made:d.outputLimit()], d.input[d.next:min(d.next+left, d.end)]))
		d.made, d.next, left = d.made+n, d.next+n, left-n
	}
	return nil
}

func (d *Decoder) useFixedCodes() {
	if d.hasFixedCodes {
		return
	}
	d.hasFixedCodes = true
	var lengths [literalSymbols]uint8
	for symbol := range lengths {
		switch {
		case symbol < 144 || symbol >= 280:
			lengths[symbol] = 8
		case symbol < 256:
			lengths[symbol] = 9
		default:
			lengths[symbol] = 7
		}
	}
	d.literals.build(lengths[:], literalBits, literalEntry)
	for symbol := range distanceSymbols {
		lengths[symbol] = 5
	}
	d.distances.build(lengths[:distanceSymbols], distanceBits, distanceEntry)
}

// readCodes reads the lengths of a block's two codes, which are themselves written in a third.
func (d *Decoder) readCodes() error {
	d.hasFixedCodes = false
	header, err := d.take(14)
	if err != nil {
		return err
	}
	literals, distances, thirds := 257+header&31, 1+header>>5&31, 4+header>>10
	if literals > usedLiteralSymbols || distances > usedDistanceSymbols {
		return ErrCorrupt
	}
	order := [...]uint8{16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15}
	var third [len(order)]uint8
	for _, symbol := range order[:thirds] {
		length, err := d.take(3)
		if err != nil {
			return err
		}
		third[symbol] = uint8(length)
	}
	// The table of distances is free until the lengths are known.
	if !d.distances.build(third[:], lengthBits, lengthEntry) {
		return ErrCorrupt
	}
	var lengths [literalSymbols + distanceSymbols]uint8
	if err := d.readLengths(&d.distances, lengths[:literals+distances]); err != nil {
		return err
	}
	if lengths[endSymbol] == 0 || !d.literals.build(lengths[:literals], literalBits, literalEntry) ||
		!d.distances.build(lengths[literals:][:distances], distanceBits, distanceEntry) {
		return ErrCorrupt
	}
	return nil
}

func (d *Decoder) readLengths(code *table, lengths []uint8) error {
	for i := 0; i < len(lengths); {
		if err := d.load(); err != nil {
			return err
		}
		e := code[d.bits%(1<<lengthBits)]
		length, repeats := uint8(e.value()), 1
		switch {
		case e&isInvalid != 0 || length == repeatLast && i == 0:
			return ErrCorrupt
		case length == repeatLast:
			length, repeats = lengths[i-1], 3+int(e.extra(d.bits))
		case length == fewZeros:
			length, repeats = 0, 3+int(e.extra(d.bits))
		case length == manyZeros:
			length, repeats = 0, 11+int(e.extra(d.bits))
		}
		if d.bits, d.count = e.consume(d.bits, d.count); i+repeats > len(lengths) {
			return ErrCorrupt
		}
		for range repeats {
			lengths[i] = length
			i++
		}
	}
	return nil
}
