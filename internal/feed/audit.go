package feed

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"

	"nugo/internal/feed/web"
	"nugo/internal/textfile"
)

// NuGet's limits on audit data.
const (
	maxAuditPages    = 16
	maxAuditPageName = 32
)

type auditPage struct {
	Name string `json:"@name"`
	URL  string `json:"@id"`
}

// Vulnerabilities returns the source's pages of audit data as JSON, and whatever went wrong, worded for NU1900.
// A source that has no such data gives neither. Each call reads the data again.
func (f *Feed) Vulnerabilities(ctx context.Context) (pages [][]byte, problems []error) {
	if f.server == nil || !f.server.isV3() {
		return nil, nil
	}
	index, err := f.server.readAuditIndex(ctx)
	if err == nil {
		index, problems = f.server.checkAuditIndex(index)
		pages, err = f.server.readAuditPages(ctx, index)
	}
	if err != nil {
		problems = append(problems, headline(err))
	}
	return pages, problems
}

// headline keeps an error's first line, which is all that NU1900 shows.
func headline(err error) error {
	text, _, _ := strings.Cut(err.Error(), "\n")
	return &Error{Code: codeFailed, Message: text, Offline: IsOffline(err) || errors.Is(err, errOffline)}
}

func (s *server) readAuditIndex(ctx context.Context) (pages []auditPage, err error) {
	index, err := s.index(ctx)
	urls := index.find("VulnerabilityInfo/6.7.0")
	if len(urls) == 0 {
		return nil, err
	}
	_, err = s.fetch(ctx, document{url: urls[0], key: "vuln_index", parse: func(content []byte) error {
		if pages = nil; json.Unmarshal(textfile.Decode(content), &pages) != nil || pages == nil {
			return s.unreadableAudit(urls[0])
		}
		return nil
	}})
	return pages, err
}

func (s *server) unreadableAudit(url string) error {
	return web.Invalid(fmt.Sprintf("Package source '%s' vulnerability data index '%s' could not be loaded. "+
		"This indicates a problem with the JSON file contents returned from the server.", web.Redact(s.source.Name), web.Redact(url)))
}

// checkAuditIndex returns the pages to fetch. As in NuGet, a page with a bad name is reported and used all the same.
func (s *server) checkAuditIndex(index []auditPage) (usable []auditPage, problems []error) {
	source := web.Redact(s.source.Name)
	report := func(format string, args ...any) {
		problems = append(problems, failure(nil, format+" (Source: '%s')", append(args, source)...))
	}
	if len(index) > maxAuditPages {
		problems = append(problems, failure(nil, "Package source '%s' has %d vulnerability data pages. Using the first %d.", source, len(index), maxAuditPages))
		index = index[:maxAuditPages]
	}
	const letters = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_"
	for i, page := range index {
		switch {
		case strings.TrimSpace(page.Name) == "":
			report("Vulnerability page index %d does not contain a name", i)
			page.Name = ""
		case len(page.Name) > maxAuditPageName:
			report("Vulnerability page index %d name is longer than %d characters", i, maxAuditPageName)
			page.Name = ""
		case strings.Trim(page.Name, letters) != "":
			report("Vulnerability page index %d contains invalid characters", i)
			page.Name = ""
		case page.URL == "":
			report("Vulnerability page '%s' does not contain a URL", page.Name)
			continue
		case !strings.HasPrefix(strings.ToLower(page.URL), "http"):
			report("Vulnerability page '%s' contains URL that is not http(s)", page.Name)
			continue
		case slices.ContainsFunc(usable, func(other auditPage) bool { return strings.EqualFold(other.Name, page.Name) }):
			report("Vulnerability page name '%s' is not unique. Only using the first", page.Name)
			continue
		}
		usable = append(usable, page)
	}
	return usable, problems
}

// readAuditPages returns all the pages or none.
func (s *server) readAuditPages(ctx context.Context, index []auditPage) ([][]byte, error) {
	if len(index) == 0 {
		return nil, nil
	}
	pages, errs := make([][]byte, len(index)), make([]error, len(index))
	var group sync.WaitGroup
	for i, page := range index {
		group.Go(func() { pages[i], errs[i] = s.readAuditPage(ctx, page) })
	}
	group.Wait()
	if err := cmp.Or(errs...); err != nil {
		return nil, err
	}
	return pages, nil
}

func (s *server) readAuditPage(ctx context.Context, page auditPage) (object []byte, err error) {
	var key string
	if page.Name != "" {
		key = "vuln_data_" + page.Name
	}
	// A page has megabytes, and the reader checks what it uses: one from the cache need only look whole.
	looksWhole := func(content []byte) bool {
		object = bytes.TrimSpace(textfile.Decode(content))
		return bytes.HasPrefix(object, []byte("{")) && bytes.HasSuffix(object, []byte("}")) && bytes.IndexByte(object, 0) < 0
	}
	if looksWhole(s.cache.Read(key, maxDocumentBytes)) {
		return object, nil
	}
	_, err = s.fetch(ctx, document{url: page.URL, key: key, use: bypassCache, parse: func(content []byte) error {
		if !looksWhole(content) || !json.Valid(object) {
			return s.unreadableAudit(page.URL)
		}
		return nil
	}})
	return object, err
}
