package engine

import (
	"cmp"
	"math"
	"slices"

	"github.com/pinch-sim/pinch/internal/private"
	"github.com/pinch-sim/pinch/internal/vector"
	"github.com/pinch-sim/pinch/mna"
)

// A state dx/dt = f(x) never passes a zero of f, such as the edge of a memristor's window. A formula
// can, by less than any tolerance; and once the drive reverses, the state runs off on the wrong side.
// So a step neither overshoots a zero that attracts the state, nor spans too much of its growth from one that repels it.

// loneState is an equation with a constant capacitance to ground, and no resistor to another node.
type loneState struct {
	row       mna.Index
	diagonal  int32   // its slot in the matrix
	corners   int32   // that have counted against it
	isMemory  bool    // it is a device's state, with the tighter tolerance of those
	elastance float64 // 1/C
}

func (r *Transient) findStates() {
	capacitances, pattern := private.Of(r.system).LoneCapacitances(), r.system.Pattern()
	for _, row := range r.tolerances.Charged {
		if capacitances[row] > 0 {
			r.states = append(r.states, loneState{row: row, diagonal: pattern.Slot(row, row), elastance: 1 / capacitances[row]})
		}
	}
	for _, state := range r.system.States() {
		lone := r.loneStateOf(state.Index)
		if lone != nil && state.Scale > 0 {
			lone.isMemory, r.hasMemories = true, true
		}
	}
	for _, s := range append(r.past[:], r.trial) {
		s.decays = make([]float64, len(r.states))
	}
}

func (r *Transient) loneIndexOf(row mna.Index) (k int, isLone bool) {
	return slices.BinarySearchFunc(r.states, row, func(s loneState, row mna.Index) int { return cmp.Compare(s.row, row) })
}

// loneStateOf returns nil if the equation is not that of a lone state.
func (r *Transient) loneStateOf(row mna.Index) *loneState {
	k, isLone := r.loneIndexOf(row)
	if !isLone {
		return nil
	}
	return &r.states[k]
}

// decay returns −∂f/∂x from a matrix that has the given rate.
func (s *loneState) decay(matrix []float64, rate float64) float64 {
	return matrix[s.diagonal]*s.elastance - rate
}

// measureStates reads each state's decay from the matrix of the trial, and limits the next step.
// If the trial itself has spanned too much growth, it returns that as an error.
// It also reports whether a decay has changed suddenly: by more than itself and the formula's rate.
func (r *Transient) measureStates() (e estimate, sudden bool) {
	var found growing
	if r.team == nil {
		found = r.readDecays(0, len(r.states))
	} else {
		for _, own := range vector.Shares(r.team, len(r.states), r.readDecays) {
			found.sudden = found.sudden || own.sudden
			if own.rate > found.rate {
				found.rate, found.row = own.rate, own.row
			}
		}
	}
	e.row, r.growthLimit = found.row, math.Inf(1)
	if found.row != mna.Ground {
		r.growthLimit = maxGrowthSpan / found.rate
	}
	span := found.rate * r.at.Step
	if span > rejectedGrowthSpan {
		e.ratio = span * span
	}
	return e, found.sudden
}

// growing is the fastest growth among some states, and whether any decay has changed suddenly. Its row is ground's if none grows.
type growing struct {
	rate   float64
	row    mna.Index
	sudden bool
}

func (r *Transient) readDecays(from, to int) growing {
	matrix, rate, states := r.linear.current, r.problem.rate, r.states[from:to]
	decays, before := r.trial.decays[from:][:len(states)], r.past[0].decays[from:][:len(states)]
	found := growing{rate: decayRounding * rate}
	for k := range states {
		s := &states[k]
		decay := s.decay(matrix, rate)
		decays[k] = decay
		change := decay - before[k]
		found.sudden = found.sudden || change*change > rate*rate+before[k]*before[k]
		if -decay > found.rate && r.trial.q[s.row] != r.past[0].q[s.row] {
			found.rate, found.row = -decay, s.row
		}
	}
	return found
}

// calmStates drops the past's slope from the history of a state that it would carry past its
// zero, once that move is within the tolerance. What is left is backward Euler, which never overshoots.
// It does the same for a state that rounding alone would push off a zero that repels it.
func (r *Transient) calmStates(rate, h float64) {
	if r.team == nil {
		r.calmSome(0, len(r.states), rate, h)
		return
	}
	r.team.Each(len(r.states), func(from, to int) { r.calmSome(from, to, rate, h) })
}

func (r *Transient) calmSome(from, to int, rate, h float64) {
	q := r.past[0].q
	for k, decay := range r.past[0].decays[from:to] {
		part := calmPart
		if decay < 0 {
			part = roundingPart
		} else if decay*h < overshootSpan {
			continue
		}
		row := r.states[from+k].row
		atRest := -rate * q[row]
		if math.Abs(r.history[row]-atRest) < rate*part*r.toleranceOf(row, 0, h) {
			r.history[row] = atRest
			r.trial.x[row] = r.past[0].x[row] // a prediction would be further off
		}
	}
}

// countCorner tightens a state's tolerance for a threshold that it has passed. The error there
// has the same sign in every pulse, and a state forgets none, so a long train needs less in each.
func (r *Transient) countCorner(row mna.Index) {
	s := r.loneStateOf(row)
	if s == nil || s.corners == maxCorners {
		return
	}
	s.corners++
	t, factor := &r.tolerances, 1-1/float64(halvingCorners+s.corners)
	t.Level[row] = single(max(float64(t.Level[row])*factor, stateRounding))
	t.Floor[row] = single(float64(t.Floor[row]) * factor)
	t.Rest[row] *= factor
}

// refineStates takes backward Euler's error out of the devices' states after a first step of h, or their tight tolerance
// would make that step far shorter than any other charge needs. The rates at the step's start, middle and end give Simpson's rule.
// The circuit is not solved again, so a state may be moved only by the tolerance of an ordinary charge.
func (r *Transient) refineStates(h float64) {
	first, middle, end, rate := r.past[0], r.past[1], r.trial, r.problem.rate
	for k := range r.states {
		s := &r.states[k]
		if !s.isMemory {
			continue
		}
		row := s.row
		span := h * max(math.Abs(s.decay(r.linear.current, rate)), math.Abs(first.decays[k]))
		a, b, c := -h/2*r.outflow[row], middle.q[row]-first.q[row], end.q[row]-middle.q[row]
		toMiddle, toEnd := (5*a-4*b-c)/12, (a+b-2*c)/3
		left := max(math.Abs(a-2*b+c)/6+span*math.Abs(toEnd), math.Abs(toEnd)*stateScaleShare/levelShare)
		if span >= overshootSpan || !(left < math.Abs(r.startError[row])) {
			continue
		}
		r.startError[row], r.outflow[row] = left, 0 // no move has been missed
		middle.q[row] += toMiddle
		middle.x[row] += toMiddle * s.elastance
		end.q[row] += toEnd
		end.x[row] += toEnd * s.elastance
		r.history[row] -= rate * toEnd // so that the slope stays
	}
	r.system.Observe(end.x)
}
