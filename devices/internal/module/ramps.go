package module

import (
	"math"
	"slices"

	"github.com/pinch-sim/pinch/internal/veriloga/elaborate"
	"github.com/pinch-sim/pinch/mna"
)

// ramp is the state of a transition() beside its columns.
type ramp struct {
	target      float64 // the value that it was last given
	origin, end float64 // where the present change began, and when it ends
	// pending holds the delayed changes in the order of time. Its elements are never overwritten, so snapshots share them.
	pending []change
}

type change struct{ time, target, rise, fall float64 }

// A transition without a rise time takes this part of the .tran step, and at least so many of the shortest steps.
const abruptPart, abruptSteps = 1e-4, 1000

// rampOf returns the state, the columns and the results of an instance's transition k.
func (m *memory) rampOf(instance, k int, row []float64) (r *ramp, columns [][]float64, results []float64) {
	all := m.batch.equations.Transitions
	return &m.ramps[instance*len(all)+k], m.before[all[k].Column:], row[m.atTransitions+k*transitionWidth:]
}

// restRamp sets a transition to its value, as it is at the start.
func (m *memory) restRamp(instance, k int, row []float64) {
	r, columns, results := m.rampOf(instance, k, row)
	*r = ramp{target: results[0]}
	columns[elaborate.RampFrom][instance], columns[elaborate.RampTo][instance] = r.target, r.target
}

func (m *memory) rampGuard(at *mna.Point, instance, k int, row []float64) float64 {
	r, _, results := m.rampOf(instance, k, row)
	switch changes := math.Abs(results[0]-r.target) > 0; {
	case changes && m.batch.equations.Transitions[k].Steps:
		return late
	case changes || len(r.pending) > 0 && isDue(at, r.pending[0].time):
		return due
	}
	return math.Inf(-1)
}

// planRamp notes a new value, which cancels the changes planned after it, and begins those that are due.
func (m *memory) planRamp(at *mna.Point, instance, k int, row []float64) (effect mna.Effect) {
	r, columns, results := m.rampOf(instance, k, row)
	value, delay := results[0], results[1]
	if math.Abs(value-r.target) > 0 {
		c := change{at.Time + max(delay, 0), value, results[2], results[3]}
		earlier := len(r.pending)
		for earlier > 0 && r.pending[earlier-1].time >= c.time {
			earlier--
		}
		r.target, r.pending = value, append(slices.Clip(r.pending[:earlier]), c)
	}
	for ; len(r.pending) > 0 && isDue(at, r.pending[0].time); r.pending = r.pending[1:] {
		m.beginRamp(at, r, columns, instance)
		effect = mna.Corner
	}
	return effect
}

// beginRamp starts on the first pending change. One that interrupts another has the
// slope that it would have had from that one's origin, or from its target if it turns back.
func (m *memory) beginRamp(at *mna.Point, r *ramp, columns [][]float64, instance int) {
	start, rate := &columns[elaborate.RampStart][instance], &columns[elaborate.RampRate][instance]
	from, to := &columns[elaborate.RampFrom][instance], &columns[elaborate.RampTo][instance]
	c, present := r.pending[0], *to
	if !isDue(at, r.end) {
		present = *from + (*to-*from)*(at.Time-*start)**rate
	}
	if isDue(at, r.end) || (c.target-present)*(*to-*from) <= 0 {
		r.origin = *to
	}
	duration := c.rise
	if c.target < present {
		duration = c.fall
	}
	if !(duration > 0) {
		duration = abruptPart * m.step
	}
	if c.target != r.origin {
		duration *= math.Abs((c.target - present) / (c.target - r.origin))
	}
	duration = max(duration, abruptSteps*at.Resolution, math.SmallestNonzeroFloat32)
	*start, *rate, *from, *to, r.end = at.Time, 1/duration, present, c.target, at.Time+duration
}
