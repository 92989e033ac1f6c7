package run

import (
	"path/filepath"
	"slices"
	"strings"

	"nugo/internal/ordinal"
	"nugo/msbuild/internal/escape"
	"nugo/msbuild/internal/eval"
	"nugo/msbuild/internal/expr"
	"nugo/msbuild/internal/model"
	"nugo/msbuild/internal/program"
	"nugo/msbuild/internal/wildcard"
)

// changeItems runs an ItemGroup within a target. Its rules differ from those of evaluation in many small ways.
func (e *execution) changeItems(group *program.ItemGroup) {
	e.enterScope()
	defer e.leaveScope()
	for i := range group.Elements {
		element := &group.Elements[i]
		e.x.Offset = element.Offset
		e.eachBatch(element.Batching, func(changes []change) ([]change, bool) {
			if !e.x.Test(element.Condition, e.x.ProjectDir) {
				return changes, true
			}
			c := change{symbol: element.Type}
			switch element.Operation {
			case program.Include:
				c.kind, c.items = addItems, e.included(element)
			case program.Remove:
				c.kind, c.items = removeItems, e.removed(element)
			default:
				if c.kind, c.items = modifyItems, e.visible(element.Type); len(c.items) > 0 {
					c.edit = e.modification(element)
				}
			}
			if len(c.items) > 0 {
				changes = append(changes, c)
			}
			return changes, true
		})
	}
}

// newMetadata is what %(...) means while an element makes items: its own metadata so far, then the batch's, then the type's defaults.
type newMetadata struct {
	itemType        string
	batch           *batch
	added, defaults model.Pairs
}

func (m *newMetadata) Metadata(itemType, name string) (string, bool) {
	// Here alone MSBuild heeds the case of an item type.
	if value, ok := m.added.Lookup(name); ok && (itemType == "" || itemType == m.itemType) {
		return value, true
	}
	ownType := itemType == "" || ordinal.EqualFold(itemType, m.itemType)
	if value, ok := m.batch.lookup(itemType, name); ok || !ownType {
		return value, true
	}
	value, _ := m.defaults.Lookup(name)
	return value, true
}

func (e *execution) included(element *program.ItemElement) []model.Item {
	x := &e.x
	maker := eval.Maker{Base: e.evaluated.Origin(element.Type, e.source)}
	metadata := &newMetadata{itemType: element.TypeName, batch: e.batch, defaults: maker.Base.Defaults}
	x.Metadata = metadata
	items := e.expandInclude(element, &maker)
	if filter := e.metadataFilter(element); filter != nil {
		if filter.keep != nil && element.RemoveMetadata != nil {
			x.Failf("KeepMetadata together with RemoveMetadata")
		}
		for i := range items {
			// Here MSBuild heeds case, and which spelling an item has depends on its history.
			if name := filter.spelledOtherwise(items[i]); name != "" {
				x.Failf("KeepMetadata or RemoveMetadata spells the metadata %s in another case", name)
			}
			items[i] = filter.applyTo(items[i])
		}
	}
	if metadata.added = element.Constant; len(element.Metadata) > 0 {
		metadata.added = make(model.Pairs, 0, len(element.Metadata))
		e.evaluateMetadata(element, &metadata.added)
	}
	eval.AddMetadata(items, metadata.added)
	x.Metadata = e.batch
	if !x.Test(element.KeepDuplicates, x.ProjectDir) {
		items = withoutDuplicates(e.visible(element.Type), items)
	}
	for i := range items {
		items[i].Serial = e.nextSerial()
	}
	return items
}

func (e *execution) evaluateMetadata(element *program.ItemElement, pairs *model.Pairs) {
	for i := range element.Metadata {
		if m := &element.Metadata[i]; e.x.Test(m.Condition, e.x.ProjectDir) {
			*pairs = eval.SetPair(*pairs, m.Name, e.x.String(&m.Value))
		}
	}
}

func (e *execution) expandInclude(element *program.ItemElement, maker *eval.Maker) (items []model.Item) {
	x := &e.x
	specs := x.WithoutItems(&element.Spec)
	var excludes []string
	if element.Exclude != nil && specs != "" {
		excludes = slices.Collect(expr.Split(x.String(element.Exclude)))
	}
	anyReference := false
	for spec := range expr.Split(specs) {
		if referenced, itemType := x.Vector(spec); itemType != "" {
			items, anyReference = slices.Grow(items, len(referenced)), true
			for _, item := range referenced {
				items = append(items, maker.Copy(item))
			}
		} else if pattern := wildcard.Parse(spec); pattern != nil {
			items = maker.AppendFiles(x, items, pattern, excludes)
		} else if excludes == nil {
			items = append(items, maker.New(spec))
		} else if path := escape.Decode(spec); path != spec && strings.ContainsAny(path, "*?") {
			x.Failf("the escaped wildcard %s, which Exclude makes a real one", spec)
		} else if !isExcludedAsWritten(path, excludes) {
			items = append(items, maker.New(escape.Encode(path)))
		}
		if len(items) > expr.MaxItems {
			return items
		}
	}
	if anyReference && excludes != nil && len(items) > 0 {
		excluded := e.existingSpecs(excludes, comparablePath)
		items = slices.DeleteFunc(items, func(item model.Item) bool { return excluded[comparablePath(item.Spec())] })
	}
	return items
}

