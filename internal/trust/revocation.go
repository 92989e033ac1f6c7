package trust

import (
	"bytes"
	"crypto"
	"crypto/x509"
	"encoding/base64"
	"encoding/binary"
	"encoding/pem"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"
	"unicode/utf16"

	"golang.org/x/crypto/ocsp"

	"nugo/internal/atomicfile"
	"nugo/internal/cachedir"
)

const (
	// maxDownload bounds a revocation list, an OCSP response or an issuer's certificate.
	maxDownload = 64 << 20
	// downloadTimeout is what .NET allows for one of them.
	downloadTimeout = 15 * time.Second
	// clockSkew is how far a responder's clock may be ahead.
	clockSkew = 5 * time.Minute
)

type revocation uint8

const (
	unanswered revocation = iota
	inForce
	revoked
)

// revocationOf asks the issuer's revocation list and then its OCSP responder, as .NET does.
func (j *job) revocationOf(c, issuer *certificate) revocation {
	if address := firstHTTP(c.CRLDistributionPoints); address != "" {
		if list := j.revocationList(address, issuer); list != nil {
			if slices.ContainsFunc(list.RevokedCertificateEntries, func(e x509.RevocationListEntry) bool { return e.SerialNumber.Cmp(c.SerialNumber) == 0 }) {
				return revoked
			}
			return inForce
		}
	}
	responder := firstHTTP(c.OCSPServer)
	request, err := ocsp.CreateRequest(c.Certificate, issuer.Certificate, nil)
	if responder == "" || err != nil {
		return unanswered
	}
	answer := unanswered
	j.obtain(strings.TrimSuffix(responder, "/")+"/"+url.QueryEscape(base64.StdEncoding.EncodeToString(request)), nil, func(data []byte) (usable, keep bool) {
		answer, keep = j.readResponse(data, c, issuer)
		return answer != unanswered, keep
	})
	return answer
}

type listKey struct {
	address string
	issuer  *certificate
}

func (j *job) revocationList(address string, issuer *certificate) *x509.RevocationList {
	return j.lists.Get(listKey{address, issuer}, func() (found *x509.RevocationList) {
		j.obtain(address, j.dotnetLists(address), func(data []byte) (usable, keep bool) {
			if block, _ := pem.Decode(data); block != nil { // As .NET caches them.
				data = block.Bytes
			}
			list, err := x509.ParseRevocationList(data)
			if err != nil || !bytes.Equal(list.RawIssuer, issuer.RawSubject) || j.isStale(list.NextUpdate) ||
				issuer.CheckSignature(list.SignatureAlgorithm, list.RawTBSRevocationList, list.Signature) != nil {
				return false, false
			}
			found = list
			return true, !list.NextUpdate.IsZero()
		})
		return found
	})
}

func (j *job) readResponse(data []byte, c, issuer *certificate) (answer revocation, keep bool) {
	response, err := ocsp.ParseResponseForCert(data, c.Certificate, issuer.Certificate)
	if err != nil || response.ThisUpdate.After(time.Now().Add(clockSkew)) || j.isStale(response.NextUpdate) {
		return unanswered, false
	}
	// Any customer of the issuer has a certificate from it. Only one made for the purpose may answer in its name.
	if delegate := response.Certificate; delegate != nil && !delegate.Equal(issuer.Certificate) {
		if !slices.Contains(j.certificates.parse(delegate.Raw).usages, ocspSigning) {
			return unanswered, false
		}
	}
	switch response.Status {
	case ocsp.Good:
		answer = inForce
	case ocsp.Revoked:
		answer = revoked
	}
	return answer, !response.NextUpdate.IsZero()
}

func (j *job) isStale(nextUpdate time.Time) bool {
	return !nextUpdate.IsZero() && nextUpdate.Before(j.now)
}

// obtain offers copies of a document to accept until one is usable: nugo's cache, other files, then the network.
func (j *job) obtain(address string, copies []string, accept func([]byte) (usable, keep bool)) {
	var cached string
	if folder := cachedir.Find(j.options.Env); folder != "" {
		cached = filepath.Join(folder, "revocation-v1", fmt.Sprintf("%x", digest(crypto.SHA256, []byte(address))))
		j.swept.Do(func() { atomicfile.Sweep(filepath.Dir(cached)) })
		copies = append([]string{cached}, copies...)
	}
	for _, path := range copies {
		if data, err := os.ReadFile(path); err == nil {
			if usable, _ := accept(data); usable {
				return
			}
		}
	}
	if !j.checksRevocation {
		return
	}
	data := j.download(address)
	if usable, keep := accept(data); usable && keep && cached != "" {
		// Without the copy, the next run only asks again.
		_ = atomicfile.Write(cached, data)
	}
}

// dotnetLists returns the copies of a revocation list that .NET has cached, which are all that its offline mode knows.
// Their names end in a hash of the address.
func (j *job) dotnetLists(address string) []string {
	home := j.options.Env.Unrecorded("HOME")
	if home == "" {
		return nil
	}
	wide, _ := binary.Append(nil, binary.LittleEndian, utf16.Encode([]rune(address)))
	suffix := fmt.Sprintf(".%08x.crl", binary.LittleEndian.Uint32(digest(crypto.SHA256, wide)))
	folder := filepath.Join(home, ".dotnet", "corefx", "cryptography", "crls")
	entries, _ := os.ReadDir(folder)
	var paths []string
	for _, entry := range entries {
		if strings.HasSuffix(entry.Name(), suffix) {
			paths = append(paths, filepath.Join(folder, entry.Name()))
		}
	}
	return paths
}

// firstHTTP picks the address that .NET would use. What it leads to is signed, so it needs no TLS.
func firstHTTP(addresses []string) string {
	for _, address := range addresses {
		if strings.HasPrefix(strings.ToLower(address), "http://") {
			return address
		}
	}
	return ""
}

// download returns nil on any failure: a server that cannot be reached is an answer that policies provide for.
func (j *job) download(address string) []byte {
	if address == "" || j.options.Offline {
		return nil
	}
	request, err := http.NewRequestWithContext(j.ctx, http.MethodGet, address, nil)
	if err != nil {
		return nil
	}
	client := http.Client{Timeout: downloadTimeout, Transport: &http.Transport{
		DisableKeepAlives: true,
		Proxy:             func(r *http.Request) (*url.URL, error) { return j.config.Proxy(r.URL) },
	}}
	response, err := client.Do(request)
	if err != nil {
		return nil
	}
	defer response.Body.Close()
	data, err := io.ReadAll(io.LimitReader(response.Body, maxDownload+1))
	if err != nil || response.StatusCode != http.StatusOK || len(data) > maxDownload {
		return nil
	}
	return data
}
