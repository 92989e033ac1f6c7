package web

import (
	"context"
	"crypto/tls"
	"fmt"
	"net/http"
	"net/http/httptrace"
	"net/url"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/Azure/go-ntlmssp"

	"nugo/internal/once"
)

const (
	maxHeaderBytes = 1 << 20
	// pingAfter finds a dead HTTP/2 connection, on which every retry would otherwise wait in vain.
	pingAfter   = 15 * time.Second
	idleTimeout = 90 * time.Second
	readBuffer  = 64 << 10
)

// Connections are those that prove nothing about their client, and so can serve any source in any run.
// The zero value is ready, and it is safe for concurrent use.
type Connections struct {
	// byCheck is keyed by whether the server's certificate is checked. A transport keeps proxies apart by itself.
	byCheck once.Map[bool, transports]
}

type transports struct {
	modern *http.Transport
	// plain speaks HTTP/1.1 alone, as NuGet does. It takes over where HTTP/2 gives trouble.
	plain *http.Transport
}

func (c *Connections) get(checked bool) transports {
	return c.byCheck.Get(checked, func() transports {
		modern := newTransport(checked)
		modern.ForceAttemptHTTP2, modern.HTTP2 = true, &http.HTTP2Config{SendPingTimeout: pingAfter}
		return transports{modern, newTransport(checked)}
	})
}

// Close ends the idle connections.
func (c *Connections) Close() {
	for _, checked := range []bool{false, true} {
		c.get(checked).modern.CloseIdleConnections()
		c.get(checked).plain.CloseIdleConnections()
	}
}

// proxyKey finds a request's proxy in its context.
type proxyKey struct{}

func newTransport(checked bool) *http.Transport {
	return &http.Transport{
		Proxy: func(request *http.Request) (*url.URL, error) {
			proxy, _ := request.Context().Value(proxyKey{}).(*url.URL)
			return proxy, nil
		},
		OnProxyConnectResponse: checkTunnel,
		TLSClientConfig:        &tls.Config{InsecureSkipVerify: !checked},
		TLSHandshakeTimeout:    idleTimeout,
		IdleConnTimeout:        idleTimeout,
		MaxIdleConnsPerHost:    defaultMaxRequests,
		MaxResponseHeaderBytes: maxHeaderBytes,
		ReadBufferSize:         readBuffer,
	}
}

// connections chooses among the transports that one source may use.
type connections struct {
	shared    *multiplexer
	plain     *http.Transport
	onlyPlain atomic.Bool
	// ownsPlain says that it carries the source's client certificate.
	ownsPlain bool

	mutex sync.Mutex
	// lanes are idle transports of one connection each, because NTLM authenticates a connection and not a request.
	lanes []*http.Transport
}

func newConnections(settings Settings) *connections {
	checked := !settings.Source.DisableTLSCertificateValidation
	common := settings.Connections.get(checked)
	c := &connections{shared: &multiplexer{transport: common.modern}, plain: common.plain}
	if settings.Certificate != nil {
		c.plain, c.ownsPlain = newTransport(checked), true
		c.plain.TLSClientConfig.GetClientCertificate = func(*tls.CertificateRequestInfo) (*tls.Certificate, error) {
			certificate, err := settings.Certificate()
			return certificate, lastingError(err)
		}
		// IIS asks for a certificate by renegotiating, which HTTP/2 forbids.
		c.plain.TLSClientConfig.Renegotiation = tls.RenegotiateOnceAsClient
		c.onlyPlain.Store(true)
	}
	return c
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
	for _, lane := range c.lanes {
		lane.CloseIdleConnections()
	}
	if c.ownsPlain {
		c.plain.CloseIdleConnections()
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
