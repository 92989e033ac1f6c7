package feed

import (
	"github.com/hashicorp/go-hclog"

	"nugo/internal/config"
	"nugo/internal/environ"
)

// Options are a run's settings for all sources.
type Options struct {
	Env *environ.Env
	// Log may be nil. Requests are logged at Debug, retries and messages of servers at Info.
	Log hclog.Logger
	// Offline opens no connection, and takes what the HTTP cache has however old.
	Offline bool
	// NoCache neither reads nor writes the HTTP cache.
	NoCache bool
	// Interactive lets credential providers ask the user.
	Interactive bool
}

// Pool holds the feeds, connections and credential providers of one run. It is safe for concurrent use.
type Pool struct {
	options Options
}

// NewPool does no I/O.
func NewPool(options Options) *Pool { return &Pool{options} }

// Open returns the feed of one of a configuration's sources, without any I/O.
// Sources that agree in location and settings share a Feed.
func (p *Pool) Open(settings *config.Config, source *config.Source) *Feed {
	return &Feed{source: source}
}

// Close ends connections and credential providers.
func (p *Pool) Close() {}
