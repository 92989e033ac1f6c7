package trust

import (
	"bytes"
	"cmp"
	"crypto"
	"crypto/rand"
	"crypto/rsa"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/asn1"
	"encoding/base64"
	"encoding/binary"
	"hash/crc32"
	"math/big"
	"slices"
	"time"
)

// This file makes up certificates and signs packages with them. It shares no encoding with the code under test.

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func der(tag byte, parts ...[]byte) []byte {
	return must(asn1.Marshal(asn1.RawValue{Class: int(tag >> 6), IsCompound: tag&0x20 != 0, Tag: int(tag & 0x1f), Bytes: slices.Concat(parts...)}))
}

func sequence(parts ...[]byte) []byte { return der(tagSequence, parts...) }
func integer(n int64) []byte          { return must(asn1.Marshal(n)) }
func identifier(id oid) []byte {
	return der(tagOID, must(must(x509.ParseOID(string(id))).MarshalBinary()))
}

func attributeOf(id oid, values ...[]byte) []byte {
	return sequence(identifier(id), der(tagSet, values...))
}

func daysAgo(days int) time.Time { return time.Now().UTC().Truncate(time.Second).AddDate(0, 0, -days) }

// holder is a certificate with its key and issuer.
type holder struct {
	*x509.Certificate
	key    *rsa.PrivateKey
	issuer *holder
}

type tweak func(*x509.Certificate)

// issue makes a certificate that is valid from 100 days ago for 200 days. A nil holder makes a self-signed one.
func (h *holder) issue(name string, key *rsa.PrivateKey, tweaks ...tweak) *holder {
	template := &x509.Certificate{
		SerialNumber: must(rand.Int(rand.Reader, big.NewInt(1<<62))),
		Subject:      pkix.Name{CommonName: name, Organization: []string{"Example, Inc."}, Province: []string{"Nowhere"}},
		NotBefore:    daysAgo(100), NotAfter: daysAgo(-100),
	}
	for _, change := range tweaks {
		change(template)
	}
	parent := cmp.Or(h, &holder{Certificate: template, key: key})
	encoding := must(x509.CreateCertificate(rand.Reader, template, parent.Certificate, &key.PublicKey, parent.key))
	return &holder{must(x509.ParseCertificate(encoding)), key, h}
}

func authority(c *x509.Certificate) {
	c.IsCA, c.BasicConstraintsValid, c.KeyUsage = true, true, x509.KeyUsageCertSign|x509.KeyUsageCRLSign
}

func usage(purpose x509.ExtKeyUsage) tweak {
	return func(c *x509.Certificate) { c.ExtKeyUsage = append(c.ExtKeyUsage, purpose) }
}

func valid(fromDaysAgo, toDaysAgo int) tweak {
	return func(c *x509.Certificate) { c.NotBefore, c.NotAfter = daysAgo(fromDaysAgo), daysAgo(toDaysAgo) }
}

func (h *holder) chain() [][]byte {
	if h == nil {
		return nil
	}
	return append(h.issuer.chain(), h.Raw)
}

// signing describes a signature. The zero value of each field but by gives a sound one.
type signing struct {
	by         *holder
	commitment oid
	owners     []string
	// stamp is the timestamp's signature, made stampedAgo days ago.
	stamp      *signing
	stampedAgo int
	counters   []signing

	hash oid
	// replace sets the values of signed attributes. No values remove one.
	replace map[oid][][]byte
	// sent replaces the chain of certificates in the message.
	sent                [][]byte
	text                string
	forged, misplaced   bool
	twice, indefinitely bool
}

func (s signing) attributes(contentType oid, content []byte) [][]byte {
	issuer := sequence(sequence(der(explicit|4, s.by.RawIssuer)), must(asn1.Marshal(s.by.SerialNumber)))
	values := map[oid][][]byte{
		oidMessageDigest:        {der(tagOctets, digest(anyHash(s.hash), content))},
		oidSigningTime:          {must(asn1.Marshal(daysAgo(0)))},
		oidSigningCertificateV2: {sequence(sequence(sequence(der(tagOctets, digest(crypto.SHA256, s.by.Raw)), issuer)))},
	}
	if contentType != "" {
		values["1.2.840.113549.1.9.3"] = [][]byte{identifier(contentType)}
	}
	if s.commitment != "" {
		values[oidCommitment] = [][]byte{sequence(identifier(s.commitment))}
	}
	if s.commitment == oidProofOfReceipt {
		values[oidServiceIndex] = [][]byte{der(tagIA5, []byte("https://feed.example/index.json"))}
	}
	var owners []byte
	for _, owner := range s.owners {
		owners = append(owners, der(tagUTF8, []byte(owner))...)
		values[oidOwners] = [][]byte{sequence(owners)}
	}
	for id, replacement := range s.replace {
		values[id] = replacement
	}
	var list [][]byte
	for id, value := range values {
		if value != nil {
			list = append(list, attributeOf(id, value...))
		}
	}
	slices.SortFunc(list, bytes.Compare)
	return list
}

