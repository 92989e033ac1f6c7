package web

import (
	"io"
	"net/http"
	"net/url"
	"testing"
	"time"

	"github.com/hashicorp/go-hclog"

	"nugo/internal/config"
	"nugo/internal/testkit/feedserver"
)

func TestASilentServerIsGivenUp(t *testing.T) {
	for name, fault := range map[string]feedserver.Fault{"in the body": feedserver.Stall, "before the headers": feedserver.Hang} {
		server := feedserver.Start(feedserver.Options{Folder: t.TempDir()})
		defer server.Close()
		server.Fail("index.json", feedserver.Always, fault)
		client := New(Settings{
			Source: &config.Source{Location: server.V3(), AllowInsecureConnections: true}, Connections: new(Connections), Log: hclog.NewNullLogger(),
			Policy: Policy{Tries: 2, ResponseTimeout: 500 * time.Millisecond, StallTimeout: 100 * time.Millisecond},
			Proxy:  func(*url.URL) (*url.URL, error) { return nil, nil },
		})
		defer client.Close()
		err := client.Get(t.Context(), Request{URL: server.V3(), Consume: func(body io.Reader, _ int64) error {
			_, err := io.Copy(io.Discard, body)
			return err
		}})
		if err == nil || len(server.Requests("")) > 2 {
			t.Errorf("silent %s: got %v after %d tries", name, err, len(server.Requests("")))
		}
	}
}

func TestRetryAfterIsObeyedWithinItsCap(t *testing.T) {
	now := time.Date(2026, 1, 2, 3, 4, 5, 0, time.UTC)
	policy := Policy{Tries: 2, FirstPause: time.Second, LongestPause: time.Second, RetryThrottled: true, MaxRetryAfter: time.Minute}
	for header, want := range map[string]time.Duration{
		"7": 7 * time.Second, "Fri, 02 Jan 2026 03:04:35 GMT": 30 * time.Second, "86400": time.Minute, "soon": time.Second,
	} {
		failure := &Error{outlook: throttled, retryAfter: retryAfter(http.Header{"Retry-After": {header}}, now)}
		if pause, again := policy.pause(failure, 1); pause != want || !again {
			t.Errorf("%s: got %v, %t", header, pause, again)
		}
	}
}
