// Package web makes one source's HTTP requests: connections, redirects, credentials, retries and timeouts.
// It words failures as .NET does, because NuGet repeats those words in the assets file.
package web

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/http/cookiejar"
	"net/url"
	"runtime"
	"strings"
	"time"

	"github.com/hashicorp/go-hclog"

	"nugo/internal/config"
)

// ClientVersion is the version of NuGet whose protocol this client speaks. Servers and plugins choose by it.
const ClientVersion = "7.9.0"

const (
	defaultMaxRequests = 64
	maxRedirects       = 50
	// maxDrain is how much of an unwanted body is read so that its connection can serve again.
	maxDrain = 64 << 10
)

// Settings describe the way to one source.
type Settings struct {
	Source      *config.Source
	Policy      Policy
	Connections *Connections
	// MaxRequests limits the requests in flight; 0 is the default.
	MaxRequests int
	// Proxy returns nil for a direct connection.
	Proxy func(*url.URL) (*url.URL, error)
	// Certificate loads the client certificate when a server asks for it. It is nil if there is none.
	Certificate func() (*tls.Certificate, error)
	// Provider is asked when the source's own credential is absent or refused. It may be nil.
	Provider Provider
	// Session lets a server tell which requests belong to one restore.
	Session string
	Log     hclog.Logger
}

// Client is safe for concurrent use.
type Client struct {
	settings Settings
	// origin is the only one that gets credentials and cookies.
	origin      string
	slots       chan struct{}
	connections *connections
	logins      *logins
	cookies     http.CookieJar
}

// New does no I/O.
func New(settings Settings) *Client {
	client := &Client{
		settings:    settings,
		slots:       make(chan struct{}, cmp.Or(max(settings.MaxRequests, 0), defaultMaxRequests)),
		connections: newConnections(settings),
		logins:      newLogins(settings),
	}
	client.cookies, _ = cookiejar.New(nil) // fails only for bad options
	if address, err := url.Parse(Redact(strings.TrimSpace(settings.Source.Location))); err == nil {
		client.origin = originOf(address)
	}
	return client
}

// Close ends the idle connections that are not shared.
func (c *Client) Close() { c.connections.close() }

// Request is a GET.
type Request struct {
	URL    string
	Accept string
	// Consume takes the body of a successful response, whose length is -1 if unknown. It is called afresh for each try.
	// It returns the body's own errors as they are, and Invalid for content that is worth another try.
	Consume func(body io.Reader, length int64) error
}

// Get sends a request until it succeeds or the policy gives up. Status 204 counts as a failure, since it has no body.
// The error is an *Error, the context's, or Consume's.
func (c *Client) Get(ctx context.Context, request Request) error {
	for try := 1; ; try++ {
		err := c.try(ctx, request)
		if err != nil && ctx.Err() != nil {
			return ctx.Err()
		}
		failure, ok := errors.AsType[*Error](err)
		if !ok {
			return err
		}
		pause, again := c.settings.Policy.pause(failure, try)
		if !again {
			return err
		}
		c.settings.Log.Info(fmt.Sprintf("Retrying '%s' in %v: %s", Redact(request.URL), pause, failure.Lines[0]))
		select {
		case <-time.After(pause):
		case <-ctx.Done():
			return ctx.Err()
		}
	}
}

func (c *Client) try(ctx context.Context, request Request) error {
	select {
	case c.slots <- struct{}{}:
		defer func() { <-c.slots }()
	case <-ctx.Done():
		return ctx.Err()
	}
	start := time.Now()
	response, err := c.follow(ctx, request)
	if err != nil {
		return err
	}
	defer discard(response)
	if log := c.settings.Log; log.IsDebug() {
		log.Debug(fmt.Sprintf("GET %s: %s, %dms", Redact(request.URL), response.Status, time.Since(start).Milliseconds()))
	}
	for _, warning := range response.Header.Values("X-NuGet-Warning") {
		c.settings.Log.Warn(warning)
	}
	if response.StatusCode/100 != 2 || response.StatusCode == http.StatusNoContent {
		return c.refusal(response)
	}
	err = request.Consume(response.Body, response.ContentLength)
	if err != nil {
		response.Body.Close() // not worth draining
	}
	return err
}

