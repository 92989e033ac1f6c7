package bench

import (
	"strings"
	"testing"
	"time"
)

func TestARowComparesWithTheFasterStockMode(t *testing.T) {
	runs := func(milliseconds ...time.Duration) (s series) {
		for _, each := range milliseconds {
			s = append(s, sample{Time: each * time.Millisecond, Memory: int64(each) << 20})
		}
		return s
	}
	var table strings.Builder
	Result{Rows: []Row{{State: "No-op", Stock: runs(9000), Static: runs(8000, 2000, 4000), Nugo: runs(30, 50)}}}.print(&table)
	if want := "| No-op | 9.00 s | 4.00 s (150%) | 40 ms (50%) | 100× |  | 9000, 8000, 50 |"; !strings.Contains(table.String(), want) {
		t.Errorf("want %s in:\n%s", want, &table)
	}
}

func TestACourseKeepsItsFirstRestoreForTheStatesAfterIt(t *testing.T) {
	for wanted, want := range map[string]string{"force,noop": "fresh noop force", "fresh": "fresh", "cold": ""} {
		var names []string
		for _, s := range (course{fresh(), noOp(), edited("", ""), forced()}).only(strings.Split(wanted, ",")) {
			names = append(names, s.name)
		}
		if got := strings.Join(names, " "); got != want {
			t.Errorf("%s gives %q, want %q", wanted, got, want)
		}
	}
}
