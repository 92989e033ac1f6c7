package supply

import (
	"context"
	"errors"
	"slices"
	"strings"

	"nugo/internal/diag"
	"nugo/internal/feed"
	"nugo/internal/pkgid"
	"nugo/internal/version"
)

// answer looks a request up. It calls settle as soon as the offer is known, which may be before all sources have answered.
func (c *Catalog) answer(r request, settle func(*Offer)) (answer Answer) {
	found, certain := c.choose(r)
	settle(found.offer)
	if found.err != nil {
		return Answer{Err: found.err}
	}
	forgiven := c.hub.options.IgnoreFailedSources || r.locked && found.offer != nil
	// Only another source's copy makes up for a download that failed.
	if i := slices.IndexFunc(found.faults, feed.IsLostDownload); i >= 0 && forgiven && found.offer == nil {
		found.faults, forgiven = found.faults[i:i+1], false
	}
	c.report(&answer, slices.DeleteFunc(slices.Clone(found.faults), feed.IsOffline), forgiven)
	if answer.Err != nil {
		return answer
	}
	// Offline, a stand-in for the version that a source may have would be a different result, and nothing would say so.
	unknown := slices.ContainsFunc(found.faults, feed.IsOffline)
	if unknown && (found.offer == nil || !certain && !forgiven) {
		answer.Diagnostics = append(answer.Diagnostics, unavailableOffline(r))
		return answer
	}
	// A dead source after the one that has the package fails the restore too, but spoils no graph.
	for _, s := range found.unheard {
		if _, err := s.feed.Has(c.hub.ctx, r.id, r.versions.Min()); err != nil && !feed.IsOffline(err) {
			c.report(&answer, []error{err}, forgiven)
		}
	}
	// NuGet asks again for the version that it found, unless it had an installed one to compare, and records each failure again.
	if c.hub.options.IgnoreFailedSources && len(answer.Diagnostics) > 0 && !r.versions.IsFloating() && found.offer != nil {
		if installed, _ := c.bestInstalled(r, version.Version{}); installed.IsZero() {
			answer.Diagnostics = slices.Repeat(answer.Diagnostics, 2)
		}
	}
	answer.Offer, answer.Err = found.offer, c.hub.ctx.Err()
	return answer
}

func unavailableOffline(r request) diag.Diagnostic {
	d := diag.Errorf("NU1301", "Package %s is not available offline: neither a package folder nor the HTTP cache has what it takes.",
		strings.TrimSpace(r.id.String()+" "+r.versions.PrettyFloat()))
	d.Library = r.id
	return d
}

// choose applies NuGet's rule. A plain range takes its lower bound from the first place that has it, which is certain.
// Failing that, all sources are heard, and the best version anywhere wins. A floating range does not look at what is installed.
func (c *Catalog) choose(r request) (found search, certain bool) {
	hasIdeal := !r.versions.IsFloating() && r.versions.MinInclusive()
	if hasIdeal {
		found = c.search(r.id, r.versions.Min(), false)
		if found.offer != nil || found.err != nil {
			return found, true
		}
	}
	earlier := found.faults
	best, faults, err := c.survey(r, (*feed.Feed).Versions)
	// A cached list may lack what was published a moment ago. An installed stand-in is not worth asking again.
	if err == nil && !best.IsZero() && (!hasIdeal || c.isInstalled(r.id, best)) {
		if found = c.search(r.id, best, false); found.offer != nil || found.err != nil {
			return search{offer: found.offer, faults: merge(earlier, faults, found.faults), err: found.err}, false
		}
	}
	if err == nil {
		best, faults, err = c.survey(r, (*feed.Feed).Refresh)
	}
	if err != nil || best.IsZero() {
		return search{faults: merge(earlier, faults), err: err}, false
	}
	if found = c.search(r.id, best, false); found.offer == nil && found.err == nil {
		found = c.search(r.id, best, true)
	}
	return search{offer: found.offer, faults: merge(earlier, faults, found.faults), err: found.err}, hasIdeal && best.Equal(r.versions.Min())
}

// merge names each failure once, though several steps of a lookup meet it.
func merge(lists ...[]error) (merged []error) {
	for _, err := range slices.Concat(lists...) {
		if !slices.ContainsFunc(merged, func(other error) bool { return other.Error() == err.Error() }) {
			merged = append(merged, err)
		}
	}
	return merged
}

func (c *Catalog) isInstalled(id pkgid.ID, v version.Version) bool {
	p, _ := c.wasInstalled(id, v) // survey has reported any error
	return p != nil
}

// lister is Feed.Versions or Feed.Refresh.
type lister func(*feed.Feed, context.Context, pkgid.ID) ([]version.Version, error)

