// Package console shows a restore to a person: progress bars on a terminal, and plain lines elsewhere.
package console

import (
	"fmt"
	"io"
	"strings"
	"sync"
	"time"

	"nugo/internal/diag"
	"nugo/internal/restore"
	"nugo/internal/supply"
	"nugo/internal/switches"
)

// Console is a restore.Observer that writes to one stream. It is safe for concurrent use.
type Console struct {
	verbosity switches.Verbosity
	terminal  bool

	mutex sync.Mutex
	out   io.Writer
	work  tally
	// timer starts the bars, or the plain progress lines, once the work has proved to be long.
	timer *time.Timer
	bars  *bars
}

// tally counts the work that is known and the work that is done.
type tally struct{ projects, finished, packages, installed int64 }

const (
	barsAfter  = 300 * time.Millisecond
	linesEvery = 5 * time.Second
)

// New makes a console. A verbosity of zero is Minimal.
func New(out io.Writer, terminal bool, verbosity switches.Verbosity) *Console {
	if verbosity == 0 {
		verbosity = switches.Minimal
	}
	return &Console{out: out, terminal: terminal, verbosity: verbosity}
}

// Write prints above the bars, if there are any.
func (c *Console) Write(text []byte) (int, error) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if c.bars != nil {
		return c.bars.progress.Write(text)
	}
	return c.out.Write(text)
}

// Planned implements restore.Observer.
func (c *Console) Planned(projects int) {
	c.count(func(t *tally) {
		t.projects += int64(projects)
		switch {
		case c.timer != nil || c.verbosity == switches.Quiet:
		case c.terminal:
			c.timer = time.AfterFunc(barsAfter, c.startBars)
		default:
			c.timer = time.AfterFunc(linesEvery, c.printProgress)
		}
	})
}

// Finished implements restore.Observer.
func (c *Console) Finished(*restore.Project) { c.count(func(t *tally) { t.finished++ }) }

// Supplying implements restore.Observer.
func (c *Console) Supplying(event supply.Event) {
	switch event.Kind {
	case supply.Installing:
		c.count(func(t *tally) { t.packages++ })
	case supply.Installed:
		c.count(func(t *tally) { t.installed++ })
	case supply.Waiting:
		c.Notice(event.Detail)
	}
}

// Notice implements restore.Observer.
func (c *Console) Notice(text string) {
	if c.verbosity > switches.Quiet {
		io.WriteString(c, "  "+strings.TrimSpace(text)+"\n")
	}
}

func (c *Console) count(change func(*tally)) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if change(&c.work); c.bars != nil {
		c.bars.show(c.work)
	}
}

func (c *Console) startBars() {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if c.timer != nil {
		c.bars = newBars(c.out, "Projects")
		c.bars.show(c.work)
	}
}

func (c *Console) printProgress() {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if c.timer != nil {
		fmt.Fprintf(c.out, "  %d of %d projects done, %d packages installed...\n", c.work.finished, c.work.projects, c.work.installed)
		c.timer.Reset(linesEvery)
	}
}

// Stop ends the display of progress.
func (c *Console) Stop() {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if c.timer != nil {
		c.timer.Stop()
	}
	if c.bars != nil {
		c.bars.remove()
	}
	c.timer, c.bars = nil, nil
}

// Print shows diagnostics as MSBuild would at the console's verbosity.
func (c *Console) Print(list []diag.Diagnostic) {
	least := [...]diag.Level{
		switches.Quiet: diag.Warning, switches.Minimal: diag.Minimal, switches.Normal: diag.Information,
		switches.Detailed: diag.Verbose, switches.Diagnostic: diag.Debug,
	}[c.verbosity]
	const batch = 8 << 10
	var text []byte
	for _, d := range list {
		if len(text) > batch {
			c.Write(text)
			text = text[:0]
		}
		switch {
		case d.Level < least:
		case d.Level < diag.Warning:
			text = append(text, "  "+d.Message+"\n"...)
		default:
			text = append(d.AppendFormat(text), '\n')
			if d.Hint != "" {
				text = append(text, "  hint: "+d.Hint+"\n"...)
			}
		}
	}
	if len(text) > 0 {
		c.Write(text)
	}
}
