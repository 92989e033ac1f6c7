package functions

import (
	"cmp"
	"net/url"
	"path"
	"runtime"
	"strings"
	"unicode/utf8"
)

// uri is a Uri so plain that .NET has nothing to normalise in it: an http or https address, or a Unix path.
type uri struct{ scheme, host, path, query string }

func uriStatic(key string) member {
	switch key {
	case "new()":
		return member{1, 1, newURI}
	case "escapedatastring()":
		return member{1, 1, func(c *call) Value { return ofString(strings.ReplaceAll(url.QueryEscape(c.exactText(0)), "+", "%20")) }}
	case "unescapedatastring()":
		return member{1, 1, func(c *call) Value {
			text, err := url.PathUnescape(c.exactText(0))
			if err != nil || !utf8.ValidString(text) {
				return c.unknown("the text has an escape that is not valid")
			}
			return ofString(text)
		}}
	}
	return member{}
}

func newURI(c *call) Value {
	const plain = "abcdefghijklmnopqrstuvwxyz0123456789-._"
	text := c.exactText(0)
	u := uri{scheme: "file", path: text}
	if scheme, rest, found := strings.Cut(text, "://"); found {
		rest, query, hasQuery := strings.Cut(rest, "?")
		host, rest, _ := strings.Cut(rest, "/")
		if u = (uri{scheme, host, "/" + rest, ""}); hasQuery {
			u.query = "?" + query
		}
		hasName := host != "" && 'a' <= host[0] && host[0] <= 'z' && strings.Trim(host, plain) == "" && !strings.Contains(host, "..")
		if scheme != "http" && scheme != "https" || !hasName {
			return c.refuse("it is not implemented for this address")
		}
	} else if runtime.GOOS == "windows" || !strings.HasPrefix(text, "/") {
		return c.refuse("it is not implemented for this address")
	}
	if strings.Trim(strings.ToLower(u.path), plain+"/~") != "" || strings.Trim(strings.ToLower(u.query), plain+"?=&") != "" ||
		path.Clean(u.path) != cmp.Or(strings.TrimSuffix(u.path, "/"), "/") || strings.HasPrefix(u.path, "//") {
		return c.refuse("it is not implemented for this address")
	}
	return ofObject(u)
}

func (u uri) String() string { return u.scheme + "://" + u.host + u.path + u.query }

func (u uri) member(key string) member {
	switch key {
	case "absoluteuri":
		return constant(ofString(u.String()))
	case "scheme":
		return constant(ofString(u.scheme))
	case "host", "authority":
		return constant(ofString(u.host))
	case "absolutepath", "localpath":
		return constant(ofString(u.path))
	case "query":
		return constant(ofString(u.query))
	case "pathandquery":
		return constant(ofString(u.path + u.query))
	case "isfile":
		return constant(ofBool(u.scheme == "file"))
	}
	return member{}
}
