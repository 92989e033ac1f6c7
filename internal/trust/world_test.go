package trust

import (
	"crypto/rand"
	"crypto/rsa"
	"crypto/x509"
	"encoding/base64"
	"encoding/pem"
	"fmt"
	"math/big"
	"net/http"
	"net/http/httptest"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"golang.org/x/crypto/ocsp"

	"nugo/internal/testkit"
)

// world is a made-up certificate authority, with its revocation lists and responder on loopback.
type world struct {
	root, issuer, stamper, strangeRoot *holder
	leafKey, weakKey                   *rsa.PrivateKey

	server    *httptest.Server
	documents sync.Map
	requests  atomic.Int64
	lists     map[*holder]string
	names     int
}

// revokedNumber is the serial number that every issuer has revoked.
const revokedNumber = 666

func revokedSerial(c *x509.Certificate) { c.SerialNumber = big.NewInt(revokedNumber) }

var testKeys = sync.OnceValue(func() (keys []*rsa.PrivateKey) {
	for _, bits := range []int{1024, 2048, 2048, 2048, 2048} {
		keys = append(keys, must(rsa.GenerateKey(rand.Reader, bits)))
	}
	return keys
})

func newWorld(t testing.TB) *world {
	keys := testKeys()
	w := &world{weakKey: keys[0], leafKey: keys[1], lists: map[*holder]string{}}
	w.server = httptest.NewServer(w)
	t.Cleanup(w.server.Close)
	var nobody *holder
	w.root, w.strangeRoot = nobody.issue("Root", keys[2], authority), nobody.issue(`Strange "Root"`, keys[3], authority)
	w.issuer = w.authority(w.root)
	w.stamper = w.issuer.issue("Stamper", w.leafKey, usage(x509.ExtKeyUsageTimeStamping), w.byList(w.issuer))
	return w
}

func (w *world) name(kind string) string {
	w.names++
	return fmt.Sprint(kind, w.names)
}

func (w *world) authority(parent *holder, tweaks ...tweak) *holder {
	return parent.issue(w.name("Issuer"), testKeys()[4], append([]tweak{authority, w.byList(parent)}, tweaks...)...)
}

func (w *world) signer(issuer *holder, tweaks ...tweak) *holder {
	return issuer.issue(w.name("Signer"), w.leafKey, append([]tweak{usage(x509.ExtKeyUsageCodeSigning), w.byList(issuer)}, tweaks...)...)
}

// serve publishes a document and returns its address.
func (w *world) serve(content []byte) string {
	path := w.name("/document")
	w.documents.Store(path, content)
	return w.server.URL + path
}

func (w *world) list(issuer *holder, expiresAgo int) []byte {
	list, _ := x509.CreateRevocationList(rand.Reader, &x509.RevocationList{
		Number: big.NewInt(1), ThisUpdate: daysAgo(2), NextUpdate: daysAgo(expiresAgo),
		RevokedCertificateEntries: []x509.RevocationListEntry{{SerialNumber: big.NewInt(revokedNumber), RevocationTime: daysAgo(3)}},
	}, issuer.Certificate, issuer.key)
	return list
}

func (w *world) byList(issuer *holder) tweak {
	if w.lists[issuer] == "" {
		w.lists[issuer] = w.serve(w.list(issuer, -5))
	}
	return func(c *x509.Certificate) { c.CRLDistributionPoints = []string{w.lists[issuer]} }
}

func (w *world) byOCSP(c *x509.Certificate) {
	c.CRLDistributionPoints, c.OCSPServer = nil, []string{w.server.URL + "/ocsp"}
}

func (w *world) ServeHTTP(out http.ResponseWriter, r *http.Request) {
	w.requests.Add(1)
	if content, found := w.documents.Load(r.URL.Path); found {
		out.Write(content.([]byte))
		return
	}
	encoded, _ := base64.StdEncoding.DecodeString(strings.TrimPrefix(r.URL.Path, "/ocsp/"))
	request, err := ocsp.ParseRequest(encoded)
	if err != nil {
		http.NotFound(out, r)
		return
	}
	answer := ocsp.Response{SerialNumber: request.SerialNumber, IssuerHash: request.HashAlgorithm, ThisUpdate: daysAgo(1), NextUpdate: daysAgo(-1)}
	if request.SerialNumber.Int64() == revokedNumber {
		answer.Status, answer.RevokedAt = ocsp.Revoked, daysAgo(3)
	}
	out.Write(must(ocsp.CreateResponse(w.issuer.Certificate, w.issuer.Certificate, answer, w.issuer.key)))
}

// writeRoots makes the world's root the only one that an SDK in the folder trusts.
func (w *world) writeRoots(t testing.TB, sdk string) string {
	for _, name := range []string{"codesignctl.pem", "timestampctl.pem"} {
		testkit.Write(t, filepath.Join(sdk, "trustedroots", name), string(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: w.root.Raw})))
	}
	return sdk
}
