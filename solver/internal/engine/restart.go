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
	if !r.solve(middle, first.t+h/2, r.eulerFrom(first.q, h/2), 0, relaxed) {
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
	if r.skippedFast = 1 < ratio && ratio < maxFastError; r.skippedFast {
		if lasting, row, ok := r.lastingError(h); ok && lasting < ratio {
			return lasting, row, true
		}
	}
	r.skippedFast = false
	return ratio, worst, true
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
	pattern, capacitance := r.system.Pattern(), r.linear.matrix
	r.system.Capacitances(capacitance)
	for range 2 {
		for i, e := range lasting {
			r.residual[i] = r.problem.rate * e
		}
		if r.linear.solve(r.residual, &r.accuracy) != nil {
			return 0, 0, false
		}
		for _, c := range r.charges {
			sum := 0.0
			for slot := pattern.RowStart[c.row]; slot < pattern.RowStart[c.row+1]; slot++ {
				sum += capacitance[slot] * r.residual[pattern.Col[slot]]
			}
			lasting[c.row] = sum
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
