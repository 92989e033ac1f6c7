package config

import (
	"fmt"
	"slices"
	"strings"
)

// checkSection rejects what NuGet rejects, even in a section that restore has no use for,
// and leaves the section with the entries that take effect.
func checkSection(section *element, path string) error {
	for _, entry := range section.children {
		if err := check(entry, path); err != nil {
			return err
		}
	}
	entries, repeats := withoutRepeats(section.children)
	if len(repeats) > 0 && strings.EqualFold(section.name, "packageSourceMapping") {
		var keys []string
		for _, repeat := range repeats {
			keys = append(keys, repeat.attribute("key"))
		}
		return failure("PackageSourceMapping is enabled and there are multiple package sources associated with the same key(s): %s. Path: %s", strings.Join(keys, ", "), path)
	}
	section.children = nil
	for _, entry := range entries {
		if entry.kind == kindClear {
			section.children = nil
		}
		section.children = append(section.children, entry)
	}
	return nil
}

func check(e *element, path string) error {
	if problem := attributeProblem(e); problem != "" {
		return failure("Unable to parse config file because: %s Path: '%s'.", problem, path)
	}
	switch e.kind {
	case kindAdd, kindClear, kindPattern, kindCertificate, kindFileCert, kindStoreCert:
		if len(e.children) > 0 {
			return failure("Error parsing NuGet.Config. Element '%s' cannot have descendant elements. Path: '%s'.", e.name, path)
		}
	}
	for _, child := range e.children {
		if err := check(child, path); err != nil {
			return err
		}
	}
	if e.kind == kindMappedSource && len(e.childrenOf(kindPattern)) == 0 {
		return failure("Package source '%s' must have at least one package pattern. Path: '%s'", e.attribute("key"), path)
	}
	if problem := contentProblem(e); problem != "" {
		return failure("Unable to parse config file because: %s Path: '%s'.", problem, path)
	}
	return nil
}

// attributeRules returns the attributes that an element must have, in this very case,
// and the only others that it may have; nil allows any.
func attributeRules(k kind) (required, optional []string) {
	switch k {
	case kindAdd:
		return []string{"key", "value"}, nil
	case kindMappedSource:
		return []string{"key"}, nil
	case kindPattern:
		return []string{"pattern"}, nil
	case kindAuthor:
		return []string{"name"}, nil
	case kindRepository:
		return []string{"name", "serviceIndex"}, nil
	case kindCertificate:
		return []string{"fingerprint", "hashAlgorithm", "allowUntrustedRoot"}, nil
	case kindFileCert:
		return []string{"packageSource", "path"}, []string{"password", "clearTextPassword"}
	case kindStoreCert:
		return []string{"packageSource", "findValue"}, []string{"storeLocation", "storeName", "findBy"}
	}
	return nil, nil
}

func attributeProblem(e *element) string {
	required, optional := attributeRules(e.kind)
	for _, a := range e.attributes {
		if optional != nil && !slices.Contains(required, a.name) && !slices.Contains(optional, a.name) {
			return fmt.Sprintf("Attribute '%s' is not allowed in element '%s'.", a.name, e.name)
		}
	}
	for _, name := range required {
		if !slices.ContainsFunc(e.attributes, func(a attribute) bool { return a.name == name }) {
			return fmt.Sprintf("Missing required attribute '%s' in element '%s'.", name, e.name)
		}
	}
	if e.kind == kindAdd && isBlank(e.attribute("key")) {
		return fmt.Sprintf("The attribute 'key' has an unallowed value '' in element '%s'.", e.name)
	}
	return ""
}

func contentProblem(e *element) string {
	switch {
	case e.kind == kindCredential:
		return credentialProblem(e)
	case (e.kind == kindAuthor || e.kind == kindRepository) && len(e.childrenOf(kindCertificate)) == 0:
		return "A trusted signer entry must have at least one certificate entry."
	case e.kind == kindRepository && len(e.childrenOf(kindOwners)) > 1:
		return fmt.Sprintf("The repository item with name '%s' and service index '%s' has more than one owners item in it.", e.attribute("name"), e.attribute("serviceIndex"))
	case e.kind == kindOwners && (len(e.children) > 0 || isBlank(e.text)):
		return "Owners item must only have text content and cannot be empty."
	case e.kind == kindCertificate && !slices.Contains([]string{"SHA1", "SHA256", "SHA384", "SHA512"}, hashAlgorithm(e)):
		return fmt.Sprintf("Certificate entry has an unsupported hash algorithm: '%s'.", e.attribute("hashAlgorithm"))
	case e.kind == kindFileCert && isBlank(e.attribute("path")):
		return "A fileCert item path was not set."
	case e.kind == kindFileCert && !isBlank(e.attribute("password")) && !isBlank(e.attribute("clearTextPassword")):
		return "Password and ClearTextPassword cannot be used at the same time."
	}
	return ""
}

func credentialProblem(e *element) string {
	count := map[string]int{}
	for _, add := range e.childrenOf(kindAdd) {
		count[credentialPart(add)]++
	}
	switch {
	case count[partUser] > 1:
		return "A credentials item must have only one Username entry."
	case count[partPassword] > 1:
		return "A credentials item must have only one Password or ClearTextPassword entry."
	case count[partTypes] > 1:
		return "A credentials item must have only one ValidAuthenticationTypes entry."
	case count[partUser] == 0 || count[partPassword] == 0:
		return "Credentials item must have username and password."
	}
	return ""
}

func hashAlgorithm(certificate *element) string {
	return strings.ToUpper(strings.TrimSpace(certificate.attribute("hashAlgorithm")))
}
