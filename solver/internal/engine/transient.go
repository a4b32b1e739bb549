package engine

import (
	"math"

	"github.com/pinch-sim/pinch/mna"
	"github.com/pinch-sim/pinch/netlist"
)

// Transient steps a circuit through time. One step is: choose its end, solve,
// check the truncation error, check for events passed, accept, and then act on
// the events and breakpoints at its end. A failed check shortens the step.
type Transient struct {
	*Engine
	integrator
	spec    netlist.Transient
	method  method
	maxStep float64
	problem problem
	pacers  pacers

	step      float64 // the length that the error estimate asks for next
	restart   bool    // the past is of no use: the next step starts afresh
	restarted bool    // the latest step did
	stall     stall
	taken     int        // steps so far
	forced    int        // recent steps that were accepted at the shortest length with too large an error
	pending   mna.Effect // at least Stop if a guard is positive at the latest sample

	// After a restart: the error of each charge, and the part of it in modes too fast to matter.
	startError, fastPart []float64
	skippedFast          bool
	outflow              []float64 // F at its start, which is −dQ/dt; nil in a linear circuit

	breakTime   float64
	breakEffect mna.Effect
	trialGuards []float64
	bracket     bracket
	setState    func(mna.Index, float64)

	multirate *multirate // or nil
	// cornersOnly is set if no solution but the last is looked at, and none depends on the one before.
	cornersOnly bool
}

// Step control.
const (
	safety      = 0.8
	maxGrowth   = 2.0  // Gear's formula is stable up to 1+√2
	minGrowth   = 1.15 // below this the step is kept, and with it a linear circuit's factors
	maxShrink   = 0.02
	newtonCut   = 8    // divides a step that did not converge
	restartPart = 0.1  // of the way to the next breakpoint, for a first step
	foldPart    = 1e-6 // of the longest step: below this, failure means that the solution jumps
	grossError  = 8    // tolerances
	maxForced   = 100
)

// Transient finds the solution at time zero, and leaves it in X.
func (e *Engine) Transient(spec netlist.Transient, start Start) (*Transient, error) {
	r := &Transient{Engine: e, spec: spec, method: methodOf(e.options), restart: true, trialGuards: make([]float64, len(e.guards))}
	r.stall.report = start.Crawling
	r.setState, r.pacers = r.integrator.set, findPacers(e.system)
	if !e.system.IsLinear() {
		r.outflow = make([]float64, len(e.residual))
	}
	if r.maxStep = spec.MaxStep; r.maxStep == 0 {
		r.maxStep = min(spec.Step, (spec.Stop-spec.Start)/50)
	}
	r.maxStep = min(r.maxStep, spec.Stop, e.system.Start(spec.Step, spec.Stop))
	r.step, r.problem.iterations = r.maxStep, max(e.options.Itl4, 20)
	start.Transient, e.at.Transient = true, true
	if spec.UIC {
		if err := r.startFromInitialConditions(start); err != nil {
			return nil, err
		}
	} else {
		if err := e.OperatingPoint(start); err != nil {
			return nil, err
		}
		e.clamps, r.integrator = nil, e.newIntegrator()
		r.findBreak()
		if e.anyGuardPositive(e.guards) {
			r.pending = mna.Stop
		}
	}
	if t, effect := e.system.NextBreak(-math.SmallestNonzeroFloat64); effect == mna.Jump && t <= r.resolution() {
		r.pending = mna.Jump
	}
	r.X = r.past[0].x
	return r, nil
}

func (r *Transient) startFromInitialConditions(start Start) error {
	if floating := r.system.Floating(true, nil, nil); len(floating) > 0 {
		return r.fail(Failure{Cause: Floating, Unknown: floating[0]})
	}
	if loop := r.system.Loop(true, nil); loop != nil {
		return r.fail(Failure{Cause: Loop, Branches: loop})
	}
	for _, voltages := range [...]map[mna.Index]float64{start.Guesses, start.Initial} {
		for node, voltage := range voltages {
			r.X[node] = voltage
		}
	}
	r.system.InitialValues(r.X)
	r.integrator = r.newIntegrator()
	first := r.past[0]
	r.system.AddInitialCharges(first.x, first.q)
	r.system.InitialVoltages(func(node mna.Index, voltage float64) { first.x[node] = voltage })
	r.notePeaks(first.q)
	r.findBreak()
	return r.jump(true)
}

