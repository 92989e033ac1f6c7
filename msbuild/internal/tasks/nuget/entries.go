package nuget

import (
	"context"
	"encoding/binary"
	"encoding/hex"
	"path/filepath"
	"strings"

	"github.com/cespare/xxhash/v2"

	"nugo/internal/ordinal"
	"nugo/internal/version"
	"nugo/msbuild/internal/escape"
	"nugo/msbuild/internal/model"
	"nugo/msbuild/internal/tasks/itemlist"
)

// The tasks in this file turn a project's items into restore graph entries: items whose metadata say all.
// NuGet stores unescaped text in them as if it were escaped, so "%253B" ends up as ";". The same happens here.

func packageReferences(_ context.Context, call *model.Call) error {
	return setEntries(call, "Dependency", itemlist.Distinct(call.Items("PackageReferences")), byID,
		"Version", "VersionOverride", "IncludeAssets", "ExcludeAssets", "PrivateAssets", "NoWarn", "IsImplicitlyDefined", "GeneratePathProperty", "Aliases")
}

func packageDownloads(_ context.Context, call *model.Call) error {
	return setEntries(call, "DownloadDependency", itemlist.Distinct(call.Items("PackageDownloads")), byID, "Version")
}

func frameworkReferences(_ context.Context, call *model.Call) error {
	return setEntries(call, "FrameworkReference", itemlist.Distinct(call.Items("FrameworkReferences")), byID, "PrivateAssets")
}

func auditSuppressions(_ context.Context, call *model.Call) error {
	return setEntries(call, "NuGetAuditSuppress", itemlist.DistinctExact(call.Items("NuGetAuditSuppressions")), byID)
}

func commonMetadata(call *model.Call, kind string) model.Pairs {
	common := model.Pairs{{Name: "ProjectUniqueName", Value: call.Required("ProjectUniqueName")}, {Name: "Type", Value: kind}}
	return appendPresent(common, "TargetFrameworks", call.String("TargetFrameworks"))
}

func projectReferences(_ context.Context, call *model.Call) error {
	dir := filepath.Dir(call.Required("ParentProjectPath"))
	var references []model.Item
	for _, item := range call.Items("ProjectReferences") {
		if output := trimmed(item, "ReferenceOutputAssembly"); output == "" || ordinal.EqualFold(output, "true") {
			item.Include = escape.Encode(model.AbsolutePath(dir, item.Spec()))
			references = append(references, item)
		}
	}
	return setEntries(call, "ProjectReference", itemlist.DistinctExact(references), byPath, "IncludeAssets", "ExcludeAssets", "PrivateAssets")
}

// naming says in which metadata an entry repeats its item's spec.
type naming uint8

const (
	byID naming = iota
	byPath
)

func setEntries(call *model.Call, kind string, items []model.Item, names naming, copied ...string) error {
	if len(items) == 0 {
		call.SetItems("RestoreGraphItems", nil)
		return nil
	}
	common := commonMetadata(call, kind)
	entries := make([]model.Item, 0, len(items))
	// One array holds the metadata of all entries, most of which have a name and a version of their own.
	all := make(model.Pairs, 0, len(items)*(len(common)+2))
	for _, item := range items {
		if item.Include == "" {
			continue
		}
		start := len(all)
		all = append(all, common...)
		if spec := item.Spec(); names == byID {
			all = append(all, model.Pair{Name: "Id", Value: spec})
		} else {
			all = append(all, model.Pair{Name: "ProjectPath", Value: spec}, model.Pair{Name: "ProjectReferenceUniqueName", Value: spec})
		}
		for _, name := range copied {
			value := trimmed(item, name)
			if name == "Version" {
				name = "VersionRange"
			}
			all = appendPresent(all, name, value)
		}
		entries = append(entries, model.Item{Metadata: all[start:len(all):len(all)]})
	}
	giveSpecs(entries, call.Project, kind, common[len(common)-1].Value)
	call.SetItems("RestoreGraphItems", entries)
	return nil
}

// giveSpecs stands in for NuGet's GUIDs. Specs must differ, since a target that removes one entry removes all with its spec.
func giveSpecs(entries []model.Item, scope ...string) {
	var id [10]byte
	const width = 2 * len(id)
	binary.BigEndian.PutUint64(id[:], xxhash.Sum64String(strings.Join(scope, "|")))
	text := make([]byte, 0, len(entries)*width)
	for i := range entries {
		binary.BigEndian.PutUint32(id[6:], uint32(i))
		text = hex.AppendEncode(text, id[:])
	}
	specs := string(text)
	for i := range entries {
		entries[i].Include = specs[i*width:][:width]
	}
}

// cliTools makes a project of its own for each DotNetCliToolReference.
func cliTools(_ context.Context, call *model.Call) error {
	var entries []model.Item
	for _, tool := range call.Items("DotnetCliToolReferences") {
		framework, requested, versions := call.Required("ToolFramework"), trimmed(tool, "Version"), version.All()
		if requested != "" {
			var err error
			if versions, err = version.ParseRange(requested); err != nil {
				return err
			}
		}
		name := ordinal.Lower(tool.Spec() + "-" + framework + "-" + versions.String())
		entries = append(entries,
			entry("Type", "ProjectSpec", "ProjectUniqueName", name, "ProjectName", name, "ProjectPath", call.Required("ProjectPath"),
				"Version", requested, "TargetFrameworks", framework, "ProjectStyle", "DotnetCliTool",
				"Sources", terminated(call.Strings("RestoreSources")),
				"FallbackFolders", terminated(call.Strings("RestoreFallbackFolders")),
				"ConfigFilePaths", terminated(call.Strings("RestoreConfigFilePaths")),
				"PackagesPath", call.String("RestorePackagesPath")),
			entry("Type", "Dependency", "ProjectUniqueName", name, "Id", tool.Spec(), "VersionRange", requested, "TargetFrameworks", framework),
			entry("Type", "RestoreSpec", "ProjectUniqueName", name))
	}
	giveSpecs(entries, call.Project, "DotnetCliTool")
	call.SetItems("RestoreGraphItems", entries)
	return nil
}

func entry(namesAndValues ...string) (item model.Item) {
	for i := 0; i < len(namesAndValues); i += 2 {
		item.Metadata = appendPresent(item.Metadata, namesAndValues[i], namesAndValues[i+1])
	}
	return item
}

func terminated(values []string) string {
	if len(values) == 0 {
		return ""
	}
	return strings.Join(values, ";") + ";"
}

func appendPresent(pairs model.Pairs, name, value string) model.Pairs {
	if value == "" {
		return pairs
	}
	return append(pairs, model.Pair{Name: name, Value: value})
}

// trimmed returns custom metadata as NuGet reads it.
func trimmed(item model.Item, name string) string {
	value, _ := item.Lookup(name)
	return strings.TrimSpace(escape.Decode(value))
}
