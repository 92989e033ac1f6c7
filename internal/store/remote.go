package store

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/antchfx/xmlquery"

	"nugo/internal/config"
	"nugo/internal/ordinal"
	"nugo/internal/textfile"
	"nugo/internal/xmltree"
	"nugo/msbuild"
)

// Limits on a manifest from a URL.
const (
	maxManifestSize = 4 << 20
	maxRedirects    = 10
	downloadTimeout = 100 * time.Second
)

func isURL(location string) bool {
	return ordinal.HasPrefixFold(location, "https://") || ordinal.HasPrefixFold(location, "http://")
}

// download reads a manifest as a plain list. What gets evaluated is an empty project, with the working folder's NuGet.Config.
func (c *composer) download(ctx context.Context, location string) (*manifest, error) {
	address, err := url.Parse(location)
	if err != nil {
		return nil, fmt.Errorf("a manifest's URL is invalid: %w", errors.Unwrap(err))
	}
	shown := url.URL{Scheme: address.Scheme, Host: address.Host, Path: address.Path}
	m := &manifest{name: shown.String(), path: filepath.Join(c.WorkingDir, "remote.csproj"), properties: []msbuild.Property{
		property("RestoreRootConfigDirectory", c.Restore.Env.Dir()), property("ImportDirectoryBuildProps", "false"),
		property("ImportDirectoryBuildTargets", "false"), property("ImportDirectoryPackagesProps", "false"),
	}}
	content, err := c.get(ctx, address)
	if failure, ok := errors.AsType[*url.Error](err); ok {
		err = failure.Err // without the URL, whose query may be a secret
	}
	if err != nil {
		return nil, fmt.Errorf("cannot download the manifest %s: %w", m.name, err)
	}
	if err := m.readList(content); err != nil {
		return nil, err
	}
	return m, os.WriteFile(m.path, []byte(`<Project Sdk="Microsoft.NET.Sdk" />`), 0o666)
}

func (c *composer) get(ctx context.Context, address *url.URL) ([]byte, error) {
	if c.Restore.Offline {
		return nil, errors.New("--offline allows no connection")
	}
	settings := config.NewLoader(c.Restore.Env)
	transport := &http.Transport{Proxy: func(r *http.Request) (*url.URL, error) { return settings.Proxy(r.URL) }}
	defer transport.CloseIdleConnections()
	client := http.Client{Transport: transport, Timeout: downloadTimeout, CheckRedirect: checkRedirect}
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, address.String(), nil)
	if err != nil {
		return nil, err
	}
	response, err := client.Do(request)
	if err != nil {
		return nil, err
	}
	defer response.Body.Close()
	if response.StatusCode != http.StatusOK {
		return nil, fmt.Errorf("the server answered %s", response.Status)
	}
	content, err := io.ReadAll(io.LimitReader(response.Body, maxManifestSize+1))
	if len(content) > maxManifestSize {
		return nil, fmt.Errorf("it is larger than the limit of %d MiB", maxManifestSize>>20)
	}
	return content, err
}

func checkRedirect(next *http.Request, earlier []*http.Request) error {
	switch {
	case len(earlier) > maxRedirects:
		return fmt.Errorf("more than %d redirects", maxRedirects)
	case earlier[len(earlier)-1].URL.Scheme == "https" && next.URL.Scheme != "https":
		return errors.New("the server redirects from HTTPS to plain HTTP")
	}
	return nil
}

// readList takes the PackageReference items of a project's item groups. It refuses those that would need evaluating.
func (m *manifest) readList(content []byte) error {
	root, err := parseXML(content, "Project")
	if err != nil {
		return fmt.Errorf("%s is not a manifest: %w", m.name, err)
	}
	if xmlquery.FindOne(root, "Choose//PackageReference") != nil {
		return m.notPlain("a Choose element")
	}
	for _, item := range xmlquery.Find(root, "ItemGroup/PackageReference") {
		ids, versions := item.SelectAttr("Include"), item.SelectAttr("Version")
		if child := item.SelectElement("Version"); child != nil {
			versions = child.InnerText()
		}
		if ids == "" || strings.ContainsAny(ids+versions, "$@%") || xmlquery.FindOne(item, "@Condition | @Exclude | ../@Condition | Version/@Condition") != nil {
			return m.notPlain(item.OutputXML(true))
		}
		for id := range strings.SplitSeq(ids, ";") {
			if id = strings.TrimSpace(id); id == "" {
				continue
			}
			if err := m.add(id, strings.TrimSpace(versions)); err != nil {
				return err
			}
		}
	}
	return nil
}

func (m *manifest) notPlain(what string) error {
	return fmt.Errorf("%s: a manifest from a URL is only a list of ids and versions, but %s needs MSBuild; download it if you trust it", m.name, what)
}

func parseXML(content []byte, rootName string) (*xmlquery.Node, error) {
	text, err := textfile.DecodeXML(content)
	if err != nil {
		return nil, err
	}
	document, err := xmltree.Parse(text)
	if err != nil {
		return nil, err
	}
	root := xmlquery.FindOne(document, "*")
	if root == nil || root.Data != rootName {
		return nil, fmt.Errorf("its root element is not %s", rootName)
	}
	return root, nil
}
