// Package testkit makes up packages, feeds and projects for tests, and runs the installed SDK on them.
package testkit

import (
	"archive/zip"
	"bytes"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"
)

// Write creates a file and its folders, and returns its path.
func Write(t testing.TB, path, content string) string {
	t.Helper()
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path, []byte(content), 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

// Read returns a file's content.
func Read(t testing.TB, path string) string {
	t.Helper()
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}

// Package describes a made-up nupkg.
type Package struct {
	ID, Version string
	// Metadata is XML for the nuspec's metadata element, such as Depends returns.
	Metadata string
	// Files maps entry names to content. Nil means one netstandard2.0 assembly.
	Files map[string]string
}

// Depends returns a dependencies element from ids and ranges in turn.
func Depends(idsAndRanges ...string) string {
	xml := "<dependencies>"
	for pair := range slices.Chunk(idsAndRanges, 2) {
		xml += fmt.Sprintf(`<dependency id="%s" version="%s" />`, pair[0], pair[1])
	}
	return xml + "</dependencies>"
}

// Nuspec returns the package's manifest.
func (p Package) Nuspec() string {
	return `<?xml version="1.0" encoding="utf-8"?>` + "\n" +
		`<package xmlns="http://schemas.microsoft.com/packaging/2013/05/nuspec.xsd"><metadata>` +
		fmt.Sprintf("<id>%s</id><version>%s</version><authors>test</authors><description>test</description>%s", p.ID, p.Version, p.Metadata) +
		"</metadata></package>"
}

// Bytes returns the nupkg. The same description gives the same bytes.
func (p Package) Bytes(t testing.TB) []byte {
	t.Helper()
	files := map[string]string{p.ID + ".nuspec": p.Nuspec()}
	if maps.Copy(files, p.Files); p.Files == nil {
		files["lib/netstandard2.0/"+p.ID+".dll"] = p.ID + " " + p.Version
	}
	var buffer bytes.Buffer
	archive := zip.NewWriter(&buffer)
	for _, name := range slices.Sorted(maps.Keys(files)) {
		entry, err := archive.CreateHeader(&zip.FileHeader{Name: name, Method: zip.Deflate, Modified: time.Date(2024, 1, 2, 3, 4, 6, 0, time.UTC)})
		if err == nil {
			_, err = entry.Write([]byte(files[name]))
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	if err := archive.Close(); err != nil {
		t.Fatal(err)
	}
	return buffer.Bytes()
}

// Publish writes packages into a flat folder feed.
func Publish(t testing.TB, feed string, packages ...Package) {
	t.Helper()
	for _, p := range packages {
		number, _, _ := strings.Cut(p.Version, "+")
		Write(t, filepath.Join(feed, p.ID+"."+number+".nupkg"), string(p.Bytes(t)))
	}
}

// Project returns an SDK-style project with the given XML as its properties and items.
func Project(properties, items string) string {
	return "<Project Sdk=\"Microsoft.NET.Sdk\">\n  <PropertyGroup>" + properties + "</PropertyGroup>\n  <ItemGroup>" + items + "</ItemGroup>\n</Project>\n"
}

// Solution returns a .slnx of the given relative paths.
func Solution(projects ...string) string {
	xml := "<Solution>\n"
	for i, path := range projects {
		// Names within one solution folder must differ.
		xml += fmt.Sprintf("  <Folder Name=\"/%d/\"><Project Path=\"%s\" /></Folder>\n", i, path)
	}
	return xml + "</Solution>\n"
}

// HermeticProps is a Directory.Build.props with which a project of any framework restores from made-up packages alone.
const HermeticProps = `<Project>
  <PropertyGroup>
    <DisableImplicitFrameworkReferences>true</DisableImplicitFrameworkReferences>
    <AutomaticallyUseReferenceAssemblyPackages>false</AutomaticallyUseReferenceAssemblyPackages>
    <EnableTargetingPackDownload>false</EnableTargetingPackDownload>
    <EnableRuntimePackDownload>false</EnableRuntimePackDownload>
    <EnableAppHostPackDownload>false</EnableAppHostPackDownload>
    <UseAppHost>false</UseAppHost>
    <CheckEolTargetFramework>false</CheckEolTargetFramework>
    <EnableWindowsTargeting>true</EnableWindowsTargeting>
    <IsPackable>false</IsPackable>
  </PropertyGroup>
</Project>
`
