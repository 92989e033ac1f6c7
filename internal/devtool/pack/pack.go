// Package pack builds nugo for every system and wraps it as .NET tool packages, an MSBuild SDK package and plain archives.
// The same source and Go version give the same bytes.
package pack

import (
	"context"
	"crypto/sha256"
	"flag"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"nugo/internal/atomicfile"
	"nugo/internal/release"
)

// platform is a system that nugo is built for.
type platform struct{ runtime, goos, goarch string }

func allPlatforms() []platform {
	return []platform{
		{"linux-x64", "linux", "amd64"}, {"linux-arm64", "linux", "arm64"},
		{"osx-x64", "darwin", "amd64"}, {"osx-arm64", "darwin", "arm64"},
		{"win-x64", "windows", "amd64"}, {"win-arm64", "windows", "arm64"},
	}
}

// ExecutableName is nugo's file name on a system, given as GOOS.
func ExecutableName(goos string) string {
	if goos == "windows" {
		return "nugo.exe"
	}
	return "nugo"
}

// build is nugo for one platform.
type build struct {
	platform
	executable []byte
}

// file is an entry of an archive, or an artifact.
type file struct {
	name       string
	content    []byte
	executable bool
}

// Main packs the repository at root. The arguments name the runtimes to pack, if not all.
func Main(ctx context.Context, root string, arguments []string, out io.Writer) error {
	flags := flag.NewFlagSet("pack [RUNTIME...]", flag.ContinueOnError)
	output := flags.String("output", filepath.Join(root, "dist"), "the folder to write to")
	if err := flags.Parse(arguments); err != nil {
		return err
	}
	platforms, err := choosePlatforms(flags.Args(), out)
	if err != nil {
		return err
	}
	var builds []build
	for _, p := range platforms {
		fmt.Fprintln(out, "Building for", p.runtime)
		executable, err := compile(ctx, root, p)
		if err != nil {
			return fmt.Errorf("cannot build for %s: %w", p.runtime, err)
		}
		builds = append(builds, build{p, executable})
	}
	readme, err := os.ReadFile(filepath.Join(root, "README.md"))
	if err != nil {
		return err
	}
	artifacts, err := wrap(builds, file{name: "README.md", content: readme})
	if err != nil {
		return err
	}
	for _, artifact := range append(artifacts, checksums(artifacts)) {
		path := filepath.Join(*output, artifact.name)
		if err := atomicfile.Write(path, artifact.content); err != nil {
			return err
		}
		fmt.Fprintln(out, "Wrote", path)
	}
	return nil
}

func choosePlatforms(runtimes []string, out io.Writer) ([]platform, error) {
	all := allPlatforms()
	if len(runtimes) == 0 && strings.Contains(os.Getenv("GOFLAGS"), "debian.mod") {
		fmt.Fprintln(out, "Leaving out Windows, for which Debian's Go libraries do not build. Set GOPROXY to pack it too.")
		return slices.DeleteFunc(all, func(p platform) bool { return p.goos == "windows" }), nil
	}
	for _, name := range runtimes {
		if !slices.ContainsFunc(all, func(p platform) bool { return p.runtime == name }) {
			return nil, fmt.Errorf("unknown runtime %q: use linux, osx or win, with -x64 or -arm64", name)
		}
	}
	return slices.DeleteFunc(all, func(p platform) bool { return len(runtimes) > 0 && !slices.Contains(runtimes, p.runtime) }), nil
}

func compile(ctx context.Context, root string, p platform) ([]byte, error) {
	folder, err := os.MkdirTemp("", "nugo-pack-")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(folder)
	path := filepath.Join(folder, ExecutableName(p.goos))
	command := exec.CommandContext(ctx, "go", "build", "-trimpath", "-buildvcs=false", "-tags=grpcnotrace", "-ldflags=-s -w", "-o", path, "./cmd/nugo")
	command.Dir, command.Env = root, append(os.Environ(), "CGO_ENABLED=0", "GOOS="+p.goos, "GOARCH="+p.goarch)
	if printed, err := command.CombinedOutput(); err != nil {
		return nil, fmt.Errorf("%w\n%s", err, printed)
	}
	return os.ReadFile(path)
}

func wrap(builds []build, readme file) ([]file, error) {
	sdk, err := sdkPackage(builds, readme)
	if err != nil {
		return nil, err
	}
	artifacts := []file{pointerPackage(builds, readme), sdk}
	for _, b := range builds {
		name, content := "nugo-"+release.Version+"-"+b.runtime, []file{b.at(""), readme}
		plain := file{name: name + ".tar.gz", content: tarball(content)}
		if b.goos == "windows" {
			plain = file{name: name + ".zip", content: zipFile(content)}
		}
		artifacts = append(artifacts, toolPackage(b, readme), plain)
	}
	return artifacts, nil
}

func (b build) at(folder string) file {
	return file{name: folder + ExecutableName(b.goos), content: b.executable, executable: true}
}

// checksums is in the format of sha256sum.
func checksums(artifacts []file) file {
	sums := file{name: "SHA256SUMS"}
	for _, artifact := range artifacts {
		sums.content = fmt.Appendf(sums.content, "%x  %s\n", sha256.Sum256(artifact.content), artifact.name)
	}
	return sums
}
