package engine

import (
	"math"

	"github.com/pinch-sim/pinch/mna"
	"github.com/pinch-sim/pinch/netlist"
)

// method is an implicit integration formula, dQ/dt = rate·Q + history.
type method uint8

const (
	backwardEuler method = iota
	trapezoidal
	gear // the second-order backward difference
)

func methodOf(o *netlist.Options) method {
	switch {
	case o.MaxOrd == 1:
		return backwardEuler
	case o.Method == "gear":
		return gear
	}
	return trapezoidal
}

// sample is the solution at one time.
type sample struct {
	instant
	h       float64   // since the sample before
	decays  []float64 // −∂f/∂x of each loneState
	signals []float64 // that formulas compare with thresholds
	x, q    []float64
	leapt   bool // it lies far from what was predicted
}

// integrator holds the past that the formulas, the predictor and the error estimate use.
type integrator struct {
	past    [3]*sample // the latest first
	trial   *sample
	slope   []float64 // dQ/dt at past[0]
	history []float64
	charges []charge
}

// charge is an equation that has a Q, and the error allowed to it in one step:
//
//	change·|ΔQ| + level·peak + floor + perTime·h
//
// The first term bounds the error per unit of change, so that it does not grow
// with the number of steps. The others serve where Q stands still.
type charge struct {
	row                           mna.Index
	change, level, floor, perTime float64
	peak                          float64 // the largest |Q| so far
	lone                          bool    // see loneState
	corners                       int16   // that have counted against it
	nonlinear                     bool    // it forgets its peak
}

func (c *charge) tolerance(change, h float64) float64 {
	return c.change*math.Abs(change) + c.level*c.peak + c.floor + c.perTime*h
}

func (e *Engine) newIntegrator() integrator {
	n := e.system.Size()
	newSample := func() *sample { return &sample{x: make([]float64, n), q: make([]float64, n)} }
	in := integrator{past: [3]*sample{newSample(), newSample(), newSample()}, trial: newSample(), slope: make([]float64, n), history: make([]float64, n)}
	copy(in.past[0].x, e.X)
	e.Linearize(in.past[0].q)

	o, pattern, kinds, c := e.options, e.system.Pattern(), e.system.Kinds(), e.linear.matrix
	relative := o.RelTol * o.TrTol / defaultTrTol
	e.system.Capacitances(c)
	states, nonlinear := e.system.States(), e.system.NonlinearCharges()
	for k, dynamic := range e.system.Dynamic() {
		if !dynamic {
			continue
		}
		ch := charge{row: mna.Index(k), change: changeShare * relative, level: levelShare * relative, floor: relative * o.ChgTol, perTime: o.AbsTol}
		for slot := pattern.RowStart[k]; slot < pattern.RowStart[k+1]; slot++ {
			ch.floor = max(ch.floor, math.Abs(c[slot])*e.absolute[pattern.Col[slot]])
		}
		switch kinds[k] {
		case mna.Current, mna.Auxiliary: // the equation is in volts
			ch.perTime = o.VnTol
		case mna.State:
			scale := states[0].Scale
			if scale > 0 {
				ch = charge{row: ch.row, change: stateChangeShare * relative, level: stateRounding, floor: stateScaleShare * relative * scale}
			}
			states = states[1:]
		}
		ch.nonlinear = nonlinear[k]
		in.charges = append(in.charges, ch)
	}
	in.notePeaks(in.past[0].q)
	return in
}

func (in *integrator) notePeaks(q []float64) {
	for k := range in.charges {
		c := &in.charges[k]
		c.peak = max(c.peak, math.Abs(q[c.row]))
	}
}

// eulerFrom prepares a backward Euler step of h from the charges q, and returns its rate.
func (in *integrator) eulerFrom(q []float64, h float64) float64 {
	rate := 1 / h
	for k := range in.charges {
		row := in.charges[k].row
		in.history[row] = -rate * q[row]
	}
	return rate
}

// prepare fills history for a step of h, and returns the rate.
func (in *integrator) prepare(m method, h float64) (rate float64) {
	q0, q1 := in.past[0].q, in.past[1].q
	switch m {
	case trapezoidal:
		rate = 2 / h
		for k := range in.charges {
			row := in.charges[k].row
			in.history[row] = -rate*q0[row] - in.slope[row]
		}
	case gear:
		h1 := in.past[0].h
		rate = 1/h + 1/(h+h1)
		earlier := h / (h1 * (h + h1))
		for k := range in.charges {
			row := in.charges[k].row
			in.history[row] = earlier*(q1[row]-q0[row]) - rate*q0[row]
		}
	default:
		rate = in.eulerFrom(q0, h)
	}
	return rate
}

// spans returns the distances from the end of a step of h back to the three past samples.
func (in *integrator) spans(h float64) (d0, d1, d2 float64) {
	return h, h + in.past[0].h, h + in.past[0].h + in.past[1].h
}

