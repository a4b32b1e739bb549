package engine

import (
	"math"
	"slices"

	"github.com/pinch-sim/pinch/mna"
)

// stride is a step to be tried.
type stride struct {
	h   float64
	end instant
	// relaxed is set if the solution may lie far from the last.
	relaxed bool
	// cut is set if the step has been cut short for a crossing, and passes if it is the very short one across.
	cut, passes bool
	polish      int // see problem
}

// estimate is the largest error in a step, in tolerances, and the equation that has it.
type estimate struct {
	ratio float64
	row   mna.Index
	rings bool // some slope zigzags
}

// orWorse takes in the error of one more equation.
func (e estimate) orWorse(ratio float64, row mna.Index) estimate {
	if ratio > e.ratio {
		e.ratio, e.row = ratio, row
	}
	return e
}

// fit returns the length and the end of a step of about h, which does not pass the next breakpoint.
func (r *Transient) fit(h float64) (length float64, end instant) {
	gap := r.gap()
	switch {
	case h >= gap-min(r.resolution(), h/2):
		return r.tidied(gap), instant{t: r.breakTime}
	case h == r.step && 2*h > gap: // two equal steps, not a long one and a sliver
		h = r.tidied(gap / 2)
	case h == r.step:
		h = r.rungBelow(h)
	}
	return h, r.past[0].after(h)
}

