package config

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"nugo/internal/inputs"
	"nugo/internal/ordinal"
	"nugo/internal/sdk"
)

const defaultName = "NuGet.Config"

// foldsCase reports whether NuGet takes the file system to ignore case.
const foldsCase = runtime.GOOS == "windows" || runtime.GOOS == "darwin"

// fileIn returns the config file of one folder, or "".
func fileIn(disk *inputs.Tracker, dir string) string {
	names := []string{"nuget.config", "NuGet.config", defaultName}
	if foldsCase {
		names = []string{defaultName}
	}
	for _, name := range names {
		if path := filepath.Join(dir, name); disk.FileExists(path) {
			return path
		}
	}
	return ""
}

// filesAbove returns the config files of a folder and its ancestors, nearest first.
// Like NuGet it drops one piece of the path at a time, so the folder "a/" is searched twice.
func filesAbove(disk *inputs.Tracker, dir string) []origin {
	var files []origin
	root := len(filepath.VolumeName(dir)) + 1
	for {
		if path := fileIn(disk, dir); path != "" {
			files = append(files, origin{path: path})
		}
		if len(dir) <= root {
			return files
		}
		dir = dir[:max(strings.LastIndexAny(dir, "/"+string(filepath.Separator)), root)]
	}
}

// userFiles returns the user's own file and then the additional ones.
func (l *Loader) userFiles(disk *inputs.Tracker) []origin {
	dir := userFolder(l.env)
	var extra []string
	for _, name := range configNames(disk, filepath.Join(dir, "config")) {
		if name != defaultName && !(foldsCase && ordinal.EqualFold(name, defaultName)) {
			extra = append(extra, name)
		}
	}
	if foldsCase {
		slices.SortFunc(extra, ordinal.CompareFold)
	} else {
		slices.SortFunc(extra, ordinal.Compare)
	}
	files := []origin{{path: filepath.Join(dir, defaultName)}}
	for _, name := range extra {
		files = append(files, origin{path: filepath.Join(dir, "config", name)})
	}
	return files
}

// machineFiles returns the machine-wide files. NuGet does not sort them: it takes
// those ending in .Config and then those in .config, in the file system's order.
func (l *Loader) machineFiles(disk *inputs.Tracker) []origin {
	dir := filepath.Join(machineFolder(l.env), "Config")
	names := configNames(disk, dir)
	if len(names) > 1 {
		order := listingOrder(dir)
		slices.SortStableFunc(names, func(a, b string) int {
			if byExtension := strings.Compare(filepath.Ext(a), filepath.Ext(b)); byExtension != 0 && !foldsCase {
				return byExtension
			}
			return slices.Index(order, a) - slices.Index(order, b)
		})
	}
	var files []origin
	for _, name := range names {
		files = append(files, origin{path: filepath.Join(dir, name), machineWide: true})
	}
	return files
}

// configNames lists the config files in a folder. One that cannot be listed has none, as in NuGet.
func configNames(disk *inputs.Tracker, dir string) []string {
	entries, _ := disk.ReadDirMatching(dir, "", ".config")
	var names []string
	for _, entry := range entries {
		if extension := filepath.Ext(entry.Name); !entry.IsDir && (foldsCase || extension == ".config" || extension == ".Config") {
			names = append(names, entry.Name)
		}
	}
	return names
}

// listingOrder returns a folder's names unsorted, or nil if it cannot be read.
func listingOrder(dir string) []string {
	folder, err := os.Open(dir)
	if err != nil {
		return nil
	}
	defer folder.Close()
	names, _ := folder.Readdirnames(0)
	return names
}

// createUserFile has the SDK write its default NuGet.Config, so that the default source is whichever the SDK says.
// Without an SDK the file stays missing, and counts as empty.
func (l *Loader) createUserFile(ctx context.Context, disk *inputs.Disk, path string) error {
	host, err := sdk.FindHost(l.env, disk.Track())
	if err != nil || !sdk.HasAny(disk.Track(), host) {
		return nil
	}
	// Any NuGet command writes the file, and this one does least besides.
	command := sdk.Command(ctx, host, l.env, "nuget", "locals", "temp", "--list")
	// No global.json or malformed config of a repository can get in the way there.
	command.Dir = filepath.VolumeName(path) + string(filepath.Separator)
	output, err := command.CombinedOutput()
	disk.Forget(path)
	if disk.Track().FileExists(path) {
		return nil
	}
	return fmt.Errorf("cannot have the .NET SDK create %s: %w\n%s", path, cmp.Or(err, os.ErrNotExist), strings.TrimSpace(string(output)))
}