func (s signing) signerInfo(contentType oid, content []byte) []byte {
	s.hash = cmp.Or(s.hash, oidSHA256)
	hash, signed := anyHash(s.hash), s.attributes(contentType, content)
	value := must(rsa.SignPKCS1v15(nil, s.by.key, hash, digest(hash, der(tagSet, signed...))))
	if s.forged {
		value[9]++
	}
	var unsigned []byte
	for _, counter := range s.counters {
		unsigned = append(unsigned, attributeOf(oidCountersignature, counter.signerInfo("", value))...)
	}
	if s.stamp != nil {
		imprint := digest(crypto.SHA256, value)
		if s.stamp.misplaced {
			imprint[0]++
		}
		info := sequence(integer(1), identifier(oidBaselinePolicy), sequence(sequence(identifier(oidSHA256)), der(tagOctets, imprint)),
			integer(7), der(tagGeneralizedTime, []byte(daysAgo(s.stampedAgo).Format("20060102150405Z"))))
		unsigned = append(unsigned, attributeOf(oidTimestampToken, s.stamp.message(oidTimestampInfo, info))...)
	}
	if unsigned != nil {
		unsigned = der(explicit|1, unsigned)
	}
	return sequence(integer(1), sequence(s.by.RawIssuer, must(asn1.Marshal(s.by.SerialNumber))), sequence(identifier(s.hash)),
		der(explicit, signed...), sequence(identifier("1.2.840.113549.1.1.1")), der(tagOctets, value), unsigned)
}

func (s signing) message(contentType oid, content []byte) []byte {
	sent, signers := s.sent, s.signerInfo(contentType, content)
	if sent == nil {
		sent = s.by.chain()
	}
	for _, counter := range s.counters {
		sent = append(sent, counter.by.chain()...)
	}
	if s.twice {
		signers = append(signers, signers...)
	}
	wrap := der
	if s.indefinitely {
		wrap = func(tag byte, parts ...[]byte) []byte {
			return slices.Concat([]byte{tag, 0x80}, slices.Concat(parts...), []byte{0, 0})
		}
	}
	body := wrap(tagSequence, integer(1), der(tagSet, sequence(identifier(cmp.Or(s.hash, oidSHA256)))),
		sequence(identifier(contentType), der(explicit, der(tagOctets, content))), der(explicit, sent...), der(tagSet, signers))
	return wrap(tagSequence, identifier(oidSignedData), wrap(explicit, body))
}

// file returns the signature file for an unsigned package.
func (s signing) file(unsigned []byte) []byte {
	hash := cmp.Or(s.hash, oidSHA256)
	text := "Version:1\n\n" + string(hash) + "-Hash:" + base64.StdEncoding.EncodeToString(digest(anyHash(hash), unsigned)) + "\n\n"
	return s.message("1.2.840.113549.1.7.1", []byte(cmp.Or(s.text, text)))
}

// withSignature appends a signature file to a zip that has no comment.
func withSignature(zip, file []byte) []byte {
	const name = ".signature.p7s"
	order := binary.LittleEndian
	pack := func(values ...any) (packed []byte) {
		for _, value := range values {
			packed = must(binary.Append(packed, order, value))
		}
		return packed
	}
	end := slices.Clone(zip[len(zip)-22:])
	directory := order.Uint32(end[16:])
	common := pack([]uint16{20, 0, 0, 0, 0x21}, crc32.ChecksumIEEE(file), uint32(len(file)), uint32(len(file)), uint16(len(name)), uint16(0))
	local := pack([]byte("PK\x03\x04"), common, []byte(name), file)
	central := pack([]byte("PK\x01\x02"), uint16(20), common, make([]byte, 10), directory, []byte(name))
	count := order.Uint16(end[8:]) + 1
	copy(end[8:], pack(count, count, order.Uint32(end[12:])+uint32(len(central)), directory+uint32(len(local))))
	return slices.Concat(zip[:directory], local, zip[directory:len(zip)-22], central, end)
}
