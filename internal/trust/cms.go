package trust

import (
	"bytes"
	"crypto"
	_ "crypto/sha1" // Old timestamps use it.
	_ "crypto/sha256"
	_ "crypto/sha512"
	"crypto/x509"
	"slices"
)

const (
	oidSignedData       oid = "1.2.840.113549.1.7.2"
	oidMessageDigest    oid = "1.2.840.113549.1.9.4"
	oidSigningTime      oid = "1.2.840.113549.1.9.5"
	oidCountersignature oid = "1.2.840.113549.1.9.6"
	oidRSAPSS           oid = "1.2.840.113549.1.1.10"

	oidSHA1   oid = "1.3.14.3.2.26"
	oidSHA256 oid = "2.16.840.1.101.3.4.2.1"
	oidSHA384 oid = "2.16.840.1.101.3.4.2.2"
	oidSHA512 oid = "2.16.840.1.101.3.4.2.3"
)

// maxCertificates bounds the certificates in a signature or a timestamp. Real ones have fewer than ten.
const maxCertificates = 256

// strongHash returns the hash that an identifier names, or 0 unless NuGet allows it.
func strongHash(id oid) crypto.Hash {
	switch id {
	case oidSHA256:
		return crypto.SHA256
	case oidSHA384:
		return crypto.SHA384
	case oidSHA512:
		return crypto.SHA512
	}
	return 0
}

func anyHash(id oid) crypto.Hash {
	if id == oidSHA1 {
		return crypto.SHA1
	}
	return strongHash(id)
}

func digest(algorithm crypto.Hash, data []byte) []byte {
	hash := algorithm.New()
	hash.Write(data)
	return hash.Sum(nil)
}

// signedData is a CMS message (RFC 5652).
type signedData struct {
	contentType  oid
	content      []byte
	certificates []*certificate
	signers      []*signerInfo
}

// signerInfo is one signature in a message, over its content or over another signature.
type signerInfo struct {
	// certificate is nil if the message lacks it.
	certificate       *certificate
	digest, algorithm oid
	signed, unsigned  attributes
	// signedEncoding is the signed attributes as they were sent.
	signedEncoding []byte
	value          []byte
}

type attribute struct {
	id     oid
	values [][]byte
}

type attributes []attribute

func (list attributes) named(id oid) attributes {
	var found attributes
	for _, a := range list {
		if a.id == id {
			found = append(found, a)
		}
	}
	return found
}

func (list attributes) values(id oid) [][]byte {
	var values [][]byte
	for _, a := range list.named(id) {
		values = append(values, a.values...)
	}
	return values
}

func (c *certificates) parseSignedData(data []byte) (*signedData, error) {
	outer := readBER(data).read(tagSequence)
	if outer.oid() != oidSignedData {
		return nil, unreadable()
	}
	body := outer.read(explicit).read(tagSequence)
	body.read(tagInteger)
	body.read(tagSet)
	inner := body.read(tagSequence)
	message := &signedData{contentType: inner.oid()}
	if inner.more() {
		message.content = inner.read(explicit).octets()
	}
	for list, n := body.optional(explicit), 0; list.more(); n++ {
		if n == maxCertificates {
			return nil, pastLimit("certificates", maxCertificates)
		}
		// Timestamps also carry attribute certificates, under other tags.
		if choice := list.next(); choice.tag == tagSequence {
			if parsed := c.parse(choice.whole); parsed != nil {
				message.certificates = append(message.certificates, parsed)
			}
		}
	}
	body.optional(explicit | 1)
	for list := body.read(tagSet); list.more(); {
		message.signers = append(message.signers, message.readSigner(list))
	}
	if !body.ok() {
		return nil, unreadable()
	}
	return message, nil
}

func (m *signedData) readSigner(from *ber) *signerInfo {
	b := from.read(tagSequence)
	b.read(tagInteger)
	s := &signerInfo{certificate: m.readIdentifier(b), digest: b.algorithm()}
	signed := b.optional(explicit)
	s.signedEncoding, s.signed = signed.whole, readAttributes(signed)
	s.algorithm, s.value = b.algorithm(), b.octets()
	s.unsigned = readAttributes(b.optional(explicit | 1))
	return s
}

// readIdentifier returns the certificate that a SignerIdentifier names, or nil.
func (m *signedData) readIdentifier(b *ber) *certificate {
	var matches func(*certificate) bool
	if b.at(implicit) {
		key := b.next().rest
		matches = func(c *certificate) bool { return len(key) > 0 && bytes.Equal(c.SubjectKeyId, key) }
	} else {
		pair := b.read(tagSequence)
		issuer, serial := pair.read(tagSequence).whole, pair.read(tagInteger).rest
		matches = func(c *certificate) bool { return bytes.Equal(c.serial, serial) && bytes.Equal(c.RawIssuer, issuer) }
	}
	if i := slices.IndexFunc(m.certificates, matches); i >= 0 {
		return m.certificates[i]
	}
	return nil
}

func readAttributes(list *ber) attributes {
	var result attributes
	for list.more() {
		entry := list.read(tagSequence)
		a := attribute{id: entry.oid()}
		for values := entry.read(tagSet); values.more(); {
			a.values = append(a.values, values.next().whole)
		}
		result = append(result, a)
	}
	return result
}

// signs reports whether this is the certificate's signature over the content.
func (s *signerInfo) signs(content []byte) bool {
	hash := anyHash(s.digest)
	claimed := s.signed.values(oidMessageDigest)
	if hash == 0 || len(claimed) != 1 || !bytes.Equal(readBER(claimed[0]).octets(), digest(hash, content)) {
		return false
	}
	// The attributes are signed as a SET, and sent under another tag.
	set := append([]byte{tagSet}, s.signedEncoding[1:]...)
	return s.certificate.CheckSignature(s.scheme(hash), set, s.value) == nil
}

func (s *signerInfo) scheme(hash crypto.Hash) x509.SignatureAlgorithm {
	schemes := [...]x509.SignatureAlgorithm{x509.SHA1WithRSA, x509.SHA256WithRSA, x509.SHA384WithRSA, x509.SHA512WithRSA}
	switch {
	case s.certificate.PublicKeyAlgorithm == x509.ECDSA:
		schemes = [...]x509.SignatureAlgorithm{x509.ECDSAWithSHA1, x509.ECDSAWithSHA256, x509.ECDSAWithSHA384, x509.ECDSAWithSHA512}
	case s.algorithm == oidRSAPSS:
		schemes = [...]x509.SignatureAlgorithm{x509.UnknownSignatureAlgorithm, x509.SHA256WithRSAPSS, x509.SHA384WithRSAPSS, x509.SHA512WithRSAPSS}
	}
	return schemes[slices.Index([]crypto.Hash{crypto.SHA1, crypto.SHA256, crypto.SHA384, crypto.SHA512}, hash)]
}
