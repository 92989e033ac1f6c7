package config

import (
	"cmp"
	"path/filepath"
	"strings"

	"nugo/internal/netpath"
	"nugo/internal/ordinal"
)

// Credential is a user name and password for a source or proxy.
type Credential struct {
	Username string
	Password Secret
	// AuthenticationTypes limits the schemes that may be used (basic, negotiate, ...); empty allows all.
	AuthenticationTypes []string
}

// ClientCertificate says where to find the certificate that a source asks of its clients.
type ClientCertificate struct {
	// Path is the absolute path of a PKCS #12 file, or "" for a certificate in a store.
	Path     string
	Password Secret

	// These locate a certificate in the system's store.
	StoreLocation, StoreName, FindBy, FindValue string
}

// credential finds a source's credential, in the environment or else in the files.
// Variables go unrecorded, since a new password changes nothing that a restore wrote.
func (s *settings) credential(source string) (*Credential, error) {
	if credential := parseCredential(s.env.Unrecorded("NuGetPackageSourceCredentials_" + source)); credential != nil {
		return credential, nil
	}
	var found *Credential
	for _, entry := range s.sections["packageSourceCredentials"] {
		credential, err := s.readCredential(entry)
		if err != nil {
			return nil, err
		}
		if found == nil && entry.identity() == source {
			found = credential
		}
	}
	return found, nil
}

func (s *settings) readCredential(entry setting) (*Credential, error) {
	credential := &Credential{}
	for _, child := range entry.childrenOf(kindAdd) {
		value := expandTwice(child.attribute("value"), func(name string) (string, bool) {
			if value := s.env.Unrecorded(name); value != "" {
				return value, true
			}
			return s.env.Lookup(name)
		})
		part := credentialPart(child)
		switch {
		case part == partTypes:
			credential.AuthenticationTypes = splitTrimmed(value, ",")
		case part != "" && value == "":
			return nil, failure("Value cannot be null or empty string. (Parameter '%s') Path: '%s'.", part, entry.origin.path)
		case part == partUser:
			credential.Username = value
		case part == partPassword && ordinal.EqualFold(child.attribute("key"), "Password"):
			credential.Password = encryptedSecret(value, entry.identity())
		case part == partPassword:
			credential.Password = NewSecret(value)
		}
	}
	return credential, nil
}

// The parts of a credential.
const (
	partUser     = "username"
	partPassword = "password"
	partTypes    = "validauthenticationtypes"
)

func credentialPart(add *element) string {
	switch key := strings.ToLower(add.attribute("key")); key {
	case partUser, partPassword, partTypes:
		return key
	case "cleartextpassword":
		return partPassword
	}
	return ""
}

// parseCredential reads "Username=u;Password=p", optionally followed by
// ";ValidAuthenticationTypes=a,b". Either value may itself hold semicolons.
func parseCredential(text string) *Credential {
	rest, ok := cutPrefixFold(strings.TrimSpace(text), "Username=")
	if !ok {
		return nil
	}
	user, rest, ok := cutAtField(rest, "Password=", " \t\r\n")
	if !ok {
		return nil
	}
	password, types, _ := cutAtField(rest, "ValidAuthenticationTypes=", "")
	return &Credential{Username: user, Password: NewSecret(password), AuthenticationTypes: splitTrimmed(types, ",")}
}

// cutAtField splits text at the first semicolon that is followed by any padding and the label.
func cutAtField(text, label, padding string) (before, after string, found bool) {
	for i := range len(text) {
		if text[i] != ';' {
			continue
		}
		if after, ok := cutPrefixFold(strings.TrimLeft(text[i+1:], padding), label); ok {
			return text[:i], after, true
		}
	}
	return text, "", false
}

func cutPrefixFold(text, prefix string) (string, bool) {
	if len(text) < len(prefix) || !strings.EqualFold(text[:len(prefix)], prefix) {
		return text, false
	}
	return text[len(prefix):], true
}

func (s *settings) clientCertificate(source string) (*ClientCertificate, error) {
	var found *setting
	seen := map[string]bool{}
	for _, entry := range s.sections["clientCertificates"] {
		if entry.kind != kindFileCert && entry.kind != kindStoreCert {
			continue
		}
		name := entry.attribute("packageSource")
		if seen[ordinal.Upper(name)] {
			return nil, failure("There are multiple client certificate configurations associated with the same package source(s): '%s'. Path: '%s'.", name, entry.origin.path)
		}
		seen[ordinal.Upper(name)] = true
		if name == source {
			found = &entry
		}
	}
	switch {
	case found == nil:
		return nil, nil
	case found.kind == kindFileCert:
		return s.fileCertificate(*found)
	}
	return &ClientCertificate{
		StoreLocation: cmp.Or(found.attribute("storeLocation"), "CurrentUser"),
		StoreName:     cmp.Or(found.attribute("storeName"), "My"),
		FindBy:        cmp.Or(found.attribute("findBy"), "Thumbprint"),
		FindValue:     found.attribute("findValue"),
	}, nil
}

// fileCertificate looks for the file in the working folder, and then beside the config file.
func (s *settings) fileCertificate(entry setting) (*ClientCertificate, error) {
	password := NewSecret(entry.attribute("clearTextPassword"))
	if encrypted := entry.attribute("password"); strings.TrimSpace(encrypted) != "" {
		password = encryptedSecret(encrypted, entry.attribute("packageSource"))
	}
	for _, dir := range []string{s.env.Dir(), filepath.Dir(entry.origin.path)} {
		if path := netpath.Full(dir, entry.attribute("path")); s.disk.FileExists(path) {
			return &ClientCertificate{Path: path, Password: password}, nil
		}
	}
	return nil, failure("A fileCert path specified a file that does not exist. File: '%s'. Path: '%s'.", entry.attribute("path"), entry.origin.path)
}
