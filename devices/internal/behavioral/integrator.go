package behavioral

import (
	"math"

	"github.com/pinch-sim/pinch/devices/internal/kit"
	"github.com/pinch-sim/pinch/mna"
)

// integrators is the batch of the integrals that start again: at a reset, or on leaving
// a range. Each is y = base + s, where the state s is the integral since the last start.
type integrators struct {
	group *mna.Group
	all   []integrator
}

type integrator struct {
	low, high float64 // the range, which is unbounded without a modulus
	tolerance float64 // within which an end of the range is located
	base      float64
	isReset   bool // y follows the initial value, and s rests
}

// resetTolerance is the margin above 0.5 within which a reset is located.
const resetTolerance = 1e-5

// add returns a new unknown that is the integral of rate. It is initial at first, and while reset is above 0.5.
func (b *integrators) add(d *kit.Device, rate, initial, reset mna.Pair, low, high float64) mna.Index {
	if b.group == nil {
		b.group = d.Group(b)
	}
	s, y := d.InternalState("idt", 0, 0), d.Internal(mna.Auxiliary, "integral")
	d.Conductance(mna.Only(y), mna.Pair{P: y, N: s}, 1)
	d.Join(b.group, s, y, rate.P, rate.N, initial.P, initial.N, reset.P, reset.N)
	b.all = append(b.all, integrator{low: low, high: high, tolerance: 0.01 * d.Options.RelTol * min(high-low, math.MaxFloat32)})
	return y
}

// The first two pins, and the inputs.
const statePin, valuePin = 0, 1
const (
	rateInput = iota
	initialInput
	resetInput
	stateInput
	integratorInputs
)

func (b *integrators) Shape() mna.Shape {
	return mna.Shape{
		Inputs: []mna.Pins{{P: 2, N: 3}, {P: 4, N: 5}, {P: 6, N: 7}, {P: statePin, N: mna.NoPin}},
		Terms: []mna.Term{
			{Pins: mna.Pins{P: mna.NoPin, N: statePin}, Reads: []int{rateInput}},
			{Pins: mna.Pins{P: mna.NoPin, N: valuePin}, Reads: []int{initialInput}},
		},
	}
}

// wrap moves a value into the range by whole moduli.
func (g *integrator) wrap(y float64) float64 {
	if g.low <= y && y < g.high {
		return y
	}
	modulus := g.high - g.low
	return y - modulus*math.Floor((y-g.low)/modulus)
}

func (b *integrators) Eval(at *mna.Point, rows mna.Rows) {
	for i := range rows.Count {
		g, in, out := &b.all[rows.First+i], rows.In[integratorInputs*i:], rows.Out[4*i:]
		out[0], out[1], out[2], out[3] = in[rateInput], 1, g.base, 0
		if g.isReset {
			out[0], out[1] = 0, 0
		}
		if g.isReset || at.Time == 0 {
			out[2], out[3] = g.wrap(in[initialInput]), 1
		}
	}
}

func (b *integrators) Commit(at *mna.Point, rows mna.Rows) {
	for i := range b.all {
		g := &b.all[i]
		if g.isReset || at.Time == 0 {
			g.base = g.wrap(rows.In[integratorInputs*i+initialInput])
		}
	}
}

func (g *integrator) resetGuard(in []float64) float64 {
	if g.isReset {
		return (0.5 - in[resetInput]) / resetTolerance
	}
	return (in[resetInput] - 0.5) / resetTolerance
}

func (b *integrators) Guard(at *mna.Point, rows mna.Rows) {
	for i := range b.all {
		g, in := &b.all[i], rows.In[integratorInputs*i:]
		rows.Out[i] = g.resetGuard(in)
		if at.Time > 0 && !math.IsInf(g.high, 1) {
			y := g.base + in[stateInput]
			rows.Out[i] = max(y-g.high, g.low-y) / g.tolerance
		}
	}
}

func (b *integrators) Switch(_ *mna.Point, instance int, in []float64) mna.Event {
	g := &b.all[instance]
	if g.resetGuard(in) > 0 {
		g.isReset = !g.isReset
	} else {
		g.base = g.wrap(g.base + in[stateInput])
	}
	return mna.Event{Effect: mna.Jump, Sets: true, Pin: statePin}
}

func (b *integrators) Save() (restore func()) { return mna.Saved(b.all) }
