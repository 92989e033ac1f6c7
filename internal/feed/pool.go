package feed

import (
	"cmp"
	"context"
	"crypto/rand"
	"crypto/sha256"
	"crypto/tls"
	"fmt"
	"strings"
	"sync"

	"github.com/hashicorp/go-hclog"

	"nugo/internal/config"
	"nugo/internal/environ"
	"nugo/internal/feed/clientcert"
	"nugo/internal/feed/httpcache"
	"nugo/internal/feed/provider"
	"nugo/internal/feed/web"
	"nugo/internal/fsys"
	"nugo/internal/netpath"
)

// Options are a run's settings for all sources.
type Options struct {
	Env *environ.Env
	// Log may be nil. Requests are logged at Debug, retries at Info, and warnings of servers and providers at Warn.
	Log hclog.Logger
	// TargetDir is the folder of the project or solution, if there is one. NuGet looks for a relative source there.
	TargetDir string
	// Offline opens no connection, and takes what the HTTP cache has however old.
	Offline bool
	// NoCache neither reads nor writes the HTTP cache.
	NoCache bool
	// Interactive lets credential providers ask the user.
	Interactive bool
	// Connections lets a process that makes many runs keep its connections. It may be nil.
	Connections *Connections
}

// Connections holds connections that carry no identity, for up to 90 idle seconds. The zero value is ready.
type Connections = web.Connections

// Pool holds the feeds, connections and credential providers of one run. It is safe for concurrent use.
type Pool struct {
	options Options
	// own serves unless the options name others.
	own       Connections
	providers *provider.Set
	sweeps    sync.WaitGroup

	mutex   sync.Mutex
	feeds   map[feedKey]*Feed
	session string
}

// feedKey holds all that decides what a source answers.
type feedKey struct {
	source      config.Source // without its file and pointers
	identity    [sha256.Size]byte
	maxRequests int
}

// NewPool does no I/O.
func NewPool(options Options) *Pool {
	if options.Log == nil {
		options.Log = hclog.NewNullLogger()
	}
	return &Pool{options: options, feeds: map[feedKey]*Feed{}, providers: provider.NewSet(options.Env, options.Log, options.Interactive)}
}

// Open returns the feed of one of a configuration's sources, without waiting for any I/O. settings may be nil.
// Sources that agree in name, location and settings share a Feed.
func (p *Pool) Open(settings *config.Config, source *config.Source) *Feed {
	settings = cmp.Or(settings, &config.Config{})
	key := keyOf(settings, source)
	p.mutex.Lock()
	defer p.mutex.Unlock()
	feed := p.feeds[key]
	if feed == nil {
		feed = p.newFeed(settings, source)
		p.feeds[key] = feed
	}
	return feed
}

func keyOf(settings *config.Config, source *config.Source) feedKey {
	key := feedKey{source: *source, maxRequests: settings.MaxRequestsPerSource}
	key.source.File, key.source.Credential, key.source.ClientCertificate = "", nil, nil
	var identity []byte
	// A secret that cannot be revealed is reported when a server asks for it.
	if c := source.Credential; c != nil {
		password, _ := c.Password.Reveal()
		identity = fmt.Appendf(identity, "%q %q %q", c.Username, password, c.AuthenticationTypes)
	}
	if c := source.ClientCertificate; c != nil {
		password, _ := c.Password.Reveal()
		identity = fmt.Appendf(identity, "%v %q", *c, password)
	}
	key.identity = sha256.Sum256(identity)
	return key
}

func (p *Pool) newFeed(settings *config.Config, source *config.Source) *Feed {
	if !source.IsHTTP() {
		return &Feed{source: source, protocol: lazily(func(context.Context) (protocol, error) {
			return openFolder(p.locate(source.Location), p.options.Log)
		})}
	}
	env := p.options.Env
	server := &server{
		source: source, client: p.newClient(settings, source), offline: p.options.Offline, uncached: map[string]*Nupkg{},
		anyID: strings.EqualFold(env.Get("NUGET_DISABLE_PACKAGEID_VALIDATION"), "true"),
	}
	if root, err := config.HTTPCacheFolder(env); err == nil && (!p.options.NoCache || p.options.Offline) {
		server.cache = httpcache.New(root, web.Redact(source.Location), p.options.Offline)
		p.sweeps.Go(server.cache.Sweep)
	}
	server.index, server.signatures = lazily(server.readIndex), lazily(server.readSignatures)
	return &Feed{source: source, server: server, protocol: lazily(server.protocol)}
}

// locate makes a folder's location absolute. Of several --source flags, the SDK does that for the first alone.
func (p *Pool) locate(location string) string {
	if netpath.IsURI(location) || netpath.IsRooted(location) {
		return location
	}
	nuget, meant := netpath.Full(cmp.Or(p.options.TargetDir, p.options.Env.Dir()), location), p.options.Env.Abs(location)
	if !fsys.IsFolder(nuget) && fsys.IsFolder(meant) {
		return meant
	}
	return nuget
}

func (p *Pool) newClient(settings *config.Config, source *config.Source) *web.Client {
	if p.session == "" {
		var id [16]byte
		rand.Read(id[:])
		p.session = fmt.Sprintf("%x-%x-%x-%x-%x", id[:4], id[4:6], id[6:8], id[8:10], id[10:])
	}
	way := web.Settings{
		Source: source, Policy: web.NewPolicy(p.options.Env), MaxRequests: settings.MaxRequestsPerSource,
		Connections: cmp.Or(p.options.Connections, &p.own), Proxy: settings.Proxy, Session: p.session, Log: p.options.Log,
		Provider: p.providers.Credential,
	}
	if source.ClientCertificate != nil {
		way.Certificate = sync.OnceValues(func() (*tls.Certificate, error) { return clientcert.Load(p.options.Env, source.ClientCertificate) })
	}
	return web.New(way)
}

// Close ends connections and credential providers.
func (p *Pool) Close() {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	for _, feed := range p.feeds {
		if feed.server != nil {
			feed.server.close()
		}
	}
	p.own.Close()
	p.providers.Close()
	p.sweeps.Wait()
}
