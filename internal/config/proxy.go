package config

import (
	"cmp"
	"errors"
	"net/url"
	"regexp"
	"runtime"
	"slices"
	"strings"

	"nugo/internal/environ"
	"nugo/internal/inputs"
)

// proxy is NuGet's own proxy setting, which serves HTTP and HTTPS alike.
type proxy struct {
	address *url.URL
	bypass  []*regexp.Regexp
}

// Proxy returns the proxy for a request, with any credentials as its user info, or nil to connect directly.
//
// As in NuGet, the first of these decides: http_proxy in the user's config files (never in
// a repository's), the variable http_proxy, and the usual variables for the URL's scheme.
func (l *Loader) Proxy(target *url.URL) (*url.URL, error) {
	own, err := l.proxies.Try("", l.ownProxy)
	switch {
	case err != nil:
		return nil, err
	case own == nil:
		return systemProxy(l.env, target)
	}
	site := target.Scheme + "://" + strings.TrimSuffix(target.Host, ":"+defaultPort(target))
	if slices.ContainsFunc(own.bypass, func(pattern *regexp.Regexp) bool { return pattern.MatchString(site) }) {
		return nil, nil
	}
	return own.address, nil
}

// Proxy is Loader.Proxy of the loader that made c. A Config that no loader made has no proxy.
func (c *Config) Proxy(target *url.URL) (*url.URL, error) {
	if c == nil || c.loader == nil {
		return nil, nil
	}
	return c.loader.Proxy(target)
}

// ownProxy reads through a disk of its own, since the route to a source is no input of a restore.
func (l *Loader) ownProxy() (*proxy, error) {
	disk := inputs.NewDisk().Track()
	user, err := l.merge(disk, l.userFiles(disk))
	if err != nil {
		return nil, err
	}
	host := user.optionText("http_proxy")
	if host == "" {
		address, err := url.Parse(l.env.Unrecorded("http_proxy"))
		if err != nil || address.Scheme == "" || address.Host == "" {
			return nil, nil
		}
		return &proxy{address, wildcards(l.env.Unrecorded("no_proxy"))}, nil
	}
	address, err := parseProxy(host)
	if err != nil {
		return nil, err
	}
	name, encrypted := user.optionText("http_proxy.user"), user.optionText("http_proxy.password")
	if runtime.GOOS == "windows" && name != "" && encrypted != "" {
		password, err := decrypt(encrypted, "http_proxy")
		if err != nil {
			return nil, err
		}
		address.User = url.UserPassword(name, password)
	}
	return &proxy{address, wildcards(user.optionText("no_proxy"))}, nil
}

// wildcards compiles NuGet's no_proxy list, whose entries match anywhere in "scheme://host:port".
func wildcards(list string) []*regexp.Regexp {
	var patterns []*regexp.Regexp
	translate := strings.NewReplacer(`\*`, ".*", `\?`, ".")
	for entry := range strings.FieldsFuncSeq(list, func(r rune) bool { return r == ',' }) {
		if pattern, err := regexp.Compile("(?i)" + translate.Replace(regexp.QuoteMeta(entry))); err == nil {
			patterns = append(patterns, pattern)
		}
	}
	return patterns
}

// systemProxy follows .NET's reading of the usual variables. In no_proxy,
// "host" is that host alone and ".host" covers its subdomains too.
func systemProxy(env *environ.Env, target *url.URL) (*url.URL, error) {
	variable := func(name string) string {
		return cmp.Or(env.Unrecorded(name), env.Unrecorded(strings.ToUpper(name)))
	}
	address := cmp.Or(variable(target.Scheme+"_proxy"), variable("all_proxy"))
	if address == "" {
		return nil, nil
	}
	host := strings.ToLower(target.Hostname())
	for _, entry := range splitTrimmed(strings.ToLower(variable("no_proxy")), ",") {
		if entry == "*" || entry == host || entry[0] == '.' && strings.HasSuffix("."+host, entry) {
			return nil, nil
		}
	}
	return parseProxy(address)
}

func parseProxy(text string) (*url.URL, error) {
	if !strings.Contains(text, "://") {
		text = "http://" + text
	}
	address, err := url.Parse(strings.TrimSpace(text))
	if err != nil || address.Host == "" {
		// The text may hold a password, so it is not repeated.
		return nil, errors.New("the proxy address in the user's NuGet.Config or the environment is not a valid URL")
	}
	return address, nil
}

func defaultPort(target *url.URL) string {
	if target.Scheme == "https" {
		return "443"
	}
	return "80"
}