// firstLength returns the length with which a step is first tried.
func (r *Transient) firstLength() float64 {
	if r.step > staleGrowth*r.past[0].h && !r.bracket.open {
		r.restart = true
	}
	if r.restart && r.system.IsLinear() {
		r.linear.expectRepeats()
	}
	if r.restart {
		r.step = min(r.step, r.maxStep, max(restartPart*r.gap(), r.shortestStep()))
	}
	if r.startsAtBreak() {
		r.step = min(r.step, max(r.corners.firstStep(r.gap()), r.shortestStep()))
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
	var last cut // that was made
	for rejections, relaxed := 0, false; ; r.counts.Rejected++ {
		s := &stride{relaxed: relaxed, cut: last.part > 0, passes: last.passes}
		s.h, s.end = r.fit(h)
		e, solved := r.attempt(s)
		atLimit := s.h <= 2*shortest
		unrest := math.Inf(1)
		if solved {
			unrest = r.unrest(s.h, e)
		}
		switch {
		case !solved && r.ctx.Err() != nil:
			return r.failed()
		case unrest > 1 && r.isLong(s.h):
			h = max(s.h*safety/max(unrest, minRestGain), r.maxStep)
			r.step, last = h, cut{}
		case !solved && atLimit && relaxed:
			return r.escape()
		case !solved:
			r.stall.unsolved++
			h = max(s.h/newtonCut, shortest)
			relaxed = h <= foldPart*r.maxStep
			r.step, r.restart, last = h, true, cut{}
		case e.ratio > 1 && !atLimit:
			rejections++
			r.stall.noteInexact(e.row)
			h = max(s.h*r.shrinkage(e.ratio, rejections), shortest)
			r.step, last = h, cut{}
			r.restart = r.restart || rejections > 1 || e.ratio > grossError
		default:
			c := r.cutOf(s)
			if c.part == 1 {
				err := r.finishStep(s, e, rejections > 0)
				r.noteRest(s.h, unrest)
				return err
			}
			h = max(c.part*s.h, shortest)
			r.noteCut(c, last, s.h)
			last = c
		}
		r.system.Rewind(r.past[0].x)
	}
}

// cutOf returns the cut that the events and the formulas' thresholds ask of a solved step.
func (r *Transient) cutOf(s *stride) cut {
	if len(r.guards) == 0 && len(r.conditionals) == 0 {
		return noCut
	}
	var p path
	r.trace(&p, s.h)
	c := noCut
	if len(r.guards) > 0 {
		c.part = r.partBeforeEvent(&p)
	}
	if c.part < 1 || s.passes || s.h <= 2*r.finestCut() {
		return c
	}
	return r.cutAtConditions(&p)
}

// noteCut adjusts the natural step to a cut of a step of h, which may follow another.
func (r *Transient) noteCut(c, last cut, h float64) {
	switch {
	case c.passes:
		r.notePassage(c, h)
		r.step = min(r.step, max(c.next, c.part*h))
	case last.part > 0 && c.part < missedCut && !r.bracket.open: // the signal is far from a parabola
		r.step = c.part * h
	}
}

// shrinkage returns the factor for a step that has been rejected so often for its error.
func (r *Transient) shrinkage(ratio float64, rejections int) float64 {
	if r.restart { // a first-order error falls more slowly
		ratio *= math.Cbrt(ratio)
	}
	factor := max(safety/math.Sqrt(ratio), maxShrink)
	if r.restart && rejections > 1 {
		return min(factor, stubbornShrink)
	}
	return factor
}

// attempt solves a step into trial, and returns its error.
func (r *Transient) attempt(s *stride) (e estimate, solved bool) {
	r.at.Step, r.at.Resolution = s.h, r.resolution()
	r.problem.predicted = !r.restart
	if r.restart {
		e, solved = r.attemptFirst(s)
	} else {
		e, solved = r.attemptNext(s)
	}
	if !solved {
		return e, false
	}
	growth, sudden := r.measureStates()
	if sudden && s.polish == 0 && e.ratio <= 1 {
		// On so steep a slope Newton's updates are small long before the solution is near.
		r.counts.Rejected++
		s.polish = suddenPolish
		return r.attempt(s)
	}
	if len(r.smooth) > 0 && !r.restart && uncorrected < e.ratio && e.ratio <= 1 {
		e = r.correctSmoothStates(e, s.h)
	}
	if growth.ratio > e.ratio && !s.relaxed {
		e = growth
	}
	if len(r.pacers.estimators) > 0 {
		e.ratio = max(e.ratio, r.pacers.stepError(&r.at))
	}
	return e, true
}

// attemptNext continues from the past samples. The trapezoidal rule leaves a zigzag in a mode that is much
// faster than the step, and in the current of a capacitance that has vanished. A shorter step does not cure
// that, and it wakes a fast mode that is unstable, as some op-amp macromodels have. Gear's formula damps them all.
func (r *Transient) attemptNext(s *stride) (e estimate, solved bool) {
	r.predict(s.h, r.past[0].leapt || r.past[1].leapt)
	if !r.solveBy(r.method, s) {
		return e, false
	}
	e = r.truncationError(r.method, s.h)
	if !e.rings || e.ratio > grossError {
		return e, true
	}
	r.counts.Rejected++
	r.problem.predicted = false
	if !r.solveBy(gear, s) {
		return e, false
	}
	return r.truncationError(trapezoidal, s.h), true
}

func (r *Transient) solveBy(formula method, s *stride) bool {
	rate := r.prepare(formula, s.h)
	r.calmStates(rate, s.h)
	return r.solve(r.trial, s, rate)
}

// solve finds the sample at the end of a stride from the guess in it.
func (r *Transient) solve(into *sample, s *stride, rate float64) bool {
	into.instant, into.h = s.end, s.h
	r.visit(s.end)
	r.problem.rate, r.problem.history, r.problem.polish = rate, r.history, s.polish
	solved := r.newton(into.x, &r.problem)
	into.leapt = r.leapt || !solved
	if !solved && s.relaxed {
		r.restore(into.x, r.past[0].x)
		solved = r.pseudoTransient(into.x, &r.problem)
	}
	if !solved || len(r.conditionals) > 0 && !r.settleSignals(into, s.cut) {
		return false
	}
	r.system.Charges(into.x, into.q)
	return true
}

// finishStep accepts the trial and chooses the next step's length. The trial may have been retried for its error.
func (r *Transient) finishStep(s *stride, e estimate, retried bool) error {
	r.forcedDebt = max(r.forcedDebt-1, 0)
	if e.ratio > 1 { // a charge jumps
		r.forcedDebt += forcedCost
		if r.forcedDebt > maxForcedDebt {
			return r.fail(Failure{Cause: StepTooSmall, Unknown: e.row})
		}
	}
	if r.startsAtBreak() && !s.cut && !s.relaxed && e.ratio <= 1 {
		r.corners.note(r.gap(), s.h, e.ratio, retried)
	}
	r.restarted = r.restart
	if r.restarted {
		r.orderFirstSamples()
	}
	r.commit()
	r.restart = s.relaxed || s.passes || e.ratio > 1
	if slices.ContainsFunc(r.guards, isPositive) {
		r.pending = max(r.pending, mna.Stop)
	}
	r.approaches++
	if !s.cut || s.passes || r.bracket.open {
		r.approaches = 0
	}
	growth := r.growth(e.ratio)
	if retried && !r.restarted { // what has made the longer step fail is still ahead
		growth = min(growth, 1)
	}
	cutShort := s.h < r.step && (s.cut || r.gap() == 0 || r.bracket.open || r.pending != mna.None)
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
	case 1 <= growth && growth < minGrowth:
		return 1
	}
	return growth
}

func (r *Transient) commit() {
	r.accept(r.problem.rate)
	r.system.Commit(&r.at)
	if r.taken%floorInterval == 0 {
		r.widenFloors()
	}
	if !r.restarted { // or the half step's guards are the third
		r.thirdGuards, r.guards = r.guards, r.thirdGuards
	}
	r.guards, r.trialGuards = r.trialGuards, r.guards
}
