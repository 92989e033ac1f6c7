package trust

import (
	"bytes"
	"crypto"
	"net/url"
	"slices"
	"strings"

	"nugo/internal/diag"
)

const (
	oidSigningCertificate   oid = "1.2.840.113549.1.9.16.2.12"
	oidSigningCertificateV2 oid = "1.2.840.113549.1.9.16.2.47"
	oidCommitment           oid = "1.2.840.113549.1.9.16.2.16"
	oidProofOfOrigin        oid = "1.2.840.113549.1.9.16.6.1"
	oidProofOfReceipt       oid = "1.2.840.113549.1.9.16.6.2"
	oidServiceIndex         oid = "1.3.6.1.4.1.311.84.2.1.1.1"
	oidOwners               oid = "1.3.6.1.4.1.311.84.2.1.1.2"
)

// role says who made a signature, in the words of NuGet's messages.
type role string

const (
	unknownPrimary    role = "primary signature"
	authorPrimary     role = "author primary signature"
	repositoryPrimary role = "repository primary signature"
	repositoryCounter role = "repository countersignature"
)

func (r role) isRepository() bool { return r == repositoryPrimary || r == repositoryCounter }

// signature is a package's primary signature or its repository countersignature.
type signature struct {
	*signerInfo
	role    role
	message *signedData
	// content is what was signed.
	content []byte
	// owners are the package's owners, by a repository's word.
	owners []string
}

// A flaw in a signature's form is an error that is a diag.Diagnostic. The policy decides its level.

func unreadable() error {
	return diag.Errorf("NU3003", "The package signature is invalid or cannot be verified on this platform.")
}

func (c *certificates) parsePrimary(data []byte) (*signature, error) {
	message, err := c.parseSignedData(data)
	if err != nil {
		return nil, err
	}
	if len(message.signers) != 1 {
		return nil, diag.Errorf("NU3009", "The package signature file does not contain exactly one primary signature.")
	}
	s := &signature{signerInfo: message.signers[0], message: message, content: message.content}
	if s.role, err = s.commitment(); err != nil {
		return nil, err
	}
	if s.certificate == nil {
		return nil, diag.Errorf("NU3010", "The primary signature does not have a signing certificate.")
	}
	if err := s.checkCertificateReference("NU3011", s.role != unknownPrimary); err != nil {
		return nil, err
	}
	if s.role != unknownPrimary && s.signed.named(oidSigningTime) == nil {
		return nil, invalidPrimary()
	}
	if s.role == repositoryPrimary {
		err = s.readRepository()
	}
	return s, err
}

func invalidPrimary() error { return diag.Errorf("NU3011", "The primary signature is invalid.") }

// commitment returns the role that the signer would have in a primary signature.
func (s *signerInfo) commitment() (role, error) {
	found := unknownPrimary
	for _, value := range s.signed.values(oidCommitment) {
		b := readBER(value)
		stated := unknownPrimary
		switch b.read(tagSequence).oid() {
		case oidProofOfOrigin:
			stated = authorPrimary
		case oidProofOfReceipt:
			stated = repositoryPrimary
		}
		switch {
		case !b.ok():
			return "", unreadable()
		case found == unknownPrimary:
			found = stated
		case stated != unknownPrimary && stated != found:
			return "", diag.Errorf("NU3000", "The commitment-type-indication attribute contains an invalid combination of values.")
		}
	}
	return found, nil
}

// countersignature returns the repository's countersignature, or nil.
func (s *signature) countersignature() (*signature, error) {
	var found *signature
	for _, value := range s.unsigned.values(oidCountersignature) {
		b := readBER(value)
		signer := s.message.readSigner(b)
		stated, err := signer.commitment()
		switch {
		case !b.ok():
			return nil, unreadable()
		case err != nil:
			return nil, err
		case stated != repositoryPrimary:
			continue
		case found != nil:
			return nil, diag.Errorf("NU3032", "The package signature contains multiple repository countersignatures.")
		case s.role == repositoryPrimary:
			return nil, diag.Errorf("NU3033", "A repository primary signature must not have a repository countersignature.")
		}
		found = &signature{signerInfo: signer, role: repositoryCounter, message: s.message, content: s.value}
		if err := found.readRepository(); err != nil {
			return nil, err
		}
		if signer.signed.named(oidSigningTime) == nil {
			return nil, diag.Errorf("NU3031", "The repository countersignature is invalid.")
		}
	}
	return found, nil
}

