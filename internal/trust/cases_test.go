package trust

import (
	"bytes"
	"crypto"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/asn1"
	"fmt"
	"slices"

	"nugo/internal/feed"
)

// scenario is a package under a policy.
type scenario struct {
	name string
	// signing is nil for an unsigned package.
	signing *signing
	// damage changes the finished nupkg.
	damage     func([]byte)
	config     string
	repository *feed.RepositorySignatures
	// want is the verdict, then the code of each diagnostic, with a ! for an error.
	want string
}

const require = `<config><add key="signatureValidationMode" value="require" /></config>`

func listed(h *holder, untrustedRoot bool) string {
	return fmt.Sprintf(`<certificate fingerprint="%X" hashAlgorithm="SHA256" allowUntrustedRoot="%t" />`, digest(crypto.SHA256, h.Raw), untrustedRoot)
}

func trustAuthor(h *holder, untrustedRoot bool) string {
	return `<trustedSigners><author name="a">` + listed(h, untrustedRoot) + `</author></trustedSigners>`
}

func trustRepository(h *holder, owners string) string {
	if owners != "" {
		owners = "<owners>" + owners + "</owners>"
	}
	return `<trustedSigners><repository name="r" serviceIndex="https://feed.example/index.json">` + listed(h, false) + owners + `</repository></trustedSigners>`
}

func announces(allSigned bool, holders ...*holder) *feed.RepositorySignatures {
	r := &feed.RepositorySignatures{AllSigned: allSigned}
	for _, h := range holders {
		r.Fingerprints = append(r.Fingerprints, map[string]string{string(oidSHA256): fmt.Sprintf("%x", digest(crypto.SHA256, h.Raw))})
	}
	return r
}

// changeByte adds one to a byte at an offset from the last place where the nupkg has a marker.
func changeByte(marker string, offset int) func([]byte) {
	return func(nupkg []byte) { nupkg[bytes.LastIndex(nupkg, []byte(marker))+offset]++ }
}

func (w *world) author(h *holder, changes ...func(*signing)) *signing {
	s := &signing{by: h, commitment: oidProofOfOrigin, stamp: &signing{by: w.stamper}, stampedAgo: 50}
	for _, change := range changes {
		change(s)
	}
	return s
}

func (w *world) repository(h *holder, changes ...func(*signing)) *signing {
	return w.author(h, append(changes, func(s *signing) { s.commitment, s.owners = oidProofOfReceipt, []string{"ann", "bob"} })...)
}

func countersigned(by ...*signing) func(*signing) {
	return func(s *signing) {
		for _, counter := range by {
			s.counters = append(s.counters, *counter)
		}
	}
}

func stamped(stamp *signing) func(*signing) { return func(s *signing) { s.stamp = stamp } }
func saying(text string) func(*signing)     { return func(s *signing) { s.text = text } }
func forged(s *signing)                     { s.forged = true }

func replacing(id oid, values ...[]byte) func(*signing) {
	return func(s *signing) { s.replace = map[oid][][]byte{id: values} }
}

func sending(holders ...*holder) func(*signing) {
	return func(s *signing) {
		for _, h := range holders {
			s.sent = append(s.sent, h.Raw)
		}
	}
}

func (w *world) scenarios() []scenario {
	all := slices.Concat(w.formScenarios(), w.policyScenarios(), w.chainScenarios(), w.timeScenarios(), w.revocationScenarios())
	for i := range all {
		all[i].name = fmt.Sprintf("%s.%d", all[i].name, i)
	}
	return all
}

// inBothModes tries a signature with no policy, and then with its signer as the one that is required.
func inBothModes(name string, s *signing, accepting, requiring string) []scenario {
	signers := trustAuthor(s.by, false)
	if s.commitment == oidProofOfReceipt {
		signers = trustRepository(s.by, "")
	}
	return []scenario{{name: name, signing: s, want: accepting}, {name: name, signing: s, config: require + signers, want: requiring}}
}

