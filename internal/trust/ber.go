package trust

import (
	"encoding/asn1"
	"strconv"
	"time"
)

// ASN.1 tags, with their class and constructed bits.
const (
	tagInteger         = 0x02
	tagOctets          = 0x04
	tagOID             = 0x06
	tagUTF8            = 0x0c
	tagIA5             = 0x16
	tagGeneralizedTime = 0x18
	tagSequence        = 0x30
	tagSet             = 0x31
	constructed        = 0x20
	implicit           = 0x80
	explicit           = implicit | constructed
)

// maxNesting bounds the recursion into values of indefinite length and strings sent in pieces.
const maxNesting = 32

// oid is an object identifier in dotted form.
type oid string

// ber is a cursor over the inside of one BER value. CMS allows indefinite lengths, which encoding/asn1 does not.
// After a mistake every read gives an empty value, so a parser checks ok once, at its end.
type ber struct {
	tag byte
	// whole is the value's encoding, and rest the part of its content that is still unread.
	whole, rest []byte
	failed      *bool
}

func readBER(data []byte) *ber { return &ber{rest: data, failed: new(bool)} }

func (b *ber) ok() bool { return !*b.failed }

func (b *ber) more() bool { return b.ok() && len(b.rest) > 0 }

func (b *ber) at(tag byte) bool { return b.more() && b.rest[0] == tag }

func (b *ber) fail() *ber {
	*b.failed = true
	return &ber{failed: b.failed}
}

// next reads a value of any type.
func (b *ber) next() *ber {
	content, size, ok := measure(b.rest, 0)
	if !ok || !b.ok() {
		return b.fail()
	}
	value := &ber{tag: b.rest[0], whole: b.rest[:size], rest: content, failed: b.failed}
	b.rest = b.rest[size:]
	return value
}

func (b *ber) read(tag byte) *ber {
	if !b.at(tag) {
		return b.fail()
	}
	return b.next()
}

// optional is read, but gives an empty value if the next one has another tag.
func (b *ber) optional(tag byte) *ber {
	if !b.at(tag) {
		return &ber{failed: b.failed}
	}
	return b.next()
}

// measure returns the content and the encoded size of the value that data starts with.
func measure(data []byte, depth int) (content []byte, size int, ok bool) {
	if len(data) < 2 || data[0]&0x1f == 0x1f || depth > maxNesting {
		return nil, 0, false
	}
	start, length := 2, int64(data[1])
	if length == 0x80 {
		end := start
		for end+2 > len(data) || data[end] != 0 || data[end+1] != 0 {
			_, size, ok := measure(data[end:], depth+1)
			if !ok {
				return nil, 0, false
			}
			end += size
		}
		return data[start:end], end + 2, data[0]&constructed != 0
	}
	if length > 0x80 {
		if start += int(length & 0x7f); start > min(len(data), 6) {
			return nil, 0, false
		}
		length = 0
		for _, digit := range data[2:start] {
			length = length<<8 | int64(digit)
		}
	}
	if length > int64(len(data)-start) {
		return nil, 0, false
	}
	return data[start : start+int(length)], start + int(length), true
}

func (b *ber) octets() []byte { return b.pieces(0) }

func (b *ber) pieces(depth int) []byte {
	if !b.at(tagOctets|constructed) || depth > maxNesting {
		return b.read(tagOctets).rest
	}
	var joined []byte
	for list := b.next(); list.more(); {
		joined = append(joined, list.pieces(depth+1)...)
	}
	return joined
}

func (b *ber) oid() oid {
	var text []byte
	var arc uint64
	for _, digit := range b.read(tagOID).rest {
		if arc>>56 != 0 {
			// No identifier that matters here has so long an arc, and a wrapped one must not pass for it.
			return "?"
		}
		if arc = arc<<7 | uint64(digit&0x7f); digit&0x80 != 0 {
			continue
		}
		if text == nil {
			first := min(arc/40, 2)
			text, arc = strconv.AppendUint(make([]byte, 0, 32), first, 10), arc-40*first
		}
		text, arc = strconv.AppendUint(append(text, '.'), arc, 10), 0
	}
	if text == nil || arc != 0 {
		b.fail()
	}
	return oid(text)
}

// algorithm reads an AlgorithmIdentifier, without its parameters.
func (b *ber) algorithm() oid { return b.read(tagSequence).oid() }

// count reads an optional non-negative integer of at most 31 bits.
func (b *ber) count(tag byte) time.Duration {
	digits := b.optional(tag).rest
	if len(digits) > 4 || len(digits) > 0 && digits[0] >= 0x80 {
		b.fail()
	}
	var n time.Duration
	for _, digit := range digits {
		n = n<<8 | time.Duration(digit)
	}
	return n
}

func (b *ber) generalizedTime() time.Time {
	moment, err := time.Parse("20060102150405Z", string(b.read(tagGeneralizedTime).rest))
	if err != nil {
		b.fail()
	}
	return moment
}

// text reads a string of any ASN.1 type.
func (b *ber) text() (text string, ok bool) {
	_, err := asn1.Unmarshal(b.next().whole, &text)
	return text, err == nil
}