// single returns the one value of a signed attribute, or nil if the attribute is absent.
func (s *signerInfo) single(id oid, name string, code diag.Code) (*ber, error) {
	switch found := s.signed.named(id); {
	case len(found) == 0:
		return nil, nil
	case len(found) > 1 && (id == oidServiceIndex || id == oidOwners):
		return nil, unreadable()
	case len(found) > 1:
		return nil, diag.Errorf(code, "Multiple %s attributes are not allowed.", name)
	case len(found[0].values) != 1:
		return nil, diag.Errorf(code, "The %s attribute must have exactly one attribute value.", name)
	default:
		return readBER(found[0].values[0]), nil
	}
}

func (s *signature) readRepository() error {
	index, err := s.single(oidServiceIndex, "nuget-v3-service-index-url", "NU3000")
	if err != nil {
		return err
	}
	if index == nil {
		return diag.Errorf("NU3000", "Exactly one nuget-v3-service-index-url attribute is required.")
	}
	address, err := url.Parse(string(index.read(tagIA5).rest))
	if !index.ok() {
		return unreadable()
	}
	if err != nil || address.Scheme != "https" || address.Host == "" {
		return diag.Errorf("NU3000", "The nuget-v3-service-index-url attribute is invalid.")
	}
	owners, err := s.single(oidOwners, "nuget-package-owners", "NU3000")
	if owners == nil {
		return err
	}
	for list := owners.read(tagSequence); list.more(); {
		s.owners = append(s.owners, string(list.read(tagUTF8).rest))
	}
	if !owners.ok() {
		return unreadable()
	}
	if s.owners == nil || slices.ContainsFunc(s.owners, func(owner string) bool { return strings.TrimSpace(owner) == "" }) {
		return diag.Errorf("NU3000", "The nuget-package-owners attribute is invalid.")
	}
	return nil
}

// checkCertificateReference checks the attributes of RFC 5035 that bind a signature to its certificate.
// Authors and repositories must use the second version alone, with the issuer and serial number.
func (s *signerInfo) checkCertificateReference(code diag.Code, strict bool) error {
	first, err := s.single(oidSigningCertificate, "signing-certificate", code)
	if err != nil {
		return err
	}
	second, err := s.single(oidSigningCertificateV2, "signing-certificate-v2", code)
	switch {
	case err != nil:
		return err
	case strict && first != nil:
		return diag.Errorf(code, "The signing-certificate attribute is not allowed.")
	case strict && second == nil:
		return diag.Errorf(code, "Exactly one signing-certificate-v2 attribute is required.")
	}
	if second != nil {
		err = s.checkReferences(second, "signing-certificate-v2", oidSHA256, code, strict)
	}
	if first != nil && err == nil {
		err = s.checkReferences(first, "signing-certificate", oidSHA1, code, false)
	}
	return err
}

func (s *signerInfo) checkReferences(value *ber, name string, usualHash oid, code diag.Code, strict bool) error {
	var references []certificateReference
	for list := value.read(tagSequence).read(tagSequence); list.more(); {
		references = append(references, readReference(list.read(tagSequence), usualHash))
	}
	switch {
	case !value.ok():
		return unreadable()
	case references == nil:
		return diag.Errorf(code, "The %s attribute is invalid.", name)
	case usualHash != oidSHA1 && slices.ContainsFunc(references, func(r certificateReference) bool { return strongHash(r.algorithm) == 0 }):
		return diag.Errorf(code, "The %s attribute uses an unsupported hash algorithm.", name)
	case strict && references[0].serial == nil:
		return invalidPrimary()
	case !references[0].names(s.certificate):
		return diag.Errorf(code, "A certificate referenced by the %s attribute could not be found.", name)
	}
	return nil
}

// certificateReference is an ESSCertID of either version. Its issuer and serial may be nil.
type certificateReference struct {
	algorithm            oid
	hash, issuer, serial []byte
}

func readReference(b *ber, algorithm oid) certificateReference {
	if b.at(tagSequence) {
		algorithm = b.algorithm()
	}
	r := certificateReference{algorithm: algorithm, hash: b.octets()}
	if b.more() {
		pair := b.read(tagSequence)
		r.issuer, r.serial = pair.read(tagSequence).optional(explicit|4).rest, pair.read(tagInteger).rest
	}
	return r
}

func (r certificateReference) names(c *certificate) bool {
	if r.serial != nil && !bytes.Equal(r.serial, c.serial) {
		return false
	}
	if r.issuer != nil && !bytes.Equal(r.issuer, c.RawIssuer) && formatName(r.issuer) != formatName(c.RawIssuer) {
		return false
	}
	if hash := strongHash(r.algorithm); hash != 0 {
		return bytes.Equal(r.hash, digest(hash, c.Raw))
	}
	// NuGet computes no SHA-1 here.
	return len(r.hash) == crypto.SHA1.Size()
}
