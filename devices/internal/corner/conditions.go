// Package corner tells the solver where a compiled formula has corners, so that no step passes one unseen:
// as its inputs change (NewWatch), and as time passes (Schedule).
package corner

import (
	"github.com/pinch-sim/pinch/internal/compiler"
	"github.com/pinch-sim/pinch/internal/stepping"
)

// conditions is the stepping.Watch of a batch whose terms are the results of one graph.
type conditions struct {
	found   *compiler.Conditions
	data    compiler.Data
	time    int // its number among the globals
	scratch []float64
}

// NewWatch is given what the graph's FindConditions returned, and the data of so many instances. It returns nil if there are none.
func NewWatch(found *compiler.Conditions, data compiler.Data, time, instances int) stepping.Watch {
	if found.Terms == nil {
		return nil
	}
	return &conditions{found, data, time, make([]float64, max(found.Signals.Scratch(instances), found.Terms.Scratch(1)))}
}

func (c *conditions) Conditions() ([]stepping.Condition, []int) { return c.found.List, c.found.Results }

func (c *conditions) Signals(time float64, first int, in, out []float64) {
	c.data.Globals[c.time] = time
	c.found.Signals.Run(&c.data, first, in, out, c.scratch)
}

func (c *conditions) Terms(time float64, instance int, in, out []float64) {
	c.data.Globals[c.time] = time
	c.found.Terms.Run(&c.data, instance, in, out, c.scratch)
}
