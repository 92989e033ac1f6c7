package feed

import (
	"bytes"
	"context"
	"encoding/xml"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strings"

	"nugo/internal/feed/web"
	"nugo/internal/pkgid"
	"nugo/internal/textfile"
	"nugo/internal/version"
)

// odata is the V2 protocol: Atom feeds, each page of which links to the next.
type odata struct {
	server *server
	base   string
}

type atomFeed struct {
	XMLName xml.Name
	Entries []struct {
		Content struct {
			Source string `xml:"src,attr"`
		} `xml:"content"`
		Version string `xml:"properties>Version"`
	} `xml:"entry"`
	Links []struct {
		Relation string `xml:"rel,attr"`
		Target   string `xml:"href,attr"`
	} `xml:"link"`
}

func (*odata) locate(pkgid.ID, version.Version) string { return "" }

func (o *odata) list(ctx context.Context, id pkgid.ID, use cacheUse) (list listing, err error) {
	literal := url.QueryEscape(strings.ReplaceAll(id.String(), "'", "''"))
	address := o.base + "FindPackagesById()?id='" + literal + "'&semVerLevel=2.0.0"
	seen := map[string]bool{}
	for number := 1; address != ""; number++ {
		seen[strings.ToLower(address)] = true
		var page listing
		var next string
		cached, err := o.server.fetch(ctx, document{
			url: address, accept: "application/atom+xml, application/xml", key: fmt.Sprintf("list_%s_page%d", id.Key(), number), use: use,
			parse: func(content []byte) (err error) {
				page, next, err = parseAtom(address, content)
				return err
			},
		})
		switch {
		case hasStatus(err, http.StatusNoContent): // TeamCity's answer for an unknown id
			return list, nil
		case err == nil && seen[strings.ToLower(next)]:
			err = web.Invalid(fmt.Sprintf("'%s' is a duplicate url which has already been downloaded and will lead to a cyclic dependency. Please correct from server.", web.Redact(next)))
		case err == nil && next != "" && number == maxPages:
			err = tooManyPages()
		}
		if err != nil {
			return listing{}, listFailure(err, id, address)
		}
		list = listing{append(list.versions, page.versions...), append(list.places, page.places...), list.cached || cached}
		address = next
	}
	return list, nil
}

// parseAtom returns a page's versions and the address of the next page, if any. encoding/xml expands no entities of a DTD.
func parseAtom(address string, content []byte) (page listing, next string, err error) {
	var feed atomFeed
	if content, err = textfile.DecodeXML(content); err == nil {
		decoder := xml.NewDecoder(bytes.NewReader(content))
		decoder.CharsetReader = func(_ string, decoded io.Reader) (io.Reader, error) { return decoded, nil }
		err = decoder.Decode(&feed)
	}
	if err != nil {
		return page, "", web.Invalid(fmt.Sprintf("The content at '%s' is not valid XML.", web.Redact(address)), err.Error())
	}
	if strings.EqualFold(feed.XMLName.Local, "html") {
		return page, "", web.Invalid(fmt.Sprintf("The content at '%s' is a web page, not a feed.", web.Redact(address)))
	}
	for _, entry := range feed.Entries {
		v, err := version.Parse(entry.Version)
		if err != nil {
			return page, "", err
		}
		page.add(v, entry.Content.Source)
	}
	for _, link := range feed.Links {
		if strings.EqualFold(link.Relation, "next") {
			return page, link.Target, nil
		}
	}
	return page, "", nil
}
