package web

import (
	"cmp"
	"fmt"
	"net"
	"net/url"
	"strings"
)

// Redact returns an address without its user name and password. It works on text that is no valid URL, too.
func Redact(address string) string {
	scheme, rest, found := strings.Cut(address, "://")
	if !found {
		return address
	}
	authority := rest
	if end := strings.IndexByte(rest, '/'); end >= 0 {
		authority = rest[:end]
	}
	return scheme + "://" + rest[strings.LastIndexByte(authority, '@')+1:]
}

func originOf(address *url.URL) string {
	return address.Scheme + "://" + endpoint(address)
}

// endpoint returns the host and port.
func endpoint(address *url.URL) string {
	port := "80"
	if address.Scheme == "https" {
		port = "443"
	}
	return net.JoinHostPort(strings.ToLower(address.Hostname()), cmp.Or(address.Port(), port))
}

// escapeQuery escapes what cannot stand in a request line. V2 servers leave spaces in their links.
func escapeQuery(query string) string {
	var escaped strings.Builder
	for _, b := range []byte(query) {
		if b <= ' ' || b > '~' {
			fmt.Fprintf(&escaped, "%%%02X", b)
		} else {
			escaped.WriteByte(b)
		}
	}
	return escaped.String()
}
