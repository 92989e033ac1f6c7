package supply

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"sync"
	"sync/atomic"

	"nugo/internal/config"
	"nugo/internal/diag"
	"nugo/internal/feed"
	"nugo/internal/feed/web"
	"nugo/internal/install"
	"nugo/internal/nupkg"
	"nugo/internal/nuspec"
	"nugo/internal/pkgid"
	"nugo/internal/version"
)

// clientVersion is the version of NuGet whose results nugo gives.
const clientVersion = "7.9.0"

// Offer is a version of a package that is installed or can be. A catalog gives one pointer for each.
type Offer struct {
	Manifest *nuspec.Manifest
	// Source is nil if the package was installed already.
	Source *config.Source

	catalog *Catalog
	feed    *feed.Feed

	started     atomic.Bool
	once        sync.Once
	installed   *install.Package
	diagnostics []diag.Diagnostic
	err         error
}

func installedOffer(p *install.Package) (*Offer, error) {
	manifest, err := p.Manifest()
	if err != nil {
		return nil, err
	}
	if manifest.ID.Key() != p.ID || manifest.Version.Key() != p.Version {
		mismatch := diag.Errorf("NU5000", "Expected package %s %s in %s, but got package %s %s.", p.ID, p.Version, p.Dir, manifest.ID, manifest.Version)
		mismatch.Hint = install.RepairHint
		return nil, mismatch
	}
	return &Offer{Manifest: manifest, installed: p}, nil
}

func checkClientVersion(m *nuspec.Manifest) error {
	if m.MinClientVersion.IsZero() || !version.MustParse(clientVersion).Less(m.MinClientVersion) {
		return nil
	}
	return diag.Errorf("NU1401", "The '%s %s' package requires NuGet client version '%s' or above, but the current NuGet version is '%s'. To upgrade NuGet, go to %s",
		m.ID, m.Version, m.MinClientVersion, clientVersion, "https://docs.nuget.org/consume/installing-nuget")
}

type fetchKey struct {
	release
	source
}

// fetch reads a package's nuspec from a source. A server's package is downloaded whole for that, and kept for the install.
func (c *Catalog) fetch(s source, id pkgid.ID, v version.Version) (*Offer, error) {
	return c.fetched.Try(fetchKey{release{id.Key(), v.Key()}, s}, func() (*Offer, error) { return c.download(s, id, v) })
}

func (c *Catalog) download(s source, id pkgid.ID, v version.Version) (*Offer, error) {
	if s.IsHTTP() {
		c.hub.options.Observe(Event{Downloading, id, v, s.Location})
		defer c.hub.options.Observe(Event{Downloaded, id, v, s.Location})
	}
	file, err := s.feed.Open(c.hub.ctx, id, v, nil)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	offer := &Offer{Source: s.Source, catalog: c, feed: s.feed}
	archive, err := nupkg.Open(file, file.Size)
	if err == nil {
		offer.Manifest, err = install.ManifestOf(archive, id, v)
	}
	if err != nil {
		return nil, badPackage(s.Source, id, v, err)
	}
	return offer, nil
}

func badPackage(s *config.Source, id pkgid.ID, v version.Version, cause error) *feed.Error {
	failure := &feed.Error{Code: "NU1301", Message: fmt.Sprintf("Package %s %s from source '%s' cannot be used: %v", id, v, s.Location, cause)}
	if d, ok := errors.AsType[diag.Diagnostic](cause); ok {
		failure.Code = d.Code
	}
	return failure
}

func vanished(s source, id pkgid.ID, v version.Version) *feed.Error {
	return &feed.Error{LostDownload: true, Message: fmt.Sprintf("The feed '%s [%s]' lists package '%s.%s' but multiple attempts to download the nupkg have failed. "+
		"The feed is either invalid or required packages were removed while the current operation was in progress. "+
		"Verify the package exists on the feed and try again.", web.Redact(s.Name), web.Redact(s.Location), id, v)}
}

// StartInstall starts Install in the background.
func (o *Offer) StartInstall() {
	if o.Source != nil && !o.started.Swap(true) {
		o.catalog.hub.start(func() { o.Install() })
	}
}

// Install returns the package, and installs it in the user's folder if need be. Every caller gets the same results.
// If the error is the source's or the package's fault, the diagnostics explain it.
func (o *Offer) Install() (*install.Package, []diag.Diagnostic, error) {
	if o.Source != nil {
		o.once.Do(o.install)
	}
	return o.installed, o.diagnostics, o.err
}

func (o *Offer) install() {
	hub, id, v := o.catalog.hub, o.Manifest.ID, o.Manifest.Version
	hub.options.Observe(Event{Installing, id, v, o.Source.Location})
	defer hub.options.Observe(Event{Installed, id, v, o.Source.Location})
	request := install.Request{ID: id, Version: v, Source: o.Source.Location, Open: o.open}
	if hub.options.Verify != nil {
		request.Verify = func(archive *nupkg.Archive) (err error) {
			o.diagnostics, err = hub.options.Verify(hub.ctx, Arrival{id, v, o.Source, o.feed, o.catalog.config, archive})
			return err
		}
	}
	var err error
	if o.installed, err = o.catalog.folders[0].Install(hub.ctx, request); err != nil {
		o.fail(err)
		return
	}
	hub.options.Log.Info(fmt.Sprintf("Installed %s %s from %s to %s with content hash %s.", id, v, o.Source.Location, o.installed.Dir, o.installed.ContentHash))
}

func (o *Offer) open() (io.ReadCloser, error) {
	file, err := o.feed.Open(o.catalog.hub.ctx, o.Manifest.ID, o.Manifest.Version, nil)
	if errors.Is(err, feed.ErrNotFound) {
		err = vanished(source{o.Source, o.feed}, o.Manifest.ID, o.Manifest.Version)
	}
	if err != nil {
		return nil, err
	}
	// The bare file lets the system copy it, or share its blocks.
	_, err = file.Seek(0, io.SeekStart)
	return file.File, err
}

// fail tells the faults of this machine, which end a project's restore, from those of the package, which are its diagnostics.
func (o *Offer) fail(err error) {
	id, v := o.Manifest.ID, o.Manifest.Version
	failure, fromFeed := errors.AsType[*feed.Error](err)
	switch {
	case o.catalog.hub.ctx.Err() != nil || errors.Is(err, ErrRefused):
		o.err = err
		return
	case fromFeed:
	case isLocalFault(err):
		o.err = fmt.Errorf("cannot install %s %s in %s: %w", id, v, o.catalog.folders[0].Root(), err)
		return
	default:
		failure = badPackage(o.Source, id, v, err)
	}
	d := failure.Diagnostic()
	d.Library = id
	o.diagnostics, o.err = append(o.diagnostics, d), d
}

func isLocalFault(err error) bool {
	_, inFile := errors.AsType[*fs.PathError](err)
	_, inRename := errors.AsType[*os.LinkError](err)
	return inFile || inRename
}
