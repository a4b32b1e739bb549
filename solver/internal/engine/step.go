package engine

import (
	"math"

	"github.com/pinch-sim/pinch/mna"
)

// stride is a step to be tried.
type stride struct {
	h   float64
	end instant
	// relaxed is set if the solution may lie far from the last.
	relaxed bool
}

// estimate is the largest error in a step, in tolerances, and the equation that has it.
type estimate struct {
	ratio    float64
	row      mna.Index
	negative bool // the sign of that error
}

// strideOf returns a step of about h, which does not pass the next breakpoint.
func (r *Transient) strideOf(h float64) stride {
	gap := r.gap()
	switch {
	case h >= gap-min(r.resolution(), h/2):
		return stride{h: gap, end: instant{t: r.breakTime}}
	case h == r.step && 2*h > gap: // two equal steps, not a long one and a sliver
		h = gap / 2
	}
	return stride{h: h, end: r.past[0].after(h)}
}

// firstLength returns the length with which a step is first tried.
func (r *Transient) firstLength() float64 {
	if r.step > staleGrowth*r.past[0].h && !r.bracket.open {
		r.restart = true
	}
	if r.restart {
		r.step = min(r.step, max(restartPart*r.gap(), r.shortestStep()))
	}
	r.step = min(r.step, max(r.pacers.longestStep(r.Time()), r.resolution()), max(r.growthLimit, r.shortestStep()))
	if r.bracket.open {
		return min(r.step, r.bracket.nextStep(r.guards[r.bracket.guard]))
	}
	return r.step
}

// integrate takes one step, as long as its error and the events allow.
func (r *Transient) integrate() error {
	h, shortest := r.firstLength(), r.shortestStep()
	for rejections, relaxed := 0, false; ; r.counts.Rejected++ {
		s := r.strideOf(h)
		s.relaxed = relaxed
		e, solved := r.attempt(s)
		atLimit := s.h <= 2*shortest
		switch {
		case !solved && r.ctx.Err() != nil:
			return r.failed()
		case !solved && atLimit && relaxed:
			return r.escape()
		case !solved:
			r.stall.unsolved++
			h = max(s.h/newtonCut, shortest)
			relaxed = h <= foldPart*r.maxStep
			r.step, r.restart = h, true
		case e.ratio > 1 && !atLimit:
			rejections++
			r.stall.noteInexact(e.row)
			h = max(s.h*r.shrinkage(e.ratio), shortest)
			r.step = h
			r.restart = r.restart || rejections > 1 || e.ratio > grossError
		default:
			part := r.partBeforeEvent(s.h)
			if part == 1 {
				return r.finishStep(s, e)
			}
			h = max(part*s.h, shortest)
		}
		r.system.Rewind(r.past[0].x)
	}
}

// shrinkage returns the factor for a step that was rejected for its error.
func (r *Transient) shrinkage(ratio float64) float64 {
	if r.restart { // a first-order error falls more slowly
		ratio *= math.Cbrt(ratio)
	}
	return max(safety/math.Sqrt(ratio), maxShrink)
}

// escape looks for a longer step when no short one can be solved. A very short step
// can excite a fast unstable pole, or drown the conductances between a capacitor's plates in C/h.
func (r *Transient) escape() error {
	failure := r.failed()
	for h := r.shortestStep(); h < min(r.maxStep, r.gap()) && r.ctx.Err() == nil; r.counts.Rejected++ {
		h = min(escapeGrowth*h, r.maxStep)
		s := r.strideOf(h)
		s.relaxed = true
		r.system.Rewind(r.past[0].x)
		e, solved := r.attempt(s)
		if !solved {
			continue
		}
		if e.ratio > 1 && h > foldPart*r.maxStep {
			r.reportEscape(e.row, s.h)
		}
		if r.anyGuardPositive(r.trialGuards) {
			r.pending = max(r.pending, mna.Stop)
		}
		r.step = s.h
		return r.finishStep(s, e)
	}
	return failure
}

func (r *Transient) reportEscape(culprit mna.Index, h float64) {
	if r.escaped != nil {
		r.escaped(culprit, r.Time(), h)
		r.escaped = nil
	}
}