func (w *world) formScenarios() []scenario {
	me, host := w.signer(w.issuer), w.signer(w.issuer)
	malformed := func(name string, s *signing, code string) []scenario {
		return inBothModes(name, s, "passes "+code, "refused "+code+"!")
	}
	wrongReference := sequence(sequence(sequence(der(tagOctets, make([]byte, 32)), sequence(sequence(der(explicit|4, me.RawIssuer)), integer(1)))))
	return slices.Concat(
		inBothModes("Sound", w.author(me), "passes", "passes"),
		inBothModes("SoundRepository", w.repository(host), "passes", "passes"),
		inBothModes("Sha512", w.author(me, func(s *signing) { s.hash = oidSHA512 }), "passes", "passes"),
		inBothModes("Ber", w.author(me, func(s *signing) { s.indefinitely = true }), "passes", "passes"),
		inBothModes("NoCommitment", w.author(me, replacing(oidCommitment)), "passes", "refused NU3034!"),
		malformed("Forged", w.author(me, forged), "NU3012"),
		malformed("TwoSigners", w.author(me, func(s *signing) { s.twice = true }), "NU3009"),
		malformed("NoCertificate", w.author(me, sending(w.issuer)), "NU3010"),
		malformed("NoSigningTime", w.author(me, replacing(oidSigningTime)), "NU3011"),
		malformed("NoReference", w.author(me, replacing(oidSigningCertificateV2)), "NU3011"),
		malformed("WrongReference", w.author(me, replacing(oidSigningCertificateV2, wrongReference)), "NU3011"),
		malformed("OldReference", w.author(me, replacing(oidSigningCertificate, wrongReference)), "NU3011"),
		malformed("BothRoles", w.author(me, replacing(oidCommitment, sequence(identifier(oidProofOfOrigin)), sequence(identifier(oidProofOfReceipt)))), "NU3000"),
		malformed("NoIndex", w.repository(host, replacing(oidServiceIndex)), "NU3000"),
		malformed("PlainIndex", w.repository(host, replacing(oidServiceIndex, der(tagIA5, []byte("http://feed.example/")))), "NU3000"),
		malformed("BlankOwner", w.repository(host, replacing(oidOwners, sequence(der(tagUTF8, []byte(" "))))), "NU3000"),
		malformed("Version2", w.author(me, saying("Version:2\n\nx:y\n\n")), "NU3007"),
		malformed("NoHash", w.author(me, saying("Version:1\r\n\r\nx:y\r\n\r\n")), "NU3000"),
		malformed("Unclosed", w.author(me, saying("Version:1\n\nx:y\n")), "NU3000"),
		[]scenario{
			{name: "Changed", signing: w.author(me), damage: func(b []byte) { b[10]++ }, want: "refused NU3008!"},
			{name: "StampNotCms", signing: w.author(me), damage: changeByte(string(identifier(oidSignedData)), 0), want: "passes NU3003"},
			{name: "NotCms", signing: w.author(me, stamped(nil)), damage: changeByte(string(identifier(oidSignedData)), 0), want: "passes NU3003"},
			{name: "EntryFlags", signing: w.author(me), damage: changeByte("PK\x03\x04", 6), want: "passes NU3005"},
			{name: "EntrySize", signing: w.author(me), damage: changeByte("PK\x03\x04", 18), want: "passes NU3005"},
			{name: "EntryName", signing: w.author(me), damage: changeByte("PK\x03\x04", 31), want: "refused NU3008!"},
			{name: "EntryMode", signing: w.author(me), damage: changeByte("PK\x01\x02", 38), config: require + trustAuthor(me, false), want: "refused NU3005!"},
		})
}

func (w *world) policyScenarios() []scenario {
	me, host, other := w.signer(w.issuer), w.signer(w.issuer), w.signer(w.issuer)
	stranger := w.signer(w.strangeRoot)
	both := w.author(me, countersigned(w.repository(host)))
	return []scenario{
		{name: "Unsigned", config: trustAuthor(me, false), want: "passes"},
		{name: "Unsigned", config: require + trustAuthor(me, false), want: "refused NU3004!"},
		{name: "Unsigned", repository: announces(true, host), want: "refused NU3004!"},
		{name: "NoSigners", signing: both, config: require, want: "refused NU3034!"},
		{name: "OtherAuthor", signing: both, config: trustAuthor(other, false), want: "passes NU3034"},
		{name: "OtherAuthor", signing: both, config: require + trustAuthor(other, false), want: "refused NU3034!"},
		{name: "RepositoryAsAuthor", signing: both, config: require + trustAuthor(host, false), want: "refused NU3034!"},
		{name: "AuthorAsRepository", signing: both, config: require + trustRepository(me, ""), want: "refused NU3034!"},
		{name: "Countersigner", signing: both, config: require + trustRepository(host, ""), want: "passes"},
		{name: "Owner", signing: both, config: require + trustRepository(host, "zed;bob"), want: "passes"},
		{name: "OtherOwner", signing: both, config: require + trustRepository(host, "Bob"), want: "refused NU3034!"},
		{name: "OtherOwner", signing: w.repository(host), config: require + trustRepository(host, "zed"), want: "refused NU3034!"},
		{name: "TwoCounters", signing: w.author(me, countersigned(w.repository(host), w.repository(other))), config: require + trustRepository(host, ""), want: "refused NU3032!"},
		{name: "TwoRepositories", signing: w.repository(me, countersigned(w.repository(host))), config: require + trustRepository(host, ""), want: "refused NU3033!"},
		{name: "Announced", signing: both, repository: announces(true, other, host), want: "passes"},
		{name: "Unannounced", signing: both, repository: announces(true, other), want: "refused NU3034!"},
		{name: "Unannounced", signing: both, repository: announces(false, other), want: "passes NU3034"},
		{name: "NoneAnnounced", signing: both, repository: announces(true), want: "refused NU3034!"},
		{name: "Excused", signing: w.author(stranger), config: require + trustAuthor(stranger, true), want: "passes NU3018 NU3018"},
		{name: "Vouched", signing: w.author(stranger, countersigned(w.repository(host))), repository: announces(true, host), want: "passes NU3042"},
		{name: "VouchedFalsely", signing: w.author(stranger, countersigned(w.repository(host, forged))), config: require + trustRepository(host, ""), want: "refused NU3012! NU3018 NU3018 NU3018! NU3042"},
	}
}

