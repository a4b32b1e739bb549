package engine

import (
	"math"

	"github.com/pinch-sim/pinch/mna"
)

// attemptFirst starts afresh with two backward Euler half steps. They damp the
// fast modes that the trapezoidal rule would leave ringing, have the matrix of
// its whole step, and give the three samples that it needs. Their error is Q's second difference.
func (r *Transient) attemptFirst(h, end float64, relaxed bool) (ratio float64, worst mna.Index, solved bool) {
	first, middle := r.past[0], r.past[1]
	copy(middle.x, first.x)
	r.problem.firstResidual = r.outflow
	solved = r.solve(middle, first.t+h/2, r.eulerFrom(first.q, h/2), 0, relaxed)
	if r.problem.firstResidual = nil; !solved {
		return 0, 0, false
	}
	for i, x := range middle.x {
		if r.trial.x[i] = x; !middle.leapt {
			r.trial.x[i] += x - first.x[i]
		}
	}
	if !r.solve(r.trial, end, r.eulerFrom(middle.q, h/2), 0, relaxed) {
		return 0, 0, false
	}
	ratio, worst = r.errorOf([3]float64{1, -2}, first.q, middle.q, middle.q, h)
	if r.skippedFast = false; 1 < ratio && ratio < maxFastError {
		if lasting, row, ok := r.lastingError(h); ok && lasting < ratio {
			ratio, worst, r.skippedFast = lasting, row, true
		}
	}
	if ratio <= 1 && r.outflow != nil && !relaxed && h > 2*r.resolution() {
		if missed, row := r.missedMove(h); missed > 1 {
			ratio, worst = missed, row
		}
	}
	return ratio, worst, true
}

const (
	// A charge has stalled if a half step moves it by less than this part of what its first rate would.
	stallPart = 0.25
	// maxMissedMove bounds, in tolerances, an estimate that says little of how much shorter the step must be.
	maxMissedMove = 16
)

// missedMove returns, in tolerances, what a first step may have lost of a charge's move.
// Backward Euler sees no rate but those at its ends. So it misses one that stops
// before the first, as a memristor's does under a voltage that falls through its
// threshold. A small lag stalls too, but loses nothing, and damping tells the two apart.
func (r *Transient) missedMove(h float64) (ratio float64, worst mna.Index) {
	first, middle := r.past[0].q, r.past[1].q
	stalledBy := func(c *charge) (missed, tolerances float64) {
		expected, moved := -h/2*r.outflow[c.row], middle[c.row]-first[c.row]
		if moved*expected >= stallPart*expected*expected {
			return expected - moved, 0
		}
		return expected - moved, math.Abs(expected-moved) / c.tolerance(moved, h)
	}
	suspect := false
	clear(r.residual)
	for k := range r.charges {
		missed, tolerances := stalledBy(&r.charges[k])
		r.residual[r.charges[k].row], suspect = r.problem.rate*missed, suspect || tolerances > 1
	}
	if !suspect || r.linear.solve(r.residual, &r.accuracy) != nil {
		return 0, 0
	}
	r.system.Capacitances(r.linear.matrix)
	for k := range r.charges {
		c := &r.charges[k]
		if missed, tolerances := stalledBy(c); tolerances > ratio && r.chargeOfUpdate(c.row)/missed > 0.5 {
			ratio, worst = tolerances, c.row
		}
	}
	return min(ratio, maxMissedMove), worst
}

// chargeOfUpdate returns a row of C times the solution in residual. The matrix must hold C.
func (r *Transient) chargeOfUpdate(row mna.Index) (sum float64) {
	pattern := r.system.Pattern()
	for slot := pattern.RowStart[row]; slot < pattern.RowStart[row+1]; slot++ {
		sum += r.linear.matrix[slot] * r.residual[pattern.Col[slot]]
	}
	return sum
}

// maxFastError bounds, in tolerances, a transient that may pass between two
// points unseen. A larger one is resolved so that the waveform shows it.
const maxFastError = 100

// lastingError returns the first step's error without the modes that die out
// within it. A corner starts one in every small lag of a circuit, and the second
// difference takes it for an error. Each half step damps it by rate·C/(G + rate·C),
// so the estimate is put through the same twice (Shampine's filter).
func (r *Transient) lastingError(h float64) (ratio float64, worst mna.Index, ok bool) {
	if r.startError == nil {
		r.startError, r.fastPart = make([]float64, len(r.residual)), make([]float64, len(r.residual))
	}
	first, middle, lasting := r.past[0].q, r.past[1].q, r.startError
	for _, c := range r.charges {
		lasting[c.row] = r.trial.q[c.row] - 2*middle[c.row] + first[c.row]
		r.fastPart[c.row] = lasting[c.row]
	}
	r.system.Capacitances(r.linear.matrix)
	for range 2 {
		for i, e := range lasting {
			r.residual[i] = r.problem.rate * e
		}
		if r.linear.solve(r.residual, &r.accuracy) != nil {
			return 0, 0, false
		}
		for _, c := range r.charges {
			lasting[c.row] = r.chargeOfUpdate(c.row)
		}
	}
	for _, c := range r.charges {
		r.fastPart[c.row] -= lasting[c.row]
		r.residual[c.row] = first[c.row] + lasting[c.row]
	}
	ratio, worst = r.errorOf([3]float64{0, 1}, first, r.residual, first, h)
	return ratio, worst, true
}

// orderFirstSamples puts the half step after the start, ready for accept. Fast
// modes that were skipped are taken out of the start, or the next error estimate would see them again.
func (r *Transient) orderFirstSamples() {
	r.past[0], r.past[1] = r.past[1], r.past[0]
	if r.skippedFast {
		for _, c := range r.charges {
			r.past[1].q[c.row] -= r.fastPart[c.row]
		}
	}
}

// Lead returns a point to be shown before the latest solution, or nil. At a
// corner some signals jump, as the current into a capacitor does at the foot of
// a ramp. A line from the corner to the end of the first step would spread that
// over the whole step, and add to the signal's integral. The two half steps tell where it really starts.
func (r *Transient) Lead() (t float64, x []float64) {
	if !r.restarted {
		return 0, nil
	}
	end, middle, first := r.past[0], r.past[1], r.past[2]
	for i, from := range first.x {
		early, late := middle.x[i]-from, end.x[i]-middle.x[i]
		if size := math.Abs(early); size > 4*math.Abs(late) && size > 0.05*math.Abs(from)+100*r.absolute[i] {
			if x == nil {
				x = r.trial.x
				copy(x, first.x)
			}
			x[i] = middle.x[i] - late
		}
	}
	if t = first.t + 1e-4*(end.t-first.t); t == first.t {
		return 0, nil
	}
	return t, x
}