func comparablePath(path string) string {
	return ordinal.Upper(strings.TrimRight(strings.ReplaceAll(path, `\`, "/"), "/"))
}

func isExcludedAsWritten(path string, excludes []string) bool {
	return slices.ContainsFunc(excludes, func(exclude string) bool {
		if pattern := wildcard.ParseExclude(exclude); pattern != nil {
			return pattern.MatchesAsWritten(path)
		}
		literal := comparablePath(escape.Decode(exclude))
		// As in DOS, "name." stands for a name without an extension.
		if stem, dotted := strings.CutSuffix(literal, "."); dotted && stem == comparablePath(path) && filepath.Ext(stem) == "" {
			return true
		}
		return comparablePath(path) == literal || comparablePath(path) == strings.NewReplacer("/./", "/", "//", "/").Replace(literal)
	})
}

// existingSpecs returns the keys of specs. In a target, a wildcard stands for the files on disk rather than for a pattern.
func (e *execution) existingSpecs(specs []string, key func(string) string) map[string]bool {
	keys := make(map[string]bool, len(specs))
	for _, spec := range specs {
		pattern := wildcard.Parse(spec)
		if pattern == nil {
			keys[key(escape.Decode(spec))] = true
			continue
		}
		files, err := pattern.Expand(e.x.Calls.Files, e.x.ProjectDir, nil)
		e.x.Fail(err)
		for _, file := range files {
			keys[key(file.Path)] = true
		}
	}
	return keys
}

func (e *execution) removed(element *program.ItemElement) (chosen []model.Item) {
	items := e.visible(element.Type)
	if len(items) == 0 {
		return nil
	}
	matches := eval.MetadataMatcher(&e.x, element)
	if matches == nil {
		if element.Spec.Raw == "@("+element.Type.Name+")" && !slices.ContainsFunc(items, changesAsText) {
			return items
		}
		wanted := e.existingSpecs(slices.Collect(expr.Split(e.x.String(&element.Spec))), ordinal.Upper)
		matches = func(item model.Item) bool { return len(wanted) > 0 && wanted[ordinal.Upper(item.Spec())] }
	}
	for _, item := range items {
		if matches(item) {
			chosen = append(chosen, item)
		}
	}
	return chosen
}

// changesAsText reports whether an item may not match itself after its list is joined and split again.
func changesAsText(item model.Item) bool {
	return strings.ContainsAny(item.Include, ";*?@") || item.Include != strings.TrimSpace(item.Include)
}

// metadataEdit changes an item's own metadata. Defaults show through whatever it removes.
type metadataEdit struct {
	keep, remove []string
	set          model.Pairs
}

// metadataFilter returns nil if an element has neither KeepMetadata nor RemoveMetadata.
func (e *execution) metadataFilter(element *program.ItemElement) *metadataEdit {
	keep, remove := names(&e.x, element.KeepMetadata), names(&e.x, element.RemoveMetadata)
	switch {
	case keep != nil:
		return &metadataEdit{keep: keep}
	case remove != nil:
		return &metadataEdit{remove: remove}
	}
	return nil
}

func (e *execution) modification(element *program.ItemElement) *metadataEdit {
	edit := e.metadataFilter(element)
	if edit == nil {
		edit = new(metadataEdit)
	}
	if edit.set = element.Constant; len(element.Metadata) > 0 {
		e.evaluateMetadata(element, &edit.set)
	}
	return edit
}

// spelledOtherwise returns the name of an item's metadata that the filter has in another case.
func (edit *metadataEdit) spelledOtherwise(item model.Item) string {
	own := item.Own()
	for _, name := range slices.Concat(edit.keep, edit.remove) {
		if i := own.Index(name); i >= 0 && own[i].Name != name {
			return own[i].Name
		}
	}
	return ""
}

func (edit *metadataEdit) applyTo(item model.Item) model.Item {
	if edit.keep != nil || edit.remove != nil {
		item.Metadata = slices.DeleteFunc(slices.Clone(item.Own()), func(pair model.Pair) bool {
			named := func(name string) bool { return ordinal.EqualFold(name, pair.Name) }
			return slices.ContainsFunc(edit.remove, named) || edit.keep != nil && !slices.ContainsFunc(edit.keep, named)
		})
		if len(item.Origin.Common) > 0 {
			origin := *item.Origin
			origin.Common, item.Origin = nil, &origin
		}
	}
	if len(edit.set) > 0 {
		item.Metadata = item.Metadata.With(edit.set...)
	}
	return item
}
