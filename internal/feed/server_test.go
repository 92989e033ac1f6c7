package feed

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"nugo/internal/feed/httpcache"
	"nugo/internal/pkgid"
	"nugo/internal/testkit"
	"nugo/internal/testkit/feedserver"
	"nugo/internal/version"
)

const allVersions = "[1.0.0 1.1.0-beta 2.0.0]"

// eachProtocol runs a test against each way of listing versions.
func eachProtocol(t *testing.T, test func(t *testing.T, r *rig, server *feedserver.Server, location string)) {
	t.Parallel()
	for name, options := range map[string]feedserver.Options{
		"flat container":      {},
		"gzip":                {Gzip: true},
		"registrations":       {NoFlatContainer: true},
		"paged registrations": {NoFlatContainer: true, PageSize: 2, Gzip: true},
		"V2":                  {},
		"V2 in pages":         {PageSize: 2},
	} {
		t.Run(name, func(t *testing.T) {
			r := newRig(t)
			server := r.serve(options)
			location := server.V3()
			if strings.HasPrefix(name, "V2") {
				location = server.V2()
			}
			test(t, r, server, location)
		})
	}
}

func TestProtocols(t *testing.T) {
	eachProtocol(t, func(t *testing.T, r *rig, _ *feedserver.Server, location string) {
		testkit.Publish(t, r.folder, testkit.Package{ID: "Été", Version: "1.0"})
		f := r.open(location)
		wantVersions(t, f, alpha, allVersions)
		wantVersions(t, f, pkgid.New("Absent"), "[]")
		wantVersions(t, f, pkgid.New("Été"), "[1.0.0]")
		wantPackage(t, f)
		var received, total int64
		p, err := f.Open(t.Context(), pkgid.New("ALPHA"), version.MustParse("1.1.0-BETA"), func(r, t int64) { received, total = r, t })
		must(t, err)
		if p.Close(); received != p.Size || total != p.Size {
			t.Errorf("progress ended at %d of %d, for %d bytes", received, total, p.Size)
		}
		if _, err := f.Open(t.Context(), alpha, version.MustParse("9.0"), nil); !errors.Is(err, ErrNotFound) {
			t.Errorf("an absent version: %v", err)
		}
	})
}

func TestRefreshFindsANewVersion(t *testing.T) {
	eachProtocol(t, func(t *testing.T, r *rig, server *feedserver.Server, location string) {
		first := r.open(location)
		wantVersions(t, first, alpha, allVersions)
		r.publish("3.0.0")
		server.Reset()
		_, err := first.Refresh(t.Context(), alpha)
		must(t, err)
		second := r.open(location)
		wantVersions(t, second, alpha, allVersions)
		wantRequests(t, server, "", 0)

		if versions, err := second.Refresh(t.Context(), alpha); err != nil || len(versions) != 4 {
			t.Errorf("refreshed: %v, %v", versions, err)
		}
		server.Reset()
		_, err = second.Refresh(t.Context(), alpha)
		must(t, err)
		wantVersions(t, second, alpha, allVersions)
		wantVersions(t, r.open(location), alpha, "[1.0.0 1.1.0-beta 2.0.0 3.0.0]")
		wantRequests(t, server, "", 0)
		p, err := second.Open(t.Context(), alpha, version.MustParse("3.0.0"), nil)
		must(t, err)
		p.Close()
	})
}

