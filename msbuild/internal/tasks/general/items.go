package general

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"path/filepath"
	"slices"
	"strings"

	"nugo/internal/netpath"
	"nugo/internal/ordinal"
	"nugo/msbuild/internal/escape"
	"nugo/msbuild/internal/model"
	"nugo/msbuild/internal/tasks/itemlist"
)

func removeDuplicates(_ context.Context, call *model.Call) error {
	call.Only("Inputs")
	items := call.Items("Inputs")
	distinct := itemlist.Distinct(items)
	call.SetItems("Filtered", notNull(distinct))
	call.SetBool("HadAnyDuplicates", len(distinct) < len(items))
	return nil
}

// convertToAbsolutePath leaves a rooted path as it is, ".." and all.
func convertToAbsolutePath(_ context.Context, call *model.Call) error {
	call.Only("Paths")
	items, err := requiredItems(call, "Paths")
	items = slices.Clone(items)
	for i, item := range items {
		if path := model.FixSlashes(item.Spec()); !netpath.IsRooted(path) {
			items[i].Include = escape.Encode(fullPath(call, path))
		}
	}
	call.SetItems("AbsolutePaths", notNull(items))
	return err
}

func combinePath(_ context.Context, call *model.Call) error {
	call.Only("BasePath", "Paths")
	base := call.String("BasePath")
	items, err := requiredItems(call, "Paths")
	items = slices.Clone(items)
	for i, item := range items {
		items[i].Include = model.FixSlashes(netpath.Combine(base, item.Spec()))
	}
	call.SetItems("CombinedPaths", notNull(items))
	return err
}

func findUnderPath(_ context.Context, call *model.Call) error {
	call.Only("Path", "Files", "UpdateToAbsolutePaths")
	folder, err := onePath(call, "Path")
	folder = strings.TrimSuffix(folder, string(filepath.Separator)) + string(filepath.Separator)
	makeAbsolute := call.Bool("UpdateToAbsolutePaths")
	var inside, outside []model.Item
	for _, item := range call.Items("Files") {
		path := fullPath(call, item.Spec())
		if !ordinal.HasPrefixFold(path, folder) {
			outside = append(outside, item)
			continue
		}
		if makeAbsolute {
			item.Include = escape.Encode(path)
		}
		inside = append(inside, item)
	}
	call.SetItems("InPath", notNull(inside))
	call.SetItems("OutOfPath", notNull(outside))
	return err
}

func createProperty(_ context.Context, call *model.Call) error {
	call.Only("Value")
	values := append([]string{}, call.Strings("Value")...)
	call.SetStrings("Value", values)
	call.SetStrings("ValueSetByTask", values)
	return nil
}

func createItem(_ context.Context, call *model.Call) error {
	call.Only("Include", "Exclude", "AdditionalMetadata", "PreserveExistingMetadata")
	included, excluded := call.Items("Include"), call.Items("Exclude")
	for _, item := range slices.Concat(included, excluded) {
		if strings.ContainsAny(item.Spec(), "*?") {
			return model.Unsupportedf("a wildcard in CreateItem")
		}
	}
	additions, err := parseMetadata(call.Strings("AdditionalMetadata"))
	preserve := call.Bool("PreserveExistingMetadata")
	var items []model.Item
	for _, item := range included {
		if itemlist.Find(excluded, item.Spec()) != nil {
			continue
		}
		for _, pair := range additions {
			if !preserve || item.Get(pair.Name) == "" {
				item = item.With(pair.Name, pair.Value)
			}
		}
		items = append(items, item)
	}
	call.SetItems("Include", notNull(items))
	return err
}

func parseMetadata(assignments []string) (pairs model.Pairs, err error) {
	for _, assignment := range assignments {
		name, value, found := strings.Cut(assignment, "=")
		if name = strings.TrimSpace(name); !found || name == "" || model.WellKnownNamed(name) != model.Custom {
			return nil, model.Unsupportedf("additional metadata %q", assignment)
		}
		pairs = pairs.With(model.Pair{Name: name, Value: strings.TrimSpace(value)})
	}
	return pairs, nil
}

func hash(_ context.Context, call *model.Call) error {
	call.Only("ItemsToHash", "IgnoreCase")
	items, err := requiredItems(call, "ItemsToHash")
	if len(items) == 0 {
		call.SetItems("HashResult", nil)
		return err
	}
	var text []byte
	for _, item := range items {
		text = append(text, item.Spec()+"\u2028"...)
	}
	if call.Bool("IgnoreCase") {
		text = []byte(ordinal.Upper(string(text)))
	}
	sum := sha256.Sum256(text)
	call.SetString("HashResult", hex.EncodeToString(sum[:]))
	return nil
}
