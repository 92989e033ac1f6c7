package trust

import (
	"crypto"
	"slices"
	"strings"

	"nugo/internal/diag"
)

// packageHash is what a primary signature says about the package's bytes.
type packageHash struct {
	algorithm crypto.Hash
	base64    string
}

type property struct{ name, value string }

// parseContent reads the signed text: a section with the format's version, then one with the hash.
func parseContent(content []byte) (packageHash, error) {
	invalid := diag.Errorf("NU3000", "The package signature content is invalid.")
	text := strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(string(content))
	header, text := cutSection(text)
	version := slices.IndexFunc(header, func(p property) bool { return p.name == "Version" })
	if version < 0 {
		return packageHash{}, invalid
	}
	if header[version].value != "1" {
		return packageHash{}, diag.Errorf("NU3007", "The package signature format version is not supported. Updating your client may solve this problem.")
	}
	hashes, _ := cutSection(text)
	if hashes == nil {
		return packageHash{}, invalid
	}
	for _, p := range hashes {
		if id, isHash := strings.CutSuffix(p.name, "-Hash"); isHash && strongHash(oid(id)) != 0 {
			return packageHash{strongHash(oid(id)), p.value}, nil
		}
	}
	return packageHash{}, diag.Errorf("NU3000", "Package hash information could not be read from the package signature.")
}

// cutSection reads NAME:VALUE lines up to an empty one. It gives nil for a section that is not well formed.
func cutSection(text string) (section []property, rest string) {
	const nameCharacters = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789.-/"
	body, rest, closed := strings.Cut(text, "\n\n")
	if !closed {
		return nil, ""
	}
	seen := map[string]bool{}
	for line := range strings.SplitSeq(body, "\n") {
		name, value, _ := strings.Cut(line, ":")
		if name == "" || value == "" || strings.Trim(name, nameCharacters) != "" || seen[name] {
			return nil, ""
		}
		seen[name] = true
		section = append(section, property{name, value})
	}
	return section, rest
}
