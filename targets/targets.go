// Package targets holds the MSBuild files that make dotnet build, dotnet restore and msbuild -restore use nugo.
package targets

import (
	"embed"
	"io/fs"
)

//go:embed files
var embedded embed.FS

// Files returns the .props and .targets files. They belong together in one folder; importing nugo.props switches nugo on.
func Files() fs.FS {
	files, err := fs.Sub(embedded, "files")
	if err != nil {
		panic(err) // only an invalid folder name can fail
	}
	return files
}
