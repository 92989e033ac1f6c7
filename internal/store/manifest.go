package store

import (
	"context"
	_ "embed"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"nugo/internal/diag"
	"nugo/internal/fsys"
	"nugo/internal/pkgid"
	"nugo/internal/restore"
	"nugo/internal/rid"
	"nugo/internal/spec"
	"nugo/internal/version"
	"nugo/msbuild"
)

// listing renames a manifest's references to ID/VERSION, and adds /ID for each package in PackagesToPrune.
//
//go:embed manifest.targets
var listing []byte

// manifest is an evaluated list of packages.
type manifest struct {
	// name is the path or the URL, without any password. path is the project that was evaluated.
	name, path string
	properties []msbuild.Property
	// project has one target, whose references are the implicit ones alone.
	project    *spec.Project
	references []spec.RangeEntry
	// platform lists the packages that, with their dependencies, are part of the shared framework.
	platform []pkgid.ID
}

// readManifests evaluates the manifests. The first decides the framework and the runtime for all.
func (c *composer) readManifests(ctx context.Context) ([]*manifest, error) {
	if err := os.WriteFile(c.listingPath(), listing, 0o666); err != nil {
		return nil, err
	}
	var manifests []*manifest
	for _, location := range c.Manifests {
		m, err := c.open(ctx, location)
		if err != nil {
			return nil, err
		}
		if m.project, err = c.evaluate(ctx, m, property("CustomAfterDirectoryBuildTargets", c.listingPath())); err != nil {
			return nil, err
		}
		if manifests = append(manifests, m); len(manifests) == 1 {
			err = c.adoptTarget(m)
		}
		if err == nil {
			err = m.takeReferences()
		}
		if err != nil {
			return nil, err
		}
	}
	return manifests, nil
}

func (c *composer) listingPath() string { return filepath.Join(c.WorkingDir, "manifest.targets") }

func (c *composer) open(ctx context.Context, location string) (*manifest, error) {
	if isURL(location) {
		return c.download(ctx, location)
	}
	path := c.Restore.Env.Abs(location)
	if !fsys.IsFile(path) {
		return nil, fmt.Errorf("the manifest %s is not a file", path)
	}
	return &manifest{name: path, path: path}, nil
}

// property makes a global property whose value MSBuild takes as plain text.
func property(name, value string) msbuild.Property {
	var escaped []byte
	for _, c := range []byte(value) {
		if strings.IndexByte(`%*?@$();,'"`, c) >= 0 {
			escaped = fmt.Appendf(escaped, "%%%02X", c)
		} else {
			escaped = append(escaped, c)
		}
	}
	return msbuild.Property{Name: name, Value: string(escaped)}
}

func (c *composer) evaluate(ctx context.Context, m *manifest, extra ...msbuild.Property) (*spec.Project, error) {
	request := c.Restore
	request.Target, request.Depth = m.path, restore.Evaluate
	request.Properties = slices.Concat(m.properties, request.Properties, extra, []msbuild.Property{
		property("SelfContained", "false"), property("UseAppHost", "false"), property("ComposeWorkingDir", c.WorkingDir),
	})
	if c.framework != "" {
		request.Properties = append(request.Properties, property("TargetFramework", c.framework), property("RuntimeIdentifier", c.runtime))
	}
	report, err := c.runRestore(ctx, request, func(string) string { return m.name })
	if err != nil {
		return nil, err
	}
	var project *spec.Project
	if report.Graph != nil {
		project = report.Graph.Find(m.path)
	}
	switch {
	case project == nil || project.Style != spec.PackageReference:
		return nil, fmt.Errorf(`%s is not a manifest: it must be a <Project Sdk="Microsoft.NET.Sdk"> with PackageReference items`, m.name)
	case project.Unreadable != "":
		return nil, fmt.Errorf("%s: %s", m.name, project.Unreadable)
	case len(project.Targets) != 1:
		return nil, fmt.Errorf("%s has several frameworks: choose one with --framework", m.name)
	}
	return project, nil
}

