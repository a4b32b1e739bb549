package engine

import (
	"math"
	"slices"

	"github.com/pinch-sim/pinch/mna"
)

// bracket is how far ahead a guard is known to have passed its target.
type bracket struct {
	open      bool
	guard     int
	end, high float64 // the time from the latest solution, and the guard's value then
	shortest  float64 // the step within which the event counts as located
	tries     int
}

// part returns where between a guard's value low and the bracket's end to look next.
func (b *bracket) part(low float64) float64 {
	b.tries++
	if b.tries > secantTries && b.tries%2 == 1 {
		return 0.5
	}
	return min(max((guardTarget-low)/(b.high-low), minAdvance), maxAdvance)
}

// pass moves the start of the bracket on by a step of h.
func (b *bracket) pass(h float64) {
	b.end -= h
	b.open = b.open && b.end > 0
}

// nextStep returns the step that the bracket asks for, given its guard's present value.
func (b *bracket) nextStep(low float64) float64 {
	return max(b.end*b.part(low), min(b.end, b.shortest))
}

// partBeforeEvent returns 1 if the trial has passed no event by too much, or else the part of it to try.
func (r *Transient) partBeforeEvent(p *path) float64 {
	b := &r.bracket
	b.shortest = max(eventPart*r.step, r.resolution())
	due := r.anyGuardPositive(r.trialGuards)
	guards, h := r.trialGuards, p.h
	place, grazes := r.findGraze(p)
	if grazes {
		guards, h = r.pathGuards, place*p.h
	} else if !due {
		return 1
	}
	earliest, found := math.Inf(1), -1
	for k, g := range guards {
		part := (guardTarget - r.guards[k]) / (g - r.guards[k])
		if g > 1 && part < earliest {
			earliest, found = part, k
		}
	}
	if found < 0 || b.isLocated(h) {
		return h / p.h
	}
	return b.enclose(found, h, r.guards[found], guards[found]) / p.h
}

// findGraze looks for a guard that turns positive within the trial and back. It leaves the guards of that place in pathGuards.
func (r *Transient) findGraze(p *path) (place float64, found bool) {
	if r.switched && !r.restart {
		return 0, false
	}
	var store [maxGrazes]float64
	peaks := store[:0]
	for k, to := range r.trialGuards {
		a := p.arc(r.guards[k], to, r.thirdGuards[k])
		isFar := a.from <= a.bend && to <= a.bend // its peak lies less than the bend above its ends
		if isFar || a.bend >= 0 || a.from > 0 || to > 0 {
			continue
		}
		place, turns := a.turn()
		if turns && a.at(place) > guardTarget && place*p.h > r.bracket.shortest && len(peaks) < maxGrazes && !slices.Contains(peaks, place) {
			peaks = append(peaks, place)
		}
	}
	slices.Sort(peaks)
	for _, place := range peaks { // a guard need not be smooth, so its parabola is only a hint
		if r.guardPassedAt(p, place) {
			return place, true
		}
	}
	return 0, false
}

// guardPassedAt reports whether a guard that is not positive at the trial's end is so at a place on its path.
func (r *Transient) guardPassedAt(p *path, place float64) (passed bool) {
	x := r.residual
	for i := range x {
		x[i] = p.arc(p.start.x[i], p.end.x[i], p.third.x[i]).at(place)
	}
	r.at.Time = p.timeAt(place)
	r.system.Observe(x)
	r.readGuards(r.pathGuards)
	r.at.Time = p.end.t
	r.system.Observe(p.end.x)
	for k, g := range r.pathGuards {
		passed = passed || g > 0 && r.trialGuards[k] <= 0
	}
	return passed
}

// isLocated reports whether a step of h is as short as the search goes, give or take its rounding.
func (b *bracket) isLocated(h float64) bool { return h <= 1.01*b.shortest }

// enclose notes that a guard goes from low to high within a step of h, and returns the step to try instead.
func (b *bracket) enclose(guard int, h, low, high float64) float64 {
	if !b.open {
		b.tries = 0
	}
	b.open, b.guard, b.end, b.high = true, guard, h, high
	return max(h*b.part(low), b.shortest)
}

// actOnEvents switches the modes whose guards are positive and passes a
// breakpoint that has been reached. It returns the strongest effect.
func (r *Transient) actOnEvents() mna.Effect {
	effect := r.pending
	r.pending = mna.None
	r.switched = effect != mna.None
	for round := 0; r.switched && round < maxEventRounds && effect != mna.Jump; round++ {
		strongest, _ := r.system.Switch(&r.at, r.guards, r.setState)
		effect = max(effect, strongest)
		r.counts.Events++
		r.system.Observe(r.past[0].x)
		if !r.anyGuardPositive(r.guards) {
			break
		}
	}
	if r.switched {
		r.bracket.open = false
	}
	if r.gap() <= 0 {
		effect = max(effect, r.breakEffect)
		r.lastBreak = r.Time()
	} else if !r.switched {
		return effect
	}
	return max(effect, r.findBreak())
}

// findBreak looks for the next time to land on. It returns the effect of the
// breakpoints that are too close to step to.
func (r *Transient) findBreak() (passed mna.Effect) {
	near := r.Time() + r.resolution()
	t, effect := r.system.NextBreak(r.past[0].passed())
	for skipped := 0; t <= near; skipped++ {
		passed = max(passed, effect)
		if skipped > maxMergedBreaks {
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
