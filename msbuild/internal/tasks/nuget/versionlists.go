package nuget

import (
	"context"
	"slices"
	"sync/atomic"

	"nugo/msbuild/internal/model"
	"nugo/msbuild/internal/tasks/itemlist"
)

func (t *Tasks) centralPackageVersions(_ context.Context, call *model.Call) error {
	return t.central.setEntries(call, "CentralPackageVersion", call.Items("CentralPackageVersions"), itemlist.Distinct)
}

func (t *Tasks) pruneReferences(_ context.Context, call *model.Call) error {
	return t.pruned.setEntries(call, "PrunePackageReference", call.Items("PrunePackageReferences"), itemlist.DistinctExact)
}

// versionLists keeps the last few lists of one kind. They have hundreds of items, and most projects have the same.
type versionLists struct {
	recent [16]atomic.Pointer[packedList]
	count  atomic.Uint32
}

type packedList struct {
	items []model.Item
	// text is that of a model.VersionList.
	text string
}

// setEntries makes one entry of a whole list where it can, since NuGet's targets copy each entry several times.
func (l *versionLists) setEntries(call *model.Call, kind string, items []model.Item, distinct func([]model.Item) []model.Item) error {
	if !call.GraphIsPrivate || len(items) == 0 {
		return setEntries(call, kind, distinct(items), byID, "Version")
	}
	common := commonMetadata(call, kind)
	entries := []model.Item{{Metadata: common.With(model.Pair{Name: model.VersionListName, Value: l.pack(items, distinct)})}}
	giveSpecs(entries, call.Project, kind, common[len(common)-1].Value)
	call.SetItems("RestoreGraphItems", entries)
	return nil
}

func (l *versionLists) pack(items []model.Item, distinct func([]model.Item) []model.Item) string {
	for i := range l.recent {
		if known := l.recent[i].Load(); known != nil && slices.EqualFunc(known.items, items, sameVersion) {
			return known.text
		}
	}
	var list model.VersionList
	for _, item := range distinct(items) {
		if item.Include != "" {
			list.Add(item.Spec(), trimmed(item, "Version"))
		}
	}
	l.recent[l.count.Add(1)%uint32(len(l.recent))].Store(&packedList{items, list.String()})
	return list.String()
}

func sameVersion(a, b model.Item) bool {
	return a.Include == b.Include && a.Escaped("Version") == b.Escaped("Version")
}
