package terminal

import (
	"math"

	"github.com/pinch-sim/pinch/mna"
)

// Off holds the instances of a batch that are marked off. From a cold start
// they are evaluated at zero bias until the voltages across them have settled,
// and are then let go. This chooses among the states of a latch.
type Off struct{ clamps []clamp }

type clamp struct {
	instance int
	left     int        // iterations
	seen     [3]float64 // the inputs at the last of them
}

const (
	longestClamp = 40   // iterations
	settled      = 1e-3 // V
)

// MarkOff marks an instance, if off is true.
func (o *Off) MarkOff(instance int, off bool) {
	if off {
		o.clamps = append(o.clamps, clamp{instance: instance})
	}
}

// ClampOff clears the inputs of the instances that are still clamped.
func (o *Off) ClampOff(at *mna.Point, rows mna.Rows) {
	for k := range o.clamps {
		c := &o.clamps[k]
		row := c.instance - rows.First
		if row < 0 || row >= rows.Count || c.left == 0 && !at.Cold {
			continue
		}
		inputs := len(rows.In) / rows.Count
		in, moved := rows.In[row*inputs:][:inputs], 0.0
		for i, v := range in {
			moved, c.seen[i] = max(moved, math.Abs(v-c.seen[i])), v
		}
		switch {
		case at.Cold:
			c.left, c.seen[0] = longestClamp, math.Inf(1)
		case moved < settled:
			c.left = 0
			continue
		default:
			c.left--
		}
		clear(in)
	}
}