func TestCacheExpiresUnlessOffline(t *testing.T) {
	eachProtocol(t, func(t *testing.T, r *rig, server *feedserver.Server, location string) {
		use := func(options Options) (requests int) {
			server.Reset()
			f := r.pool(options).Open(nil, sourceAt(location))
			wantVersions(t, f, alpha, allVersions)
			wantPackage(t, f)
			requests = len(server.Requests(""))
			wantPackage(t, f)
			wantRequests(t, server, "", requests)
			return requests
		}
		cold := use(Options{NoCache: true})
		if files := r.cached(); len(files) > 0 {
			t.Errorf("%d files were cached against the option", len(files))
		}
		got := []int{use(Options{}), use(Options{}), use(Options{NoCache: true})}
		for path := range r.cached() {
			must(t, os.Chtimes(path, time.Time{}, time.Now().Add(-httpcache.MaxAge-time.Second)))
		}
		got = append(got, use(Options{Offline: true}), use(Options{}))
		for path, content := range r.cached() {
			testkit.Write(t, path, content[:len(content)/2])
		}
		got = append(got, use(Options{}), use(Options{}))
		if want := []int{cold, 0, cold, 0, cold, cold, 0}; fmt.Sprint(got) != fmt.Sprint(want) {
			t.Errorf("requests when cold, warm, uncached, offline, expired, damaged and mended: got %v, want %v", got, want)
		}

		server.Reset()
		offline := r.pool(Options{Offline: true}).Open(nil, sourceAt(location))
		_, listErr := offline.Versions(t.Context(), pkgid.New("Other"))
		_, openErr := offline.Open(t.Context(), alpha, version.MustParse("2.0"), nil)
		_, refreshErr := offline.Refresh(t.Context(), alpha)
		if !IsOffline(listErr) || !IsOffline(openErr) || refreshErr != nil {
			t.Errorf("offline: %v; %v; %v", listErr, openErr, refreshErr)
		}
		wantRequests(t, server, "", 0)
	})
}

func TestUnwritableCacheIsDoneWithout(t *testing.T) {
	r := newRig(t)
	r.variables = append(r.variables, "NUGET_HTTP_CACHE_PATH="+testkit.Write(t, filepath.Join(r.cache, "file"), ""))
	f := r.open(r.serve(feedserver.Options{}).V3())
	wantVersions(t, f, alpha, allVersions)
	wantPackage(t, f)
}

func TestBadDownloadsAreNamedAndNotKept(t *testing.T) {
	whole := string(testkit.Package{ID: "Alpha", Version: "1.0.0"}.Bytes(t))
	for want, fault := range map[string]feedserver.Fault{
		"but got package Evil 1.0.0":  feedserver.Body(string(testkit.Package{ID: "Evil", Version: "1.0.0"}.Bytes(t))),
		"but got package Alpha 2.0.0": feedserver.Body(string(testkit.Package{ID: "Alpha", Version: "2.0.0"}.Bytes(t))),
		"HTML":                        feedserver.Body("<html>Sign in</html>"),
		"cut short":                   feedserver.Body(whole[:len(whole)-30]),
		"ended prematurely":           feedserver.Cut,
		"500 (Internal Server Error)": feedserver.Status(500),
		"limit for a package":         feedserver.Status(200, "Content-Length", "99999999999"),
	} {
		t.Run(want, func(t *testing.T) {
			r := newRig(t)
			server := r.serve(feedserver.Options{})
			server.Fail(".nupkg", feedserver.Always, fault)
			f := r.open(server.V3())
			wantError(t, openError(t, f), "", "Failed to download package 'Alpha.1.0.0' from '"+server.URL+"/flat/alpha/1.0.0/alpha.1.0.0.nupkg'.", want)
			if files := r.cached(); len(files) != 1 {
				t.Errorf("the cache has %d files besides the index", len(files)-1)
			}
			if !strings.Contains(want, "limit") {
				server.Reset()
				server.Fail(".nupkg", 5, fault)
				wantPackage(t, f)
			}
		})
	}
}

