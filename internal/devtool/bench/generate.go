package bench

import (
	"bytes"
	"errors"
	"fmt"
	"html"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"

	"github.com/klauspost/compress/zip"

	"nugo/internal/atomicfile"
)

const (
	packageCount = 120
	// areaSize is the number of projects that belong together. Areas share only the first few libraries, as in real solutions.
	areaSize, sharedLibraries = 20, 4
)

// generator makes the same solution each time: areas of libraries and tests, central versions, and made-up packages.
type generator struct {
	random *rand.Rand
	err    error
}

func generate(root, feed string, projects int) (tree, error) {
	g := &generator{random: rand.New(rand.NewPCG(1, 2))}
	var versions, solution strings.Builder
	for i := range packageCount {
		g.write(filepath.Join(feed, fmt.Sprintf("%s.1.0.0.nupkg", packageID(i))), g.nupkg(i))
		fmt.Fprintf(&versions, "    <PackageVersion Include=\"%s\" Version=\"1.0.0\" />\n", packageID(i))
	}
	for i := range projects {
		g.write(filepath.Join(root, projectPath(i)), g.project(i))
		fmt.Fprintf(&solution, "  <Project Path=\"%s\" />\n", projectPath(i))
	}
	target := filepath.Join(root, "Generated.slnx")
	g.write(target, []byte("<Solution>\n"+solution.String()+"</Solution>\n"))
	g.write(filepath.Join(root, "nuget.config"), configFor(feed))
	g.write(filepath.Join(root, "Directory.Packages.props"), []byte("<Project>\n  <ItemGroup>\n"+versions.String()+"  </ItemGroup>\n</Project>\n"))
	g.write(filepath.Join(root, "Directory.Build.props"), []byte(`<Project>
  <PropertyGroup>
    <ManagePackageVersionsCentrally>true</ManagePackageVersionsCentrally>
    <Nullable>enable</Nullable>
    <IsPackable Condition="$(MSBuildProjectName.EndsWith('Tests'))">false</IsPackable>
  </PropertyGroup>
</Project>
`))
	return tree{root, target}, g.err
}

// configFor is a nuget.config with one source.
func configFor(source string) []byte {
	return fmt.Appendf(nil, `<configuration>
  <packageSources>
    <clear />
    <add key="bench" value="%s" allowInsecureConnections="true" />
  </packageSources>
</configuration>
`, html.EscapeString(source))
}

func (g *generator) write(path string, content []byte) {
	g.err = errors.Join(g.err, atomicfile.Write(path, content))
}

func packageID(i int) string { return fmt.Sprintf("Bench.Package%03d", i) }

func isTest(project int) bool { return project%4 == 3 && project > sharedLibraries }

func projectPath(i int) string {
	name := fmt.Sprintf("Area%d.Part%d", i/areaSize, i%areaSize)
	if isTest(i) {
		name += ".Tests"
	}
	return "src/" + name + "/" + name + ".csproj"
}

// pick returns up to count distinct numbers from a range.
func (g *generator) pick(count, from, to int) (picked []int) {
	for ; count > 0 && to > from; count-- {
		picked = append(picked, from+g.random.IntN(to-from))
	}
	slices.Sort(picked)
	return slices.Compact(picked)
}

// project needs no pack beyond the SDK's own, so that the benchmark runs without a network.
func (g *generator) project(i int) []byte {
	frameworks := "<TargetFrameworks>net10.0;netstandard2.1</TargetFrameworks>"
	if isTest(i) {
		frameworks = "<TargetFramework>net10.0</TargetFramework>"
	}
	text := "<Project Sdk=\"Microsoft.NET.Sdk\">\n  <PropertyGroup>\n    " + frameworks +
		"\n    <DisableImplicitFrameworkReferences Condition=\"'$(TargetFramework)' == 'netstandard2.1'\">true</DisableImplicitFrameworkReferences>" +
		"\n  </PropertyGroup>\n  <ItemGroup>\n"
	references := append(g.pick(1, 0, min(i, sharedLibraries)), g.pick(3, max(i-i%areaSize, sharedLibraries), i)...)
	for _, other := range slices.DeleteFunc(references, isTest) {
		text += fmt.Sprintf("    <ProjectReference Include=\"../../%s\" />\n", projectPath(other))
	}
	for _, id := range g.pick(4, 0, packageCount) {
		text += fmt.Sprintf("    <PackageReference Include=\"%s\" />\n", packageID(id))
	}
	return []byte(text + "  </ItemGroup>\n</Project>\n")
}

func (g *generator) nupkg(i int) []byte {
	var dependencies strings.Builder
	for _, other := range g.pick(3, 0, i/2) {
		fmt.Fprintf(&dependencies, `<dependency id="%s" version="1.0.0" exclude="Build,Analyzers" />`, packageID(other))
	}
	var buffer bytes.Buffer
	archive := zip.NewWriter(&buffer)
	add := func(name string, content []byte) {
		entry, _ := archive.Create(name) // memory cannot fail
		entry.Write(content)
	}
	add(packageID(i)+".nuspec", fmt.Appendf(nil, `<package><metadata><id>%s</id><version>1.0.0</version><authors>bench</authors>`+
		`<description>Made up.</description><dependencies>%s</dependencies></metadata></package>`, packageID(i), &dependencies))
	size := 8 << 10 << g.random.IntN(7)
	for _, folder := range []string{"net462", "netstandard2.0", "net8.0", "net10.0"} {
		add("lib/"+folder+"/"+packageID(i)+".dll", g.filler(size))
		add("lib/"+folder+"/"+packageID(i)+".xml", g.filler(size/2))
	}
	archive.Close()
	return buffer.Bytes()
}

// filler compresses to about a third, as assemblies do.
func (g *generator) filler(size int) []byte {
	content := make([]byte, 64, size+64)
	for len(content) < size {
		start := max(0, len(content)-16-g.random.IntN(4096))
		content = append(append(content, content[start:start+4+g.random.IntN(12)]...), byte(g.random.Uint32()))
	}
	return content
}
