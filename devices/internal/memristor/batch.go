package memristor

import (
	"math"

	"github.com/pinch-sim/pinch/mna"
	"github.com/pinch-sim/pinch/netlist/expr"
)

const unbounded = math.MaxFloat64

// batch runs a family's program, and keeps its states within their bounds. A
// state that reaches a bound rests there, with no rate and so no wind-up, until
// its rate points inwards. An instance's pins are p, n and then its states.
type batch struct {
	program    *expr.Program // the current, then each state's rate
	stateCount int
	bounds     []bound      // for each state of each instance
	margins    [][2]*reader // for each state, leavesLow and leavesHigh if it has them
	relTol     float64
}

type bound struct {
	low, high, scale float64
	// inward is +1 while the state rests at low, −1 at high, and 0 while it is free.
	inward float64
	rate   float64 // at the last evaluation, as if it were free
}

func (b *batch) Shape() mna.Shape {
	port := mna.Pins{P: 0, N: 1}
	shape := mna.Shape{Inputs: []mna.Pins{port}, Terms: []mna.Term{{Pins: port, Reads: b.program.Reads[0]}}, Scratch: b.program.Scratch()}
	for k := range b.stateCount {
		shape.Inputs = append(shape.Inputs, mna.Pins{P: 2 + k, N: mna.NoPin})
		shape.Terms = append(shape.Terms, mna.Term{Pins: mna.Pins{P: mna.NoPin, N: 2 + k}, Reads: b.program.Reads[1+k]})
	}
	return shape
}

func (b *batch) Eval(at *mna.Point, rows mna.Rows) {
	b.program.Run(at.Time, rows.First, rows.In, rows.Out, rows.Scratch)
	width, offset := len(rows.Out)/rows.Count, 1+len(b.program.Reads[0])
	for k, reads := range b.program.Reads[1:] {
		for i := range rows.Count {
			state, out := &b.bounds[(rows.First+i)*b.stateCount+k], rows.Out[i*width+offset:]
			if state.rate = out[0]; state.inward != 0 {
				clear(out[:1+len(reads)])
			}
		}
		offset += 1 + len(reads)
	}
}

// guard returns the largest guard among an instance's states, and which state has it.
func (b *batch) guard(at *mna.Point, instance int, in []float64) (largest float64, which int) {
	largest = -1 / b.relTol
	for k := range b.stateCount {
		state := &b.bounds[instance*b.stateCount+k]
		tolerance := b.relTol * state.scale
		// The equations see the state clamped, so an overshoot costs no accuracy and may be large.
		g := max(state.low-in[1+k], in[1+k]-state.high) / tolerance
		if state.inward != 0 {
			// The motion lost in this step must be small; less than rounding does not count.
			g = state.inward*state.rate*at.Step/(0.01*tolerance) - 1e-9
			if margin := b.margins[k][int(1-state.inward)/2]; margin != nil {
				g = min(g, margin.value(instance, in)/(0.01*b.relTol))
			}
		}
		if g > largest || k == 0 && g > -unbounded {
			largest, which = g, k
		}
	}
	return largest, which
}

func (b *batch) Guard(at *mna.Point, rows mna.Rows) {
	for i := range rows.Count {
		rows.Out[i], _ = b.guard(at, i, rows.In[i*(1+b.stateCount):])
	}
}

func (b *batch) Switch(at *mna.Point, instance int, in []float64) mna.Event {
	_, k := b.guard(at, instance, in)
	state := &b.bounds[instance*b.stateCount+k]
	switch {
	case state.inward != 0:
		state.inward = 0
		return mna.Event{Effect: mna.Corner}
	case in[1+k] < state.low:
		state.inward = 1
		return mna.Event{Effect: mna.Stop, Sets: true, Pin: 2 + k, Value: state.low}
	}
	state.inward = -1
	return mna.Event{Effect: mna.Stop, Sets: true, Pin: 2 + k, Value: state.high}
}