func (w *world) chainScenarios() []scenario {
	var nobody *holder
	unfit := func(name string, h *holder, code string) []scenario {
		return inBothModes(name, w.author(h), "refused "+code, "refused "+code+"!")
	}
	broken := func(name string, s *signing) scenario {
		return scenario{name: name, signing: s, want: "refused NU3012"}
	}
	orphan, bent := w.signer(w.issuer), w.signer(w.issuer)
	bent.Raw[len(bent.Raw)-1]++
	distant := w.authority(w.root)
	fetched := w.signer(distant, func(c *x509.Certificate) { c.IssuingCertificateURL = []string{w.serve(distant.Raw)} })
	crossed := w.strangeRoot.issue(w.root.Subject.CommonName, w.root.key, authority)
	lost := w.authority(w.strangeRoot)
	short := w.authority(w.root, func(c *x509.Certificate) { c.MaxPathLenZero = true })
	critical := func(c *x509.Certificate) {
		c.ExtraExtensions = []pkix.Extension{{Id: asn1.ObjectIdentifier{1, 2, 3, 4}, Critical: true, Value: sequence()}}
	}
	lifetime := func(c *x509.Certificate) {
		c.UnknownExtKeyUsage = []asn1.ObjectIdentifier{{1, 3, 6, 1, 4, 1, 311, 10, 3, 13}}
	}
	return slices.Concat(
		inBothModes("StrangeRoot", w.author(w.signer(w.strangeRoot)), "passes NU3018 NU3042", "refused NU3018 NU3018 NU3018! NU3042"),
		inBothModes("SelfSigned", w.author(nobody.issue("Me", w.leafKey, usage(x509.ExtKeyUsageCodeSigning))), "passes NU3018 NU3042", "refused NU3018! NU3042"),
		inBothModes("Orphan", w.author(orphan, sending(orphan)), "refused NU3012", "refused NU3012!"),
		inBothModes("Rootless", w.author(w.signer(lost), func(s *signing) { s.sent = s.by.chain()[1:] }), "refused NU3012", "refused NU3012!"),
		inBothModes("Bent", w.author(bent), "refused NU3012", "refused NU3012! NU3018 NU3018"),
		unfit("WeakKey", w.issuer.issue("Weak", w.weakKey), "NU3014"),
		unfit("Pss", w.signer(w.issuer, func(c *x509.Certificate) { c.SignatureAlgorithm = x509.SHA256WithRSAPSS }), "NU3013"),
		unfit("Lifetime", w.signer(w.issuer, lifetime), "NU3015"),
		unfit("Future", w.signer(w.issuer, valid(-5, -50)), "NU3017"),
		[]scenario{
			{name: "RootNotSent", signing: w.author(orphan, sending(orphan, w.issuer)), want: "passes"},
			{name: "CrossSigned", signing: w.author(orphan, sending(w.strangeRoot, crossed, orphan, w.issuer)), want: "passes"},
			{name: "IssuerFetched", signing: w.author(fetched, sending(fetched)), want: "passes"},
			broken("WrongUsage", w.author(w.issuer.issue("Server", w.leafKey, usage(x509.ExtKeyUsageServerAuth)))),
			broken("IssuerUsage", w.author(w.signer(w.authority(w.root, usage(x509.ExtKeyUsageServerAuth))))),
			broken("NoAuthority", w.author(w.signer(w.signer(w.issuer)))),
			broken("TooLong", w.author(w.signer(w.authority(short)))),
			broken("Critical", w.author(w.signer(w.issuer, critical))),
			{name: "MayNotIssue", want: "refused NU3012",
				signing: w.author(w.signer(w.authority(w.root, func(c *x509.Certificate) { c.KeyUsage = x509.KeyUsageCRLSign })))},
		})
}

