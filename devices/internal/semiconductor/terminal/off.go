package terminal

import (
	"math"

	"github.com/pinch-sim/pinch/mna"
)

// Off holds the instances of a batch that are marked off. From a cold start
// they are evaluated at zero bias until the voltages across them have settled,
// and are then let go. This chooses among the states of a latch.
type Off struct{ holds []hold }

type hold struct {
	instance int
	left     int        // iterations
	seen     [3]float64 // the inputs at the last of them
}

const (
	longestHold = 40   // iterations
	settled     = 1e-3 // V
)

// MarkOff marks an instance, if off is true.
func (o *Off) MarkOff(instance int, off bool) {
	if off {
		o.holds = append(o.holds, hold{instance: instance})
	}
}

// HoldOff clears the inputs of the instances that are still held.
func (o *Off) HoldOff(at *mna.Point, rows mna.Rows) {
	for k := range o.holds {
		h := &o.holds[k]
		row := h.instance - rows.First
		if row < 0 || row >= rows.Count || h.left == 0 && !at.Cold {
			continue
		}
		inputs := len(rows.In) / rows.Count
		in, moved := rows.In[row*inputs:][:inputs], 0.0
		for i, v := range in {
			moved, h.seen[i] = max(moved, math.Abs(v-h.seen[i])), v
		}
		switch {
		case at.Cold:
			h.left, h.seen[0] = longestHold, math.Inf(1)
		case moved < settled:
			h.left = 0
			continue
		default:
			h.left--
		}
		clear(in)
	}
}
