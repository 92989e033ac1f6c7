package restore

import (
	"nugo/internal/feed"
	"nugo/internal/nuspec"
	"nugo/msbuild"
)

// spareEvaluators is how many compiled SDKs are kept. A run that finds all in use compiles its own.
const spareEvaluators = 2

// Warm is what a long-lived process keeps between requests. Whatever comes from a file is used only for a file with the same content.
type Warm struct {
	evaluators  chan *msbuild.Cache
	manifests   *nuspec.Cache
	connections *feed.Connections
}

// NewWarm starts with nothing.
func NewWarm() *Warm {
	return &Warm{make(chan *msbuild.Cache, spareEvaluators), new(nuspec.Cache), new(feed.Connections)}
}

func (w *Warm) borrowEvaluator() *msbuild.Cache {
	select {
	case cache := <-w.evaluators:
		return cache
	default:
		return new(msbuild.Cache)
	}
}

func (w *Warm) returnEvaluator(cache *msbuild.Cache) {
	select {
	case w.evaluators <- cache:
	default:
	}
}
