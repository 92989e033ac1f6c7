package trust

import (
	"bytes"
	"time"

	"nugo/internal/diag"
)

const (
	oidTimestampToken oid = "1.2.840.113549.1.9.16.2.14"
	oidTimestampInfo  oid = "1.2.840.113549.1.9.16.1.4"
	// oidBaselinePolicy promises an accuracy of one second (RFC 3628).
	oidBaselinePolicy oid = "0.4.0.2023.1.1"
)

// maxTimestamps bounds the timestamps on one signature, each of which costs a signature check.
const maxTimestamps = 16

// moment is a time that is known to within an accuracy.
type moment struct {
	time     time.Time
	accuracy time.Duration
}

func (m moment) latest() time.Time { return m.time.Add(m.accuracy) }

func (m moment) within(c *certificate) bool {
	return m.time.Add(-m.accuracy).After(c.NotBefore) && m.latest().Before(c.NotAfter)
}

// timestamp is an authority's word (RFC 3161) that a signature existed at some moment.
type timestamp struct {
	moment
	*signerInfo
	certificates     []*certificate
	imprintAlgorithm oid
	imprint          []byte
}

// timestampOf returns a signature's first timestamp, or nil. The others need only be well formed.
func (c *certificates) timestampOf(s *signature) (*timestamp, error) {
	tokens := s.unsigned.values(oidTimestampToken)
	if len(tokens) > maxTimestamps {
		return nil, pastLimit("timestamps", maxTimestamps)
	}
	var first *timestamp
	for _, token := range tokens {
		stamp, err := c.parseTimestamp(token, s.role)
		if err != nil {
			return nil, err
		}
		if first == nil {
			first = stamp
		}
	}
	return first, nil
}

func (c *certificates) parseTimestamp(token []byte, of role) (*timestamp, error) {
	message, err := c.parseSignedData(token)
	if err != nil {
		return nil, err
	}
	if len(message.signers) != 1 {
		return nil, diag.Errorf("NU3021", "The %s contains an invalid timestamp.", of)
	}
	t := &timestamp{signerInfo: message.signers[0], certificates: message.certificates}
	if t.certificate == nil {
		return nil, diag.Errorf("NU3020", "The %s's timestamp does not have a signing certificate.", of)
	}
	if t.signed.named(oidSigningCertificate) == nil && t.signed.named(oidSigningCertificateV2) == nil {
		return nil, diag.Errorf("NU3021", "Either the signing-certificate or signing-certificate-v2 attribute must be present.")
	}
	if err := t.checkCertificateReference("NU3021", false); err != nil {
		return nil, err
	}
	isTimestamp := message.contentType == oidTimestampInfo
	if isTimestamp && !t.readInfo(readBER(message.content).read(tagSequence)) {
		return nil, unreadable()
	}
	if !isTimestamp || !t.signs(message.content) {
		// NuGet leaves the placeholder unfilled.
		return nil, diag.Errorf("NU3021", "The {0}'s timestamp signature validation failed.")
	}
	return t, nil
}

func (t *timestamp) readInfo(b *ber) bool {
	b.read(tagInteger)
	policy, imprint := b.oid(), b.read(tagSequence)
	t.imprintAlgorithm, t.imprint = imprint.algorithm(), imprint.octets()
	b.read(tagInteger)
	t.time = b.generalizedTime()
	if b.at(tagSequence) {
		parts := b.next()
		t.accuracy = parts.count(tagInteger)*time.Second + parts.count(implicit)*time.Millisecond + parts.count(implicit|1)*time.Microsecond
	} else if policy == oidBaselinePolicy {
		t.accuracy = time.Second
	}
	return b.ok()
}

// objections lists what disqualifies the timestamp, apart from its certificate's chain. They are never more than warnings.
func (t *timestamp) objections(s *signature, now time.Time) []diag.Diagnostic {
	var found []diag.Diagnostic
	object := func(applies bool, code diag.Code, format string) {
		if applies {
			found = append(found, diag.Warningf(code, format, s.role))
		}
	}
	c, hash := t.certificate, strongHash(t.imprintAlgorithm)
	object(!c.hasAllowedAlgorithm(), "NU3022", "The %s's timestamp certificate has an unsupported signature algorithm.")
	object(!c.hasStrongKey(), "NU3023", "The %s's timestamp certificate does not meet a minimum public key length requirement.")
	object(strongHash(t.digest) == 0, "NU3024", "The %s's timestamp signature has an unsupported digest algorithm.")
	object(hash == 0, "NU3030", "The %s timestamp's message imprint uses an unsupported hash algorithm.")
	object(hash != 0 && !bytes.Equal(t.imprint, digest(hash, s.value)), "NU3019", "The %s's timestamp integrity check failed.")
	object(now.Before(c.NotBefore), "NU3025", "The %s's timestamp signing certificate is not yet valid.")
	object(t.time.Before(c.NotBefore) || !t.time.Before(c.NotAfter), "NU3036",
		"The %s's timestamp's generalized time is outside the timestamping certificate's validity period.")
	return found
}
