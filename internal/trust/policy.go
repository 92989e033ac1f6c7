package trust

import (
	"crypto"
	"slices"
	"strings"

	"nugo/internal/config"
	"nugo/internal/diag"
	"nugo/internal/feed"
)

// policy is what the configuration and the source demand of one package.
type policy struct {
	// required is signatureValidationMode=require.
	required bool
	// strict means that a package must be signed, by someone who is trusted. A source can demand that too.
	strict  bool
	trusted allowList
}

// allowed is a certificate that may sign packages.
type allowed struct {
	algorithm              crypto.Hash
	fingerprint            string
	asAuthor, asRepository bool
	// owners, if there are any, narrow a repository's signature to their packages.
	owners        []string
	untrustedRoot bool
}

type allowList []allowed

// PolicyWarnings returns what NuGet says about the trusted signers before it restores a project.
func PolicyWarnings(c *config.Config) []diag.Diagnostic {
	_, warnings := trustedSigners(c)
	return warnings
}

// trustedSigners merges the entries that name one certificate.
func trustedSigners(c *config.Config) (list allowList, warnings []diag.Diagnostic) {
	for _, signer := range c.TrustedSigners {
		for _, listed := range signer.Certificates {
			algorithm := namedHash(listed.HashAlgorithm)
			i := slices.IndexFunc(list, func(a allowed) bool { return a.algorithm == algorithm && a.fingerprint == listed.Fingerprint })
			if i < 0 {
				i, list = len(list), append(list, allowed{algorithm: algorithm, fingerprint: listed.Fingerprint, untrustedRoot: listed.AllowUntrustedRoot})
			}
			entry := &list[i]
			if entry.untrustedRoot != listed.AllowUntrustedRoot {
				entry.untrustedRoot = false
				warnings = append(warnings, diag.Warningf("NU3040", "There are two certificates with conflicting allowUntrustedRoot attributes in the computed settings. "+
					"The allowUntrustedRoot attribute is going to be set to false. Certificate: %s-%s", listed.HashAlgorithm, listed.Fingerprint))
			}
			entry.asAuthor = entry.asAuthor || !signer.Repository
			entry.asRepository = entry.asRepository || signer.Repository
			entry.owners = append(entry.owners, signer.Owners...)
		}
	}
	return list, warnings
}

func namedHash(name string) crypto.Hash {
	switch name {
	case "SHA1":
		return crypto.SHA1
	case "SHA384":
		return crypto.SHA384
	case "SHA512":
		return crypto.SHA512
	}
	return crypto.SHA256
}

func announcedSigners(r *feed.RepositorySignatures) allowList {
	var list allowList
	for _, fingerprints := range r.Fingerprints {
		for _, id := range []oid{oidSHA256, oidSHA384, oidSHA512} {
			if fingerprint := fingerprints[string(id)]; fingerprint != "" {
				list = append(list, allowed{algorithm: strongHash(id), fingerprint: fingerprint, asRepository: true})
			}
		}
	}
	return list
}

func (a allowed) admits(s *signature) bool {
	if s == nil || s.certificate == nil || !strings.EqualFold(a.fingerprint, s.certificate.fingerprint(a.algorithm)) {
		return false
	}
	if !s.role.isRepository() {
		return a.asAuthor && s.role == authorPrimary
	}
	return a.asRepository && (a.owners == nil || slices.ContainsFunc(s.owners, func(owner string) bool { return slices.Contains(a.owners, owner) }))
}

// check requires a listed signer, if the list has any or is mandatory.
func (list allowList) check(r *report, primary *signature, p policy, mandatory bool, whenEmpty, whenUnlisted string) error {
	if list == nil {
		if mandatory {
			r.refuse(diag.Errorf("NU3034", "%s", whenEmpty))
		}
		return nil
	}
	counter, flaw := primary.countersignature()
	for _, entry := range list {
		if entry.admits(primary) || entry.admits(counter) {
			return nil
		}
		if entry.asRepository && flaw != nil {
			return flaw
		}
	}
	r.add(p.strict, "NU3034", "%s", whenUnlisted)
	r.refused = r.refused || p.strict
	return nil
}

// excusesRoot reports whether allowUntrustedRoot is set for a certificate. NuGet wants its fingerprint in upper case for this.
func (list allowList) excusesRoot(c *certificate) bool {
	return slices.ContainsFunc(list, func(a allowed) bool { return a.untrustedRoot && a.fingerprint == c.fingerprint(a.algorithm) })
}