// predict extrapolates the parabola through the past solutions into trial.x.
// A parabola through a jump swings back across it, where a circuit with
// hysteresis has another solution; so if cautious, the gentler slope bounds it.
func (in *integrator) predict(h float64, cautious bool) {
	d0, d1, d2 := in.spans(h)
	w1, w2 := d0*d2/((d0-d1)*(d2-d1)), d0*d1/((d0-d2)*(d1-d2))
	x := in.trial.x
	x0, x1, x2 := in.past[0].x[:len(x)], in.past[1].x[:len(x)], in.past[2].x[:len(x)]
	for i := range x {
		x[i] = x0[i] + w1*(x1[i]-x0[i]) + w2*(x2[i]-x0[i])
	}
	if !cautious {
		return
	}
	reach1, reach2 := 3*h/(d1-d0), 3*h/(d2-d1)
	for i := range x {
		move := math.Abs(x[i] - x0[i])
		if move > reach1*math.Abs(x0[i]-x1[i]) || move > reach2*math.Abs(x1[i]-x2[i]) {
			x[i] = x0[i]
		}
	}
}

// truncationError estimates the local error of a step from the divided
// differences of Q: h²·Q[2] for backward Euler, h³/2·Q[3] for the trapezoidal
// rule, and h²(h+h₁)·Q[3] for Gear's, with what later steps inherit of it.
func (in *integrator) truncationError(m method, h float64) estimate {
	d0, d1, d2 := in.spans(h)
	if m == backwardEuler {
		return in.errorOf([3]float64{h / d1, h * h / (d1 * (d1 - d0))}, in.past[0].q, in.past[1].q, in.past[2].q, h)
	}
	factor := h * h * h / 2
	if m == gear {
		factor = h * h * d1
	}
	weights := [3]float64{factor / (d0 * d1 * d2), factor / (d1 * (d1 - d0) * (d2 - d1)), -factor / (d2 * (d2 - d0) * (d2 - d1))}
	if m == gear {
		return in.errorOf(weights, in.past[0].q, in.past[1].q, in.past[2].q, h)
	}
	return in.trapezoidalError(weights, h)
}

// trapezoidalError is errorOf for the past samples, in one pass with the search for a zigzag.
func (in *integrator) trapezoidalError(w [3]float64, h float64) (worst estimate) {
	q, q0, q1, q2 := in.trial.q, in.past[0].q, in.past[1].q, in.past[2].q
	h1 := in.past[0].h
	late, early := h1/(h+h1), h*h/(h1*(h+h1))
	for k := range in.charges {
		c := &in.charges[k]
		from := q0[c.row]
		change, back := q[c.row]-from, q1[c.row]-from
		local := math.Abs(w[0]*change + w[1]*back + w[2]*(q2[c.row]-from))
		tolerance := c.tolerance(change, h)
		if local > worst.ratio*tolerance {
			worst.ratio, worst.row = local/tolerance, c.row
		}
		if math.Abs(late*change-early*back-h*in.slope[c.row]) > maxZigzag*tolerance {
			worst.rings = true
		}
	}
	return worst
}

// errorOf returns the largest ratio, among the charges, of the error
// w₀(Q−q0) + w₁(q1−q0) + w₂(q2−q0) of the trial Q to its tolerance.
func (in *integrator) errorOf(w [3]float64, q0, q1, q2 []float64, h float64) (worst estimate) {
	q := in.trial.q
	for k := range in.charges {
		c := &in.charges[k]
		from := q0[c.row]
		change := q[c.row] - from
		local := w[0]*change + w[1]*(q1[c.row]-from) + w[2]*(q2[c.row]-from)
		tolerance := c.tolerance(change, h)
		if math.Abs(local) > worst.ratio*tolerance {
			worst = estimate{ratio: math.Abs(local) / tolerance, row: c.row}
		}
	}
	return worst
}

// accept makes the trial, solved with the given rate, the latest sample.
func (in *integrator) accept(rate float64) {
	q, before := in.trial.q, in.past[0].q
	for k := range in.charges {
		c := &in.charges[k]
		in.slope[c.row] = rate*q[c.row] + in.history[c.row]
		if q[c.row] == before[c.row] && math.Abs(in.slope[c.row]) <= slopeRounding*rate*math.Abs(q[c.row]) {
			in.slope[c.row] = 0 // or rounding would ring for ever in a charge at rest
		}
		size := math.Abs(q[c.row])
		if size > c.peak {
			c.peak = size
		} else if c.nonlinear && c.peak > peakMemory*size {
			c.peak = peakMemory * size
		}
	}
	in.past, in.trial = [3]*sample{in.trial, in.past[0], in.past[1]}, in.past[2]
}

// set gives a state a value that it is taken to have had all along.
func (in *integrator) set(i mna.Index, value float64) {
	for _, s := range in.past {
		s.x[i], s.q[i] = value, value
	}
	in.slope[i] = 0
}
