package supply

import (
	"errors"
	"os"
	"slices"
	"sync"
	"time"

	"nugo/internal/config"
	"nugo/internal/diag"
	"nugo/internal/feed"
	"nugo/internal/install"
	"nugo/internal/once"
	"nugo/internal/pkgid"
	"nugo/internal/version"
)

// Catalog is the packages that one setup can reach. It is safe for concurrent use.
type Catalog struct {
	hub    *Hub
	config *config.Config
	// folders starts with the user's.
	folders []*install.Folder
	sources []source

	lookups once.Map[lookupKey, *lookup]
	// present is asked before anything is installed, so that the catalog's own installs change none of its answers.
	present  once.Map[release, *install.Package]
	searches once.Map[searchKey, search]
	fetched  once.Map[fetchKey, *Offer]
}

type source struct {
	*config.Source
	feed *feed.Feed
}

type release struct {
	id      pkgid.Key
	version version.Key
}

// Answer is the outcome of a lookup.
type Answer struct {
	// Offer is nil if nothing fits.
	Offer *Offer
	// Diagnostics tell of sources that failed. An error among them fails the project, even beside an offer.
	Diagnostics []diag.Diagnostic
	// Err ends the resolving. If a source caused it, it is among the diagnostics too.
	Err error
}

type lookupKey struct {
	id       pkgid.Key
	versions version.RangeKey
	locked   bool
}

// lookup is a request and those who wait for it.
type lookup struct {
	request
	answer func() Answer

	mutex            sync.Mutex
	started, settled bool
	// arrived is the offer, if it is from a source.
	arrived   *Offer
	followers []func(*Offer)
}

type request struct {
	id       pkgid.ID
	versions version.Range
	// locked says that a lock file's hash will check the package, so that any source will do.
	locked bool
}

func (c *Catalog) lookup(r request) *lookup {
	return c.lookups.Get(lookupKey{r.id.Key(), r.versions.Key(), r.locked}, func() *lookup {
		l := &lookup{request: r}
		l.answer = sync.OnceValue(func() Answer { return c.answer(r, func(o *Offer) { c.settle(l, o) }) })
		return l
	})
}

// Find returns the version that NuGet picks for a range.
func (c *Catalog) Find(id pkgid.ID, versions version.Range) Answer {
	return c.lookup(request{id, versions, false}).answer()
}

// FindLocked returns the version that a lock file names. If one source has it, the failure of another is only a warning.
func (c *Catalog) FindLocked(id pkgid.ID, v version.Version) Answer {
	return c.lookup(request{id, version.Exactly(v), true}).answer()
}

// Prefetch starts a Find in the background. If the package comes from a source, then is called in the background
// as soon as its nuspec is known. then may be nil.
func (c *Catalog) Prefetch(id pkgid.ID, versions version.Range, then func(*Offer)) {
	c.prefetch(c.lookup(request{id, versions, false}), then)
}

// PrefetchLocked starts a FindLocked in the background.
func (c *Catalog) PrefetchLocked(id pkgid.ID, v version.Version) {
	c.prefetch(c.lookup(request{id, version.Exactly(v), true}), nil)
}

func (c *Catalog) prefetch(l *lookup, then func(*Offer)) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	switch {
	case then == nil:
	case !l.settled:
		l.followers = append(l.followers, then)
	case l.arrived != nil:
		c.hub.start(func() { then(l.arrived) })
	}
	if !l.started && !l.settled {
		l.started = true
		c.hub.start(func() { l.answer() })
	}
}

func (c *Catalog) settle(l *lookup, offer *Offer) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	if l.settled = true; offer != nil && offer.Source != nil {
		l.arrived = offer
		for _, then := range l.followers {
			c.hub.start(func() { then(offer) })
		}
	}
	l.followers = nil
}

