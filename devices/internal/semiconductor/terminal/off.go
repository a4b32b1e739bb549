package terminal

import "github.com/pinch-sim/pinch/mna"

// Off holds the instances of a batch that are marked off. A first operating point is
// found with them at zero bias, and they are then let go. This chooses among the states of a latch.
type Off struct {
	marked  []int
	clamped bool
}

// MarkOff marks an instance, if off is true.
func (o *Off) MarkOff(instance int, off bool) {
	if off {
		o.marked = append(o.marked, instance)
	}
}

// KeepOff implements stepping.Hinted.
func (o *Off) KeepOff(keep bool) (hasMarked bool) {
	o.clamped = keep
	return len(o.marked) > 0
}

// ClampOff clears the inputs of the marked instances, while they are kept off.
func (o *Off) ClampOff(rows mna.Rows) {
	if !o.clamped {
		return
	}
	inputs := len(rows.In) / rows.Count
	for _, instance := range o.marked {
		row := instance - rows.First
		if 0 <= row && row < rows.Count {
			clear(rows.In[row*inputs:][:inputs])
		}
	}
}