// attempt solves a step into trial, and returns its error.
func (r *Transient) attempt(s stride) (e estimate, solved bool) {
	r.at.Step, r.at.Resolution = s.h, r.resolution()
	r.problem.predicted = !r.restart
	if r.restart {
		e, solved = r.attemptFirst(s)
	} else {
		e, solved = r.attemptNext(s)
	}
	if solved && len(r.pacers.estimators) > 0 {
		e.ratio = max(e.ratio, r.pacers.stepError(&r.at))
	}
	return e, solved
}

// attemptNext continues from the past samples.
func (r *Transient) attemptNext(s stride) (e estimate, solved bool) {
	formula := r.method
	if r.ringing.damping > 0 {
		formula = gear
	}
	r.predict(s.h, r.past[0].leapt || r.past[1].leapt)
	rate := r.prepare(formula, s.h)
	r.calmStates(rate, s.h)
	if !r.solve(r.trial, s, rate, 0) {
		return e, false
	}
	return r.truncationError(r.method, s.h), true
}

// solve finds the sample at the end of a stride from the guess in it.
func (r *Transient) solve(into *sample, s stride, rate float64, polish int) bool {
	into.instant, into.h = s.end, s.h
	r.visit(s.end)
	r.problem.rate, r.problem.history, r.problem.polish = rate, r.history, polish
	solved := r.newton(into.x, &r.problem)
	into.leapt = r.leapt || !solved
	if !solved && s.relaxed {
		r.restore(into.x, r.past[0].x)
		solved = r.pseudoTransient(into.x, &r.problem)
	}
	if solved {
		r.system.Charges(into.x, into.q)
	}
	return solved
}

// finishStep accepts the trial and chooses the next step's length.
func (r *Transient) finishStep(s stride, e estimate) error {
	r.forcedDebt = max(r.forcedDebt-1, 0)
	if e.ratio > 1 { // a charge jumps
		r.forcedDebt += forcedCost
		if r.forcedDebt > maxForcedDebt {
			return r.fail(Failure{Cause: StepTooSmall, Unknown: e.row})
		}
	}
	r.restarted = r.restart
	if r.restarted {
		r.orderFirstSamples()
	}
	r.commit()
	r.restart = s.relaxed || e.ratio > 1
	if r.method == trapezoidal {
		r.ringing.note(e, r.restarted)
	}
	growth := r.growth(e.ratio)
	cutShort := s.h < r.step && (r.gap() == 0 || r.bracket.open || r.pending != mna.None)
	r.bracket.pass(s.h)
	if !cutShort || growth < 1 {
		r.step = min(max(s.h*growth, r.shortestStep()), r.maxStep)
	}
	return nil
}

// growth returns the factor for the step after one that was accepted. The error goes with h³.
func (r *Transient) growth(ratio float64) float64 {
	const most = maxGrowth / safety
	growth := maxGrowth
	if ratio > 1/(most*most*most) {
		growth = safety / math.Cbrt(ratio)
	}
	switch {
	case r.restarted: // its error is of first order, and says little of the next
		return max(growth, 1)
	case r.ringing.damping > 0: // a shorter step would not lessen the zigzag
		return 1
	case 1 <= growth && growth < minGrowth:
		return 1
	}
	return growth
}

func (r *Transient) commit() {
	r.accept(r.problem.rate)
	r.measureStates(r.problem.rate)
	r.system.Commit(&r.at)
	if r.taken%floorInterval == 0 {
		r.widenFloors()
	}
	r.guards, r.trialGuards = r.trialGuards, r.guards
}

// ringing tells when the trapezoidal rule zigzags. A shorter step does not cure that, and it
// wakes a fast mode that is unstable, as some op-amp macromodels have. Gear's formula damps both kinds.
type ringing struct {
	last    estimate
	turns   int // how often in a row the largest error has changed its sign
	damping int // the steps of Gear's formula that are still to come
}

func (z *ringing) note(e estimate, restarted bool) {
	z.damping = max(z.damping-1, 0)
	z.turns++
	if restarted || e.ratio < ringingError || e.row != z.last.row || e.negative == z.last.negative {
		z.turns = 0
	}
	if z.turns == ringingTurns {
		z.turns, z.damping = 0, dampedSteps
	}
	z.last = e
}