// Installed returns a package from the user's folder or else the first fallback folder that has it, or nil.
func (c *Catalog) Installed(id pkgid.ID, v version.Version) (*install.Package, error) {
	for _, folder := range c.folders {
		p, err := folder.Find(c.hub.ctx, id, v)
		if err != nil {
			return nil, c.folderFailure(folder, err)
		}
		if p != nil {
			if c.config.UpdateLastAccessTime && !p.Fallback {
				os.Chtimes(p.MarkerPath(), time.Now(), time.Time{}) // for other tools' cleaning; a read-only folder is no fault
			}
			return p, nil
		}
	}
	return nil, nil
}

func (c *Catalog) folderFailure(folder *install.Folder, err error) error {
	if c.hub.ctx.Err() != nil {
		return c.hub.ctx.Err()
	}
	return unreadable(folder.Root(), err)
}

// wasInstalled leaves out a package that this run took from sources which the catalog lacks.
// NuGet remembers for all projects that it was absent, so one project's source never serves another.
func (c *Catalog) wasInstalled(id pkgid.ID, v version.Version) (*install.Package, error) {
	key := release{id.Key(), v.Key()}
	return c.present.Try(key, func() (*install.Package, error) {
		p, err := c.Installed(id, v)
		if err != nil || p != nil && p.Fallback {
			return p, err
		}
		wasAbsent := c.hub.absent.Get(placeKey{c.folders[0], key}, func() bool { return p == nil })
		if p != nil && wasAbsent && !c.mayOffer(id, v) {
			return nil, nil
		}
		return p, nil
	})
}

// mayOffer reports whether a source has the version, or cannot tell.
func (c *Catalog) mayOffer(id pkgid.ID, v version.Version) bool {
	return slices.ContainsFunc(c.sourcesFor(id), func(s source) bool {
		has, err := s.feed.Has(c.hub.ctx, id, v)
		return has || err != nil
	})
}

// SourcesFor divides the sources into those that source mapping allows for an id, and the others.
func (c *Catalog) SourcesFor(id pkgid.ID) (mapped, unmapped []*config.Source) {
	allowed := c.sourcesFor(id)
	for _, s := range c.sources {
		if slices.Contains(allowed, s) {
			mapped = append(mapped, s.Source)
		} else {
			unmapped = append(unmapped, s.Source)
		}
	}
	return mapped, unmapped
}

// sourcesFor is the only way to a source, so no id reaches one that it does not map to.
func (c *Catalog) sourcesFor(id pkgid.ID) []source {
	if c.config.Mapping == nil {
		return c.sources
	}
	match := c.config.Mapping.Match(id.String())
	return slices.DeleteFunc(slices.Clone(c.sources), func(s source) bool { return !match.Allows(s.Name) })
}

// Listing is what one source has of an id.
type Listing struct {
	Source   *config.Source
	Versions []version.Version
}

// Listings returns the present list of each source that an id maps to, in the configured order.
// The diagnostics and the error are as in an Answer.
func (c *Catalog) Listings(id pkgid.ID) ([]Listing, []diag.Diagnostic, error) {
	listings, faults := c.list(id, c.sourcesFor(id), (*feed.Feed).Refresh)
	var answer Answer
	c.report(&answer, slices.DeleteFunc(faults, feed.IsOffline), c.hub.options.IgnoreFailedSources)
	return listings, answer.Diagnostics, answer.Err
}

// report adds the failures of sources to an answer. Unless they are forgiven, the first one ends the resolving.
func (c *Catalog) report(answer *Answer, faults []error, forgiven bool) {
	const invalidID = "NU1017"
	for _, err := range faults {
		failure, ok := errors.AsType[*feed.Error](err)
		if ok && forgiven && failure.Code != invalidID {
			answer.Diagnostics = append(answer.Diagnostics, failure.Warning())
			continue
		}
		if ok {
			answer.Diagnostics, err = append(answer.Diagnostics, failure.Diagnostic()), failure.Diagnostic()
			if failure.Sequel != "" {
				answer.Diagnostics = append(answer.Diagnostics, diag.Errorf("", "%s", failure.Sequel))
			}
		}
		if answer.Err == nil {
			answer.Err = err
		}
	}
}
