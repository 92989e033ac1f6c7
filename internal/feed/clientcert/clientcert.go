// Package clientcert loads the certificate with which a client proves itself to a source.
package clientcert

import (
	"cmp"
	"crypto/sha1"
	"crypto/tls"
	"crypto/x509"
	"encoding/hex"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"

	"nugo/internal/config"
	"nugo/internal/environ"
)

// Supported reports whether Load can reach the certificate. The stores of Windows and macOS do not give out their keys.
func Supported(c *config.ClientCertificate) bool {
	return c.Path != "" || runtime.GOOS != "windows" && runtime.GOOS != "darwin"
}

// Load reads a certificate with its key and chain.
func Load(env *environ.Env, c *config.ClientCertificate) (*tls.Certificate, error) {
	if !Supported(c) {
		return nil, errors.New("nugo cannot use a client certificate in this system's store; export it, and name the file in a fileCert element")
	}
	if c.Path == "" {
		return fromStore(env, c)
	}
	password, err := c.Password.Reveal()
	if err != nil {
		return nil, err
	}
	certificate, err := fromFile(c.Path, password)
	if err != nil {
		return nil, fmt.Errorf("cannot read the client certificate '%s': %w", c.Path, err)
	}
	return certificate, nil
}

func fromFile(path, password string) (*tls.Certificate, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	return decode(data, password)
}

// fromStore searches the folder of files without passwords that is a user's store in .NET.
func fromStore(env *environ.Env, c *config.ClientCertificate) (*tls.Certificate, error) {
	dir := filepath.Join(env.Unrecorded("HOME"), ".dotnet", "corefx", "cryptography", "x509stores", strings.ToLower(c.StoreName))
	var files []os.DirEntry
	if strings.EqualFold(c.StoreLocation, "CurrentUser") {
		files, _ = os.ReadDir(dir)
	}
	for _, file := range files {
		certificate, err := fromFile(filepath.Join(dir, file.Name()), "")
		if err != nil {
			continue
		}
		if found, err := matches(certificate.Leaf, c.FindBy, c.FindValue); err != nil {
			return nil, err
		} else if found {
			return certificate, nil
		}
	}
	return nil, fmt.Errorf("the store %s/%s has no client certificate with a key and the %s '%s'", c.StoreLocation, c.StoreName, c.FindBy, c.FindValue)
}

func matches(certificate *x509.Certificate, findBy, value string) (bool, error) {
	value = strings.ToLower(value)
	packed := strings.ReplaceAll(value, " ", "")
	names := map[string]string{"subject": certificate.Subject.String(), "issuer": certificate.Issuer.String()}
	switch kind := strings.TrimPrefix(strings.ToLower(findBy), "findby"); kind {
	case "thumbprint":
		hash := sha1.Sum(certificate.Raw)
		return hex.EncodeToString(hash[:]) == packed, nil
	case "serialnumber":
		return certificate.SerialNumber.Text(16) == cmp.Or(strings.TrimLeft(packed, "0"), "0"), nil
	case "subjectname", "issuername":
		return strings.Contains(strings.ToLower(names[strings.TrimSuffix(kind, "name")]), value), nil
	case "subjectdistinguishedname", "issuerdistinguishedname":
		return strings.EqualFold(strings.ReplaceAll(names[strings.TrimSuffix(kind, "distinguishedname")], " ", ""), packed), nil
	}
	return false, fmt.Errorf("nugo cannot find a client certificate by %s; use its Thumbprint", findBy)
}