// runRestore keeps a restore's warnings and errors, under the name that the user knows for each project.
func (c *composer) runRestore(ctx context.Context, request restore.Request, nameOf func(project string) string) (*restore.Report, error) {
	report, err := restore.Run(ctx, request)
	if err != nil {
		return nil, err
	}
	if report.HandOver != "" {
		return nil, fmt.Errorf("cannot compose a store: %s", report.HandOver)
	}
	list := slices.Clone(report.Diagnostics)
	for _, p := range report.Projects {
		list = append(list, p.Diagnostics...)
	}
	for _, d := range list {
		if d.File == d.Project || fsys.IsWithin(d.File, c.WorkingDir) {
			d.File = ""
		}
		d.Project = nameOf(d.Project)
		isKnown := func(other diag.Diagnostic) bool { return other.Format() == d.Format() }
		if d.Level >= diag.Warning && !slices.ContainsFunc(c.result.Diagnostics, isKnown) {
			c.result.Diagnostics = append(c.result.Diagnostics, d)
		}
	}
	if !report.Success() {
		return nil, ErrReported
	}
	return report, nil
}

func (c *composer) adoptTarget(m *manifest) (err error) {
	target := m.project.Targets[0]
	c.framework, c.runtime = target.Alias, c.global("RuntimeIdentifier")
	if c.runtime == "" && len(m.project.Runtimes) == 1 {
		c.runtime = m.project.Runtimes[0]
	}
	switch {
	case c.runtime == "":
		return diag.Errorf("NETSDK1028", "Specify a RuntimeIdentifier, such as --runtime linux-x64.")
	case !strings.EqualFold(target.Framework.Identifier(), ".NETCoreApp") || target.Framework.Version().Major() < 2 || !filepath.IsLocal(c.framework):
		return fmt.Errorf("the framework %q has no runtime package store; it needs netcoreapp2.0 or later", c.framework)
	}
	if c.architecture, err = architectureOf(c.runtime); err != nil {
		return err
	}
	return checkRuntime(c.runtime, target.RuntimeGraphPath)
}

func checkRuntime(runtime, graphPath string) error {
	content, err := os.ReadFile(graphPath)
	if err != nil {
		return fmt.Errorf("cannot read the SDK's list of runtimes: %w", err)
	}
	graph, err := rid.Parse(content)
	if err != nil {
		return fmt.Errorf("%s: %w", graphPath, err)
	}
	if !graph.Has(runtime) {
		return diag.Errorf("NETSDK1083", "The specified RuntimeIdentifier '%s' is not recognized.", runtime)
	}
	return nil
}

// takeReferences undoes the listing.
func (m *manifest) takeReferences() error {
	project, target := *m.project, *m.project.Targets[0]
	m.project, project.Targets = &project, []*spec.Target{&target}
	listed := target.Dependencies
	target.Dependencies, target.Downloads, target.ProjectReferences = nil, nil, nil
	for _, d := range listed {
		id, text, renamed := strings.Cut(d.ID.String(), "/")
		switch {
		case d.AutoReferenced:
			target.Dependencies = append(target.Dependencies, d)
		case id == "":
			m.platform = append(m.platform, pkgid.New(text))
		case renamed:
			if err := m.add(id, text); err != nil {
				return err
			}
		case d.CentrallyManaged && !d.Range.IsZero():
			m.references = append(m.references, spec.RangeEntry{ID: d.ID, Range: d.Range})
		default:
			return m.add(id, "")
		}
	}
	return nil
}

func (m *manifest) add(id, text string) error {
	if text == "" {
		return fmt.Errorf("%s: the package %s has no version", m.name, id)
	}
	versions, err := version.ParseRange(text)
	if err != nil {
		return fmt.Errorf("%s: the package %s: %w", m.name, id, err)
	}
	m.references = append(m.references, spec.RangeEntry{ID: pkgid.New(id), Range: versions})
	return nil
}
