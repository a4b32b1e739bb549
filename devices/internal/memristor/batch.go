package memristor

import (
	"math"

	"github.com/pinch-sim/pinch/mna"
	"github.com/pinch-sim/pinch/netlist/expr"
)

const unbounded = math.MaxFloat64

// batch runs a family's program, and keeps its states within their bounds. A
// state that reaches a bound rests there, with no rate and so no wind-up, until
// its rate points inwards.
//
// An instance's pins are p, n and then its own unknowns: the inner voltage, the
// states and the energy, as far as it has them. Its inputs are the voltage from
// p to n and these unknowns. The program reads the inputs and then the flags of the modes.
type batch struct {
	program *expr.Program // the current, then for each unknown the negative of its equation's F
	inner   bool
	relTol  float64
	rests   bool // some state can come to rest at a bound
	smooth  bool // it has one state, which is smooth, and no mode or inner voltage

	instances, inputs, firstState, stateCount, flagCount int

	bounds   []bound   // for each state of each instance
	flags    []float64 // for each mode of each instance
	releases []*reader // for each state, leavesLow and leavesHigh, or nil

	rates rateStore
	watch *watch // of the program, or of an earlier one

	room          int // the scratch that a program may need, if it is compiled again
	saveConstants func() (restore func())
}

type bound struct {
	low, high, scale float64
	// inward is +1 while the state rests at low, −1 at high, and 0 while it is free.
	inward float64
	rate   float64 // at the last evaluation, as if it were free
}

func (b *bound) clamp(x float64) float64 { return min(max(x, b.low), b.high) }

// beyond returns how far x lies outside, which is negative within.
func (b *bound) beyond(x float64) float64 { return max(b.low-x, x-b.high) }

// blockRows is how many rows are given their flags at a time.
const blockRows = 64

func (b *batch) inputPins() []mna.Pins {
	pins := []mna.Pins{{P: 0, N: 1}}
	for k := 1; k < b.inputs; k++ {
		pins = append(pins, mna.Pins{P: 1 + k, N: mna.NoPin})
	}
	return pins
}

func (b *batch) Shape() mna.Shape {
	b.room = 4 * b.program.Scratch(b.instances)
	shape := mna.Shape{Inputs: b.inputPins(), Scratch: b.room + min(blockRows, b.instances)*(b.inputs+b.flagCount)}
	for k, pins := range shape.Inputs {
		if k > 0 {
			pins.P, pins.N = pins.N, pins.P
		}
		shape.Terms = append(shape.Terms, mna.Term{Pins: pins, Reads: b.program.Reads[k]})
	}
	return shape
}

// widen fills a row of the program's inputs.
func (b *batch) widen(row, in []float64, instance int) {
	copy(row, in[:b.inputs])
	copy(row[b.inputs:], b.flags[instance*b.flagCount:][:b.flagCount])
}

func (b *batch) Eval(at *mna.Point, rows mna.Rows) {
	if b.flagCount == 0 {
		b.program.Run(at.Time, rows.First, rows.In, rows.Out, rows.Scratch)
	} else {
		b.runWithFlags(at, rows)
	}
	if b.rests {
		b.holdResting(rows)
	}
}

// holdResting notes each state's rate, and takes it from those that rest.
func (b *batch) holdResting(rows mna.Rows) {
	width, offset := len(rows.Out)/rows.Count, 0
	for term, reads := range b.program.Reads[:b.firstState+b.stateCount] {
		for i := 0; i < rows.Count && term >= b.firstState; i++ {
			state, out := &b.bounds[(rows.First+i)*b.stateCount+term-b.firstState], rows.Out[i*width+offset:]
			state.rate = out[0]
			if state.inward != 0 {
				clear(out[:1+len(reads)])
			}
		}
		offset += 1 + len(reads)
	}
}

func (b *batch) runWithFlags(at *mna.Point, rows mna.Rows) {
	width, wide := len(rows.Out)/rows.Count, b.inputs+b.flagCount
	scratch, in := rows.Scratch[:b.room], rows.Scratch[b.room:]
	for first := 0; first < rows.Count; first += blockRows {
		count := min(blockRows, rows.Count-first)
		for i := range count {
			b.widen(in[i*wide:], rows.In[(first+i)*b.inputs:], rows.First+first+i)
		}
		b.program.Run(at.Time, rows.First+first, in, rows.Out[first*width:][:count*width], scratch)
	}
}

// The motion that a resting state loses in a step must be a small part of its
// tolerance. Less than rounding does not count.
const lostShare, lostRounding = 0.01, 1e-9

// noGuard is the guard of a state without bounds.
const noGuard = -1e30

// guard returns the largest guard among an instance's states, and which state has it.
func (b *batch) guard(at *mna.Point, instance int, in []float64) (largest float64, which int) {
	largest = noGuard
	for k := range b.stateCount {
		state, x := &b.bounds[instance*b.stateCount+k], in[b.firstState+k]
		tolerance := b.relTol * state.scale
		// The equations see the state clamped, so an overshoot costs no accuracy and may be large.
		g := state.beyond(x) / tolerance
		if state.inward != 0 {
			g = state.inward*state.rate*at.Step/(lostShare*tolerance) - lostRounding
			release := b.releases[k]
			if release != nil {
				g = min(g, release.read(instance, in)[int(1-state.inward)/2]/(eventShare*b.relTol))
			}
		}
		if g > largest {
			largest, which = g, k
		}
	}
	return largest, which
}

// HasModes tells the System whether to ask for guards.
func (b *batch) HasModes() bool { return b.rests }

func (b *batch) Guard(at *mna.Point, rows mna.Rows) {
	for i := range rows.Count {
		if b.stateCount == 1 && b.bounds[i].inward == 0 { // the usual case, without the call
			rows.Out[i] = max(b.bounds[i].beyond(rows.In[i*b.inputs+b.firstState])/(b.relTol*b.bounds[i].scale), noGuard)
			continue
		}
		rows.Out[i], _ = b.guard(at, i, rows.In[i*b.inputs:])
	}
}

func (b *batch) Switch(at *mna.Point, instance int, in []float64) mna.Event {
	_, k := b.guard(at, instance, in)
	state, input := &b.bounds[instance*b.stateCount+k], b.firstState+k
	switch {
	case state.inward != 0:
		state.inward = 0
		return mna.Event{Effect: mna.Corner}
	case in[input] < state.low:
		state.inward = 1
	default:
		state.inward = -1
	}
	return mna.Event{Effect: mna.Stop, Sets: true, Pin: 1 + input, Value: state.clamp(in[input])}
}
