package feed

import (
	"context"
	"fmt"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"nugo/internal/feed/web"
	"nugo/internal/pkgid"
	"nugo/internal/version"
)

// registrations is V3's metadata resource, which serves where there is no flat container.
type registrations struct {
	server *server
	base   string
}

// registrationPage holds its leaves, or else is the address of a document that does.
type registrationPage struct {
	URL          string `json:"@id"`
	Lower, Upper string
	Items        []struct {
		PackageContent string
		CatalogEntry   struct{ Version string }
	}
}

func (*registrations) locate(pkgid.ID, version.Version) string { return "" }

func (r *registrations) list(ctx context.Context, id pkgid.ID, use cacheUse) (listing, error) {
	return r.server.withSignatures(ctx, func() (listing, error) {
		address := join(r.base, string(id.Key())+"/index.json")
		var index struct{ Items []registrationPage }
		cached, err := r.server.fetch(ctx, objectAt(address, "list_"+string(id.Key())+"_index", use, &index))
		if isAbsent(err) {
			return listing{}, nil
		}
		list := listing{cached: cached}
		if err == nil {
			err = r.fillPages(ctx, id, use, index.Items, &list.cached)
		}
		if err == nil {
			err = list.addLeaves(index.Items)
		}
		if err != nil {
			return listing{}, listFailure(err, id, address)
		}
		return list, nil
	})
}

// fillPages fetches, all at once, the pages that the index does not hold itself.
func (r *registrations) fillPages(ctx context.Context, id pkgid.ID, use cacheUse, pages []registrationPage, cached *bool) error {
	if len(pages) > maxPages {
		return tooManyPages()
	}
	var group errgroup.Group
	var anyCached atomic.Bool
	for i, page := range pages {
		if page.Items != nil {
			continue
		}
		var key string
		lower, hasLower := version.TryParse(page.Lower)
		if upper, hasUpper := version.TryParse(page.Upper); hasLower && hasUpper {
			key = fmt.Sprintf("list_%s_range_%s-%s", id.Key(), lower, upper)
		}
		group.Go(func() error {
			cached, err := r.server.fetch(ctx, objectAt(page.URL, key, use, &pages[i]))
			anyCached.CompareAndSwap(false, cached)
			return err
		})
	}
	err := group.Wait()
	*cached = *cached || anyCached.Load()
	return err
}

func (l *listing) addLeaves(pages []registrationPage) error {
	for _, page := range pages {
		for _, leaf := range page.Items {
			v, err := version.Parse(leaf.CatalogEntry.Version)
			if err != nil {
				return err
			}
			l.add(v, leaf.PackageContent)
		}
	}
	return nil
}

// objectAt is a document that is decoded into value.
func objectAt[T any](url, key string, use cacheUse, value *T) document {
	return document{url: url, key: key, use: use, parse: func(content []byte) (err error) {
		*value, err = decodeObject[T](url, content)
		return err
	}}
}

func tooManyPages() error {
	return web.Invalid(fmt.Sprintf("The versions fill more than %d pages, which is the limit.", maxPages))
}
