package trust

import (
	"strings"
	"time"
	"unsafe"

	"golang.org/x/sys/windows"
)

// Flags of CertGetCertificateChain.
const (
	revocationExcludingRoot = 0x40000000
	revocationFromCacheOnly = 0x80000000
	retrievalFromCacheOnly  = 0x00000004
)

// systemChain asks the system's chain engine, as .NET does here. The engine has the roots, and caches what it learns.
func (j *job) systemChain(leaf *certificate, sent []*certificate, purpose oid, at time.Time) (c chain, answered bool) {
	status, err := j.systemStatus(leaf, sent, purpose, at)
	if err != nil {
		c.fault("PartialChain", err.Error())
		return c, true
	}
	if status&windows.CERT_TRUST_IS_UNTRUSTED_ROOT != 0 {
		c.untrustedRoot = leaf
	}
	if status&windows.CERT_TRUST_IS_REVOKED != 0 {
		c.revoked = "Revoked: " + describe(windows.CRYPT_E_REVOKED)
	}
	if status&windows.CERT_TRUST_REVOCATION_STATUS_UNKNOWN != 0 {
		c.unknownRevocation = "RevocationStatusUnknown: " + describe(windows.CRYPT_E_NO_REVOCATION_CHECK)
	}
	c.unreachable = status&windows.CERT_TRUST_IS_OFFLINE_REVOCATION != 0
	const notTimeNested = 0x2
	status &^= windows.CERT_TRUST_IS_UNTRUSTED_ROOT | windows.CERT_TRUST_IS_REVOKED | windows.CERT_TRUST_REVOCATION_STATUS_UNKNOWN |
		windows.CERT_TRUST_IS_OFFLINE_REVOCATION | windows.CERT_TRUST_IS_NOT_TIME_VALID | notTimeNested
	for _, known := range []struct {
		bit    uint32
		name   string
		reason windows.Handle
	}{
		{windows.CERT_TRUST_IS_NOT_SIGNATURE_VALID, "NotSignatureValid", windows.TRUST_E_CERT_SIGNATURE},
		{windows.CERT_TRUST_IS_NOT_VALID_FOR_USAGE, "NotValidForUsage", windows.CERT_E_WRONG_USAGE},
		{windows.CERT_TRUST_IS_CYCLIC, "Cyclic", windows.CERT_E_CHAINING},
		{windows.CERT_TRUST_IS_PARTIAL_CHAIN, "PartialChain", windows.CERT_E_CHAINING},
		{windows.CERT_TRUST_INVALID_BASIC_CONSTRAINTS, "InvalidBasicConstraints", windows.TRUST_E_BASIC_CONSTRAINTS},
		{windows.CERT_TRUST_IS_EXPLICIT_DISTRUST, "ExplicitDistrust", windows.TRUST_E_EXPLICIT_DISTRUST},
		{windows.CERT_TRUST_HAS_NOT_SUPPORTED_CRITICAL_EXT, "HasNotSupportedCriticalExtension", windows.CERT_E_CRITICAL},
		{^uint32(0), "InvalidExtension", windows.CERT_E_INVALID_POLICY},
	} {
		if status&known.bit != 0 {
			c.fault(known.name, describe(known.reason))
			status &^= known.bit
		}
	}
	return c, true
}

func describe(result windows.Handle) string { return strings.TrimSpace(windows.Errno(result).Error()) }

func (j *job) systemStatus(leaf *certificate, sent []*certificate, purpose oid, at time.Time) (uint32, error) {
	store, err := windows.CertOpenStore(windows.CERT_STORE_PROV_MEMORY, 0, 0, windows.CERT_STORE_DEFER_CLOSE_UNTIL_LAST_FREE_FLAG, 0)
	if err != nil {
		return 0, err
	}
	defer windows.CertCloseStore(store, 0)
	var subject *windows.CertContext
	for _, c := range sent {
		context, err := windows.CertCreateCertificateContext(windows.X509_ASN_ENCODING|windows.PKCS_7_ASN_ENCODING, &c.Raw[0], uint32(len(c.Raw)))
		if err != nil {
			return 0, err
		}
		defer windows.CertFreeCertificateContext(context)
		if err := windows.CertAddCertificateContextToStore(store, context, windows.CERT_STORE_ADD_ALWAYS, nil); err != nil {
			return 0, err
		}
		if c == leaf {
			subject = context
		}
	}
	usage := &append([]byte(purpose), 0)[0]
	parameters := windows.CertChainPara{
		Size:           uint32(unsafe.Sizeof(windows.CertChainPara{})),
		RequestedUsage: windows.CertUsageMatch{Type: windows.USAGE_MATCH_TYPE_AND, Usage: windows.CertEnhKeyUsage{Length: 1, UsageIdentifiers: &usage}},
	}
	flags := uint32(revocationExcludingRoot)
	if !j.checksRevocation {
		flags |= revocationFromCacheOnly
	}
	if j.options.Offline {
		flags |= retrievalFromCacheOnly
	}
	when := windows.NsecToFiletime(at.UnixNano())
	var built *windows.CertChainContext
	if err := windows.CertGetCertificateChain(0, subject, &when, store, &parameters, flags, 0, &built); err != nil {
		return 0, err
	}
	defer windows.CertFreeCertificateChain(built)
	return built.TrustStatus.ErrorStatus, nil
}
