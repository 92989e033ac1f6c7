// Package feedserver serves a folder of nupkgs on loopback, in NuGet's V3 and V2 protocols, for tests and benchmarks.
// It can be slow, faulty or private, and it logs its requests.
package feedserver

import (
	"context"
	"crypto/tls"
	"encoding/pem"
	"fmt"
	"io"
	"log"
	"net"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"sync"
	"time"
)

// Options describe a server.
type Options struct {
	// Folder holds the packages, in any layout. It is read again for each list of versions, unless Static is set.
	Folder string
	Static bool
	// Latency delays every response.
	Latency time.Duration

	// TLS serves HTTPS and HTTP/2; see Server.CertificatePEM. ClientCertificate demands any certificate of clients.
	TLS, ClientCertificate bool
	// With a Username, every request needs credentials: by Basic, or else by NTLM.
	Username, Password string
	NTLM               bool

	// NoFlatContainer leaves V3 clients with the registrations.
	NoFlatContainer bool
	// PageSize splits registrations and V2 answers into pages. With 0 they are whole.
	PageSize int
	// Gzip compresses documents for clients that accept it.
	Gzip bool
	// Blobs is another server over the same folder, to which downloads are redirected.
	Blobs *Server

	// Advisories, by package id, make the server a source of audit data. The map may be empty.
	Advisories map[string][]Advisory
	// RepositorySignatures is the JSON of that resource, if the server is to have it.
	RepositorySignatures string
}

// Advisory is a known vulnerability.
type Advisory struct {
	URL string `json:"url"`
	// Severity goes from 0, low, to 3, critical.
	Severity int    `json:"severity"`
	Versions string `json:"versions"`
}

// Request is an entry of the log.
type Request struct {
	// Target is the path and query.
	Target string
	Header http.Header
	// Protocol is HTTP/1.1 or HTTP/2.0, and Client the address of the connection's other end.
	Protocol, Client string
}

// Server is a running feed.
type Server struct {
	// URL is the origin, without a final slash.
	URL string

	options  Options
	listener *httptest.Server
	catalog  *catalog
	routes   http.Handler

	mutex        sync.Mutex
	requests     []Request
	faults       []*plannedFault
	active, peak int
}

// Start listens on a free port. The caller closes the server.
func Start(options Options) *Server {
	s := &Server{options: options, catalog: &catalog{folder: options.Folder, static: options.Static}}
	s.catalog.scan()
	s.routes = s.newRoutes()
	s.listener = httptest.NewUnstartedServer(http.HandlerFunc(s.serve))
	s.listener.Config.ErrorLog = log.New(io.Discard, "", 0)
	s.listener.Config.ConnContext = func(ctx context.Context, _ net.Conn) context.Context {
		return context.WithValue(ctx, connectionKey{}, new(connection))
	}
	if options.TLS {
		s.listener.EnableHTTP2 = true
		s.listener.TLS = &tls.Config{NextProtos: []string{"h2", "http/1.1"}}
		if options.ClientCertificate {
			s.listener.TLS.ClientAuth = tls.RequireAnyClientCert
		}
		s.listener.StartTLS()
	} else {
		s.listener.Start()
	}
	s.URL = s.listener.URL
	return s
}

// Close stops the server. Its address then refuses connections, like a dead feed's.
func (s *Server) Close() {
	s.listener.CloseClientConnections()
	s.listener.Close()
}

// V3 returns the location of the source in the V3 protocol.
func (s *Server) V3() string { return s.URL + "/v3/index.json" }

// V2 returns the location of the source in the V2 protocol.
func (s *Server) V2() string { return s.URL + "/v2" }

// Source returns the V3 source as an element of a nuget.config, which needs nothing else to connect.
func (s *Server) Source(name string) string {
	leave := "allowInsecureConnections"
	if s.options.TLS {
		leave = "disableTLSCertificateValidation"
	}
	return fmt.Sprintf(`<add key="%s" value="%s" %s="true" />`, name, s.V3(), leave)
}

// CertificatePEM returns the root to trust for a TLS server, say through SSL_CERT_FILE. All servers have the same.
func (s *Server) CertificatePEM() []byte {
	return pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: s.listener.Certificate().Raw})
}

// Requests returns the requests so far whose target contains the text, ignoring case.
func (s *Server) Requests(containing string) []Request {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return slices.DeleteFunc(slices.Clone(s.requests), func(r Request) bool { return !containsFold(r.Target, containing) })
}

// Peak returns the most requests that have been waiting out the latency at once.
func (s *Server) Peak() int {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return s.peak
}

// Reset forgets the log and the faults.
func (s *Server) Reset() {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.requests, s.faults, s.peak = nil, nil, 0
}

func (s *Server) serve(w http.ResponseWriter, r *http.Request) {
	s.mutex.Lock()
	s.requests = append(s.requests, Request{r.RequestURI, r.Header.Clone(), r.Proto, r.RemoteAddr})
	s.active++
	s.peak = max(s.peak, s.active)
	s.mutex.Unlock()
	time.Sleep(s.options.Latency)
	s.mutex.Lock()
	s.active--
	s.mutex.Unlock()
	if !s.admit(w, r) {
		return
	}
	if fault := s.faultFor(r); fault != nil {
		fault(w, r, s.routes)
	} else {
		s.routes.ServeHTTP(w, r)
	}
}

func containsFold(text, part string) bool {
	return strings.Contains(strings.ToLower(text), strings.ToLower(part))
}
