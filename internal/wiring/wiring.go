// Package wiring puts the shipped targets into a repository, and takes them out again.
package wiring

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"nugo/internal/atomicfile"
	"nugo/targets"
)

// Folder is where the shipped files go, under the folder that was enabled.
const Folder = ".nugo"

// hostFile is a file that MSBuild imports by itself, from the nearest folder that has one.
type hostFile struct {
	name string
	// stem is the part that the names of MSBuild's properties for the file share.
	stem string
}

func hostFiles() []hostFile {
	return []hostFile{{"Directory.Build.props", "DirectoryBuildProps"}, {"Directory.Solution.props", "DirectorySolutionProps"}}
}

// edit is a file's new content; nil deletes it.
type edit struct {
	path    string
	content []byte
}

// Enable wires nugo into root and returns the files that it changed. Running it again updates the shipped files.
// If any file cannot be understood, none is changed.
func Enable(root string) ([]string, error) {
	shipped := targets.Files()
	names, err := fs.Glob(shipped, "*")
	if err != nil {
		return nil, err
	}
	var edits []edit
	for _, name := range names {
		content, err := fs.ReadFile(shipped, name)
		if err != nil {
			return nil, err
		}
		edits = append(edits, edit{filepath.Join(root, Folder, name), content})
	}
	for _, host := range hostFiles() {
		if path := filepath.Join(root, host.name); !exists(path) {
			edits = append(edits, edit{path, []byte(host.standIn(hookImport(".")))})
		}
	}
	err = visitHosts(root, func(path string, host hostFile, file *document) error {
		toRoot, _ := filepath.Rel(filepath.Dir(path), root)
		if file.hasImport() || toRoot != "." && file.importsParent(host.name) {
			return nil
		}
		err := file.addImport(hookImport(toRoot))
		edits = append(edits, edit{path, file.Bytes()})
		return err
	})
	if err != nil {
		return nil, err
	}
	return apply(edits)
}

// Disable undoes Enable and returns the files that it changed. What the user has added since then stays.
func Disable(root string) ([]string, error) {
	var edits []edit
	err := visitHosts(root, func(path string, host hostFile, file *document) error {
		toRoot, _ := filepath.Rel(filepath.Dir(path), root)
		if strings.ReplaceAll(file.Text, "\r\n", "\n") == host.standIn(hookImport(toRoot)) {
			edits = append(edits, edit{path, nil})
		} else if file.removeImport(hookImport(toRoot)) {
			edits = append(edits, edit{path, file.Bytes()})
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	names, err := fs.Glob(targets.Files(), "*")
	if err != nil {
		return nil, err
	}
	for _, name := range names {
		if path := filepath.Join(root, Folder, name); exists(path) {
			edits = append(edits, edit{path, nil})
		}
	}
	changed, err := apply(edits)
	os.Remove(filepath.Join(root, Folder)) // fails, rightly, if the user keeps something there
	return changed, err
}

// hookImport is the element that goes into a host file. toRoot leads from that file's folder to the enabled one.
func hookImport(toRoot string) string {
	path := "$(MSBuildThisFileDirectory)" + filepath.ToSlash(filepath.Join(toRoot, Folder, "nugo.props"))
	return fmt.Sprintf(`<Import Label="nugo" Project="%s" Condition="'$(NugoPropsImported)' != 'true' and Exists('%[1]s')" />`, path)
}

// standIn is the content of a host file that did not exist. It behaves as if it still did not: the file above is imported,
// and MSBuild's properties name that one, since the artifacts layout places its folder by them.
func (h hostFile) standIn(hook string) string {
	return fmt.Sprintf(`<Project>
  <!-- Written by nugo enable. These lines keep a %[1]s in a parent folder in effect. -->
  <PropertyGroup>
    <_NugoFileAbove>$([MSBuild]::GetPathOfFileAbove('%[1]s', '$(MSBuildThisFileDirectory)..'))</_NugoFileAbove>
  </PropertyGroup>
  <PropertyGroup Condition="'$(%[2]sPath)' == '$(MSBuildThisFileFullPath)'">
    <%[2]sPath>$(_NugoFileAbove)</%[2]sPath>
    <_%[2]sBasePath>$([MSBuild]::GetDirectoryNameOfFileAbove('$(MSBuildThisFileDirectory)..', '%[1]s'))</_%[2]sBasePath>
  </PropertyGroup>
  <Import Project="$(_NugoFileAbove)" Condition="'$(_NugoFileAbove)' != '' and '$(_NugoFileAbove)' != '$(MSBuildThisFileFullPath)'" />
  %[3]s
</Project>
`, h.name, h.stem, hook)
}

// visitHosts visits the host files in and under root, since one in a subfolder hides the root's.
func visitHosts(root string, visit func(path string, host hostFile, file *document) error) error {
	hosts := hostFiles()
	return filepath.WalkDir(root+string(filepath.Separator), func(path string, entry fs.DirEntry, err error) error {
		if err != nil {
			return err
		}
		if entry.IsDir() {
			if filepath.Clean(path) != root && isForeign(path, entry.Name()) {
				return fs.SkipDir
			}
			return nil
		}
		i := slices.IndexFunc(hosts, func(h hostFile) bool { return h.name == entry.Name() })
		if i < 0 {
			return nil
		}
		content, err := os.ReadFile(path)
		if err != nil {
			return err
		}
		if err := visit(path, hosts[i], newDocument(content)); err != nil {
			return fmt.Errorf("%s: %w", path, err)
		}
		return nil
	})
}

// isForeign reports whether a folder holds build output, a tool's files or another repository.
func isForeign(path, name string) bool {
	return name == "bin" || name == "obj" || name == "node_modules" || strings.HasPrefix(name, ".") || exists(filepath.Join(path, ".git"))
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return !errors.Is(err, fs.ErrNotExist)
}

func apply(edits []edit) (changed []string, err error) {
	for _, e := range edits {
		if e.content == nil {
			err = os.Remove(e.path)
		} else if atomicfile.Holds(e.path, e.content) {
			continue
		} else {
			err = atomicfile.Edit(e.path, e.content)
		}
		if err != nil {
			return changed, err
		}
		changed = append(changed, e.path)
	}
	return changed, nil
}
