package assetsfile

import (
	"bytes"
	"slices"

	"nugo/assets/internal/pick"
	"nugo/assets/internal/plan"
	"nugo/internal/framework"
	"nugo/internal/jsonout"
	"nugo/internal/ordinal"
	"nugo/internal/spec"
)

// Entry returns a library's member of a target. Callers must not change it.
func Entry(e *plan.Entry) []byte {
	return e.JSON.Get(func() []byte {
		w := entryWriter{jsonout.At(3, false)}
		w.Buffer = make([]byte, 0, 512)
		w.entry(e)
		return w.Buffer
	})
}

// SameEntry compares two entries of one library as NuGet does. A runtime.json may spell a dependency otherwise than the nuspec.
func SameEntry(a, b *plan.Entry) bool {
	if bytes.Equal(Entry(a), Entry(b)) {
		return true
	}
	byID := func(e *plan.Entry) []spec.RangeEntry {
		return sorted(e.Dependencies, func(d spec.RangeEntry) string { return string(d.ID.Key()) })
	}
	rest := func(e *plan.Entry) []byte {
		return Entry(&plan.Entry{Library: e.Library, Assets: e.Assets, Target: e.Target})
	}
	isSame := func(x, y spec.RangeEntry) bool { return x.ID.Equal(y.ID) && x.Range.SameBounds(y.Range) }
	return slices.EqualFunc(byID(a), byID(b), isSame) && bytes.Equal(rest(a), rest(b))
}

type entryWriter struct{ *jsonout.Writer }

func (w entryWriter) entry(e *plan.Entry) {
	w.Key(nameOf(e.Library)).BeginObject()
	if e.Project == nil {
		w.Key("type").String("package")
	} else {
		w.Key("type").String("project")
	}
	if e.Target != nil {
		w.Key("framework").String(e.Target.Framework.Long())
	} else if e.StatesFrameworks() {
		w.Key("framework").String(framework.Unsupported().Long())
	}
	w.dependencies(e.Dependencies)
	set := e.Assets
	w.names("frameworkAssemblies", set.FrameworkAssemblies)
	w.items("compile", set.Compile)
	w.items("runtime", set.Runtime)
	w.names("frameworkReferences", set.FrameworkReferences)
	w.items("resource", set.Resource)
	w.items("native", set.Native)
	w.content(set.Content)
	w.items("build", set.Build)
	w.items("buildMultiTargeting", set.BuildMultiTargeting)
	w.items("runtimeTargets", set.RuntimeTargets)
	w.items("embed", set.Embed)
	w.EndObject()
}

func (w entryWriter) dependencies(list []spec.RangeEntry) {
	if len(list) == 0 {
		return
	}
	w.Key("dependencies").BeginObject()
	for _, d := range sorted(list, func(d spec.RangeEntry) string { return d.ID.String() }) {
		w.Key(d.ID.String()).String(d.Range.WithoutFloat().LegacyShort())
	}
	w.EndObject()
}

func (w entryWriter) names(key string, list []string) {
	if len(list) > 0 {
		w.Key(key).Strings(sorted(list, itself))
	}
}

func (w entryWriter) items(key string, list []pick.Item) {
	if len(list) == 0 {
		return
	}
	w.Key(key).BeginObject()
	for _, item := range sorted(list, func(item pick.Item) string { return item.Path }) {
		w.Key(item.Path).BeginObject()
		w.property("aliases", item.Aliases)
		w.property("assetType", item.AssetType)
		w.property("locale", item.Locale)
		w.property("related", item.Related)
		w.property("rid", item.Runtime)
		w.EndObject()
	}
	w.EndObject()
}

func (w entryWriter) content(list []pick.Content) {
	if len(list) == 0 {
		return
	}
	w.Key("contentFiles").BeginObject()
	for _, file := range list {
		w.Key(file.Path).BeginObject()
		w.property("buildAction", file.Action)
		w.property("codeLanguage", file.Language)
		w.Key("copyToOutput").Bool(file.OutputPath != "")
		w.property("outputPath", file.OutputPath)
		w.property("ppOutputPath", file.PreprocessedPath)
		w.EndObject()
	}
	w.EndObject()
}

// property leaves out an empty value. NuGet turns any that reads as a Boolean into one, even a file's name.
func (w entryWriter) property(key, value string) {
	switch {
	case value == "":
	case ordinal.EqualFold(value, "true"), ordinal.EqualFold(value, "false"):
		w.Key(key).Bool(len(value) == len("true"))
	default:
		w.Key(key).String(value)
	}
}
