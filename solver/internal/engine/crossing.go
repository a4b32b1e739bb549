package engine

import (
	"cmp"
	"math"
	"slices"

	"github.com/pinch-sim/pinch/internal/stepping"
	"github.com/pinch-sim/pinch/internal/vector"
)

// crossing is a signal's passing of a threshold.
type crossing struct {
	place float64 // on the path
	blur  float64 // the part of the step in which the signal moves by little more than its rounding
	threshold
}

// isAtAnEnd reports whether the signal only leaves its threshold or comes to rest on it, as a pulse does from 0 V.
func (c crossing) isAtAnEnd() bool { return c.place < endPart || c.place > 1-endPart }

// threshold is one of the values at which a signal has a corner.
type threshold struct {
	signal int // among a sample's
	value  float64
}

// cut asks for a part of a step in its place.
type cut struct {
	part float64
	// passes is set if that part is the short way across a threshold.
	passes bool
	threshold
	next float64 // the longest step after that
}

var noCut = cut{part: 1}

// inspect looks for the thresholds that an instance's signals pass in the trial, and returns the cut that they call for.
func (r *Transient) inspect(p *path, c *conditional, instance int) cut {
	if c.smooth != nil && r.movesSteadily(p, c, instance) {
		return noCut
	}
	in := &r.inspection
	in.crossings = in.crossings[:0]
	marks := 0
	for k := range c.conditions {
		marks += r.findCrossings(p, &c.conditions[k], c.first+instance*len(c.conditions)+k)
	}
	if marks == 0 || marks == 1 && !c.bare && len(in.crossings) == 1 && in.crossings[0].isAtAnEnd() {
		return noCut
	}
	move := in.traceInputs(p, c, instance)
	if c.smooth == nil && marks == 1 && len(c.conditions) == 1 && move < sampleSpan && r.feedsSteadyCharges(p, c, instance) {
		return noCut
	}
	slices.SortFunc(in.crossings, func(a, b crossing) int { return cmp.Compare(a.place, b.place) })
	if c.smooth != nil {
		if r.correctAtKinks(p, c, instance) {
			return noCut
		}
		return r.chooseCut(p, move)
	}
	samples := int(min(1+move/sampleSpan, maxSamples))
	if len(in.crossings) == 0 {
		samples = maxSamples
	}
	if r.deviation(p, c, instance, samples) <= 1 {
		return noCut
	}
	return r.chooseCut(p, move)
}

// findCrossings notes where a signal passes its thresholds, unless they are smooth, and returns how many it passes.
func (r *Transient) findCrossings(p *path, condition *stepping.Condition, signal int) (count int) {
	a := p.arc(p.start.signals[signal], p.end.signals[signal], p.third.signals[signal])
	low, high := a.span()
	below, above := condition.Around(a.from)
	r.pieces[signal] = vector.Span{Below: below, Above: above}
	if !(low < below || high >= above) || r.chatters(signal) {
		return 0
	}
	places, legs := [3]float64{0, 1, 1}, 1
	place, turns := a.turn()
	if turns {
		places[1], legs = place, 2
	}
	value := a.from
	for leg := range legs {
		early, late := places[leg], places[leg+1]
		for goal := a.at(late); count < maxCrossings; count++ {
			below, above = condition.Around(value)
			passed := above
			if goal >= above {
				value = above
			} else if goal < below {
				passed, value = below, math.Nextafter(below, goal)
			} else {
				break
			}
			if !condition.Smooth {
				r.inspection.crossings = append(r.inspection.crossings, crossing{a.placeOf(passed, early, late), signalRounding * math.Abs(passed) / (high - low), threshold{signal, passed}})
			}
		}
	}
	if condition.Smooth { // one mark is passed however short the step
		return max(count-1, 0)
	}
	return count
}

// chooseCut ends the step just before its first crossing. Once that is at hand, a very short step passes it, so
// that a jump has a point on each side. The inputs move by move in the whole step.
func (r *Transient) chooseCut(p *path, move float64) cut {
	crossings := r.inspection.crossings
	if len(crossings) == 0 {
		return cut{part: 0.5}
	}
	first := crossings[0]
	finest := max(r.finestCut()/p.h, first.blur)
	if finest >= 0.5 {
		return noCut
	}
	if r.approaches > maxApproaches { // they keep falling short, as of a signal that starts from rest
		return cut{part: min(math.Ldexp(max(first.place, finest), 2*(r.approaches-maxApproaches)), 1)}
	}
	if first.place > max(atHandPart*min(p.start.h/p.h, 1), finest) {
		return cut{part: first.place * (1 - landingMargin)}
	}
	c := cut{part: max(2*first.place, finest), passes: true, threshold: first.threshold, next: p.h * min(sampleSpan/move, 1)}
	for _, later := range crossings[1:] {
		if later.place > first.place+finest {
			c.part = min(c.part, (first.place+later.place)/2)
			break
		}
	}
	return c
}

// finestCut returns the span to which a crossing is located at best.
func (r *Transient) finestCut() float64 {
	return max(eventPart*(r.Time()-r.lastBreak), r.resolution())
}

// passage is the latest located crossing of a signal.
type passage struct {
	threshold, time float64
	returns         int // how often in a row it has come back at once
	step            int
}

// notePassage records that a cut of a step of h is about to pass its threshold.
func (r *Transient) notePassage(c cut, h float64) {
	last, now := r.passages[c.signal], passage{threshold: c.value, time: r.Time(), step: r.taken}
	if last.threshold == c.value && r.Time()-last.time < chatterPart*h {
		now.returns = last.returns + 1
	}
	r.passages[c.signal] = now
}

// chatters reports whether a signal rides on a threshold, as that of a comparator which undoes its own
// switching. Locating each of its crossings would not end, so for a while that is left to the error estimate.
func (r *Transient) chatters(signal int) bool {
	last := r.passages[signal]
	return last.returns >= chatterReturns && r.taken < last.step+chatterSteps
}
