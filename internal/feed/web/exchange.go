package web

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"sync"
	"time"
)

var errTimeout = errors.New("timed out")

// exchange sends one request under the policy's timeouts. login may be nil.
func (c *Client) exchange(request *http.Request, login *login) (*http.Response, error) {
	proxy, err := c.settings.Proxy(request.URL)
	if err != nil {
		return nil, lastingError(err)
	}
	policy := c.settings.Policy
	ctx, cancel := context.WithCancelCause(context.WithValue(request.Context(), proxyKey{}, proxy))
	watchdog := time.AfterFunc(policy.ResponseTimeout, func() { cancel(errTimeout) })
	transport, release := c.connections.choose(login)
	if login != nil {
		request.SetBasicAuth(login.username, login.password) // an NTLM transport takes them from there
	}
	response, err := transport.RoundTrip(request.WithContext(ctx))
	watchdog.Stop()
	// A redirect may hold a token in its query.
	address := request.URL.Scheme + "://" + request.URL.Host + request.URL.EscapedPath()
	if err != nil {
		defer cancel(nil)
		release()
		if context.Cause(ctx) == errTimeout {
			return nil, Invalid(fmt.Sprintf("The HTTP request to 'GET %s' has timed out after %dms.", address, policy.ResponseTimeout.Milliseconds()))
		}
		c.connections.learnFrom(err)
		return nil, describe(err, request, proxy)
	}
	response.Request = request
	network := response.Body
	response.Body = &body{
		network: network, remaining: response.ContentLength, address: address, ctx: ctx, watchdog: watchdog, patience: policy.StallTimeout,
		close: sync.OnceFunc(func() { network.Close(); cancel(nil); release() }),
	}
	return response, nil
}

// body times out when no data arrives, and gives its errors as *Error.
type body struct {
	network   io.Reader
	remaining int64 // negative if unknown
	address   string
	ctx       context.Context
	watchdog  *time.Timer
	patience  time.Duration
	close     func()
}

func (b *body) Read(buffer []byte) (int, error) {
	b.watchdog.Reset(b.patience)
	n, err := b.network.Read(buffer)
	b.watchdog.Stop()
	b.remaining -= int64(n)
	switch {
	case err == nil || err == io.EOF:
		return n, err
	case context.Cause(b.ctx) == errTimeout:
		return n, Invalid(fmt.Sprintf("The download of '%s' timed out because no data was received for %dms.", b.address, b.patience.Milliseconds()))
	case errors.Is(err, io.ErrUnexpectedEOF) && b.remaining > 0:
		return n, Invalid(fmt.Sprintf("The response ended prematurely, with at least %d additional bytes expected. (ResponseEnded)", b.remaining))
	}
	return n, Invalid(readFault(err)...)
}

func (b *body) Close() error {
	b.close()
	return nil
}
