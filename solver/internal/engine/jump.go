package engine

import (
	"slices"

	"github.com/pinch-sim/pinch/mna"
)

// jump finds the solution just after a discontinuity, in which the charges are
// those from before, and lets the modes settle. At the start, time stands still.
func (r *Transient) jump(atStart bool) error {
	gap := r.gap()
	h := min(max(jumpPart*min(r.step, gap), r.resolution()), gap)
	for round := 0; ; round++ {
		if !r.solveInstant(h, atStart) {
			return r.failed()
		}
		if !r.anyGuardPositive(r.trialGuards) {
			break
		}
		if round > r.switchRounds() {
			if err := r.freezeModes(atStart); err != nil {
				return err
			}
			break
		}
		_, r.chatterer = r.system.Switch(&r.at, r.trialGuards, r.setState)
		r.counts.Events++
		// A mode that its own effect undoes within the instant holds for that instant.
		if round%maxEventRounds == maxEventRounds-1 && !atStart && r.trial.t+h < r.breakTime {
			r.commit()
		}
	}
	r.commit()
	r.restart, r.bracket.open = true, false
	if r.gap() > 0 {
		r.pending = r.findBreak()
	}
	return nil
}

// switchRounds returns how often modes may change within an instant. Fewer will do once they are known to chatter.
func (r *Transient) switchRounds() int {
	if r.frozen != nil && r.Time() < r.thaw+r.maxStep {
		return maxEventRounds
	}
	return maxSwitchRounds + 2*len(r.guards)
}

// freezeModes keeps the modes that will not settle as they are, for a part of the longest step. A switch that undoes its own
// control with no capacitance between oscillates without a bound on its frequency, until the circuit moves on.
func (r *Transient) freezeModes(atStart bool) error {
	if atStart || len(r.tolerances.Charged) == 0 {
		return r.fail(Failure{Cause: Chatter, Owner: r.chatterer})
	}
	r.frozen, r.thaw = nil, r.trial.t+frozenPart*r.maxStep
	for k, guard := range r.trialGuards {
		if guard > 0 {
			r.frozen, r.trialGuards[k] = append(r.frozen, k), -1
		}
	}
	if r.chattering != nil {
		r.chattering(r.chatterer, r.Time(), frozenPart*r.maxStep)
		r.chattering = nil
	}
	return nil
}

// solveInstant solves a backward Euler step so short that no charge moves, but for what a source moves at once.
func (r *Transient) solveInstant(h float64, atStart bool) bool {
	from := r.past[0]
	allowed := 1.0 // tolerances
	if atStart {
		allowed = startMove
	}
	// An impulse is the same however short the step. Of the lengths that show nothing else, the longest is the best conditioned.
	impulseLength := 0.0
	for length := h; ; length /= jumpCut {
		if !r.solveShort(from.q, length, atStart) {
			if impulseLength > 0 || length < r.shortestStep() {
				break
			}
			continue
		}
		if r.distanceFrom(from.q, h) <= allowed {
			return !atStart || r.solveToStart(length) || r.solveShort(from.q, length, atStart)
		}
		if impulseLength == 0 || r.distanceFrom(r.past[1].q, h) > allowed {
			impulseLength = length
			copy(r.past[1].q, r.trial.q) // a jump leaves the past of no use
		}
		if length < r.shortestStep() {
			break
		}
	}
	if impulseLength == 0 {
		return r.solveLonger(h, atStart)
	}
	// One step carries the impulse, and a second shows what follows.
	if !r.solveShort(from.q, impulseLength, atStart) {
		return false
	}
	return r.solveShort(r.trial.q, impulseLength, atStart) || r.solveShort(from.q, impulseLength, atStart)
}

// solveLonger takes the shortest step above h that can be solved. In one that is too short to move
// a charge, a latch among capacitances that depend on their voltages may have no state to settle in.
func (r *Transient) solveLonger(h float64, atStart bool) bool {
	for longest := restartPart * min(r.step, r.gap()); h < longest && r.ctx.Err() == nil; {
		h = min(escapeGrowth*h, longest)
		if r.solveShort(r.past[0].q, h, atStart) {
			return true
		}
	}
	return false
}

// distanceFrom returns, in the tolerances of a step of h, how far the trial's charges lie from q.
func (r *Transient) distanceFrom(q []float64, h float64) float64 {
	return r.errorOf([3]float64{1}, q, q, q, h).ratio
}

// solveToStart starts as much earlier as the trial has moved, to end on the initial conditions themselves.
func (r *Transient) solveToStart(h float64) bool {
	initial := r.past[0].q
	earlier := slices.Clone(initial)
	for i, q := range r.trial.q {
		earlier[i] -= q - initial[i]
	}
	return r.solveShort(earlier, h, true)
}

// solveShort solves a backward Euler step of h from the charges q.
func (r *Transient) solveShort(q []float64, h float64, atStart bool) bool {
	from := r.past[0]
	s := &stride{h: h, relaxed: true, polish: 1}
	if !atStart { // far enough for every source to have jumped
		s.end.t = min(from.t+max(h, 2*r.resolution()), r.breakTime)
	}
	r.at.Step, r.at.Resolution = h, r.resolution()
	r.restore(r.trial.x, from.x)
	if atStart {
		// Initial voltages beside sources that are not yet on can put a junction far
		// forward, whence Newton's method descends by 25 mV a time. It is limited from rest instead.
		r.system.Rewind(r.past[2].x)
	}
	return r.solve(r.trial, s, r.eulerFrom(q, h))
}

// startFromInitialConditions finds the solution at time zero of a transient with uic.
func (r *Transient) startFromInitialConditions(start Start) error {
	floating := r.system.Floating(true, nil, nil)
	if len(floating) > 0 {
		return r.fail(Failure{Cause: Floating, Unknown: floating[0]})
	}
	loop := r.system.Loop(true, nil)
	if loop != nil {
		return r.fail(Failure{Cause: Loop, Branches: loop})
	}
	for _, voltages := range [...]map[mna.Index]float64{start.Guesses, start.Initial} {
		for node, voltage := range voltages {
			r.X[node] = voltage
		}
	}
	r.system.InitialValues(r.X)
	r.startIntegrator()
	first := r.past[0]
	r.system.AddInitialCharges(first.x, first.q)
	r.system.InitialVoltages(func(node mna.Index, voltage float64) { first.x[node] = voltage })
	r.notePeaks(first.q)
	r.findBreak()
	return r.jump(true)
}