// survey returns the best version that the sources list or, for a plain range, that is installed. It is zero if none fits.
func (c *Catalog) survey(r request, ask lister) (best version.Version, faults []error, err error) {
	listings, faults := c.list(r.id, c.sourcesFor(r.id), ask)
	for _, listing := range listings {
		if v := r.versions.Best(listing.Versions); !v.IsZero() && r.versions.IsBetter(best, v) {
			best = v
		}
	}
	if r.versions.IsFloating() {
		return best, faults, nil
	}
	best, err = c.bestInstalled(r, best)
	return best, faults, err
}

// bestInstalled returns best unless an installed version is better.
func (c *Catalog) bestInstalled(r request, best version.Version) (version.Version, error) {
	for _, folder := range c.folders {
		versions, err := folder.Versions(r.id)
		if err != nil {
			return best, c.folderFailure(folder, err)
		}
		for _, v := range versions {
			if !r.versions.IsBetter(best, v) {
				continue
			}
			if p, err := c.wasInstalled(r.id, v); err != nil {
				return best, err
			} else if p != nil {
				best = v
			}
		}
	}
	return best, nil
}

// list asks all sources at once. One that fails lists nothing.
func (c *Catalog) list(id pkgid.ID, sources []source, ask lister) (listings []Listing, faults []error) {
	for i, s := range sources {
		if i > 0 && s.IsHTTP() {
			c.hub.start(func() { ask(s.feed, c.hub.ctx, id) })
		}
	}
	for _, s := range sources {
		versions, err := ask(s.feed, c.hub.ctx, id)
		if err != nil {
			faults = append(faults, err)
		}
		listings = append(listings, Listing{s.Source, versions})
	}
	return listings, faults
}

type searchKey struct {
	release
	refreshed bool
}

// search is the outcome of looking for one version.
type search struct {
	offer *Offer
	// faults are those of the sources before the one that has it, and unheard are the sources of its kind after it.
	faults  []error
	unheard []source
	// err is a fault of the package or of a package folder.
	err error
}

// search takes a version from the first place that has it: the package folders, the folder sources, the servers.
// With refreshed, it goes by lists that are newer than the HTTP cache.
func (c *Catalog) search(id pkgid.ID, v version.Version, refreshed bool) search {
	return c.searches.Get(searchKey{release{id.Key(), v.Key()}, refreshed}, func() (found search) {
		p, err := c.wasInstalled(id, v)
		if p != nil {
			found.offer, err = installedOffer(p)
		} else if err == nil {
			found = c.searchSources(id, v, refreshed)
		}
		if found.offer != nil {
			err = checkClientVersion(found.offer.Manifest)
		}
		if err != nil {
			return search{err: err}
		}
		return found
	})
}

func (c *Catalog) searchSources(id pkgid.ID, v version.Version, refreshed bool) (found search) {
	for _, servers := range []bool{false, true} {
		sources := slices.DeleteFunc(slices.Clone(c.sourcesFor(id)), func(s source) bool { return s.IsHTTP() != servers })
		for i, s := range sources {
			if servers && i > 0 {
				c.hub.start(func() { s.feed.Versions(c.hub.ctx, id) })
			} else if servers && !s.feed.IsListCached(id) {
				// The first server most likely has it. Asking for the file beside the list saves a round trip.
				c.hub.start(func() { c.fetch(s, id, v) })
			}
		}
		for i, s := range sources {
			offer, err := c.takeFrom(s, id, v, refreshed)
			if offer != nil {
				found.offer, found.unheard = offer, sources[i+1:]
				return found
			}
			if err != nil {
				found.faults = append(found.faults, err)
			}
		}
	}
	return found
}

// takeFrom returns neither offer nor error if the source does not have the version.
func (c *Catalog) takeFrom(s source, id pkgid.ID, v version.Version, refreshed bool) (*Offer, error) {
	listedNow := func() (bool, error) {
		versions, err := s.feed.Refresh(c.hub.ctx, id)
		return slices.ContainsFunc(versions, v.Equal), err
	}
	listed, err := s.feed.Has(c.hub.ctx, id, v)
	if refreshed {
		listed, err = listedNow()
	}
	if !listed || err != nil {
		return nil, err
	}
	offer, err := c.fetch(s, id, v)
	if failure, ok := errors.AsType[*feed.Error](err); ok && failure.LostDownload {
		explained := *failure
		explained.Sequel = vanished(s, id, v).Message
		return nil, &explained
	}
	if !errors.Is(err, feed.ErrNotFound) {
		return offer, err
	}
	// Feeds that prune old builds outdate the cached list.
	if listed, err = listedNow(); !listed || err != nil {
		return nil, err
	}
	return nil, vanished(s, id, v)
}
