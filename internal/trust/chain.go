package trust

import (
	"crypto/x509"
	"runtime"
	"slices"
	"strings"
	"sync"
	"time"
)

// maxChainLength bounds a chain, and with it the issuers that are downloaded for one. Real chains have up to four certificates.
const maxChainLength = 16

// chain is what is wrong with the path from a certificate to its root. Validity periods play no part in it.
// The texts have the form "Status: explanation".
type chain struct {
	faults []string
	// untrustedRoot is set if the path ends in a root that is not trusted, and bundle is where that was looked for.
	untrustedRoot *certificate
	bundle        *bundle

	revoked, unknownRevocation string
	unreachable                bool
}

// fault records the first explanation of each status, and keeps them sorted.
func (c *chain) fault(status, explanation string) {
	if !slices.ContainsFunc(c.faults, func(fault string) bool { return strings.HasPrefix(fault, status+":") }) {
		c.faults = append(c.faults, status+": "+explanation)
		slices.Sort(c.faults)
	}
}

// chain judges a certificate for a purpose. Without an SDK there may be no roots to judge it by.
func (j *job) chain(leaf *certificate, sent []*certificate, purpose oid, at time.Time) chain {
	if c, answered := j.systemChain(leaf, sent, purpose, at); answered || !j.hasRoots() {
		return c
	}
	return j.bundleChain(leaf, sent, purpose)
}

func (v *Verifier) hasRoots() bool { return runtime.GOOS == "windows" || v.options.SDKFolder != "" }

// bundleChain builds a chain against a bundle of roots, with the verdicts and words of .NET on OpenSSL.
// All that is costly in it is done once for each link, whatever the number of packages.
func (j *job) bundleChain(leaf *certificate, sent []*certificate, purpose oid) chain {
	c := chain{bundle: j.bundle(purpose)}
	path := j.findPath(leaf, sent, c.bundle)
	root := path[len(path)-1]
	complete := root.namesIssuer(root)
	if !complete {
		c.fault("PartialChain", "unable to get local issuer certificate")
	} else if !slices.Contains(c.bundle.named(root.RawSubject), root) {
		c.untrustedRoot = root
	}
	c.checkLinks(path)
	if c.faults == nil && c.untrustedRoot == nil {
		j.checkRevocation(&c, path)
	} else if complete && len(path) > 1 {
		// Only addresses that a trusted root stands behind are asked.
		c.lacksAnswer()
	}
	if slices.ContainsFunc(path, func(link *certificate) bool { return !link.allows(purpose) }) {
		c.fault("NotValidForUsage", "The certificate has invalid policy.")
	}
	return c
}

// findPath prefers a trusted issuer at each step, so that a cross-signed root ends the path.
func (j *job) findPath(leaf *certificate, sent []*certificate, roots *bundle) []*certificate {
	path := []*certificate{leaf}
	for last := leaf; !last.namesIssuer(last) && len(path) < maxChainLength; last = path[len(path)-1] {
		candidates := slices.DeleteFunc(slices.Concat(roots.named(last.RawIssuer), sent), func(c *certificate) bool {
			return !last.namesIssuer(c) || slices.Contains(path, c)
		})
		if len(candidates) == 0 {
			issuer := j.downloadIssuer(last)
			if issuer == nil || slices.Contains(path, issuer) {
				break
			}
			candidates = append(candidates, issuer)
		}
		path = append(path, candidates[max(slices.IndexFunc(candidates, last.signedBy), 0)])
	}
	return path
}

func (j *job) downloadIssuer(c *certificate) *certificate {
	c.download.Do(func() {
		if issuer := j.certificates.parse(j.download(firstHTTP(c.IssuingCertificateURL))); issuer != nil && c.namesIssuer(issuer) {
			c.downloaded = issuer
		}
	})
	return c.downloaded
}

func (c *chain) checkLinks(path []*certificate) {
	for i, link := range path {
		if len(link.UnhandledCriticalExtensions) > 0 {
			c.fault("HasNotSupportedCriticalExtension", "unhandled critical extension")
		}
		if i == 0 {
			continue
		}
		isOldRoot := i == len(path)-1 && !link.BasicConstraintsValid && (link.Version == 1 || link.KeyUsage != 0)
		if link.KeyUsage != 0 && link.KeyUsage&x509.KeyUsageCertSign == 0 {
			c.fault("InvalidBasicConstraints", "key usage does not include certificate signing")
		}
		if !link.IsCA && !isOldRoot {
			c.fault("InvalidBasicConstraints", "invalid CA certificate")
		}
		if link.BasicConstraintsValid && link.MaxPathLen >= 0 && i-1 > link.MaxPathLen {
			c.fault("InvalidBasicConstraints", "path length constraint exceeded")
		}
		if !path[i-1].signedBy(link) {
			c.fault("NotSignatureValid", "certificate signature failure")
		}
	}
}

// checkRevocation asks about all certificates below the root at once.
func (j *job) checkRevocation(c *chain, path []*certificate) {
	answers := make([]revocation, len(path)-1)
	var group sync.WaitGroup
	for i, issuer := range path[1:] {
		ask := func() {
			answers[i] = path[i].revocation.Get(issuer, func() revocation { return j.revocationOf(path[i], issuer) })
		}
		if j.checksRevocation {
			group.Go(ask)
		} else {
			ask()
		}
	}
	group.Wait()
	if slices.Contains(answers, revoked) {
		c.revoked = "Revoked: certificate revoked"
	}
	if slices.Contains(answers, unanswered) {
		c.lacksAnswer()
	}
}

func (c *chain) lacksAnswer() {
	c.unreachable, c.unknownRevocation = true, "RevocationStatusUnknown: unable to get certificate CRL"
}
