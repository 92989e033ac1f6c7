package pack

import (
	"embed"
	"fmt"
	"io/fs"
	"strings"

	"nugo/internal/release"
	"nugo/targets"
)

//go:embed sdk
var sdkFiles embed.FS

const description = "Restores NuGet packages: the same bytes as dotnet restore, in a fraction of the time."

const contentTypes = `<?xml version="1.0" encoding="utf-8"?>
<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">
  <Default Extension="nuspec" ContentType="application/octet" />
</Types>
`

func nupkg(id, packageType, purpose string, files ...file) file {
	nuspec := fmt.Sprintf(`<?xml version="1.0" encoding="utf-8"?>
<package xmlns="http://schemas.microsoft.com/packaging/2012/06/nuspec.xsd">
  <metadata>
    <id>%s</id>
    <version>%s</version>
    <authors>The nugo project</authors>
    <description>%s</description>
    <readme>README.md</readme>
    <packageTypes>
      <packageType name="%s" />
    </packageTypes>
  </metadata>
</package>
`, id, release.Version, strings.TrimSpace(description+" "+purpose), packageType)
	files = append([]file{{name: id + ".nuspec", content: []byte(nuspec)}, {name: "[Content_Types].xml", content: []byte(contentTypes)}}, files...)
	return file{name: id + "." + release.Version + ".nupkg", content: zipFile(files)}
}

func toolSettings(folder, body string) file {
	return file{
		name:    folder + "DotnetToolSettings.xml",
		content: []byte("<?xml version=\"1.0\" encoding=\"utf-8\"?>\n<DotNetCliTool Version=\"2\">\n" + body + "</DotNetCliTool>\n"),
	}
}

// pointerPackage is the one that users name. It leads dotnet tool install to the package for their system.
func pointerPackage(builds []build, readme file) file {
	body := "  <Commands>\n    <Command Name=\"nugo\" />\n  </Commands>\n  <RuntimeIdentifierPackages>\n"
	for _, b := range builds {
		body += fmt.Sprintf("    <RuntimeIdentifierPackage RuntimeIdentifier=\"%s\" Id=\"nugo.%[1]s\" />\n", b.runtime)
	}
	return nupkg("nugo", "DotnetTool", "", readme, toolSettings("tools/any/any/", body+"  </RuntimeIdentifierPackages>\n"))
}

func toolPackage(b build, readme file) file {
	folder := "tools/any/" + b.runtime + "/"
	body := fmt.Sprintf("  <Commands>\n    <Command Name=\"nugo\" EntryPoint=\"%s\" Runner=\"executable\" />\n  </Commands>\n", ExecutableName(b.goos))
	return nupkg("nugo."+b.runtime, "DotnetToolRidPackage", "This is the tool for "+b.runtime+".", readme, toolSettings(folder, body), b.at(folder))
}

// sdkPackage holds every system's executable, since MSBuild fetches a project SDK without its dependencies.
func sdkPackage(builds []build, readme file) (file, error) {
	entry, err := fs.Sub(sdkFiles, "sdk")
	if err != nil {
		return file{}, err
	}
	files := []file{readme}
	for _, source := range []fs.FS{entry, targets.Files()} {
		names, err := fs.Glob(source, "*")
		if err != nil {
			return file{}, err
		}
		for _, name := range names {
			content, err := fs.ReadFile(source, name)
			if err != nil {
				return file{}, err
			}
			files = append(files, file{name: "Sdk/" + name, content: content})
		}
	}
	for _, b := range builds {
		files = append(files, b.at("tools/"+b.runtime+"/"))
	}
	return nupkg("Nugo.Sdk", "MSBuildSdk", "This project SDK makes a repository's builds use this version.", files...), nil
}
