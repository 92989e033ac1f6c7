package feed

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"strings"
	"sync"
	"unicode"

	"nugo/internal/config"
	"nugo/internal/feed/httpcache"
	"nugo/internal/feed/web"
	"nugo/internal/ordinal"
	"nugo/internal/pkgid"
	"nugo/internal/textfile"
)

const (
	// maxDocumentBytes bounds an index, a list or a page, after decompression.
	maxDocumentBytes = 64 << 20
	// maxPages bounds the pages that list one package's versions.
	maxPages = 1000
)

// server is a source that is reached over HTTP.
type server struct {
	source  *config.Source
	client  *web.Client
	cache   *httpcache.Cache
	offline bool
	anyID   bool

	index      func(context.Context) (serviceIndex, error)
	signatures func(context.Context) (*RepositorySignatures, error)

	// uncached holds the downloads that have no place in the cache, open until the run ends.
	mutex    sync.Mutex
	uncached map[string]*Nupkg
}

func (s *server) close() {
	s.client.Close()
	s.mutex.Lock()
	defer s.mutex.Unlock()
	for _, p := range s.uncached {
		p.File.Close()
	}
	s.uncached = nil
}

func (s *server) isV3() bool {
	return s.source.ProtocolVersion == 3 || ordinal.HasSuffixFold(s.source.Location, ".json")
}

func (s *server) protocol(ctx context.Context) (protocol, error) {
	if !s.isV3() {
		return &odata{s, withSlash(s.source.Location)}, nil
	}
	index, err := s.index(ctx)
	if err != nil {
		return nil, err
	}
	if bases := index.find("PackageBaseAddress/Versioned", "PackageBaseAddress/3.0.0"); len(bases) > 0 {
		return &flatContainer{server: s, bases: bases}, nil
	}
	const kind = "RegistrationsBaseUrl"
	if bases := index.find(kind+"/Versioned", kind+"/3.6.0", kind+"/3.4.0", kind+"/3.0.0-rc", kind+"/3.0.0-beta", kind); len(bases) > 0 {
		return &registrations{s, withSlash(bases[0])}, nil
	}
	return nil, failure(nil, "The service index of source %s offers neither PackageBaseAddress nor RegistrationsBaseUrl.", s.location())
}

// location is fit for messages.
func (s *server) location() string { return web.Redact(s.source.Location) }

// accepts applies NuGet's rule for ids: words, joined by single dots or hyphens.
func (s *server) accepts(id pkgid.ID) bool {
	isForeign := func(r rune) bool { return !unicode.In(r, unicode.L, unicode.Nd, unicode.Mn, unicode.Mc, unicode.Pc) }
	for word := range strings.SplitSeq(strings.ReplaceAll(id.String(), "-", "."), ".") {
		if word == "" || strings.ContainsFunc(word, isForeign) {
			return s.anyID
		}
	}
	return true
}

func (s *server) get(ctx context.Context, request web.Request) error {
	if s.offline {
		return errOffline
	}
	return s.client.Get(ctx, request)
}

type cacheUse bool

const (
	preferCache cacheUse = false
	bypassCache cacheUse = true
)

// document is a response that is read whole.
type document struct {
	url, accept string
	// key is NuGet's name for it in the HTTP cache.
	key string
	use cacheUse
	// parse may be called again after it fails, for a damaged cache entry or a bad response.
	parse func([]byte) error
}

// fetch parses a document from the HTTP cache or the server, and says which.
func (s *server) fetch(ctx context.Context, d document) (cached bool, err error) {
	if d.use == preferCache {
		if content := s.cache.Read(d.key, maxDocumentBytes); content != nil && d.parse(content) == nil {
			return true, nil
		}
	}
	err = s.get(ctx, web.Request{URL: d.url, Accept: d.accept, Consume: func(body io.Reader, length int64) error {
		content, err := readDocument(body, length)
		if err != nil {
			return err
		}
		if err := d.parse(content); err != nil {
			return web.Invalid(strings.Split(err.Error(), "\n")...)
		}
		s.cache.Write(d.key, content)
		return nil
	}})
	if isAbsent(err) && d.use == bypassCache {
		s.cache.Remove(d.key)
	}
	return false, err
}

func readDocument(body io.Reader, length int64) ([]byte, error) {
	var content bytes.Buffer
	if length <= maxDocumentBytes {
		content.Grow(int(max(length, 0)) + bytes.MinRead)
		if n, err := content.ReadFrom(io.LimitReader(body, maxDocumentBytes+1)); n <= maxDocumentBytes {
			return content.Bytes(), err
		}
	}
	return nil, tooLarge("document", maxDocumentBytes)
}

func tooLarge(what string, limit int64) error {
	return &web.Error{Lines: []string{fmt.Sprintf("The response is larger than %d MB, which is the limit for a %s.", limit>>20, what)}}
}

// isAbsent reports whether a server said that it has no such thing.
func isAbsent(err error) bool { return hasStatus(err, http.StatusNotFound, http.StatusNoContent) }

// decodeObject reads the JSON object that a URL gave.
func decodeObject[T any](url string, content []byte) (value T, err error) {
	content = bytes.TrimSpace(textfile.Decode(content))
	if !bytes.HasPrefix(content, []byte("{")) {
		return value, invalidObject(url, content, nil)
	}
	if err := json.Unmarshal(content, &value); err != nil {
		return value, invalidObject(url, content, err)
	}
	return value, nil
}

// invalidObject has NuGet's very words for the commonest cases, which are a web page and nothing at all.
func invalidObject(url string, content []byte, cause error) error {
	detail := "The JSON document is not an object."
	if cause != nil {
		detail = cause.Error()
	} else if bytes.HasPrefix(content, []byte("<")) {
		detail = "Unexpected character encountered while parsing value: <. Path '', line 0, position 0."
	}
	return web.Invalid(fmt.Sprintf("The content at '%s' is not a valid JSON object.", web.Redact(url)), detail)
}

func listFailure(cause error, id pkgid.ID, url string) error {
	return failure(cause, "Failed to retrieve information about '%s' from remote source '%s'.", id, web.Redact(url))
}

func withSlash(url string) string { return strings.TrimSuffix(url, "/") + "/" }
