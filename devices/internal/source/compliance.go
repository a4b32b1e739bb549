package source

import (
	"github.com/pinch-sim/pinch/devices/internal/kit"
	"github.com/pinch-sim/pinch/mna"
)

// compliances is the batch of the voltage sources that limit their current, as a source-measure unit does.
// Beyond its limit, a source loses overloadSlope volts for each multiple of the limit.
type compliances struct {
	group  *mna.Group
	limits [][2]float64 // of the current that each delivers, and of that which it takes
}

const overloadSlope = 1e5

func (b *compliances) add(d *kit.Device, current mna.Index, limits []float64) {
	if b.group == nil {
		b.group = d.Group(b)
	}
	d.Join(b.group, current)
	b.limits = append(b.limits, [2]float64(limits))
}

func (b *compliances) Shape() mna.Shape {
	current := mna.Pins{P: 0, N: mna.NoPin}
	return mna.Shape{Inputs: []mna.Pins{current}, Terms: []mna.Term{{Pins: current, Reads: []int{0}}}}
}

func (b *compliances) Eval(_ *mna.Point, rows mna.Rows) {
	for i := range rows.Count {
		taken, limits := rows.In[i], b.limits[rows.First+i]
		loss, slope := 0.0, 0.0
		if taken < -limits[0] {
			slope = overloadSlope / limits[0]
			loss = slope * (taken + limits[0])
		} else if taken > limits[1] {
			slope = overloadSlope / limits[1]
			loss = slope * (taken - limits[1])
		}
		rows.Out[2*i], rows.Out[2*i+1] = -loss, -slope
	}
}
