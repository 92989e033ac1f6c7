package web

import (
	"context"
	"crypto/tls"
	"fmt"
	"net"
	"net/http"
	"net/http/httptrace"
	"net/url"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/Azure/go-ntlmssp"
)

const (
	maxHeaderBytes = 1 << 20
	// pingAfter finds a dead HTTP/2 connection, on which every retry would otherwise wait in vain.
	pingAfter  = 15 * time.Second
	readBuffer = 64 << 10
)

// connections holds a source's transports.
type connections struct {
	shared *multiplexer
	// plain speaks HTTP/1.1 alone, as NuGet does. It takes over where HTTP/2 gives trouble.
	plain     *http.Transport
	onlyPlain atomic.Bool

	mutex sync.Mutex
	// lanes are idle transports of one connection each, because NTLM authenticates a connection and not a request.
	lanes []*http.Transport
}

func newConnections(settings Settings) *connections {
	c := &connections{plain: newTransport(settings), shared: &multiplexer{transport: newTransport(settings)}}
	c.shared.transport.ForceAttemptHTTP2 = true
	c.shared.transport.HTTP2 = &http.HTTP2Config{SendPingTimeout: pingAfter}
	// IIS asks for a certificate by renegotiating, which HTTP/2 forbids.
	c.onlyPlain.Store(settings.Certificate != nil)
	return c
}

func newTransport(settings Settings) *http.Transport {
	security := &tls.Config{InsecureSkipVerify: settings.Source.DisableTLSCertificateValidation, ClientSessionCache: tls.NewLRUClientSessionCache(0)}
	if settings.Certificate != nil {
		security.Renegotiation = tls.RenegotiateOnceAsClient
		security.GetClientCertificate = func(*tls.CertificateRequestInfo) (*tls.Certificate, error) {
			certificate, err := settings.Certificate()
			return certificate, lastingError(err)
		}
	}
	return &http.Transport{
		Proxy: func(request *http.Request) (*url.URL, error) {
			proxy, err := settings.Proxy(request.URL)
			return proxy, lastingError(err)
		},
		OnProxyConnectResponse: checkTunnel,
		DialContext:            (&net.Dialer{Timeout: settings.Policy.ResponseTimeout}).DialContext,
		TLSClientConfig:        security,
		TLSHandshakeTimeout:    settings.Policy.ResponseTimeout,
		MaxIdleConnsPerHost:    max(settings.MaxRequests, defaultMaxRequests),
		MaxResponseHeaderBytes: maxHeaderBytes,
		ReadBufferSize:         readBuffer,
	}
}

func lastingError(err error) error {
	if err == nil {
		return nil
	}
	return &Error{Lines: []string{sentence(err.Error())}}
}

func checkTunnel(_ context.Context, proxy *url.URL, _ *http.Request, response *http.Response) error {
	if response.StatusCode == http.StatusOK {
		return nil
	}
	failure := &Error{Lines: []string{fmt.Sprintf("The proxy tunnel request to proxy '%s://%s/' failed with status code '%d'.", proxy.Scheme, proxy.Host, response.StatusCode)}}
	if response.StatusCode >= http.StatusInternalServerError {
		failure.outlook = passing
	}
	return failure
}

// choose returns the transport for a request, and what to call once its response is closed.
func (c *connections) choose(login *login) (transport http.RoundTripper, release func()) {
	switch {
	case login != nil && login.scheme != basic:
		lane := c.takeLane()
		return ntlmssp.Negotiator{RoundTripper: lane}, func() {
			c.mutex.Lock()
			defer c.mutex.Unlock()
			c.lanes = append(c.lanes, lane)
		}
	case c.onlyPlain.Load():
		return c.plain, func() {}
	}
	return c.shared, func() {}
}

func (c *connections) takeLane() *http.Transport {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if last := len(c.lanes) - 1; last >= 0 {
		lane := c.lanes[last]
		c.lanes = c.lanes[:last]
		return lane
	}
	lane := c.plain.Clone()
	lane.MaxConnsPerHost = 1
	return lane
}

// learnFrom gives up HTTP/2 after one of its errors, whose types net/http does not export.
func (c *connections) learnFrom(err error) {
	if text := err.Error(); strings.Contains(text, "http2") || strings.Contains(text, "stream error") || strings.Contains(text, "connection error") {
		c.onlyPlain.Store(true)
	}
}

func (c *connections) close() {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	for _, transport := range append(c.lanes, c.plain, c.shared.transport) {
		transport.CloseIdleConnections()
	}
}

// multiplexer holds back the requests to an HTTPS host until the first has its connection.
// They can then share it, where each would have begun a handshake of its own.
type multiplexer struct {
	transport *http.Transport
	connected sync.Map // host to a channel that is closed by then
}

func (m *multiplexer) RoundTrip(request *http.Request) (*http.Response, error) {
	if request.URL.Scheme != "https" {
		return m.transport.RoundTrip(request)
	}
	ctx, gate := request.Context(), make(chan struct{})
	if first, found := m.connected.LoadOrStore(request.URL.Host, gate); found {
		select {
		case <-first.(chan struct{}):
		case <-ctx.Done():
		}
		return m.transport.RoundTrip(request)
	}
	open := sync.OnceFunc(func() { close(gate) })
	defer open()
	return m.transport.RoundTrip(request.WithContext(httptrace.WithClientTrace(ctx, &httptrace.ClientTrace{GotConn: func(httptrace.GotConnInfo) { open() }})))
}
