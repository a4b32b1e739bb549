package engine

import (
	"math"

	"github.com/pinch-sim/pinch/internal/private"
	"github.com/pinch-sim/pinch/mna"
)

// attemptFirst starts afresh with two backward Euler half steps. They damp the
// fast modes that the trapezoidal rule would leave ringing, have the matrix of
// its whole step, and give the three samples that it needs. Their error is Q's second difference.
func (r *Transient) attemptFirst(s *stride) (e estimate, solved bool) {
	first, middle := r.past[0], r.past[1]
	half := *s
	half.h, half.end = s.h/2, first.after(s.h/2)
	copy(middle.x, first.x)
	r.problem.firstResidual = r.outflow
	solved = r.solve(middle, &half, r.eulerFrom(first.q, half.h))
	r.problem.firstResidual = nil
	if !solved {
		return e, false
	}
	r.anyGuardPositive(r.thirdGuards)
	copy(r.trial.x, middle.x)
	if !middle.leapt {
		for i, x := range middle.x {
			r.trial.x[i] += x - first.x[i]
		}
	}
	half.end = s.end
	if !r.solve(r.trial, &half, r.eulerFrom(middle.q, half.h)) {
		return e, false
	}
	if r.startError == nil {
		r.startError = make([]float64, len(r.residual))
	}
	for _, row := range r.tolerances.Charged {
		r.startError[row] = r.trial.q[row] - 2*middle.q[row] + first.q[row]
	}
	if r.hasMemories && r.outflow != nil && !s.relaxed {
		r.refineStates(s.h)
	}
	e = r.errorOfStart(r.startError, s.h)
	r.skippedFast = false
	if 1 < e.ratio && e.ratio < maxFastError {
		lasting, ok := r.lastingError(s.h)
		if ok && lasting.ratio < e.ratio {
			e, r.skippedFast = lasting, true
		}
	}
	if e.ratio <= 1 && r.outflow != nil && !s.relaxed && s.h > 2*r.shortestStep() {
		missed := r.missedMove(s.h)
		if missed.ratio > 1 {
			e = missed
		}
	}
	return e, true
}

// missedMove returns, in tolerances, what a first step may have lost of a charge's move.
// Backward Euler sees no rate but those at its ends. So it misses one that stops
// before the first, as a memristor's does under a voltage that falls through its
// threshold. A small lag stops too, but loses nothing, and damping tells the two apart.
func (r *Transient) missedMove(h float64) (worst estimate) {
	first, middle := r.past[0].q, r.past[1].q
	stoppedBy := func(row mna.Index) (missed, tolerances float64) {
		expected, moved := -h/2*r.outflow[row], middle[row]-first[row]
		if moved*expected >= stoppedPart*expected*expected {
			return expected - moved, 0
		}
		return expected - moved, math.Abs(expected-moved) / r.toleranceOf(row, moved, h)
	}
	suspect := false
	clear(r.residual)
	for _, row := range r.tolerances.Charged {
		missed, tolerances := stoppedBy(row)
		r.residual[row] = r.problem.rate * missed
		suspect = suspect || tolerances > 1
	}
	if !suspect || r.linear.solve(r.residual, &r.accuracy) != nil {
		return worst
	}
	surviving := r.past[2].q // a restart has no use for that sample
	private.Of(r.system).PrepareMoves(r.linear.matrix)
	private.Of(r.system).ChargesOfMove(r.residual, surviving, r.linear.matrix)
	for _, row := range r.tolerances.Charged {
		missed, tolerances := stoppedBy(row)
		if tolerances > worst.ratio && surviving[row]/missed > lastingPart {
			worst = estimate{ratio: tolerances, row: row}
		}
	}
	worst.ratio = min(worst.ratio, maxMissedMove)
	return worst
}

// lastingError returns the first step's error without the modes that die out
// within it. A corner starts one in every small lag of a circuit, and the second
// difference takes it for an error. Each half step damps it by rate·C/(G + rate·C),
// so the estimate is put through the same twice (Shampine's filter).
func (r *Transient) lastingError(h float64) (e estimate, ok bool) {
	if r.lasting == nil {
		r.lasting = make([]float64, len(r.residual))
	}
	copy(r.lasting, r.startError)
	private.Of(r.system).PrepareMoves(r.linear.matrix)
	for range 2 {
		r.team.Combine(r.residual, r.problem.rate, r.lasting, 0, r.lasting)
		if r.linear.solve(r.residual, &r.accuracy) != nil {
			return e, false
		}
		private.Of(r.system).ChargesOfMove(r.residual, r.lasting, r.linear.matrix)
	}
	return r.errorOfStart(r.lasting, h), true
}

// errorOfStart returns the largest of a first step's errors in its charges, in tolerances.
func (r *Transient) errorOfStart(errors []float64, h float64) estimate {
	first := r.past[0].q
	r.team.Combine(r.residual, 1, first, 1, errors)
	return r.errorOf([3]float64{0, 1}, first, r.residual, first, h)
}

// orderFirstSamples puts the half step after the start, ready for accept. Fast
// modes that were skipped are taken out of the start, or the next error estimate would see them again.
func (r *Transient) orderFirstSamples() {
	r.past[0], r.past[1] = r.past[1], r.past[0]
	if r.skippedFast {
		for _, row := range r.tolerances.Charged {
			r.past[1].q[row] -= r.startError[row] - r.lasting[row]
		}
	}
}

// Lead returns a point to be shown before the latest solution, or nil. At a
// corner some signals jump, as the current into a capacitor does at the foot of
// a ramp. A line from the corner to the end of the first step would spread that
// over the whole step, and add to the signal's integral. The two half steps tell where it really starts.
func (r *Transient) Lead() (t float64, x []float64) {
	if !r.restarted || !r.fromCorner {
		return 0, nil
	}
	end, middle, first := r.past[0], r.past[1], r.past[2]
	for i, from := range first.x {
		early, late := middle.x[i]-from, end.x[i]-middle.x[i]
		if math.Abs(early) > max(leadContrast*math.Abs(late), leadChange*math.Abs(from)+leadFloors*r.absolute[i]) {
			if x == nil {
				x = r.trial.x
				copy(x, first.x)
			}
			x[i] = middle.x[i] - late
		}
	}
	t = first.t + leadPart*(end.t-first.t)
	if t == first.t || t == end.t {
		return 0, nil
	}
	return t, x
}
