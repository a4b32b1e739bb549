package engine

import (
	"github.com/pinch-sim/pinch/internal/private"
	"github.com/pinch-sim/pinch/internal/vector"
	"github.com/pinch-sim/pinch/mna"
)

// Between its pulses a circuit may be at rest to the last bit. Its next steps would then only find the same solution again.

// canRest reports whether a solution depends on nothing but the sources and the solution before: no device has a memory or a clock.
func (r *Transient) canRest() bool {
	for g := range private.Of(r.system).Groups() {
		if _, ok := g.Batch.(mna.Committer); ok {
			return false
		}
	}
	return len(r.pacers.estimators)+len(r.pacers.bounders) == 0
}

// noteRest follows an accepted step that had no error at all.
func (r *Transient) noteRest() {
	if r.mayRest && !r.restarted && vector.Same(r.past[0].x, r.past[1].x) && vector.Same(r.past[0].x, r.past[2].x) {
		r.restLeft = restSteps
	}
}

// rest takes a step without solving it, and reports whether it could. A step onto a breakpoint or past an event is always solved.
func (r *Transient) rest() bool {
	if r.restLeft == 0 {
		return false
	}
	h, end := r.fit(r.step)
	r.at.Time, r.at.Step = end.t, h
	if r.restart || r.bracket.open || end.t >= r.breakTime || r.anyGuardPositive(r.trialGuards) {
		r.restLeft = 0
		return false
	}
	r.restLeft--
	r.past[1].instant, r.past[1].h = r.past[0].instant, r.past[0].h
	r.past[0].instant, r.past[0].h = end, h
	r.step = min(maxGrowth*h, r.maxStep)
	return true
}
