package netsdk

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"nugo/internal/framework"
	"nugo/internal/ordinal"
	"nugo/internal/rid"
	"nugo/msbuild/internal/escape"
	"nugo/msbuild/internal/model"
)

// ridPlaceholder stands for a runtime identifier in the name of a pack.
const ridPlaceholder = "**RID**"

// anyRuntime is the runtime identifier of what runs everywhere.
const anyRuntime = "any"

// target is one call of a task that picks packs for the project's framework.
// Like the call's getters, its methods do not fail, but leave the first error in the call.
type target struct {
	*model.Call
	tasks      *Tasks
	identifier string
	version    framework.Version
	graph      *rid.Graph
	downloads  []model.Item
}

func (t *Tasks) newTarget(call *model.Call) target {
	return target{Call: call, tasks: t, identifier: call.String("TargetFrameworkIdentifier"), version: parseVersion(call, call.Required("TargetFrameworkVersion"))}
}

func refuse(call *model.Call, err error) {
	if call.Err == nil {
		call.Err = err
	}
}

// parseVersion reads a System.Version, which needs two numbers at least.
func parseVersion(call *model.Call, text string) framework.Version {
	version, ok := framework.ParseVersion(text)
	if !ok || !strings.Contains(text, ".") {
		refuse(call, model.Unsupportedf("%q as a version", text))
	}
	return version
}

// frameworkOf returns the framework that one of the SDK's Known... items is for.
func (t *target) frameworkOf(known *model.Item) framework.Framework {
	name := metadata(known, "TargetFramework")
	return t.tasks.frameworks.Get(name, func() framework.Framework { return framework.Parse(name) })
}

func (t *target) is(f framework.Framework) bool {
	return f.Version() == t.version && ordinal.EqualFold(f.Identifier(), t.identifier)
}

// knownPack returns the one item of a parameter that is for this framework, or nil.
func (t *target) knownPack(parameter string) (found *model.Item) {
	items := t.Items(parameter)
	for i := range items {
		if !t.is(t.frameworkOf(&items[i])) {
			continue
		}
		if found != nil {
			refuse(t.Call, model.Unsupportedf("several %s for one framework", parameter))
		}
		found = &items[i]
	}
	return found
}

func (t *target) runtimeGraph() *rid.Graph {
	if t.graph != nil {
		return t.graph
	}
	path := model.FixSlashes(t.Required("RuntimeGraphPath"))
	if !filepath.IsAbs(path) {
		refuse(t.Call, model.Unsupportedf("the relative runtime graph %q", path))
		return nil
	}
	data, err := t.Tracker.ReadFile(filepath.Clean(path))
	if err == nil {
		t.graph, err = t.tasks.graphs.Try(path, func() (*rid.Graph, error) { return rid.Parse(data) })
	}
	if err != nil {
		refuse(t.Call, fmt.Errorf("%s: %w", path, err))
	}
	return t.graph
}

// bestRuntime returns the nearest runtime in a list that stands in for the wanted one, or "".
// There is none if the wanted runtime is or imports an excluded one.
func (t *target) bestRuntime(wanted, available, excluded string) string {
	candidates := t.runtimeGraph().Expand(wanted)
	if slices.ContainsFunc(candidates, func(candidate string) bool { return lists(excluded, candidate) }) {
		return ""
	}
	for _, candidate := range candidates {
		if lists(available, candidate) {
			return candidate
		}
	}
	return ""
}

// download asks for a pack, unless it has been asked for already.
func (t *target) download(name, version string) {
	if !slices.ContainsFunc(t.downloads, func(item model.Item) bool { return item.Include == name && metadata(&item, "Version") == version }) {
		t.downloads = append(t.downloads, newItem(name, "Version", version))
	}
}

// lists reports whether a semicolon-separated list has an entry, exactly as written.
func lists(list, entry string) bool {
	for candidate := range strings.SplitSeq(list, ";") {
		if candidate == entry {
			return true
		}
	}
	return false
}

// metadata returns custom metadata, unescaped. A nil item has none.
func metadata(item *model.Item, name string) string {
	if item == nil {
		return ""
	}
	value, _ := item.Lookup(name)
	return escape.Decode(value)
}

// newItem makes an item from names and values in turn, leaving out the empty values.
func newItem(spec string, namesAndValues ...string) model.Item {
	pairs := make(model.Pairs, 0, len(namesAndValues)/2)
	for i := 0; i < len(namesAndValues); i += 2 {
		if value := namesAndValues[i+1]; value != "" {
			pairs = append(pairs, model.Pair{Name: namesAndValues[i], Value: value})
		}
	}
	return model.NewItem(spec, pairs...)
}

func when(condition bool, value string) string {
	if condition {
		return value
	}
	return ""
}
