package web

import (
	"context"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"nugo/internal/config"
)

// Provider gets a credential for a source from outside the configuration, or nil if there is none.
// refused says that the server did not take the one it gave before. Its error is advice for the user.
type Provider func(ctx context.Context, source, proxy *url.URL, refused bool) (*config.Credential, error)

// maxProviderRequests is how often NuGet asks for one source.
const maxProviderRequests = 4

// scheme is a way to authenticate, in lower case.
type scheme string

const (
	ntlm  scheme = "ntlm"
	basic scheme = "basic"
	// negotiate is answered with NTLM, which not every such server takes; so it comes last.
	negotiate scheme = "negotiate"
)

// login is a credential ready for use. It must never be printed.
type login struct {
	scheme             scheme
	username, password string
}

// logins finds a way into a source: the configured credential first, then the provider's.
// Nothing is sent before the server asks; from then on, every request carries the latest login.
type logins struct {
	source   *config.Source
	provider Provider
	proxy    func(*url.URL) (*url.URL, error)
	latest   atomic.Pointer[login]

	mutex          sync.Mutex
	offered        []scheme
	usedConfigured bool
	asked          int
	// trouble explains why there is nothing more to try.
	trouble string
}

func newLogins(settings Settings) *logins {
	return &logins{source: settings.Source, provider: settings.Provider, proxy: settings.Proxy}
}

func (l *logins) current() *login { return l.latest.Load() }

// replace returns what to try after a refusal, or nil. The latest login stays
// when there is no better, since a server may refuse one package and serve the rest.
func (l *logins) replace(ctx context.Context, refused *login, challenge http.Header) (*login, error) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	if latest := l.current(); latest != refused {
		return latest, nil
	}
	if offered := schemesIn(challenge); offered != nil {
		l.offered = offered
	}
	for l.offered != nil {
		credential := l.nextCredential(ctx)
		if credential == nil {
			break
		}
		password, err := credential.Password.Reveal()
		if err != nil {
			l.usedConfigured = false // so that every request reports it
			return nil, lastingError(err)
		}
		if chosen := choose(l.offered, credential.AuthenticationTypes); chosen != "" {
			l.latest.Store(&login{chosen, credential.Username, password})
			return l.current(), nil
		}
		l.trouble = fmt.Sprintf("The server offers %v, and the credential may use none of these. nugo speaks Basic and NTLM.", l.offered)
	}
	return nil, nil
}

func (l *logins) nextCredential(ctx context.Context) *config.Credential {
	if l.source.Credential != nil && !l.usedConfigured {
		l.usedConfigured = true
		return l.source.Credential
	}
	if l.provider == nil || l.asked >= maxProviderRequests {
		return nil
	}
	// Both worked, or no server could have answered.
	address, _ := url.Parse(Redact(strings.TrimSpace(l.source.Location)))
	proxy, _ := l.proxy(address)
	credential, err := l.provider(ctx, address, proxy, l.asked > 0)
	if l.asked++; credential == nil && ctx.Err() == nil {
		l.asked = maxProviderRequests
	}
	if err != nil {
		l.trouble = err.Error()
	}
	return credential
}

// advice tells the user what to do about a refusal.
func (l *logins) advice() string {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	switch name := Redact(l.source.Name); {
	case l.trouble != "":
		return l.trouble
	case l.offered == nil:
		return "The server refused without asking for credentials."
	case l.current() == nil:
		return fmt.Sprintf("Source '%s' has no credentials. Add them under packageSourceCredentials or as a NuGetPackageSourceCredentials_ variable, or install a credential provider.", name)
	default:
		return fmt.Sprintf("The server refused the credentials for source '%s'. They may have expired.", name)
	}
}

// choose picks among the schemes that a server offers. An empty list allows all.
func choose(offered []scheme, allowed []string) scheme {
	for _, candidate := range []scheme{ntlm, basic, negotiate} {
		permits := func(name string) bool { return strings.EqualFold(name, string(candidate)) }
		if slices.Contains(offered, candidate) && (len(allowed) == 0 || slices.ContainsFunc(allowed, permits)) {
			return candidate
		}
	}
	return ""
}

// schemesIn lists the challenges of a response. One header may hold several, among their parameters.
func schemesIn(header http.Header) (schemes []scheme) {
	for _, value := range header.Values("WWW-Authenticate") {
		quoted := false
		isSeparator := func(r rune) bool {
			quoted = quoted != (r == '"')
			return r == ',' && !quoted
		}
		for element := range strings.FieldsFuncSeq(value, isSeparator) {
			if word, _, _ := strings.Cut(strings.TrimSpace(element), " "); word != "" && !strings.Contains(word, "=") {
				schemes = append(schemes, scheme(strings.ToLower(word)))
			}
		}
	}
	return schemes
}
