package web

import (
	"net/http"
	"strconv"
	"strings"
	"time"

	"nugo/internal/environ"
)

// Policy bounds a request's tries and waits.
type Policy struct {
	Tries int
	// The pause before a retry doubles from FirstPause up to LongestPause.
	FirstPause, LongestPause time.Duration
	// RetryThrottled retries statuses 408 and 429.
	RetryThrottled bool
	// MaxRetryAfter caps the pause that a server asks for. Zero ignores its wish.
	MaxRetryAfter time.Duration
	// ResponseTimeout bounds the wait for a response's headers, StallTimeout the wait for the next byte of its body.
	ResponseTimeout, StallTimeout time.Duration
}

// unreachableTries is lower than Tries, because a host that is unknown or refuses seldom recovers within seconds.
const unreachableTries = 3

// NewPolicy returns NuGet's bounds, as its environment variables adjust them.
func NewPolicy(env *environ.Env) Policy {
	number := func(name string) (int, bool) {
		value, err := strconv.ParseInt(strings.TrimSpace(env.Unrecorded(name)), 10, 32)
		return int(value), err == nil && value >= 0
	}
	enabled := func(name string) bool { return !strings.EqualFold(strings.TrimSpace(env.Unrecorded(name)), "false") }
	policy := Policy{
		Tries: 6, FirstPause: 200 * time.Millisecond, LongestPause: 2 * time.Second,
		RetryThrottled: enabled("NUGET_RETRY_HTTP_429"), MaxRetryAfter: time.Hour,
		ResponseTimeout: 100 * time.Second, StallTimeout: time.Minute,
	}
	if tries, ok := number("NUGET_ENHANCED_MAX_NETWORK_TRY_COUNT"); ok {
		policy.Tries = tries
	}
	if milliseconds, ok := number("NUGET_ENHANCED_NETWORK_RETRY_DELAY_MILLISECONDS"); ok {
		policy.FirstPause = time.Duration(milliseconds) * time.Millisecond
		policy.LongestPause = policy.FirstPause
	}
	if seconds, ok := number("NUGET_MAX_RETRY_AFTER_DELAY_SECONDS"); ok {
		policy.MaxRetryAfter = time.Duration(seconds) * time.Second
	}
	if !enabled("NUGET_OBSERVE_RETRY_AFTER") {
		policy.MaxRetryAfter = 0
	}
	return policy
}

// pause says whether a failed try, counted from 1, gets another, and after how long.
func (p Policy) pause(failure *Error, try int) (pause time.Duration, again bool) {
	switch {
	case try >= p.Tries, failure.outlook == lasting,
		failure.outlook == unreachable && try >= unreachableTries,
		failure.outlook == throttled && !p.RetryThrottled:
		return 0, false
	case failure.retryAfter > 0 && p.MaxRetryAfter > 0:
		return min(failure.retryAfter, p.MaxRetryAfter), true
	}
	const maxDoublings = 10
	return min(p.FirstPause<<min(try-1, maxDoublings), p.LongestPause), true
}

// retryAfter reads the header in either form: seconds, or a date.
func retryAfter(header http.Header, now time.Time) time.Duration {
	text := header.Get("Retry-After")
	if seconds, err := strconv.ParseInt(text, 10, 32); err == nil {
		return time.Duration(seconds) * time.Second
	}
	if date, err := http.ParseTime(text); err == nil {
		return date.Sub(now)
	}
	return 0
}
