package itemlist

import (
	"fmt"
	"strings"
	"testing"

	"nugo/msbuild/internal/model"
)

func list(specs string) (items []model.Item) {
	for spec := range strings.SplitSeq(specs, ";") {
		items = append(items, model.Item{Include: spec})
	}
	return items
}

func many(count int) (items []model.Item) {
	for i := range count {
		items = append(items, model.Item{Include: fmt.Sprint("System.Runtime.Package", i)})
	}
	return items
}

func TestDistinct(t *testing.T) {
	for specs, want := range map[string][2]string{
		"a;b":                         {"a;b", "a;b"},
		"Some.Long.Id;x;some.long.ID": {"Some.Long.Id;x", "Some.Long.Id;x;some.long.ID"},
		"a;%61":                       {"a", "a"},
		"я;Я":                         {"я", "я;Я"},
		"a[;a{":                       {"a[;a{", "a[;a{"},
	} {
		got := [2]string{model.Join(Distinct(list(specs)), ";"), model.Join(DistinctExact(list(specs)), ";")}
		if got != want {
			t.Errorf("%s: got %q, want %q", specs, got, want)
		}
	}
}

func TestRepeatsInLongLists(t *testing.T) {
	for _, count := range []int{2, 510, 511, 512, 5000} {
		groups := Repeats(append(many(count), list("SYSTEM.RUNTIME.PACKAGE1")...))
		if len(groups) != 1 || model.Join(groups[0], ";") != "System.Runtime.Package1;SYSTEM.RUNTIME.PACKAGE1" {
			t.Errorf("%d items: got %v", count, groups)
		}
	}
}

func TestNoRepeatsCostNoAllocation(t *testing.T) {
	items := many(450)
	if allocations := testing.AllocsPerRun(1, func() { Distinct(items) }); allocations != 0 {
		t.Errorf("%v allocations", allocations)
	}
}
