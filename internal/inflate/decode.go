package inflate

import "encoding/binary"

// refill brings count to at least 56: enough for a length and a distance. The bits above count are those of the next byte,
// so loading them again does no harm.
func (d *Decoder) refill(bits uint64, count, next uint) (uint64, uint, uint) {
	at := next % inputSize
	return bits | binary.LittleEndian.Uint64(d.input[at:at+8:at+8])<<(count%64), count | 56, next + 7 - count/8
}

// decode unpacks symbols until the block ends or a buffer's limit is reached. It keeps its state in registers, and so calls nothing.
func (d *Decoder) decode() (ended bool, err error) {
	bits, count, next, made := d.bits, d.count, d.next, d.made
	inputLimit, outputLimit := d.inputLimit(), d.outputLimit()
	// A step leaves 16 of the 64 bits at least. So each looks up the next one's entry, which then need not wait for the refill or the copy.
	bits, count, next = d.refill(bits, count, next)
	e := d.literals[bits%(1<<literalBits)]
	for next <= inputLimit && made < outputLimit {
		bits, count, next = d.refill(bits, count, next)
		if e&isLiteral != 0 {
			bits, count = e.consume(bits, count)
			d.output[made%outputSize] = byte(e.value())
			if made++; made == outputLimit {
				break
			}
			if e = d.literals[bits%(1<<literalBits)]; e&isLiteral != 0 {
				bits, count = e.consume(bits, count)
				d.output[made%outputSize] = byte(e.value())
				made, e = made+1, d.literals[bits%(1<<literalBits)]
				continue
			}
			bits, count, next = d.refill(bits, count, next)
		}
		if e&(isLink|isEnd|isInvalid) != 0 {
			if e&isLink != 0 {
				e = d.literals.follow(e, bits)
			}
			if e&isLiteral != 0 {
				bits, count = e.consume(bits, count)
				d.output[made%outputSize] = byte(e.value())
				made, e = made+1, d.literals[bits%(1<<literalBits)]
				continue
			}
			if e&(isEnd|isInvalid) != 0 {
				bits, count = e.consume(bits, count)
				if ended = e&isEnd != 0; !ended {
					err = ErrCorrupt
				}
				break
			}
		}
		length := e.value() + e.extra(bits)
		bits, count = e.consume(bits, count)

		if e = d.distances[bits%(1<<distanceBits)]; e&isLink != 0 {
			e = d.distances.follow(e, bits)
		}
		distance := e.value() + e.extra(bits)
		bits, count = e.consume(bits, count)
		if e&isInvalid != 0 || distance > made {
			err = ErrCorrupt
			break
		}
		e = d.literals[bits%(1<<literalBits)]

		// Copies are wide, and spill past the match into bytes that are not made yet.
		to, from := made, made-distance
		made += length
		if distance >= 16 {
			d.copy16(to, from)
			d.copy16(to+16, from+16)
			for to += 32; to < made; to += 16 {
				d.copy16(to, to-distance)
			}
			continue
		}
		// The match overlaps itself. Each copy doubles the part that is right, and so the distance to copy from.
		for ; to < made; to += to - from {
			if d.copy16(to, from); to-from >= 16 {
				for distance, to = to-from, to+16; to < made; to += 16 {
					d.copy16(to, to-distance)
				}
				break
			}
		}
	}
	d.bits, d.count, d.next, d.made = bits, count, next, made
	return ended, err
}

func (d *Decoder) copy16(to, from uint) {
	to, from = to%outputSize, from%outputSize
	*(*[16]byte)(d.output[to : to+16 : to+16]) = [16]byte(d.output[from : from+16 : from+16])
}
