package engine

import (
	"math"
	"slices"

	"github.com/pinch-sim/pinch/mna"
)

// An event is located once its guard lies between 0 and 1, so the search aims between.
const guardTarget = 0.5

// eventPart is the part of the natural step to which an event is located at best.
const eventPart = 1e-7

// bracket is a time by which a guard is known to have passed its target.
type bracket struct {
	open      bool
	guard     int
	end, high float64 // the time, and the guard's value then
	shortest  float64 // the step within which the event counts as located
	tries     int
}

// secantTries is how often to trust the secant before bisecting, which also finds a guard that jumps.
const secantTries = 4

// part returns where between a guard's value low and the bracket's end to look next.
func (b *bracket) part(low float64) float64 {
	if b.tries++; b.tries > secantTries && b.tries%2 == 1 {
		return 0.5
	}
	return min(max((guardTarget-low)/(b.high-low), 1e-4), 1-1e-9)
}

// nextStep returns the step that an open bracket asks for from time t, or +Inf.
func (b *bracket) nextStep(t float64, guards []float64) float64 {
	if b.open = b.open && t < b.end; !b.open {
		return math.Inf(1)
	}
	return max((b.end-t)*b.part(guards[b.guard]), min(b.end-t, b.shortest))
}

// partBeforeEvent returns 1 if the trial has passed no event by too much, or else the part of its step to try.
func (r *Transient) partBeforeEvent(h, end float64) float64 {
	if !r.anyGuardPositive(r.trialGuards) {
		return 1
	}
	b := &r.bracket
	b.shortest = max(eventPart*r.step, 2*r.resolution())
	earliest, found := math.Inf(1), -1
	for k, g := range r.trialGuards {
		if part := (guardTarget - r.guards[k]) / (g - r.guards[k]); g > 1 && part < earliest {
			earliest, found = part, k
		}
	}
	if found < 0 || h <= 1.01*b.shortest {
		r.pending = max(r.pending, mna.Stop)
		return 1
	}
	if !b.open {
		b.tries = 0
	}
	b.open, b.guard, b.end, b.high = true, found, end, r.trialGuards[found]
	return max(b.part(r.guards[found]), b.shortest/h)
}

// actOnEvents switches the modes whose guards are positive and passes a
// breakpoint that has been reached. It returns the strongest effect.
func (r *Transient) actOnEvents() mna.Effect {
	effect := r.pending
	r.pending = mna.None
	switched := effect != mna.None
	for round := 0; switched && round < 8 && effect != mna.Jump; round++ {
		strongest, _ := r.system.Switch(&r.at, r.guards, r.setState)
		effect = max(effect, strongest)
		r.counts.Events++
		r.system.Observe(r.past[0].x)
		if !r.anyGuardPositive(r.guards) {
			break
		}
	}
	if switched {
		r.bracket.open = false
	}
	if r.Time() >= r.breakTime {
		effect = max(effect, r.breakEffect)
	} else if !switched {
		return effect
	}
	return max(effect, r.findBreak())
}

// findBreak looks for the next time to land on. It returns the effect of the
// breakpoints that are too close to step to.
func (r *Transient) findBreak() (passed mna.Effect) {
	near := r.Time() + r.resolution()
	t, effect := r.system.NextBreak(r.Time())
	for skipped := 0; t <= near; skipped++ {
		if passed = max(passed, effect); skipped > 100 {
			t = near
		}
		t, effect = r.system.NextBreak(t)
	}
	if t > r.spec.Stop-r.resolutionAt(r.spec.Stop) && t < r.spec.Stop { // no sliver before the end
		t = r.spec.Stop
	} else if t > r.spec.Stop {
		t, effect = r.spec.Stop, mna.None
	}
	if near < r.spec.Start && r.spec.Start < t {
		t, effect = r.spec.Start, mna.None
	}
	r.breakTime, r.breakEffect = t, effect
	return passed
}

// jumpPart is the length of a jump, as a part of the natural step. Much less
// would drown the conductances between the plates of a capacitor in C/h.
const jumpPart = 1e-5

// jump finds the solution just after a discontinuity, in which the charges are
// those from before, and lets the modes settle. At the start, time stands still.
func (r *Transient) jump(atStart bool) error {
	gap := r.breakTime - r.Time()
	h := min(max(jumpPart*min(r.step, gap), 4*r.resolution()), gap)
	for round := 0; ; round++ {
		if !r.solveInstant(h, atStart) {
			return r.failed()
		}
		if !r.anyGuardPositive(r.trialGuards) {
			break
		}
		_, owner := r.system.Switch(&r.at, r.trialGuards, r.setState)
		r.counts.Events++
		if round > maxSwitchRounds+2*len(r.guards) {
			return r.fail(Failure{Cause: Chatter, Owner: owner})
		}
		// A mode that its own effect undoes within the instant holds for that instant.
		if round%8 == 7 && !atStart && r.trial.t+h < r.breakTime {
			r.commit()
		}
	}
	r.commit()
	r.restart, r.bracket.open = true, false
	if r.Time() < r.breakTime {
		r.pending = r.findBreak()
	}
	return nil
}

// solveInstant solves a backward Euler step so short that no charge moves.
func (r *Transient) solveInstant(h float64, atStart bool) bool {
	from := r.past[0]
	solve := func(q []float64, h float64) bool {
		t := min(from.t+max(h, 4*r.resolution()), r.breakTime)
		if atStart {
			t = 0
		}
		r.at.Step, r.at.Resolution = h, r.resolution()
		r.restore(r.trial.x, from.x)
		return r.solve(r.trial, t, r.eulerFrom(q, h), 1, true)
	}
	allowed := 1.0 // tolerances
	if atStart {
		allowed = 30 // it is made up for below
	}
	for _, shorter := range [...]float64{1, 1e-3, 1e-6, 1e-9} {
		if !solve(from.q, h*shorter) {
			if shorter == 1 {
				return false
			}
			break
		}
		if moved, _ := r.errorOf([3]float64{1}, from.q, from.q, from.q, h); moved > allowed {
			continue
		}
		if !atStart {
			return true
		}
		// Start that much earlier, to end on the initial conditions themselves.
		earlier := slices.Clone(from.q)
		for i, q := range r.trial.q {
			earlier[i] -= q - from.q[i]
		}
		return solve(earlier, h*shorter)
	}
	// A source moves charge at once. One step carries that impulse, and a second shows what follows.
	return solve(from.q, h) && solve(r.trial.q, h)
}
