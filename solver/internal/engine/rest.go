package engine

import (
	"math"

	"github.com/pinch-sim/pinch/internal/private"
	"github.com/pinch-sim/pinch/internal/vector"
	"github.com/pinch-sim/pinch/mna"
)

// Between its pulses a circuit rests, or only creeps. One long step then stands for many of the card's, and the points
// that those would have given are taken from its parabola. Such a step is solved and checked like any other, so a slow
// drift stays right. It must also move no unknown by more than its tolerance, and lie far closer than that to its prediction.

// resting is what the Transient knows of that.
type resting struct {
	longest float64 // of such steps, or 0 if there may be none
	wait    int     // steps until the circuit is looked at again
	skipped int     // the points that the latest step has passed
}

// canRest reports whether a solution depends on nothing but the sources and the solution before: no device has a memory or a clock.
func (r *Transient) canRest() bool {
	for g := range private.Of(r.system).Groups() {
		if _, ok := g.Batch.(mna.Committer); ok {
			return false
		}
	}
	return len(r.pacers.estimators)+len(r.pacers.bounders) == 0
}

// isLong reports whether a step of h is longer than the card allows.
func (r *Transient) isLong(h float64) bool { return h > r.maxStep && h > r.maxStep+2*r.resolution() }

// unrest returns by what factor a solved step of h is too long for one at rest. It is +Inf where that is not worth knowing.
func (r *Transient) unrest(h float64, e estimate) float64 {
	rest := &r.resting
	rest.wait--
	if r.restart || e.ratio > restingError || !r.isLong(h) && (rest.wait > 0 || r.step < r.maxStep || rest.longest < minRestGain*r.maxStep) {
		return math.Inf(1)
	}
	if r.isLong(h) && r.anyGuardPositive(r.trialGuards) { // a slow signal's tolerance is a long time, so events are left to the card's steps
		return restGrowth
	}
	move := vector.Drift(r.trial.x, r.past[0].x, r.absolute, r.options.RelTol)
	if move > 1 {
		rest.wait = restlessSteps
		return move
	}
	r.extrapolate(r.residual, h)
	miss := vector.Drift(r.trial.x, r.residual, r.absolute, r.options.RelTol*restingMiss/restingMissFloor)
	unrest := max(move, math.Cbrt(miss/restingMissFloor))
	if move > stillMove { // however small, it must be resolved: it may be an oscillation that is starting
		unrest = max(unrest, math.Sqrt(miss/(resolvedPart*move)))
	}
	return unrest
}

// noteRest follows an accepted step of h, and lengthens the next if the circuit rests.
func (r *Transient) noteRest(h, unrest float64) {
	if r.isLong(h) {
		r.resting.skipped = int(math.Ceil(h/r.maxStep)) - 1
	}
	if unrest > 1 || r.pending != mna.None || r.restart {
		return
	}
	next := min(h*min(safety/unrest, restGrowth), r.resting.longest)
	if next >= minRestGain*r.maxStep {
		r.step = next
	}
}

// Skipped returns how many points the latest step has passed over at rest.
func (r *Transient) Skipped() int { return r.resting.skipped }

// SkippedPoint returns one of them, counted from 0. It is good until the next call.
func (r *Transient) SkippedPoint(k int) (t float64, x []float64) {
	count := r.resting.skipped
	back := r.past[0].h * float64(count-k) / float64(count+1)
	r.extrapolate(r.trial.x, -back)
	return r.Time() - back, r.trial.x
}
