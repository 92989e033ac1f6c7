package trust

import (
	"crypto"
	"encoding/pem"
	"slices"
	"strings"
	"sync"

	"nugo/internal/diag"
)

// assessment is what the checks of one signature found.
type assessment struct {
	report
	// signed is when a valid timestamp says that the signature was made, or else now.
	signed moment
	// untrusted and expired are the faults for which a repository's countersignature can make up.
	untrusted, expired bool
}

// checkValidity judges the primary signature, and the countersignature only if the primary cannot stand alone.
func (j *job) checkValidity(r *report, primary *signature) error {
	own, err := j.assess(primary)
	if err != nil {
		return err
	}
	var counter *signature
	if primary.role != repositoryPrimary && (own.untrusted || own.expired) {
		if counter, err = primary.countersignature(); err != nil {
			return err
		}
	}
	if counter == nil {
		r.merge(own.report)
		return nil
	}
	vouching, err := j.assess(counter)
	if err != nil {
		return err
	}
	if !vouching.refused {
		inTime := vouching.signed.within(primary.certificate)
		own.issues = slices.DeleteFunc(own.issues, func(d diag.Diagnostic) bool {
			return d.Code == "NU3018" && own.untrusted || d.Code == "NU3037" && inTime
		})
		own.refused = own.refused && own.expired && !inTime
	}
	r.merge(own.report)
	r.merge(vouching.report)
	return nil
}

func (j *job) assess(s *signature) (*assessment, error) {
	stamp, err := j.certificates.timestampOf(s)
	if err != nil {
		return nil, err
	}
	a := &assessment{signed: moment{time: j.now}}
	sound := j.checkSigner(&a.report, s)

	// Both chains may wait for the network. Nearly every timestamp holds, so the signer's chain does not wait for it.
	var stamping report
	var stampHolds bool
	var group sync.WaitGroup
	var signing chain
	group.Go(func() { stampHolds = j.checkTimestamp(&stamping, s, stamp) })
	if stamp != nil && sound {
		signing = j.chain(s.certificate, s.message.certificates, codeSigning, stamp.latest())
	}
	group.Wait()
	if stampHolds {
		a.signed = stamp.moment
	} else if sound {
		signing = j.chain(s.certificate, s.message.certificates, codeSigning, j.now)
	}

	if sound {
		j.checkChain(a, s, signing)
	}
	a.merge(stamping)
	return a, nil
}

// checkSigner checks the signature's value and its own certificate, and reports whether the chain is worth a look.
func (j *job) checkSigner(r *report, s *signature) bool {
	c := s.certificate
	if c == nil || !s.signs(s.content) {
		if c == nil {
			r.add(j.required, "NU3010", "The %s does not have a signing certificate.", s.role)
		} else {
			r.add(j.required, "NU3012", "The %s validation failed.", s.role)
		}
		r.refused = j.required
		return false
	}
	// These refuse a package in either mode, though only one mode calls them errors.
	object := func(applies bool, code diag.Code, format string) {
		if applies {
			r.add(j.required, code, format, s.role)
			r.refused = true
		}
	}
	object(!c.hasAllowedAlgorithm(), "NU3013", "The %s's certificate has an unsupported signature algorithm.")
	object(!c.hasStrongKey(), "NU3014", "The %s's certificate does not meet a minimum public key length requirement.")
	object(slices.Contains(c.usages, lifetimeSigning), "NU3015", "The lifetime signing EKU in the %s's certificate is not supported.")
	object(j.now.Before(c.NotBefore), "NU3017", "The %s's certificate is not yet valid.")
	return !r.refused
}

func (j *job) checkChain(a *assessment, s *signature, c chain) {
	const issue = "The %s found a chain building issue: %s"
	for _, fault := range c.faults {
		a.add(j.required, "NU3012", issue, s.role, fault)
		a.refused = true
	}
	if c.revoked != "" {
		a.refuse(diag.Errorf("NU3012", issue, s.role, c.revoked))
		return
	}
	excused := j.trusted.excusesRoot(s.certificate)
	strict := j.strict && !excused
	if c.untrustedRoot != nil && !excused {
		c.explainRoot(&a.report)
		a.add(strict, "NU3018", "The %s's signing certificate is not trusted by the trust provider.", s.role)
		a.untrusted = strict
	}
	if j.required && j.checksRevocation {
		if c.unreachable {
			a.add(false, "NU3018", issue, s.role, "The revocation function was unable to check revocation because the revocation server could not be reached. "+
				"For more information, visit https://aka.ms/certificateRevocationMode.")
		}
		if c.unknownRevocation != "" {
			a.add(false, "NU3018", issue, s.role, c.unknownRevocation)
		}
	}
	if a.expired = !a.signed.within(s.certificate); a.expired {
		a.add(strict, "NU3037", "The %s validity period has expired.", s.role)
	}
	a.refused = a.refused || a.untrusted || a.expired && strict
}

// checkTimestamp reports whether the timestamp counts. One that does not is ignored, and refuses nothing by itself.
func (j *job) checkTimestamp(r *report, s *signature, t *timestamp) bool {
	if t == nil {
		r.add(false, "NU3027", "The signature should be timestamped to enable long-term signature validity after the certificate has expired.")
		return false
	}
	if r.issues = t.objections(s, j.now); r.issues != nil {
		return false
	}
	const issue = "The %s's timestamp found a chain building issue: %s"
	c := j.chain(t.certificate, t.certificates, timeStamping, j.now)
	for _, fault := range c.faults {
		r.add(false, "NU3028", issue, s.role, fault)
	}
	if c.untrustedRoot != nil {
		c.explainRoot(r)
		r.add(true, "NU3028", "The %s's timestamping certificate is not trusted by the trust provider.", s.role)
	}
	if c.revoked != "" {
		r.add(true, "NU3028", issue, s.role, c.revoked)
	}
	return r.issues == nil
}

// explainRoot shows the root that a bundle lacks.
func (c chain) explainRoot(r *report) {
	if c.bundle == nil {
		return
	}
	reason := "no certificate bundle was found"
	if c.bundle.path != "" {
		reason = "it is not present in the certificate bundle at " + c.bundle.path
	}
	root := c.untrustedRoot
	r.add(false, "NU3042", "The following X.509 root certificate is untrusted because %s.  For more information, see documentation for NU3042.\n"+
		"    Subject:  %s\n    Fingerprint (SHA-256):  %s\n    Certificate (PEM):\n%s", reason, formatName(root.RawSubject),
		root.fingerprint(crypto.SHA256), strings.TrimSpace(string(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: root.Raw}))))
}
