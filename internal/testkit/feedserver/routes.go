package feedserver

import (
	"cmp"
	"compress/gzip"
	"encoding/json"
	"fmt"
	"html"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"
)

// object is a JSON object of whatever shape the protocol wants.
type object = map[string]any

func (s *Server) newRoutes() http.Handler {
	routes := http.NewServeMux()
	routes.HandleFunc("/v3/index.json", s.serviceIndex)
	routes.HandleFunc("/flat/{id}/index.json", s.versionList)
	routes.HandleFunc("/flat/{id}/{version}/{file}", s.download)
	routes.HandleFunc("/registration/{id}/{page}", s.registration)
	routes.HandleFunc("/v2/FindPackagesById()", s.atomFeed)
	routes.HandleFunc("/audit/index.json", func(w http.ResponseWriter, r *http.Request) {
		s.sendJSON(w, r, []object{{"@name": "base", "@id": s.URL + "/audit/base.json", "@updated": "2024-01-01T00:00:00Z"}})
	})
	routes.HandleFunc("/audit/base.json", func(w http.ResponseWriter, r *http.Request) {
		page := object{}
		for id, advisories := range s.options.Advisories {
			page[strings.ToLower(id)] = advisories
		}
		s.sendJSON(w, r, page)
	})
	routes.HandleFunc("/signatures/index.json", func(w http.ResponseWriter, r *http.Request) {
		s.send(w, r, "application/json", []byte(s.options.RepositorySignatures))
	})
	return routes
}

func (s *Server) serviceIndex(w http.ResponseWriter, r *http.Request) {
	var resources []object
	offer := func(wanted bool, kind, path string) {
		if wanted {
			resources = append(resources, object{"@id": s.URL + path, "@type": kind})
		}
	}
	offer(true, "RegistrationsBaseUrl/3.6.0", "/registration/")
	offer(!s.options.NoFlatContainer, "PackageBaseAddress/3.0.0", "/flat/")
	offer(s.options.Advisories != nil, "VulnerabilityInfo/6.7.0", "/audit/index.json")
	offer(s.options.RepositorySignatures != "", "RepositorySignatures/5.0.0", "/signatures/index.json")
	s.sendJSON(w, r, object{"version": "3.0.0", "resources": resources})
}

func (s *Server) versionList(w http.ResponseWriter, r *http.Request) {
	var versions []string
	for _, release := range s.catalog.releases(r.PathValue("id")) {
		versions = append(versions, string(release.version.Key()))
	}
	if versions == nil {
		http.NotFound(w, r)
		return
	}
	s.sendJSON(w, r, object{"versions": versions})
}

// download is as strict as blob storage: the path is in lower case, with the version normalized.
func (s *Server) download(w http.ResponseWriter, r *http.Request) {
	releases := s.catalog.releases(r.PathValue("id"))
	switch i := slices.IndexFunc(releases, func(p release) bool { return p.downloadPath() == r.URL.Path }); {
	case i < 0:
		http.NotFound(w, r)
	case s.options.Blobs != nil:
		http.Redirect(w, r, s.options.Blobs.URL+r.URL.EscapedPath()+"?signature=blob-token", http.StatusSeeOther)
	default:
		w.Header().Set("Content-Type", "application/octet-stream")
		http.ServeFile(w, r, releases[i].path)
	}
}

func (p release) downloadPath() string {
	return strings.ToLower(fmt.Sprintf("/flat/%s/%s/%[1]s.%[2]s.nupkg", p.id, p.version))
}

func (s *Server) pages(id string) [][]release {
	releases := s.catalog.releases(id)
	return slices.Collect(slices.Chunk(releases, cmp.Or(s.options.PageSize, len(releases), 1)))
}

// registration serves index.json, and the pages N.json that it points to.
func (s *Server) registration(w http.ResponseWriter, r *http.Request) {
	var index []object
	for number, releases := range s.pages(r.PathValue("id")) {
		name := strconv.Itoa(number) + ".json"
		page := object{
			"@id": s.URL + "/registration/" + r.PathValue("id") + "/" + name, "count": len(releases),
			"lower": releases[0].version.String(), "upper": releases[len(releases)-1].version.String(),
		}
		if s.options.PageSize == 0 || name == r.PathValue("page") {
			page["items"] = s.leaves(releases)
		}
		if name == r.PathValue("page") {
			s.sendJSON(w, r, page)
			return
		}
		index = append(index, page)
	}
	if index == nil || r.PathValue("page") != "index.json" {
		http.NotFound(w, r)
		return
	}
	s.sendJSON(w, r, object{"count": len(index), "items": index})
}

func (s *Server) leaves(releases []release) (leaves []object) {
	for _, p := range releases {
		leaves = append(leaves, object{"packageContent": s.URL + p.downloadPath(), "catalogEntry": object{"id": p.id, "version": p.version.Full()}})
	}
	return leaves
}

func (s *Server) atomFeed(w http.ResponseWriter, r *http.Request) {
	id := strings.Trim(r.FormValue("id"), "'")
	number, _ := strconv.Atoi(r.FormValue("page"))
	pages := s.pages(id)
	feed := []byte(`<?xml version="1.0" encoding="utf-8"?><feed xmlns="http://www.w3.org/2005/Atom" ` +
		`xmlns:d="http://schemas.microsoft.com/ado/2007/08/dataservices" xmlns:m="http://schemas.microsoft.com/ado/2007/08/dataservices/metadata">`)
	if number >= 0 && number < len(pages) {
		for _, p := range pages[number] {
			feed = fmt.Appendf(feed, `<entry><content type="application/zip" src="%s"/><m:properties><d:Id>%s</d:Id><d:Version>%s</d:Version></m:properties></entry>`,
				html.EscapeString(s.URL+p.downloadPath()), html.EscapeString(p.id), p.version.Original())
		}
	}
	if number+1 < len(pages) {
		feed = fmt.Appendf(feed, `<link rel="next" href="%s/FindPackagesById()?id='%s'&amp;page=%d"/>`, s.V2(), url.QueryEscape(id), number+1)
	}
	s.send(w, r, "application/atom+xml", append(feed, "</feed>"...))
}

func (s *Server) sendJSON(w http.ResponseWriter, r *http.Request, value any) {
	content, _ := json.Marshal(value) // maps, strings and numbers
	s.send(w, r, "application/json", content)
}

// send ignores errors, which mean that the client has gone.
func (s *Server) send(w http.ResponseWriter, r *http.Request, contentType string, content []byte) {
	w.Header().Set("Content-Type", contentType)
	if !s.options.Gzip || !strings.Contains(r.Header.Get("Accept-Encoding"), "gzip") {
		_, _ = w.Write(content)
		return
	}
	w.Header().Set("Content-Encoding", "gzip")
	compressed := gzip.NewWriter(w)
	_, _ = compressed.Write(content)
	_ = compressed.Close()
}