func TestBadDocuments(t *testing.T) {
	endless := func(w http.ResponseWriter, _ *http.Request, _ http.Handler) {
		for chunk, err := make([]byte, 1<<20), error(nil); err == nil; {
			_, err = w.Write(chunk)
		}
	}
	nextPage := func(step int) feedserver.Fault {
		return func(w http.ResponseWriter, r *http.Request, _ http.Handler) {
			var number int
			fmt.Sscan(r.FormValue("page"), &number)
			fmt.Fprintf(w, `<feed><link rel="next" href="http://%s/v2/FindPackagesById()?id='a b'&amp;page=%d"/></feed>`, r.Host, number+step)
		}
	}
	for _, c := range []struct {
		path  string
		fault feedserver.Fault
		want  string
	}{
		{"/v3/", feedserver.Body("<html>"), "is not a valid JSON object"},
		{"/v3/", feedserver.Body(`{}`), "The source does not have the 'version' property."},
		{"/v3/", feedserver.Body(`{"version":"4.0.0"}`), "The source version is not supported: '4.0.0'."},
		{"/v3/", feedserver.Body(`{"version":"3.0.0","resources":[]}`), "offers neither"},
		{"/v3/", feedserver.Body(`{"version":"3.0.0","resources":[{"@type":"PackageBaseAddress/3.0.0","@id":"file:///feed"}]}`), "not a valid HTTP or HTTPS address"},
		{"/v3/", feedserver.Status(404), "404 (Not Found)"},
		{"/flat/", feedserver.Body(`{"versions":["../x"]}`), "'../x' is not a valid version string."},
		{"/flat/", feedserver.Body(`{"a":` + strings.Repeat("[", 1e5)), "exceeded max depth"},
		{"/flat/", endless, "larger than 64 MB"},
		{"/v2/", feedserver.Body("<html><body/></html>"), "a web page"},
		{"/v2/", feedserver.Body(`<!DOCTYPE feed [<!ENTITY a "b">]><feed>&a;</feed>`), "is not valid XML"},
		{"/v2/", nextPage(0), "is a duplicate url"},
		{"/v2/", nextPage(1), "more than 1000 pages"},
	} {
		t.Run(c.want, func(t *testing.T) {
			r := newRig(t)
			server := r.serve(feedserver.Options{})
			server.Fail(c.path, feedserver.Always, c.fault)
			source := sourceAt(server.V3())
			if c.path == "/v2/" {
				source.Location = server.V2()
			}
			wantError(t, listError(t, r.pool(Options{NoCache: true}).Open(nil, source)), "NU1301", c.want)
		})
	}
}

func TestServiceIndexChoosesAmongResources(t *testing.T) {
	r := newRig(t)
	server := r.serve(feedserver.Options{})
	server.Fail("/broken/", feedserver.Always, feedserver.Status(500))
	server.Fail("/index", 1, feedserver.Body("\uFEFF"+strings.ReplaceAll(`{ // written by a person
		"version": "3.0.0-beta.1", "resources": [
		{"@id": "URL/plain/", "@type": "PackageBaseAddress/3.0.0"},
		{"@id": "URL/old/", "@type": "PackageBaseAddress/Versioned", "clientVersion": "4.0.0"},
		{"@id": "URL/future/", "@type": "PackageBaseAddress/Versioned", "clientVersion": "99.0.0"},
		{"@id": "relative/", "@type": "PackageBaseAddress/Versioned", "clientVersion": "6.0.0"},
		{"@id": "URL/broken/", "@type": ["Other", 1, "PackageBaseAddress/Versioned"], "clientVersion": ["5.0.0", "99.0.0"]},
		{"@id": "URL/flat", "@type": "PackageBaseAddress/Versioned", "clientVersion": "5.0.0"},
	]}`, "URL", server.URL)))
	source := sourceAt(server.URL + "/index")
	source.ProtocolVersion = 3
	f := r.pool(Options{}).Open(nil, source)
	wantVersions(t, f, alpha, allVersions)
	wantPackage(t, f)
	wantRequests(t, server, "/broken/", 6)
	wantRequests(t, server, "", 9)
}

func TestInvalidIDReachesNoServer(t *testing.T) {
	r := newRig(t)
	server := r.serve(feedserver.Options{})
	for _, id := range []string{"../x", "a?b", "a b", "a..b", "a-", ""} {
		_, err := r.open(server.V3()).Versions(t.Context(), pkgid.New(id))
		wantError(t, err, "NU1017", "Invalid package id : `"+id+"`.")
	}
	wantRequests(t, server, "", 0)
	r.variables = append(r.variables, "NUGET_DISABLE_PACKAGEID_VALIDATION=true")
	wantVersions(t, r.open(server.V3()), pkgid.New("a?b c"), "[]")
	wantRequests(t, server, "/flat/a%3Fb%20c/index.json", 1)
}

func TestCancellationIsNotRemembered(t *testing.T) {
	r := newRig(t)
	server := r.serve(feedserver.Options{})
	ctx, cancel := context.WithCancel(t.Context())
	server.Fail("/v3/", 1, func(w http.ResponseWriter, r *http.Request, sound http.Handler) {
		cancel()
		feedserver.Hang(w, r, sound)
	})
	f := r.open(server.V3())
	if _, err := f.Versions(ctx, alpha); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
	wantVersions(t, f, alpha, allVersions)
}

