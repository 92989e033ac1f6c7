package console

import (
	"fmt"

	"nugo/internal/switches"
)

// Step shows that one of a known number of steps is done, as a bar on a terminal and as a line elsewhere.
// It takes the place of a restore's progress.
func (c *Console) Step(verb string, done, total int, what string) {
	if done == 1 {
		c.Stop()
	}
	if !c.terminal || c.verbosity != switches.Minimal {
		c.Notice(fmt.Sprintf("%s %s (%d of %d)", verb, what, done, total))
		return
	}
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if c.bars == nil {
		c.bars = newBars(c.out, verb)
	}
	c.bars.show(tally{projects: int64(total), finished: int64(done)})
}