// Time returns the time of the solution in X.
func (r *Transient) Time() float64 { return r.past[0].t }

// Done reports whether the stop time has been reached.
func (r *Transient) Done() bool { return r.Time() >= r.spec.Stop-r.resolution() }

// StopAt moves the stop time.
func (r *Transient) StopAt(t float64) {
	if r.spec.Stop = t; r.Time() < r.breakTime {
		r.pending = max(r.pending, r.findBreak())
	}
}

// Disturb tells that a source or a device has been changed at the present time.
func (r *Transient) Disturb() { r.pending = mna.Jump }

// resolution is the shortest step: a few roundings of the time, or next to nothing.
func (r *Transient) resolution() float64 { return r.resolutionAt(r.Time()) }

func (r *Transient) resolutionAt(t float64) float64 { return max(1e-12*r.maxStep, 4e-15*t) }

// Advance finds the next solution, which is in X until the next call.
func (r *Transient) Advance() error {
	if r.counts.Steps%64 == 0 || r.system.Size() > 1000 {
		if err := r.ctx.Err(); err != nil {
			return err
		}
	}
	var err error
	r.restarted = false
	before, effect := r.Time(), r.actOnEvents()
	switch {
	case effect == mna.Jump:
		err = r.jump(false)
	case r.cornersOnly:
		err = r.stepToCorner()
	default:
		r.restart = r.restart || effect == mna.Corner
		err = r.integrate()
	}
	r.counts.Steps++
	if r.taken++; r.taken%stallWindow == 0 && err == nil {
		err = r.checkStall()
	}
	if r.X = r.past[0].x; r.multirate != nil && err == nil {
		err = r.noteDrives(before, effect == mna.Jump)
	}
	return err
}

// SkipWaveforms tells that the solutions on the way to the stop time are not looked at.
func (r *Transient) SkipWaveforms() {
	r.cornersOnly = len(r.charges) == 0 && r.system.IsLinear() && len(r.pacers.estimators)+len(r.pacers.bounders) == 0
}

// stepToCorner takes the longest step allowed, in a linear circuit without charges.
func (r *Transient) stepToCorner() error {
	end := r.Time() + r.maxStep
	if end >= r.breakTime-r.resolution() {
		end = r.breakTime
	}
	r.at.Step, r.at.Resolution = end-r.Time(), r.resolution()
	if copy(r.trial.x, r.past[0].x); !r.solve(r.trial, end, 0, 0, false) {
		return r.failed()
	}
	if r.anyGuardPositive(r.trialGuards) { // with no inputs, these are due at known times
		r.pending = max(r.pending, mna.Stop)
	}
	r.commit()
	return nil
}