func TestRepositorySignatures(t *testing.T) {
	r := newRig(t)
	resource := `{"allRepositorySigned":true,"signingCertificates":[{"fingerprints":{"2.16.840.1.101.3.4.2.1":"ab"},"contentUrl":"https://feed.example/a.crt"}]}`
	server := r.serve(feedserver.Options{RepositorySignatures: resource})
	f := r.open(server.V3())
	wantVersions(t, f, alpha, allVersions)
	if got, err := f.RepositorySignatures(t.Context()); err != nil || fmt.Sprint(got) != "&{true [map[2.16.840.1.101.3.4.2.1:ab]]}" {
		t.Errorf("got %v, %v", got, err)
	}
	wantRequests(t, server, "/signatures/", 1)
	for _, location := range []string{r.folder, server.V2(), r.serve(feedserver.Options{}).V3()} {
		if got, err := r.open(location).RepositorySignatures(t.Context()); got != nil || err != nil {
			t.Errorf("%s: got %v, %v", location, got, err)
		}
	}
	server = r.serve(feedserver.Options{RepositorySignatures: `{"signingCertificates":[]}`})
	wantError(t, listError(t, r.open(server.V3())), "NU1301", "Unable to get repository signature information", "allRepositorySigned")
}

func TestVulnerabilities(t *testing.T) {
	r := newRig(t)
	server := r.serve(feedserver.Options{Advisories: map[string][]feedserver.Advisory{"Alpha": {{URL: "https://a.example/1", Severity: 2, Versions: "(,2.0)"}}}})
	read := func(options Options, location string) string {
		pages, problems := r.pool(options).Open(nil, sourceAt(location)).Vulnerabilities(t.Context())
		return fmt.Sprintf("%s %v", pages, problems)
	}
	check := func(got, want string) {
		t.Helper()
		if got != want {
			t.Errorf("got  %s\nwant %s", got, want)
		}
	}
	const page = `{"alpha":[{"url":"https://a.example/1","severity":2,"versions":"(,2.0)"}]}`
	check(read(Options{}, server.V3()), "["+page+"] []")
	check(read(Options{Offline: true}, server.V3()), "["+page+"] []")
	check(read(Options{}, server.V2()), "[] []")
	check(read(Options{}, r.serve(feedserver.Options{}).V3()), "[] []")

	fresh := Options{NoCache: true}
	server.Fail("/audit/index", 1, feedserver.Body(strings.ReplaceAll(`[{"@name":"a","@id":"URL"},{"@name":"A","@id":"URL"},{"@name":"b"}]`, "URL", server.URL+"/audit/base.json")))
	check(read(fresh, server.V3()), "["+page+"] [Vulnerability page name 'A' is not unique. Only using the first (Source: 'test') Vulnerability page 'b' does not contain a URL (Source: 'test')]")
	server.Fail("/audit/base", 1, feedserver.Status(404))
	check(read(fresh, server.V3()), "[] [Response status code does not indicate success: 404 (Not Found).]")
	server.Close()
	check(read(fresh, server.V3()), "[] [Unable to load the service index for source "+server.V3()+".]")
}

func FuzzDocuments(f *testing.F) {
	f.Add([]byte(`{"version":"3.0.0","resources":[{"@id":"https://a.example/","@type":["A"],"clientVersion":"1.0.0"}]}`))
	f.Add([]byte(`{"versions":["1.0.0","1.0"]}`))
	f.Add([]byte(`<feed><entry><content src="a"/><properties><Version>1.0</Version></properties></entry><link rel="next" href="b"/></feed>`))
	f.Fuzz(func(t *testing.T, content []byte) {
		index, _ := parseIndex("", content)
		index.find("A")
		if versions, err := parseVersionList("", content); err != nil && versions != nil {
			t.Error("versions came with an error")
		}
		if page, _, _ := parseAtom("", content); len(page.places) != len(page.versions) {
			t.Error("a version has no place")
		}
	})
}
