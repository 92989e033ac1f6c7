package feed

import (
	"context"
	"net/url"
	"strings"
	"sync/atomic"

	"nugo/internal/pkgid"
	"nugo/internal/version"
)

// flatContainer is V3's PackageBaseAddress: a tree of packages, with a list of versions for each id.
type flatContainer struct {
	server *server
	// bases are mirrors of one another; working is the one that answered last.
	bases   []string
	working atomic.Int32
}

func (c *flatContainer) list(ctx context.Context, id pkgid.ID, use cacheUse) (list listing, err error) {
	return c.server.withSignatures(ctx, func() (listing, error) {
		first := int(c.working.Load())
		for offset := range c.bases {
			mirror := (first + offset) % len(c.bases)
			if list, err = c.listAt(ctx, c.bases[mirror], id, use); err == nil {
				c.working.Store(int32(mirror))
				break
			}
		}
		return list, err
	})
}

func containerListKey(id pkgid.ID) string { return "list_" + string(id.Key()) }

func (c *flatContainer) listAt(ctx context.Context, base string, id pkgid.ID, use cacheUse) (list listing, err error) {
	address := join(base, string(id.Key())+"/index.json")
	cached, err := c.server.fetch(ctx, document{url: address, key: containerListKey(id), use: use, parse: func(content []byte) (err error) {
		list.versions, err = parseVersionList(address, content)
		return err
	}})
	if err != nil && !isAbsent(err) {
		return listing{}, listFailure(err, id, address)
	}
	list.cached = cached
	return list, nil
}

func (c *flatContainer) locate(id pkgid.ID, v version.Version) string {
	return join(c.bases[c.working.Load()], layoutPath(id, v))
}

func parseVersionList(address string, content []byte) ([]version.Version, error) {
	body, err := decodeObject[struct{ Versions []string }](address, content)
	if err != nil {
		return nil, err
	}
	versions := make([]version.Version, 0, len(body.Versions))
	seen := make(map[version.Key]bool, len(body.Versions))
	for _, text := range body.Versions {
		v, err := version.Parse(text)
		if err != nil {
			return nil, err
		}
		if key := v.Key(); !seen[key] {
			seen[key] = true
			versions = append(versions, v)
		}
	}
	return versions, nil
}

// join appends a path, escaped, to a URL.
func join(base, path string) string {
	return withSlash(base) + strings.ReplaceAll(url.PathEscape(path), "%2F", "/")
}
