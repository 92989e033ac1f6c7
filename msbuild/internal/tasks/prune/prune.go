// Package prune is the SDK's GetPackagesToPrune task: which packages a framework already contains.
//
// From .NET 10 on the answer is a file in the framework's targeting pack. For earlier
// frameworks it is compiled into the SDK's task, and lists.txt records what that task outputs.
package prune

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"nugo/internal/framework"
	"nugo/internal/inputs"
	"nugo/internal/once"
	"nugo/internal/ordinal"
	"nugo/internal/textfile"
	"nugo/internal/version"
	"nugo/msbuild/internal/model"
	"nugo/msbuild/internal/tasks/itemlist"
)

const (
	netCore    = ".NETCoreApp"
	baseApp    = "Microsoft.NETCore.App"
	webApp     = "Microsoft.AspNetCore.App"
	desktopApp = "Microsoft.WindowsDesktop.App"

	// firstWithFiles is the first version of .NET whose lists come from files.
	firstWithFiles = 10
	// anyPatch replaces the patch number, since servicing never makes a package newer than its .NET.
	anyPatch = 32767
)

// Lists works out each list once per run. The zero value is ready, and it is safe for concurrent use.
type Lists struct {
	answers once.Map[question, answer]
}

// question is all that a list depends on. Its lists are separated by semicolons.
type question struct {
	identifier, version, sharedFrameworks string
	dataFolder, packFolders               string
	allowMissing                          bool
}

type answer struct {
	items  []model.Item
	inputs inputs.Set
	err    error
}

// entry says that a framework contains a package up to a version.
type entry struct {
	id      string
	version version.Version
}

// Task runs GetPackagesToPrune.
func (l *Lists) Task(_ context.Context, call *model.Call) error {
	var shared []string
	targetingPacks := call.Items("TargetingPacks")
	for _, reference := range call.Items("FrameworkReferences") {
		pack := itemlist.Find(targetingPacks, reference.Spec())
		if pack == nil || ordinal.EqualFold(reference.Get("IsTransitiveFrameworkReference"), "true") {
			continue
		}
		if name := pack.Get("RuntimeFrameworkName"); !slices.Contains(shared, name) {
			shared = append(shared, name)
		}
	}
	dir := call.WorkDir
	packFolders := call.Strings("TargetingPackRoots")
	for i, folder := range packFolders {
		packFolders[i] = model.AbsolutePath(dir, folder)
	}
	q := question{
		identifier:       call.Required("TargetFrameworkIdentifier"),
		version:          call.Required("TargetFrameworkVersion"),
		sharedFrameworks: strings.Join(shared, ";"),
		dataFolder:       model.AbsolutePath(dir, call.Required("PrunePackageDataRoot")),
		packFolders:      strings.Join(packFolders, ";"),
		allowMissing:     call.Bool("AllowMissingPrunePackageData"),
	}
	a := l.answers.Get(q, func() answer {
		disk := call.Tracker.Disk().Track()
		items, err := q.answer(disk)
		return answer{items, disk.Set(), err}
	})
	call.Tracker.Merge(a.inputs)
	call.SetItems("PackagesToPrune", a.items)
	return a.err
}

func (q question) answer(disk *inputs.Tracker) ([]model.Item, error) {
	v, ok := framework.ParseVersion(q.version)
	if !ok || !strings.Contains(q.version, ".") {
		return nil, model.Unsupportedf("%q as a version", q.version)
	}
	if q.identifier == netCore && v.Major() >= 3 && q.sharedFrameworks == "" {
		return []model.Item{}, nil
	}
	var entries []entry
	for name := range strings.SplitSeq(q.sharedFrameworks, ";") {
		if name != "" && name != baseApp && name != webApp && name != desktopApp {
			continue
		}
		if q.identifier != netCore || v.Major() < firstWithFiles {
			entries = append(entries, recorded(q.identifier, v, name)...)
			continue
		}
		list, err := q.fromFiles(disk, v, name)
		if err != nil {
			return nil, err
		}
		entries = append(entries, list...)
	}
	return highest(entries, ordinal.EqualFold(q.identifier, netCore)), nil
}

func (q question) fromFiles(disk *inputs.Tracker, v framework.Version, name string) ([]entry, error) {
	path := filepath.Join(q.dataFolder, q.version, name, "PackageOverrides.txt")
	if name != baseApp || !disk.FileExists(path) {
		path = q.newestOverrides(disk, v, name)
	}
	switch {
	case path != "":
		data, err := disk.ReadFile(path)
		return parseOverrides(string(textfile.Decode(data))), err
	case name == desktopApp:
		// Its targeting pack is installed only on Windows, so the last recorded list stands in.
		return recorded(netCore, framework.Version{firstWithFiles - 1}, name), nil
	case q.allowMissing:
		return nil, nil
	}
	return nil, model.Unsupportedf("missing data on what %s %s contains", name, q.version)
}

// newestOverrides finds the list in the latest installed patch of a targeting pack, or returns "".
func (q question) newestOverrides(disk *inputs.Tracker, v framework.Version, name string) (found string) {
	for root := range strings.FieldsFuncSeq(q.packFolders, func(r rune) bool { return r == ';' }) {
		pack := filepath.Join(root, name+".Ref")
		// The SDK too takes a folder that it cannot list for one without packs.
		patches, _ := disk.ReadDirMatching(pack, fmt.Sprintf("%d.%d.", v[0], v[1]), "")
		var newest version.Version
		for _, patch := range patches {
			path := filepath.Join(pack, patch.Name, "data", "PackageOverrides.txt")
			if number, _ := version.TryParse(patch.Name); disk.FileExists(path) && (found == "" || newest.Less(number)) {
				found, newest = path, number
			}
		}
		if found != "" {
			break
		}
	}
	return found
}

// parseOverrides reads lines of "id|version", and skips any others.
func parseOverrides(text string) (entries []entry) {
	for line := range strings.Lines(text) {
		id, number, _ := strings.Cut(strings.TrimSpace(line), "|")
		if v, ok := version.TryParse(number); ok {
			entries = append(entries, entry{id, v})
		}
	}
	return entries
}

// highest makes one item per package, in order of first mention.
func highest(entries []entry, coverPatches bool) []model.Item {
	best := make(map[string]version.Version, len(entries))
	items := make([]model.Item, 0, len(entries))
	for _, e := range entries {
		earlier, seen := best[e.id]
		if !seen {
			items = append(items, model.Item{Include: e.id})
		}
		if !seen || earlier.Less(e.version) {
			best[e.id] = e.version
		}
	}
	for i, item := range items {
		v := best[item.Include]
		if coverPatches && !v.IsPrerelease() {
			v = version.New(v.Major(), v.Minor(), anyPatch)
		}
		items[i].Metadata = model.Pairs{{Name: "Version", Value: v.String()}}
	}
	return items
}