func (w *world) timeScenarios() []scenario {
	me, host, expired := w.signer(w.issuer), w.signer(w.issuer), w.signer(w.issuer, valid(90, 10))
	stamps := usage(x509.ExtKeyUsageTimeStamping)
	by := func(h *holder) func(*signing) { return stamped(&signing{by: h}) }
	ignored := func(name string, change func(*signing), want string) scenario {
		return scenario{name: name, signing: w.author(expired, change), want: "passes " + want + " NU3037"}
	}
	late := func(s *signing) { s.stampedAgo = 5 }
	expiredStranger := w.signer(w.strangeRoot, valid(90, 10))
	return slices.Concat(
		inBothModes("NoStamp", w.author(me, stamped(nil)), "passes NU3027", "passes NU3027"),
		inBothModes("StampedInTime", w.author(expired), "passes", "passes"),
		inBothModes("StampedLate", w.author(expired, late), "passes NU3037", "refused NU3037!"),
		inBothModes("StrangeStamper", w.author(expired, by(w.strangeRoot.issue("Stamper", w.leafKey, stamps))), "passes NU3037 NU3042", "refused NU3028! NU3037! NU3042"),
		inBothModes("ForgedStamp", w.author(me, stamped(&signing{by: w.stamper, forged: true})), "passes NU3021", "refused NU3021!"),
		[]scenario{
			ignored("OtherImprint", stamped(&signing{by: w.stamper, misplaced: true}), "NU3019"),
			ignored("Sha1Stamp", stamped(&signing{by: w.stamper, hash: oidSHA1}), "NU3024"),
			ignored("WeakStamper", by(w.issuer.issue("Weak", w.weakKey, stamps)), "NU3023"),
			ignored("FutureStamper", by(w.issuer.issue("Future", w.leafKey, stamps, valid(-5, -50))), "NU3025 NU3036"),
			ignored("NoStamper", by(me), "NU3028"),
			{name: "OldStamper", signing: w.author(expired, by(w.issuer.issue("Old", w.leafKey, stamps, valid(90, 10)))), want: "passes"},
			{name: "StamperNotSent", signing: w.author(me, stamped(&signing{by: w.stamper, sent: w.issuer.chain()})), want: "passes NU3020"},
			{name: "CounteredInTime", signing: w.author(expired, late, countersigned(w.repository(host))), want: "passes"},
			{name: "CounteredInTime", signing: w.author(expiredStranger, late, countersigned(w.repository(host))), repository: announces(true, host), want: "passes NU3042"},
			{name: "CounteredLate", signing: w.author(expired, late, countersigned(w.repository(host, late))), repository: announces(true, host), want: "refused NU3037!"},
		})
}

func (w *world) revocationScenarios() []scenario {
	silent := w.signer(w.issuer, func(c *x509.Certificate) { c.CRLDistributionPoints = []string{w.server.URL + "/absent"} })
	expired := w.signer(w.issuer, valid(90, 10))
	return slices.Concat(
		inBothModes("Revoked", w.author(w.signer(w.issuer, revokedSerial)), "refused NU3012!", "refused NU3012!"),
		inBothModes("Unanswered", w.author(silent), "passes", "passes NU3018 NU3018"),
		inBothModes("OcspGood", w.author(w.signer(w.issuer, w.byOCSP)), "passes", "passes"),
		[]scenario{
			{name: "OcspRevoked", signing: w.author(w.signer(w.issuer, w.byOCSP, revokedSerial)), want: "refused NU3012!"},
			{name: "IssuerRevoked", signing: w.author(w.signer(w.authority(w.root, revokedSerial))), want: "refused NU3012!"},
			{name: "StrangerRevoked", signing: w.author(w.signer(w.strangeRoot, revokedSerial)), want: "passes NU3018 NU3042"},
			{name: "StamperRevoked", want: "passes NU3037", signing: w.author(expired,
				stamped(&signing{by: w.issuer.issue("Stamper", w.leafKey, usage(x509.ExtKeyUsageTimeStamping), w.byList(w.issuer), revokedSerial)}))},
		})
}
