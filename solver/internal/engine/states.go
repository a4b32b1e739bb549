package engine

import (
	"math"

	"github.com/pinch-sim/pinch/internal/private"
	"github.com/pinch-sim/pinch/mna"
)

// A state dx/dt = f(x) never passes a zero of f, such as the edge of a memristor's window. A formula
// can, by less than any tolerance; and once the drive reverses, the state runs off on the wrong side.
// So a step neither overshoots a zero that attracts the state, nor spans too much of its growth from one that repels it.

// loneState is an equation with a constant capacitance to ground, and no resistor to another node.
type loneState struct {
	row       mna.Index
	diagonal  int32   // its slot in the matrix
	charge    int     // its place in integrator.charges
	elastance float64 // 1/C
}

func (r *Transient) findStates() {
	capacitances, pattern := private.Of(r.system).LoneCapacitances(), r.system.Pattern()
	for k, c := range r.charges {
		if capacitances[c.row] > 0 {
			r.charges[k].lone = true
			r.states = append(r.states, loneState{row: c.row, charge: k, diagonal: pattern.Slot(c.row, c.row), elastance: 1 / capacitances[c.row]})
		}
	}
	for _, s := range append(r.past[:], r.trial) {
		s.decays = make([]float64, len(r.states))
	}
}

// measureStates reads each state's decay from the matrix of the trial, and limits the next step.
// If the trial itself has spanned too much growth, it returns that as an error.
func (r *Transient) measureStates() (e estimate) {
	matrix, rate := r.linear.current, r.problem.rate
	fastest := decayRounding * rate
	r.growthLimit = math.Inf(1)
	for k := range r.states {
		s := &r.states[k]
		decay := matrix[s.diagonal]*s.elastance - rate
		r.trial.decays[k] = decay
		if -decay > fastest && r.trial.q[s.row] != r.past[0].q[s.row] {
			fastest, e.row = -decay, s.row
			r.growthLimit = maxGrowthSpan / fastest
		}
	}
	span := fastest * r.at.Step
	if span > rejectedGrowthSpan {
		e.ratio = span * span
	}
	return e
}

// calmStates drops the past's slope from the history of a state that it would carry past its
// zero, once that move is within the tolerance. What is left is backward Euler, which never overshoots.
func (r *Transient) calmStates(rate, h float64) {
	q := r.past[0].q
	for k, decay := range r.past[0].decays {
		if decay*h < overshootSpan {
			continue
		}
		c := &r.charges[r.states[k].charge]
		atRest := -rate * q[c.row]
		if math.Abs(r.history[c.row]-atRest) < rate*calmPart*c.tolerance(0, h) {
			r.history[c.row] = atRest
			r.trial.x[c.row] = r.past[0].x[c.row] // a prediction would be further off
		}
	}
}

// countCorner tightens a state's tolerance for a threshold that it has passed. The error there
// has the same sign in every pulse, and a state forgets none, so a long train needs less in each.
func (c *charge) countCorner() {
	if !c.lone || c.corners == maxCorners {
		return
	}
	c.corners++
	factor := 1 - 1/float64(halvingCorners+c.corners)
	c.level = max(c.level*factor, stateRounding)
	c.floor *= factor
}
