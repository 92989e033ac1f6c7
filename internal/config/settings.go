package config

import (
	"cmp"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"nugo/internal/environ"
	"nugo/internal/inputs"
	"nugo/internal/netpath"
	"nugo/internal/ordinal"
)

// origin is a config file in a list of them. Rank 0 has the highest priority.
type origin struct {
	path        string
	machineWide bool
	rank        int
}

// setting is an entry of a section, and the file that it came from.
type setting struct {
	*element
	origin origin
}

// settings is the sections of several files, merged.
type settings struct {
	env         *environ.Env
	disk        *inputs.Tracker
	sections    map[string][]setting
	areDefaults bool
}

// overlay merges in a file that outranks all earlier ones. An entry that overrides another
// goes to the end of its section. The first file to have a section keeps even rival entries.
func (s *settings) overlay(sections []*element, from origin) {
	for _, section := range sections {
		merged, overriding := s.sections[section.name]
		for _, entry := range section.children {
			if entry.kind == kindClear {
				merged = nil
			} else if overriding {
				identity := entry.identity()
				if i := slices.IndexFunc(merged, func(old setting) bool { return old.kind == entry.kind && old.identity() == identity }); i >= 0 {
					merged = slices.Delete(merged, i, i+1)
				}
			}
			merged = append(merged, setting{entry, from})
		}
		s.sections[section.name] = merged
	}
}

// identity is what two entries of one kind must share for one to override the other.
func (e *element) identity() string {
	switch e.kind {
	case kindAdd:
		return e.attribute("key")
	case kindMappedSource:
		return ordinal.Upper(e.attribute("key"))
	case kindAuthor:
		return e.attribute("name")
	case kindRepository:
		return e.attribute("serviceIndex")
	case kindFileCert, kindStoreCert:
		return e.attribute("packageSource")
	}
	return decodeName(e.name)
}

// nearestFirst returns the <add> entries of a section, ordered by the priority of their files.
func (s *settings) nearestFirst(section string) []setting {
	entries := slices.DeleteFunc(slices.Clone(s.sections[section]), func(entry setting) bool { return entry.kind != kindAdd })
	slices.SortStableFunc(entries, func(a, b setting) int { return cmp.Compare(a.origin.rank, b.origin.rank) })
	return entries
}

// option finds a key of the config section. An absent key has the value "".
func (s *settings) option(key string) setting {
	for _, entry := range s.sections["config"] {
		if entry.kind == kindAdd && strings.EqualFold(entry.attribute("key"), key) {
			return entry
		}
	}
	return setting{element: &element{}}
}

func (s *settings) optionText(key string) string {
	return s.text(s.option(key), "value")
}

func (s *settings) text(entry setting, attribute string) string {
	return expandTwice(entry.attribute(attribute), s.env.Lookup)
}

// path is an entry's value, resolved against the folder of its file unless it is a URI.
func (s *settings) path(entry setting) string {
	value := s.text(entry, "value")
	if value == "" || netpath.IsURI(value) {
		return value
	}
	return netpath.Full(filepath.Dir(entry.origin.path), value)
}

// interpret fills in a Config. Defaults is NuGetDefaults.config, which contributes sources alone.
func (s *settings) interpret(c *Config, defaults *settings) (err error) {
	for _, list := range []struct {
		section string
		into    *[]*Source
	}{{"packageSources", &c.Sources}, {"auditSources", &c.AuditSources}} {
		own, ownErr := s.sources(list.section)
		standard, standardErr := defaults.sources(list.section)
		if err := cmp.Or(ownErr, standardErr); err != nil {
			return err
		}
		*list.into = withDefaults(own, standard)
	}
	c.packagesFolder = s.path(s.option("globalPackagesFolder"))
	for _, entry := range s.nearestFirst("fallbackPackageFolders") {
		folder := s.path(entry)
		if folder == "" {
			return failure("The fallback package folder '%s' has an empty path. Path: '%s'.", entry.attribute("key"), entry.origin.path)
		}
		c.fallbackFolders = append(c.fallbackFolders, folder)
	}
	c.RepositoryPath = s.path(s.option("repositoryPath"))
	if limit, err := strconv.ParseInt(strings.TrimSpace(s.optionText("maxHttpRequestsPerSource")), 10, 32); err == nil {
		c.MaxRequestsPerSource = max(int(limit), 0)
	}
	c.UpdateLastAccessTime = isTrue(s.optionText("updatePackageLastAccessTime"))
	mode := strings.TrimSpace(s.optionText("signatureValidationMode"))
	c.RequireSignatures = strings.EqualFold(mode, "require") || mode == "1"
	c.TrustedSigners = s.trustedSigners()
	c.Mapping, err = s.mapping()
	return err
}

func (s *settings) trustedSigners() []TrustedSigner {
	var signers []TrustedSigner
	for _, entry := range s.sections["trustedSigners"] {
		if entry.kind != kindAuthor && entry.kind != kindRepository {
			continue
		}
		signer := TrustedSigner{Name: entry.attribute("name"), Repository: entry.kind == kindRepository}
		if signer.Repository {
			signer.ServiceIndex = entry.attribute("serviceIndex")
			for _, owners := range entry.childrenOf(kindOwners) {
				for owner := range strings.SplitSeq(owners.text, ";") {
					signer.Owners = append(signer.Owners, strings.TrimSpace(owner))
				}
			}
		}
		for _, certificate := range entry.childrenOf(kindCertificate) {
			signer.Certificates = append(signer.Certificates, TrustedCertificate{
				Fingerprint:        certificate.attribute("fingerprint"),
				HashAlgorithm:      hashAlgorithm(certificate),
				AllowUntrustedRoot: isTrue(certificate.attribute("allowUntrustedRoot")),
			})
		}
		signers = append(signers, signer)
	}
	return signers
}