// follow returns the response at the end of any redirects. Like .NET, it does not go from HTTPS to HTTP.
func (c *Client) follow(ctx context.Context, request Request) (*http.Response, error) {
	address, err := c.parse(request.URL)
	if err != nil {
		return nil, err
	}
	for range maxRedirects + 1 {
		response, err := c.send(c.newRequest(ctx, address, request.Accept))
		if err != nil || !isRedirect(response.StatusCode) {
			return response, err
		}
		next, err := response.Location()
		if err != nil || next.Scheme != "https" && next.Scheme != address.Scheme {
			return response, nil
		}
		discard(response)
		address = next
	}
	return nil, &Error{Lines: []string{fmt.Sprintf("The request was redirected more than %d times, which is the limit.", maxRedirects)}}
}

func (c *Client) parse(text string) (*url.URL, error) {
	source := c.settings.Source
	address, err := url.Parse(Redact(strings.TrimSpace(text)))
	switch {
	case err != nil || address.Host == "" || address.Scheme != "http" && address.Scheme != "https":
		return nil, &Error{Lines: []string{fmt.Sprintf("'%s' is not a valid HTTP or HTTPS address.", Redact(text))}}
	case address.Scheme == "http" && source.IsHTTPS() && !source.AllowInsecureConnections:
		return nil, &Error{Insecure: true, Lines: []string{fmt.Sprintf("You are using a NuGet source '%s' that contains an 'HTTP' service index resource endpoint: '%s'. "+
			"This is insecure and not recommended. To allow HTTP resources, you must explicitly set 'allowInsecureConnections' to true in your NuGet.Config file. "+
			"For more information, visit https://aka.ms/nuget-https-everywhere.", Redact(source.Location), Redact(text))}}
	}
	return address, nil
}

func (c *Client) newRequest(ctx context.Context, address *url.URL, accept string) *http.Request {
	target := *address
	target.User = nil // as in .NET, a password in the address is not a credential
	target.RawQuery = escapeQuery(target.RawQuery)
	header := http.Header{
		// Some servers look for NuGet's name and version.
		"User-Agent":             {"NuGet Client V3/" + ClientVersion + " (" + runtime.GOOS + ") nugo"},
		"X-Nuget-Client-Version": {ClientVersion},
		"X-Nuget-Session-Id":     {c.settings.Session},
	}
	if accept != "" {
		header.Set("Accept", accept)
	}
	return (&http.Request{Method: http.MethodGet, URL: &target, Header: header}).WithContext(ctx)
}

// send answers the challenges of the source's own origin, and of no other.
func (c *Client) send(request *http.Request) (*http.Response, error) {
	if originOf(request.URL) != c.origin {
		return c.exchange(request, nil)
	}
	login := c.logins.current()
	for {
		attempt := request.Clone(request.Context())
		for _, cookie := range c.cookies.Cookies(request.URL) {
			attempt.AddCookie(cookie)
		}
		response, err := c.exchange(attempt, login)
		if err != nil {
			return nil, err
		}
		c.cookies.SetCookies(request.URL, response.Cookies())
		if !isDenial(response.StatusCode) {
			return response, nil
		}
		discard(response)
		if login, err = c.logins.replace(request.Context(), login, response.Header); login == nil {
			return response, err
		}
	}
}

func discard(response *http.Response) {
	_, _ = io.CopyN(io.Discard, response.Body, maxDrain)
	response.Body.Close()
}

func isDenial(status int) bool {
	return status == http.StatusUnauthorized || status == http.StatusForbidden
}

func isRedirect(status int) bool {
	return status >= http.StatusMultipleChoices && status <= http.StatusSeeOther ||
		status == http.StatusTemporaryRedirect || status == http.StatusPermanentRedirect
}
