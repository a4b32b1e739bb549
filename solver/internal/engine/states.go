package engine

import (
	"math"

	"github.com/pinch-sim/pinch/internal/private"
)

// A state dx/dt = f(x) never passes a zero of f, such as the edge of a memristor's window. A formula
// can, by less than any tolerance; and once the drive reverses, the state runs off on the wrong side.
// So a step neither overshoots a zero that attracts the state, nor spans too much of its growth from one that repels it.

// loneState is an equation with a constant capacitance to ground, and no resistor to another node.
type loneState struct {
	charge      int   // in integrator.charges
	diagonal    int32 // its slot in the matrix
	capacitance float64
	decay       float64 // −∂f/∂x, as of the last step
}

func (r *Transient) findStates() {
	capacitances, pattern := private.Of(r.system).LoneCapacitances(), r.system.Pattern()
	for k, c := range r.charges {
		if capacitances[c.row] > 0 {
			r.states = append(r.states, loneState{charge: k, diagonal: pattern.Slot(c.row, c.row), capacitance: capacitances[c.row]})
		}
	}
}

// measureStates reads each state's decay from the matrix of the accepted step, and limits the next.
func (r *Transient) measureStates(rate float64) {
	matrix, fastest := r.linear.current, 0.0
	for k := range r.states {
		s := &r.states[k]
		s.decay = matrix[s.diagonal]/s.capacitance - rate
		if -s.decay > fastest && -s.decay > decayRounding*rate && r.slope[r.charges[s.charge].row] != 0 {
			fastest = -s.decay
		}
	}
	r.growthLimit = math.Inf(1)
	if fastest > 0 {
		r.growthLimit = maxGrowthSpan / fastest
	}
}

// calmStates drops the past's slope from the history of a state that it would carry past its
// zero, once that move is within the tolerance. What is left is backward Euler, which never overshoots.
func (r *Transient) calmStates(rate, h float64) {
	q := r.past[0].q
	for k := range r.states {
		s := &r.states[k]
		if s.decay*h < overshootSpan {
			continue
		}
		c := &r.charges[s.charge]
		atRest := -rate * q[c.row]
		if math.Abs(r.history[c.row]-atRest) < rate*calmPart*c.tolerance(0, h) {
			r.history[c.row] = atRest
		}
	}
}
