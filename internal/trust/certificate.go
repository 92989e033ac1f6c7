package trust

import (
	"bytes"
	"cmp"
	"crypto"
	"crypto/rsa"
	"crypto/x509"
	"fmt"
	"slices"
	"strings"
	"sync"

	"nugo/internal/once"
)

const (
	oidExtendedKeyUsage    oid = "2.5.29.37"
	oidApplicationPolicies oid = "1.3.6.1.4.1.311.21.10"

	anyPurpose      oid = "2.5.29.37.0"
	codeSigning     oid = "1.3.6.1.5.5.7.3.3"
	timeStamping    oid = "1.3.6.1.5.5.7.3.8"
	ocspSigning     oid = "1.3.6.1.5.5.7.3.9"
	lifetimeSigning oid = "1.3.6.1.4.1.311.10.3.13"
)

const minRSABits = 2048

// certificates gives all packages of a run one value per certificate, on which the costly answers are kept.
type certificates struct {
	parsed once.Map[string, *certificate]
}

type certificate struct {
	*x509.Certificate
	// serial is the serial number as it is encoded.
	serial []byte
	// usages and policies are the purposes that the two extensions list, or nil.
	usages, policies []oid

	issuers    once.Map[*certificate, bool]
	revocation once.Map[*certificate, revocation]
	download   sync.Once
	downloaded *certificate
}

// parse returns nil for what is no certificate.
func (c *certificates) parse(encoding []byte) *certificate {
	return c.parsed.Get(string(encoding), func() *certificate {
		parsed, err := x509.ParseCertificate(bytes.Clone(encoding))
		if err != nil {
			return nil
		}
		fields := readBER(parsed.RawTBSCertificate).read(tagSequence)
		fields.optional(explicit)
		result := &certificate{Certificate: parsed, serial: fields.read(tagInteger).rest}
		for _, extension := range parsed.Extensions {
			switch list := readBER(extension.Value).read(tagSequence); oid(extension.Id.String()) {
			case oidExtendedKeyUsage:
				for list.more() {
					result.usages = append(result.usages, list.oid())
				}
			case oidApplicationPolicies:
				for list.more() {
					result.policies = append(result.policies, list.read(tagSequence).oid())
				}
			}
		}
		return result
	})
}

func (c *certificate) fingerprint(algorithm crypto.Hash) string {
	return fmt.Sprintf("%X", digest(algorithm, c.Raw))
}

func (c *certificate) allows(purpose oid) bool {
	listed := c.policies
	if listed == nil {
		listed = c.usages
	}
	return listed == nil || slices.Contains(listed, purpose) || slices.Contains(listed, anyPurpose)
}

// namesIssuer reports whether the certificate claims to come from the other.
func (c *certificate) namesIssuer(issuer *certificate) bool {
	return bytes.Equal(c.RawIssuer, issuer.RawSubject) &&
		(c.AuthorityKeyId == nil || issuer.SubjectKeyId == nil || bytes.Equal(c.AuthorityKeyId, issuer.SubjectKeyId))
}

func (c *certificate) signedBy(issuer *certificate) bool {
	return c.issuers.Get(issuer, func() bool {
		return issuer.CheckSignature(c.SignatureAlgorithm, c.RawTBSCertificate, c.Signature) == nil
	})
}

func (c *certificate) hasAllowedAlgorithm() bool {
	return slices.Contains([]x509.SignatureAlgorithm{x509.SHA256WithRSA, x509.SHA384WithRSA, x509.SHA512WithRSA}, c.SignatureAlgorithm)
}

func (c *certificate) hasStrongKey() bool {
	key, isRSA := c.PublicKey.(*rsa.PublicKey)
	return isRSA && key.N.BitLen() >= minRSABits
}

// formatName spells a distinguished name as .NET does.
func formatName(encoding []byte) string {
	labels := map[oid]string{
		"2.5.4.3": "CN", "2.5.4.4": "SN", "2.5.4.5": "SERIALNUMBER", "2.5.4.6": "C", "2.5.4.7": "L", "2.5.4.8": "S",
		"2.5.4.9": "STREET", "2.5.4.10": "O", "2.5.4.11": "OU", "2.5.4.12": "T", "2.5.4.13": "Description",
		"2.5.4.17": "PostalCode", "2.5.4.42": "G", "2.5.4.43": "I", "1.2.840.113549.1.9.1": "E", "0.9.2342.19200300.100.1.25": "DC",
	}
	var parts []string
	for name := readBER(encoding).read(tagSequence); name.more(); {
		var pairs []string
		for set := name.read(tagSet); set.more(); {
			pair := set.read(tagSequence)
			id := pair.oid()
			value, _ := pair.text()
			if value == "" || value != strings.TrimSpace(value) || strings.ContainsAny(value, ",+=\"\n<>#;") {
				value = `"` + strings.ReplaceAll(value, `"`, `""`) + `"`
			}
			pairs = append(pairs, cmp.Or(labels[id], "OID."+string(id))+"="+value)
		}
		parts = append(parts, strings.Join(pairs, " + "))
	}
	slices.Reverse(parts)
	return strings.Join(parts, ", ")
}
