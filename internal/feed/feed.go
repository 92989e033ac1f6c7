// Package feed reads package sources: folders, and servers that speak NuGet's V3 or V2 protocol.
package feed

import (
	"context"
	"errors"
	"os"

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
	lists  once.Map[listKey, listing]
	// protocol is worked out on first use, since that may take a request.
	protocol func(context.Context) (protocol, error)
}

// protocol is one kind of source.
type protocol interface {
	list(ctx context.Context, id pkgid.ID, bypassCache bool) (listing, error)
	open(ctx context.Context, id pkgid.ID, entry entry, progress Progress) (*Nupkg, error)
}

type listKey struct {
	id        pkgid.Key
	refreshed bool
}

// listing is what a source has of one id.
type listing struct {
	versions []version.Version
	// places holds a path or URL for each version, unless the protocol can derive it.
	places []string
	// cached says that the source was not asked in this run.
	cached bool
}

// entry is one version of a listing.
type entry struct {
	version version.Version
	place   string
}

// Progress hears of a download: the bytes received so far, and the total or -1. A retry starts again from zero.
type Progress func(received, total int64)

// Nupkg is an open package file. It belongs to the source or the HTTP cache, and must not be changed or moved.
type Nupkg struct {
	*os.File
	Size int64
}

// Source returns the source that the feed was opened for.
func (f *Feed) Source() *config.Source { return f.source }

// Versions lists a package's versions, unlisted ones included, in the source's order. The slice is shared.
func (f *Feed) Versions(ctx context.Context, id pkgid.ID) ([]version.Version, error) {
	list, err := f.list(ctx, id)
	return list.versions, err
}

// Has reports whether the source has exactly this version.
func (f *Feed) Has(ctx context.Context, id pkgid.ID, v version.Version) (bool, error) {
	list, err := f.list(ctx, id)
	_, found := list.find(v)
	return found, err
}

// Refresh is Versions for a caller that missed a version: a list that came from the HTTP cache
// is fetched again, once per run. Versions and Has keep their answers; Open knows both lists.
func (f *Feed) Refresh(ctx context.Context, id pkgid.ID) ([]version.Version, error) {
	list, err := f.refresh(ctx, id)
	return list.versions, err
}

// Open returns a package, downloading it if need be. The caller closes it. progress may be nil.
func (f *Feed) Open(ctx context.Context, id pkgid.ID, v version.Version, progress Progress) (*Nupkg, error) {
	return nil, ErrNotFound
}

// Vulnerabilities returns the source's pages of audit data as JSON, and whatever went wrong, worded for NU1900.
// A source that has no such data gives neither.
func (f *Feed) Vulnerabilities(ctx context.Context) (pages [][]byte, problems []error) {
	return nil, nil
}

// RepositorySignatures is what a source says of the certificates with which it signs its packages.
type RepositorySignatures struct {
	AllSigned bool
	// Fingerprints holds one map per certificate, from a hash algorithm's OID to the hash in hexadecimal.
	Fingerprints []map[string]string
}

// RepositorySignatures returns nil for a source that does not announce any.
func (f *Feed) RepositorySignatures(ctx context.Context) (*RepositorySignatures, error) {
	return nil, nil
}

func (f *Feed) list(ctx context.Context, id pkgid.ID) (listing, error)    { return listing{}, nil }
func (f *Feed) refresh(ctx context.Context, id pkgid.ID) (listing, error) { return listing{}, nil }
func (l listing) find(v version.Version) (entry, bool)                    { return entry{}, false }
