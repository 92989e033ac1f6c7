package web

import (
	"cmp"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/url"
	"runtime"
	"strconv"
	"strings"
	"syscall"
	"time"
)

// Error is a failed request.
type Error struct {
	// Lines go from the outermost cause to the innermost. There is at least one.
	Lines []string
	// Status is the response's, or 0 if the failure lies elsewhere.
	Status int
	// Insecure says that an HTTPS source pointed to plain HTTP.
	Insecure bool
	// Hint is advice of nugo's own.
	Hint string

	outlook    outlook
	retryAfter time.Duration
}

// outlook is what another try is likely to bring.
type outlook uint8

const (
	lasting outlook = iota
	passing
	throttled
	unreachable
)

func (e *Error) Error() string { return strings.Join(e.Lines, "\n") }

// Invalid is the error for a body that is not what was asked for.
func Invalid(lines ...string) *Error { return &Error{Lines: lines, outlook: passing} }

// refusal describes a response that does not hold what was asked for.
func (c *Client) refusal(response *http.Response) *Error {
	status := response.StatusCode
	reason := cmp.Or(strings.TrimSpace(strings.TrimPrefix(response.Status, strconv.Itoa(status))), http.StatusText(status))
	failure := &Error{
		Lines:  []string{fmt.Sprintf("Response status code does not indicate success: %d (%s).", status, reason)},
		Status: status, retryAfter: retryAfter(response.Header, time.Now()),
	}
	switch origin := originOf(response.Request.URL); {
	case status >= http.StatusInternalServerError:
		failure.outlook = passing
	case status == http.StatusRequestTimeout, status == http.StatusTooManyRequests:
		failure.outlook = throttled
	case isDenial(status) && origin != c.origin:
		failure.Hint = fmt.Sprintf("The refusal came from %s. Credentials go only to the source's own origin, %s.", origin, c.origin)
	case isDenial(status):
		failure.Hint = c.logins.advice()
	case isRedirect(status):
		failure.Hint = "The redirect was not followed: it names no address, or one that is not HTTPS."
	}
	return failure
}

// describe words an error that came before any response.
func describe(err error, request *http.Request, proxy *url.URL) *Error {
	if failure, ok := errors.AsType[*Error](err); ok {
		return failure
	}
	if refused, ok := errors.AsType[*tls.CertificateVerificationError](err); ok {
		return &Error{Lines: []string{noTLS, certificateFault(refused)}, Hint: refused.Err.Error()}
	}
	operation, isNetwork := errors.AsType[*net.OpError](err)
	_, notTLS := errors.AsType[tls.RecordHeaderError](err)
	switch {
	case notTLS:
		return &Error{Lines: []string{noTLS, "Cannot determine the frame size or a corrupted frame was received."}}
	case isNetwork && operation.Op == "remote error":
		return &Error{Lines: []string{noTLS, sentence(operation.Err.Error())}, outlook: unreachable}
	case isNetwork && (operation.Op == "dial" || operation.Op == "proxyconnect"):
		cause := socketText(err)
		return &Error{Lines: []string{fmt.Sprintf("%s (%s)", cause, endpoint(cmp.Or(proxy, request.URL))), cause}, outlook: unreachable}
	}
	return &Error{Lines: append([]string{"An error occurred while sending the request."}, readFault(err)...), outlook: passing}
}

const noTLS = "The SSL connection could not be established, see inner exception."

func certificateFault(refused *tls.CertificateVerificationError) string {
	if _, ok := errors.AsType[x509.HostnameError](refused.Err); ok {
		return "The remote certificate is invalid according to the validation procedure: RemoteCertificateNameMismatch"
	}
	status := "PartialChain"
	if invalid, ok := errors.AsType[x509.CertificateInvalidError](refused.Err); ok && invalid.Reason == x509.Expired {
		status = "NotTimeValid"
	} else if chain := refused.UnverifiedCertificates; len(chain) > 0 && string(chain[len(chain)-1].RawIssuer) == string(chain[len(chain)-1].RawSubject) {
		status = "UntrustedRoot"
	}
	return "The remote certificate is invalid because of errors in the certificate chain: " + status
}

// readFault words the loss of a connection.
func readFault(err error) []string {
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return []string{"The response ended prematurely. (ResponseEnded)"}
	}
	if _, ok := errors.AsType[syscall.Errno](err); ok {
		cause := socketText(err)
		return []string{"Unable to read data from the transport connection: " + cause + ".", cause}
	}
	return []string{sentence(err.Error())}
}

// socketText returns the system's own words for a network error.
func socketText(err error) string {
	if lookup, ok := errors.AsType[*net.DNSError](err); ok {
		switch {
		case runtime.GOOS == "windows":
			return "No such host is known."
		case runtime.GOOS == "darwin":
			return "nodename nor servname provided, or not known"
		case lookup.IsNotFound:
			return "Name or service not known"
		}
		return "Resource temporarily unavailable"
	}
	if number, ok := errors.AsType[syscall.Errno](err); ok {
		err = number
	}
	return sentence(err.Error())
}

func sentence(text string) string {
	if text == "" || text[0] < 'a' || text[0] > 'z' {
		return text
	}
	return strings.ToUpper(text[:1]) + text[1:]
}