// integrate takes one step, as long as its error and the events allow.
func (r *Transient) integrate() error {
	gap, shortest := r.breakTime-r.Time(), r.resolution()
	// A step far longer than the last, which was cut short, has no use for it.
	if r.restart = r.restart || r.step > 50*(r.past[0].t-r.past[1].t) && !r.bracket.open; r.restart {
		r.step = min(r.step, max(restartPart*gap, shortest))
	}
	h := min(r.step, r.bracket.nextStep(r.Time(), r.guards), max(r.pacers.longestStep(r.Time()), shortest))
	for rejections, relaxed := 0, false; ; r.counts.Rejected++ {
		end := r.Time() + h
		if h >= gap-shortest {
			h, end = gap, r.breakTime
		} else if h == r.step && 2*h > gap { // two equal steps, not a long one and a sliver
			h, end = gap/2, r.Time()+gap/2
		}
		ratio, worst, solved := r.attempt(h, end, relaxed)
		if solved {
			own, _ := r.pacers.stepError(&r.at)
			ratio = max(ratio, own)
		}
		atLimit := h <= 2*shortest
		switch {
		case !solved && (r.ctx.Err() != nil || atLimit && relaxed):
			return r.failed()
		case !solved:
			r.stall.unsolved++
			h = max(h/newtonCut, shortest)
			r.step, r.restart, relaxed = h, true, h <= max(foldPart*r.maxStep, 16*shortest)
		case ratio > 1 && !atLimit:
			if r.restart { // a first-order error falls more slowly
				ratio *= math.Cbrt(ratio)
			}
			h = max(h*max(safety/math.Sqrt(ratio), maxShrink), shortest)
			// A gross or second failure points to a kink, or to ringing. Differences that
			// reach far behind a short step would miss both; a restart looks at the step alone.
			rejections++
			r.stall.inexact, r.stall.culprit = r.stall.inexact+1, worst
			r.step, r.restart = h, r.restart || rejections > 1 || ratio > grossError
		default:
			if part := r.partBeforeEvent(h, end); part < 1 {
				h = max(part*h, shortest)
				break
			}
			return r.finishStep(h, ratio, worst, relaxed)
		}
		r.system.Rewind(r.past[0].x)
	}
}

// attempt solves a step into trial, and returns its error in tolerances.
func (r *Transient) attempt(h, end float64, relaxed bool) (ratio float64, worst mna.Index, solved bool) {
	r.at.Step, r.at.Resolution = h, r.resolution()
	if r.problem.predicted = !r.restart; r.restart {
		return r.attemptFirst(h, end, relaxed)
	}
	r.predict(h, r.past[0].leapt || r.past[1].leapt)
	if !r.solve(r.trial, end, r.prepare(r.method, h), 0, false) {
		return 0, 0, false
	}
	ratio, worst = r.truncationError(r.method, h)
	return ratio, worst, true
}

// solve finds the sample at time t from the guess in it. If relaxed, the solution may lie far away.
func (r *Transient) solve(s *sample, t, rate float64, polish int, relaxed bool) bool {
	s.t, r.at.Time = t, t
	r.problem.rate, r.problem.history, r.problem.polish = rate, r.history, polish
	solved := r.newton(s.x, &r.problem)
	if s.leapt = r.leapt || !solved; !solved && relaxed {
		r.restore(s.x, r.past[0].x)
		solved = r.pseudoTransient(s.x, &r.problem)
	}
	if solved {
		r.system.Charges(s.x, s.q)
	}
	return solved
}

// finishStep accepts the trial and chooses the next step's length.
func (r *Transient) finishStep(h, ratio float64, worst mna.Index, relaxed bool) error {
	r.forced = max(r.forced-1, 0)
	if ratio > 1 { // a charge jumps
		if r.forced += 10; r.forced > 10*maxForced {
			return r.fail(Failure{Cause: StepTooSmall, Unknown: worst})
		}
	}
	if r.restarted = r.restart; r.restarted {
		r.orderFirstSamples()
	}
	r.commit()
	r.restart = relaxed || ratio > 1
	growth := maxGrowth
	if ratio > safety*safety*safety/(maxGrowth*maxGrowth*maxGrowth) {
		growth = safety / math.Cbrt(ratio)
	}
	switch {
	case r.restarted: // its error is of first order, and says little of the next
		growth = min(max(growth, 1), maxGrowth)
	case 1 <= growth && growth < minGrowth:
		growth = 1
	}
	if h < r.step && growth >= 1 && (r.Time() == r.breakTime || r.bracket.open || r.pending != mna.None) {
		return nil // the step was cut for another reason than its error
	}
	r.step = min(max(h*growth, r.resolution()), r.maxStep)
	return nil
}

func (r *Transient) commit() {
	r.accept(r.problem.rate)
	r.system.Commit(&r.at)
	if r.taken%8 == 0 {
		r.widenFloors()
	}
	r.guards, r.trialGuards = r.trialGuards, r.guards
}
