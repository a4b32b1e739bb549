package kit

import (
	"math"

	"github.com/pinch-sim/pinch/internal/dialect"
	"github.com/pinch-sim/pinch/mna"
	"github.com/pinch-sim/pinch/netlist"
)

// SPICE reads the ic= of a capacitor or an inductor only with uic. LTspice also holds it at a transient's operating point.

// IsLTspice reports whether the deck has LTspice's own meanings.
func (c *Context) IsLTspice() bool { return c.Circuit.Dialect()&dialect.LTspice != 0 }

// Unheld is an ic= that counts only with uic.
type Unheld struct {
	Element netlist.ElementID
	Signal  mna.Pair
	Value   float64
}

// StartVoltage is told of a capacitor's ic=, which lies across a pair.
func (d *Device) StartVoltage(across mna.Pair, volts float64) {
	switch {
	case !d.IsLTspice():
		d.Unheld = append(d.Unheld, Unheld{d.ID, across, volts})
	case across.N == mna.Ground && d.Origins[across.P].IsNode():
		d.holdNode(across.P, volts)
	case across.P == mna.Ground && d.Origins[across.N].IsNode():
		d.holdNode(across.N, -volts)
	default:
		d.holds.add(d, across, across, volts)
	}
}

func (d *Device) holdNode(node mna.Index, volts float64) {
	d.Circuit.Initial = append(d.Circuit.Initial, netlist.NodeValue{Node: netlist.NodeID(d.Origins[node].ID), Value: volts, Pos: d.Pos})
}

// StartCurrent is told of an inductor's ic= and of its current on an .ic card, which is held in any dialect. NaN stands for none.
func (d *Device) StartCurrent(branch mna.Index, own, ofCard float64) {
	amperes, isHeld := ofCard*d.Multiplier, true
	if math.IsNaN(ofCard) {
		amperes, isHeld = own*d.Multiplier, d.IsLTspice()
	}
	if math.IsNaN(amperes) {
		return
	}
	d.InitialValue(branch, amperes)
	if isHeld {
		d.holds.add(d, mna.Pair{N: branch}, mna.Only(branch), amperes)
	} else {
		d.Unheld = append(d.Unheld, Unheld{d.ID, mna.Only(branch), amperes})
	}
}

// holds is the batch of the values that are held at a transient's operating point. Each has an unknown
// u, the current or voltage that does the holding, with signal − value = holdSlack·u then, and u = 0 at all other times.
type holds struct {
	group  *mna.Group
	values []float64
}

// holdSlack lets a source win over a hold that contradicts it, in Ω or S.
const holdSlack = 1e-9

func (b *holds) add(d *Device, through, signal mna.Pair, value float64) {
	if b.group == nil {
		b.group = d.Group(b)
	}
	u := d.Internal(mna.Auxiliary, "hold")
	d.Conductance(through, mna.Only(u), 1)
	d.Join(b.group, u, signal.P, signal.N)
	b.values = append(b.values, value)
}

func (b *holds) Shape() mna.Shape {
	u := mna.Pins{P: 0, N: mna.NoPin}
	return mna.Shape{Inputs: []mna.Pins{u, {P: 1, N: 2}}, Terms: []mna.Term{{Pins: u, Reads: []int{0, 1}}}}
}

func (b *holds) Eval(at *mna.Point, rows mna.Rows) {
	for i, value := range b.values[rows.First:][:rows.Count] {
		u, signal, out := rows.In[2*i], rows.In[2*i+1], rows.Out[3*i:]
		out[0], out[1], out[2] = u, 1, 0
		if at.Transient && at.Step == 0 {
			out[0], out[1], out[2] = signal-value-holdSlack*u, -holdSlack, 1
		}
	}
}
