package engine

import (
	"cmp"
	"math"
	"slices"

	"github.com/pinch-sim/pinch/internal/vector"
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

	step                    float64 // the length that the error estimate asks for next
	restart                 bool    // the past is of no use: the next step starts afresh
	restarted               bool    // the latest step did
	fromCorner              bool    // and did so for a corner at its start, not for an error within it
	before                  float64 // the time at which the latest step began
	corners                 corners
	resting                 resting
	stall                   stall
	taken                   int                                      // steps so far
	forcedDebt              int                                      // for recent steps that were accepted with too large an error
	escapeLength, escapeEnd float64                                  // of the latest escape
	escaped                 func(culprit mna.Index, t, step float64) // nil once it has been called
	pending                 mna.Effect                               // at least Stop if a guard is positive at the latest sample

	states      []loneState
	hasMemories bool    // some of them are devices' states
	growthLimit float64 // the longest step that their growth allows

	// After a restart: the error of each charge, and the part of it that is not in modes too fast to matter.
	startError, lasting []float64
	skippedFast         bool
	outflow             []float64 // F at its start, which is −dQ/dt; nil in a linear circuit

	breakTime, lastBreak float64
	breakEffect          mna.Effect
	// The guards of the trial, of the third sample on its path, and of a place between. The latest sample's are the Engine's.
	trialGuards, thirdGuards, pathGuards []float64
	switched                             bool                               // modes have changed since the third sample
	chatterer                            int32                              // the owner of the mode that changed last
	chattering                           func(owner int32, t, span float64) // nil once it has been called
	bracket                              bracket
	setState                             func(mna.Index, float64)

	conditionals []conditional
	approaches   int             // steps in a row that were cut short of a crossing
	pieces       []vector.Span   // between two thresholds, in which each signal was last seen
	passages     map[int]passage // by signal
	inspection   inspection

	multirate *multirate // or nil
	// cornersOnly is set if no solution but the last is looked at, and none depends on the one before.
	cornersOnly bool
}

// Transient finds the solution at time zero, and leaves it in X.
func (e *Engine) Transient(spec netlist.Transient, start Start) (*Transient, error) {
	r := &Transient{Engine: e, spec: spec, method: methodOf(e.options), restart: true}
	r.trialGuards, r.thirdGuards, r.pathGuards = slices.Clone(e.guards), slices.Clone(e.guards), slices.Clone(e.guards)
	r.stall.report, r.escaped, r.chattering = start.Stalling, start.Escaped, start.Chattering
	r.setState, r.pacers, r.growthLimit = r.integrator.set, findPacers(e.system), math.Inf(1)
	if !e.system.IsLinear() {
		r.outflow = make([]float64, len(e.residual))
	}
	r.maxStep = cmp.Or(spec.MaxStep, min(spec.Step, (spec.Stop-spec.Start)/leastSteps))
	resolving := min(spec.Stop, e.system.Start(spec.Step, spec.Stop))
	r.maxStep = min(r.maxStep, resolving)
	if r.canRest() {
		r.resting.longest = min(maxRestGain*r.maxStep, resolving)
	}
	r.step, r.problem.iterations = r.maxStep, max(e.options.Itl4, minStepIterations)
	start.Transient, e.at.Transient = true, true
	if spec.UIC {
		if err := r.startFromInitialConditions(start); err != nil {
			return nil, err
		}
	} else {
		if err := e.OperatingPoint(start); err != nil {
			return nil, err
		}
		e.clamps = nil
		r.startIntegrator()
		r.findBreak()
		if e.anyGuardPositive(e.guards) {
			r.pending = mna.Stop
		}
	}
	t, effect := e.system.NextBreak(-math.SmallestNonzeroFloat64)
	if effect == mna.Jump && t <= r.resolution() {
		r.pending = mna.Jump
	}
	r.X = r.past[0].x
	return r, nil
}

// startIntegrator makes the solution in X the first sample.
func (r *Transient) startIntegrator() {
	r.integrator = r.newIntegrator()
	r.findStates()
	r.findSmoothStates()
	r.findConditions()
}

// StopAt moves the stop time.
func (r *Transient) StopAt(t float64) {
	r.spec.Stop = t
	if r.gap() > 0 {
		r.pending = max(r.pending, r.findBreak())
	}
}

// Disturb tells that a source or a device has been changed at the present time.
func (r *Transient) Disturb() { r.pending = mna.Jump }

// Advance finds the next solution, which is in X until the next call.
func (r *Transient) Advance() error {
	const pollInterval, largeSystem = 64, 1000 // a small system's step costs little more than asking
	if r.counts.Steps%pollInterval == 0 || r.system.Size() > largeSystem {
		if err := r.ctx.Err(); err != nil {
			return err
		}
	}
	var err error
	r.restarted, r.resting.skipped = false, 0
	r.before = r.Time()
	effect := r.actOnEvents()
	if effect != mna.None {
		r.step = min(r.step, r.maxStep)
	}
	switch {
	case effect == mna.Jump:
		err = r.jump(false)
	case r.cornersOnly:
		err = r.stepToCorner()
	default:
		r.restart = r.restart || effect == mna.Corner
		r.fromCorner = r.restart
		err = r.integrate()
	}
	r.counts.Steps++
	r.taken++
	if r.taken%stallWindow == 0 && err == nil {
		err = r.checkStall()
	}
	r.X = r.past[0].x
	if r.multirate != nil && err == nil {
		err = r.noteDrives(r.before, effect == mna.Jump)
	}
	return err
}

// SkipWaveforms tells that the solutions on the way to the stop time are not looked at.
func (r *Transient) SkipWaveforms() {
	r.cornersOnly = len(r.tolerances.Charged) == 0 && r.system.IsLinear() && len(r.pacers.estimators)+len(r.pacers.bounders) == 0
}

// stepToCorner takes the longest step allowed, in a linear circuit without charges.
func (r *Transient) stepToCorner() error {
	var s stride
	s.h, s.end = r.fit(r.maxStep)
	r.at.Step, r.at.Resolution = s.h, r.resolution()
	copy(r.trial.x, r.past[0].x)
	if !r.solve(r.trial, &s, 0) {
		return r.failed()
	}
	if r.anyGuardPositive(r.trialGuards) { // with no inputs, these are due at known times
		r.pending = max(r.pending, mna.Stop)
	}
	r.commit()
	return nil
}
