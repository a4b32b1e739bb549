package source

import (
	"github.com/pinch-sim/pinch/devices/internal/kit"
	"github.com/pinch-sim/pinch/mna"
)

// loads is the batch of the current sources that LTspice's flag "load" keeps from giving power. Each draws
// its full current I from loadKnee up, and I·(2x − x²) at x = v/loadKnee below that, which continues as a resistor below 0 V.
type loads struct{ group *mna.Group }

// loadKnee is in volts.
const loadKnee = 0.5

// add returns where the source's value is to flow, in place of its pins.
func (b *loads) add(d *kit.Device, pins mna.Pair) mna.Pair {
	if b.group == nil {
		b.group = d.Group(b)
	}
	full := d.Internal(mna.Current, "load")
	d.Conductance(mna.Only(full), mna.Only(full), 1)
	d.Join(b.group, pins.P, pins.N, full)
	return mna.Pair{N: full}
}

func (b *loads) Shape() mna.Shape {
	pins := mna.Pins{P: 0, N: 1}
	return mna.Shape{Inputs: []mna.Pins{pins, {P: 2, N: mna.NoPin}}, Terms: []mna.Term{{Pins: pins, Reads: []int{0, 1}}}}
}

func (b *loads) Eval(_ *mna.Point, rows mna.Rows) {
	for i := range rows.Count {
		x, full := min(rows.In[2*i]/loadKnee, 1), rows.In[2*i+1]
		share, slope := x*(2-max(x, 0)), 2*(1-max(x, 0))/loadKnee
		rows.Out[3*i], rows.Out[3*i+1], rows.Out[3*i+2] = full*share, full*slope, share
	}
}
