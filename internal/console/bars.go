package console

import (
	"io"

	"github.com/vbauerster/mpb/v8"
	"github.com/vbauerster/mpb/v8/decor"
)

// bars draws a tally on a terminal.
type bars struct {
	progress           *mpb.Progress
	projects, packages *mpb.Bar
}

func newBars(out io.Writer, title string) *bars {
	b := &bars{progress: mpb.New(mpb.WithOutput(out), mpb.WithWidth(40), mpb.WithAutoRefresh())}
	b.projects = b.add(title)
	return b
}

// add makes a bar that starts without a total, and so never completes by itself.
func (b *bars) add(name string) *mpb.Bar {
	return b.progress.AddBar(0, mpb.PrependDecorators(decor.Name("  "+name+" ")), mpb.AppendDecorators(decor.CountersNoUnit("%d of %d")))
}

func (b *bars) show(work tally) {
	b.projects.SetTotal(work.projects, false)
	b.projects.SetCurrent(work.finished)
	if work.packages == 0 {
		return
	}
	if b.packages == nil {
		b.packages = b.add("Packages")
	}
	b.packages.SetTotal(work.packages, false)
	b.packages.SetCurrent(work.installed)
}

func (b *bars) remove() {
	b.projects.Abort(true)
	if b.packages != nil {
		b.packages.Abort(true)
	}
	b.progress.Wait()
}
