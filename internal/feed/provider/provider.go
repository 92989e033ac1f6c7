// Package provider gets credentials from credential providers: programs that speak version 2 of NuGet's plugin protocol.
package provider

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/url"
	"strings"
	"sync"

	"github.com/hashicorp/go-hclog"

	"nugo/internal/config"
	"nugo/internal/environ"
)

// Set is the providers of one run. None is looked for or started before a server asks for credentials.
type Set struct {
	env         *environ.Env
	log         hclog.Logger
	interactive bool

	// mutex lets one request run at a time, since each may prompt the user.
	mutex      sync.Mutex
	discovered bool
	plugins    []*plugin
	// byOrigin spares the user a prompt for each feed on one server.
	byOrigin map[string]*config.Credential
}

// NewSet does no I/O. With interactive, providers may prompt the user.
func NewSet(env *environ.Env, log hclog.Logger, interactive bool) *Set {
	return &Set{env: env, log: log, interactive: interactive, byOrigin: map[string]*config.Credential{}}
}

//lint:ignore ST1005 advice for the user
var errNeedsUser = errors.New("The credential provider could not acquire credentials without asking. Run again with --interactive, or with -p:NuGetInteractive=true.")

// Credential asks each provider in turn, and returns nil if none has a credential for the source. The error then says why, if one could have.
// refused says that the server did not take the previous answer. proxy may be nil.
func (s *Set) Credential(ctx context.Context, source, proxy *url.URL, refused bool) (*config.Credential, error) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	origin := strings.ToLower(source.Scheme + "://" + source.Host)
	if known := s.byOrigin[origin]; known != nil && !refused {
		return known, nil
	}
	if !s.discovered {
		s.discovered = true
		for _, program := range discover(s.env) {
			s.plugins = append(s.plugins, &plugin{program: program, set: s, served: map[string]bool{}})
		}
	}
	var trouble error
	for _, p := range s.plugins {
		credential, err := p.credential(ctx, source, proxy)
		if credential != nil {
			s.byOrigin[origin] = credential
			return credential, nil
		}
		trouble = cmp.Or(trouble, err)
	}
	return nil, trouble
}

// Close ends the providers.
func (s *Set) Close() {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	for _, p := range s.plugins {
		if p.process != nil {
			p.process.close()
		}
	}
	s.plugins = nil
}

// plugin is a program that may turn out to be a provider.
type plugin struct {
	program
	set *Set
	// process is nil until it is started, and if it cannot authenticate.
	process  *process
	started  bool
	startErr error
	// served holds the sources for which it has given a credential.
	served map[string]bool
}

func (p *plugin) credential(ctx context.Context, source, proxy *url.URL) (*config.Credential, error) {
	if !p.started {
		p.process, p.startErr = p.start(ctx, source, proxy)
		p.started = true
	}
	if p.startErr != nil {
		return nil, p.fault("Problem starting the plugin", p.startErr)
	} else if p.process == nil {
		return nil, nil
	}
	request := credentialRequest{URI: source.String(), IsRetry: p.served[source.String()], IsNonInteractive: !p.set.interactive, CanShowDialog: true}
	answer, err := call[credentialResponse](ctx, p.process, "GetAuthenticationCredentials", request)
	switch {
	case err != nil:
		return nil, p.fault("Problem asking the plugin", err)
	case answer.isValid():
		p.served[request.URI] = true
		return &config.Credential{Username: answer.Username, Password: config.NewSecret(answer.Password), AuthenticationTypes: answer.AuthenticationTypes}, nil
	case answer.ResponseCode == notFound && !p.set.interactive:
		return nil, errNeedsUser
	case answer.ResponseCode == notFound:
		return nil, p.fault("No credentials came from the plugin", errors.New(answer.Message))
	}
	return nil, nil
}

func (p *plugin) fault(what string, cause error) error {
	return fmt.Errorf("%s '%s'. %w", what, p.path, cause)
}
