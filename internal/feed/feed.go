// Package feed reads package sources: folders, and servers that speak NuGet's V3 or V2 protocol.
package feed

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"nugo/internal/config"
	"nugo/internal/once"
	"nugo/internal/pkgid"
	"nugo/internal/version"
)

// ErrNotFound says that a source does not have a package.
var ErrNotFound = errors.New("the source does not have the package")

// Feed is an open source. It remembers its answers, and is safe for concurrent use.
// Its errors are *Error, ErrNotFound or the context's.
type Feed struct {
	source *config.Source
	// server is nil for a folder.
	server *server
	// protocol is worked out on first use, since that may take a request.
	protocol func(context.Context) (protocol, error)
	lists    once.Map[listKey, listing]
}

// protocol is one kind of source.
type protocol interface {
	list(ctx context.Context, id pkgid.ID, use cacheUse) (listing, error)
	// locate returns the path or URL that a package would have, or "" if only the listing can tell.
	locate(id pkgid.ID, v version.Version) string
}

type listKey struct {
	id  pkgid.Key
	use cacheUse
}

// listing is what a source has of one id.
type listing struct {
	versions []version.Version
	// places holds a path or URL for each version, unless the protocol can locate them.
	places []string
	// cached says that some of it came from the HTTP cache.
	cached bool
}

func (l *listing) add(v version.Version, place string) {
	l.versions, l.places = append(l.versions, v), append(l.places, place)
}

func (l listing) index(v version.Version) int { return slices.IndexFunc(l.versions, v.Equal) }

// Progress hears of a download: the bytes received so far, and the total or -1. A retry starts again from zero.
type Progress func(received, total int64)

// Source returns the source that the feed was opened for.
func (f *Feed) Source() *config.Source { return f.source }

// Versions lists a package's versions, unlisted ones included, in the source's order. The slice is shared.
func (f *Feed) Versions(ctx context.Context, id pkgid.ID) ([]version.Version, error) {
	list, err := f.list(ctx, id, preferCache)
	return list.versions, err
}

// IsListCached reports whether Has will answer without a request. It may miss a list that is.
func (f *Feed) IsListCached(id pkgid.ID) bool {
	if f.server == nil {
		return true
	}
	file := f.server.cache.Open(containerListKey(id))
	return file != nil && file.Close() == nil
}

// Has reports whether the source has exactly this version.
func (f *Feed) Has(ctx context.Context, id pkgid.ID, v version.Version) (bool, error) {
	list, err := f.list(ctx, id, preferCache)
	return list.index(v) >= 0, err
}

// Refresh is Versions for a caller that missed a version: a list that came from the HTTP cache
// is fetched again, once per run. Versions and Has keep their answers; Open knows both lists.
func (f *Feed) Refresh(ctx context.Context, id pkgid.ID) ([]version.Version, error) {
	list, err := f.refresh(ctx, id)
	return list.versions, err
}

// Open returns a package, downloading it if need be. It has checked that the nuspec names
// that id and version. The caller closes it. progress may be nil.
func (f *Feed) Open(ctx context.Context, id pkgid.ID, v version.Version, progress Progress) (*Nupkg, error) {
	place, err := f.locate(ctx, id, v)
	switch {
	case err != nil:
		return nil, err
	case f.server == nil:
		return openLocal(place, id, v)
	}
	return f.server.download(ctx, place, id, v, progress)
}

func (f *Feed) locate(ctx context.Context, id pkgid.ID, v version.Version) (string, error) {
	protocol, err := f.protocolFor(ctx, id)
	if err != nil {
		return "", err
	}
	if place := protocol.locate(id, v); place != "" {
		return place, nil
	}
	list, err := f.list(ctx, id, preferCache)
	if err == nil && list.index(v) < 0 {
		list, err = f.refresh(ctx, id)
	}
	if i := list.index(v); i >= 0 {
		return list.places[i], nil
	}
	return "", cmp.Or(err, ErrNotFound)
}

func (f *Feed) list(ctx context.Context, id pkgid.ID, use cacheUse) (listing, error) {
	return remember(ctx, &f.lists, listKey{id.Key(), use}, func() (listing, error) {
		protocol, err := f.protocolFor(ctx, id)
		if err != nil {
			return listing{}, err
		}
		return protocol.list(ctx, id, use)
	})
}

func (f *Feed) refresh(ctx context.Context, id pkgid.ID) (listing, error) {
	list, err := f.list(ctx, id, preferCache)
	if err != nil || !list.cached || f.server.offline {
		return list, err
	}
	return f.list(ctx, id, bypassCache)
}

// protocolFor keeps an id that could change the meaning of a URL from reaching a server.
func (f *Feed) protocolFor(ctx context.Context, id pkgid.ID) (protocol, error) {
	if f.server != nil && !f.server.accepts(id) {
		return nil, &Error{Code: "NU1017", Message: fmt.Sprintf("Invalid package id : `%s`.", id)}
	}
	return f.protocol(ctx)
}

// remember is once.Map.Try, except that work cut short by one caller's context is done again for the next.
func remember[K comparable, V any](ctx context.Context, results *once.Map[K, V], key K, compute func() (V, error)) (V, error) {
	for {
		value, err := results.Try(key, compute)
		if !errors.Is(err, context.Canceled) && !errors.Is(err, context.DeadlineExceeded) || ctx.Err() != nil {
			return value, err
		}
		results.Forget(key)
	}
}

// lazily returns a function that does its work once.
func lazily[V any](compute func(context.Context) (V, error)) func(context.Context) (V, error) {
	var result once.Map[struct{}, V]
	return func(ctx context.Context) (V, error) {
		return remember(ctx, &result, struct{}{}, func() (V, error) { return compute(ctx) })
	}
}
