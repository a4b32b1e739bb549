package engine

import (
	"math"

	"github.com/pinch-sim/pinch/internal/vector"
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
	past       [3]*sample // the latest first
	trial      *sample
	loops      *vector.Team // the Engine's team
	slope      []float64    // dQ/dt at past[0]
	history    []float64
	tolerances vector.Tolerances
	errors     vector.Step // the latest that was estimated
	smooth     []smoothStates
	isSmooth   []bool // which equations are their states; or nil
}

func (e *Engine) newIntegrator() integrator {
	n := e.system.Size()
	newSample := func() *sample { return &sample{x: make([]float64, n), q: make([]float64, n)} }
	in := integrator{
		past: [3]*sample{newSample(), newSample(), newSample()}, trial: newSample(), loops: e.team,
		slope: make([]float64, n), history: make([]float64, n), tolerances: vector.NewTolerances(n),
	}
	copy(in.past[0].x, e.X)
	e.Linearize(in.past[0].q)
	e.setChargeTolerances(&in.tolerances)
	in.notePeaks(in.past[0].q)
	return in
}

func (in *integrator) notePeaks(q []float64) {
	t := &in.tolerances
	for _, i := range in.tolerances.Charged {
		t.Rest[i] = max(t.Rest[i], float64(t.Level[i])*math.Abs(q[i])+float64(t.Floor[i]))
	}
}

// hasCharge reports whether an equation has one.
func (in *integrator) hasCharge(row mna.Index) bool { return in.tolerances.Change[row] > 0 }

// eulerFrom prepares a backward Euler step of h from the charges q, and returns its rate.
func (in *integrator) eulerFrom(q []float64, h float64) float64 {
	rate := 1 / h
	in.loops.Combine(in.history, -rate, q, 0, q)
	return rate
}

// prepare fills history for a step of h, and returns the rate.
func (in *integrator) prepare(m method, h float64) (rate float64) {
	q0, q1 := in.past[0].q, in.past[1].q
	switch m {
	case trapezoidal:
		rate = 2 / h
		in.loops.Combine(in.history, -rate, q0, -1, in.slope)
	case gear:
		h1 := in.past[0].h
		rate = 1/h + 1/(h+h1)
		earlier := h / (h1 * (h + h1))
		for _, row := range in.tolerances.Charged {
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

// extrapolate sets x to the parabola through the past solutions, at h after the latest.
func (in *integrator) extrapolate(x []float64, h float64) {
	d0, d1, d2 := in.spans(h)
	w1, w2 := parabolaWeights(d0, d1, d2)
	in.loops.Extrapolate(x, in.past[0].x, in.past[1].x, in.past[2].x, w1, w2)
}

// parabolaWeights returns those of vector.Extrapolate, at the distances d0, d1 and d2 from three points.
func parabolaWeights(d0, d1, d2 float64) (w1, w2 float64) {
	return d0 * d2 / ((d0 - d1) * (d2 - d1)), d0 * d1 / ((d0 - d2) * (d1 - d2))
}

// predict extrapolates into trial.x.
// A parabola through a jump swings back across it, where a circuit with
// hysteresis has another solution; so if cautious, the gentler slope bounds it.
func (in *integrator) predict(h float64, cautious bool) {
	x := in.trial.x
	in.extrapolate(x, h)
	if !cautious {
		return
	}
	x0, x1, x2 := in.past[0].x[:len(x)], in.past[1].x[:len(x)], in.past[2].x[:len(x)]
	reach1, reach2 := 3*h/in.past[0].h, 3*h/in.past[1].h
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
	in.setErrors(weights, in.past[0].q, in.past[1].q, in.past[2].q, h)
	if m == trapezoidal { // by how much its slope differs from Gear's, over the step
		h1 := in.past[0].h
		in.errors.Zigzag = [3]float64{h1 / d1, -h * h / (h1 * d1), -h}
	}
	return in.estimate()
}

// errorOf returns the largest ratio, among the charges, of the error
// w₀(Q−q0) + w₁(q1−q0) + w₂(q2−q0) of the trial Q to its tolerance.
func (in *integrator) errorOf(w [3]float64, q0, q1, q2 []float64, h float64) estimate {
	in.setErrors(w, q0, q1, q2, h)
	return in.withoutRelief(in.estimate())
}

func (in *integrator) setErrors(w [3]float64, q0, q1, q2 []float64, h float64) {
	s := &in.errors
	s.Q, s.Q0, s.Q1, s.Q2, s.Slope = in.trial.q, q0, q1, q2, in.slope
	s.Local, s.Zigzag, s.H = w, [3]float64{}, h
}

// estimate returns the errors that have been set. It looks for the equation only if its error is too large.
func (in *integrator) estimate() estimate {
	local, zigzag := in.loops.Errors(&in.tolerances, &in.errors)
	e := estimate{ratio: local, rings: zigzag > maxZigzag}
	if local <= 1 {
		return e
	}
	for _, row := range in.tolerances.Charged {
		own, _ := in.tolerances.ErrorsOf(&in.errors, row)
		if own == local {
			e.row = row
			break
		}
	}
	return e
}

// accept makes the trial, solved with the given rate, the latest sample.
func (in *integrator) accept(rate float64) {
	in.loops.Accept(&in.tolerances, in.slope, in.trial.q, in.past[0].q, in.history, rate, slopeRounding)
	in.past, in.trial = [3]*sample{in.trial, in.past[0], in.past[1]}, in.past[2]
}

// set gives a state a value that it is taken to have had all along.
func (in *integrator) set(i mna.Index, value float64) {
	for _, s := range in.past {
		s.x[i], s.q[i] = value, value
	}
	in.slope[i] = 0
}
