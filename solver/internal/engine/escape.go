package engine

import "github.com/pinch-sim/pinch/mna"

// escape looks for a longer step when no short one can be solved. A very short step
// can excite a fast unstable pole, or drown the conductances between a capacitor's plates in C/h.
func (r *Transient) escape() error {
	failure := r.failed()
	h := r.shortestStep()
	if r.escapeLength > 0 && r.Time() < r.escapeEnd+r.maxStep { // the last has led back here, so this one is longer
		h = min(escapeGrowth*r.escapeLength, r.maxStep/2, r.gap()/2)
	}
	r.forcedDebt += escapeCost
	if r.forcedDebt > maxForcedDebt {
		return failure
	}
	for ; h < min(r.maxStep, r.gap()) && r.ctx.Err() == nil; r.counts.Rejected++ {
		h = min(escapeGrowth*h, r.maxStep)
		s := &stride{relaxed: true}
		s.h, s.end = r.fit(h)
		r.system.Rewind(r.past[0].x)
		e, solved := r.attempt(s)
		if !solved {
			continue
		}
		if e.ratio > 1 && h > foldPart*r.maxStep {
			r.reportEscape(e.row, s.h)
		}
		r.anyGuardPositive(r.trialGuards)
		r.step, r.escapeLength, r.escapeEnd = s.h, s.h, s.end.t
		return r.finishStep(s, e, false)
	}
	return failure
}

func (r *Transient) reportEscape(culprit mna.Index, h float64) {
	if r.escaped != nil {
		r.escaped(culprit, r.Time(), h)
		r.escaped = nil
	}
}
