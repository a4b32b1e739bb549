package engine

import (
	"math"

	"github.com/pinch-sim/pinch/mna"
)

// path is the way that the solution takes through a step that is on trial: the parabola through its
// ends and a third sample. A place on it is a part of the step, from 0 at its start to 1 at its end.
type path struct {
	start, end, third *sample
	h                 float64
	// A value's bend is endWeight·(end − start) + thirdWeight·(third − start).
	endWeight, thirdWeight float64
}

// trace sets p to the path of a solved step of h.
func (r *Transient) trace(p *path, h float64) {
	p.start, p.end, p.third, p.h = r.past[0], r.trial, r.past[1], h
	back := p.start.h // from the start to the third sample
	if r.restart {
		back = -h / 2
	}
	p.endWeight = h / (h + back)
	p.thirdWeight = p.endWeight * (h / back)
}

func (p *path) timeAt(place float64) float64 { return p.start.after(place * p.h).t }

// arc is one value along a path: from + (to − from)·place + bend·place·(place − 1).
type arc struct{ from, to, bend float64 }

func (p *path) arc(from, to, third float64) arc {
	return arc{from, to, p.endWeight*(to-from) + p.thirdWeight*(third-from)}
}

// arcOf returns the arc of x[plus] − x[minus].
func (p *path) arcOf(plus, minus int32) arc {
	return p.arc(p.start.x[plus]-p.start.x[minus], p.end.x[plus]-p.end.x[minus], p.third.x[plus]-p.third.x[minus])
}

func (a arc) at(place float64) float64 { return a.from + place*(a.to-a.from+a.bend*(place-1)) }

// turn returns the place of the arc's peak or valley, if it has one within the step.
func (a arc) turn() (place float64, turns bool) {
	if !(math.Abs(a.bend) > math.Abs(a.to-a.from)) {
		return 0, false
	}
	return 0.5 - (a.to-a.from)/(2*a.bend), true
}

// span returns the least and the largest value.
func (a arc) span() (low, high float64) {
	low, high = a.from, a.to
	if low > high {
		low, high = high, low
	}
	place, turns := a.turn()
	switch {
	case !turns:
		return low, high
	case a.bend > 0:
		return a.at(place), high
	}
	return low, a.at(place)
}

// placeOf returns where the arc has a value, between two places from one of which to the other it only rises or falls.
func (a arc) placeOf(value, early, late float64) float64 {
	// The roots of bend·place² + slope·place + offset, in the form that does not cancel.
	slope, offset := a.to-a.from-a.bend, a.from-value
	q := -(slope + math.Copysign(math.Sqrt(max(slope*slope-4*a.bend*offset, 0)), slope)) / 2
	place, other, middle := offset/q, q/a.bend, (early+late)/2
	if math.Abs(other-middle) < math.Abs(place-middle) {
		place = other
	}
	if !(place > early) {
		return early
	}
	return min(place, late)
}

// middle gives a value halfway through a step from its last four: by the parabola through three, and what the cubic adds to that.
type middle struct {
	start, end, back, furthest []float64
	// The weights of the others' differences from the start.
	parabola [2]float64
	cubic    [3]float64
}

// middleOf is for a solved step of h that continues the past.
func (in *integrator) middleOf(h float64) middle {
	d0, d1, d2 := in.spans(h / 2)
	end, back := parabolaWeights(d0, -d0, d1)
	// The cubic adds the third divided difference times the distances to the parabola's points.
	product := -d0 * d0 * d1
	return middle{
		in.past[0].x, in.trial.x, in.past[1].x, in.past[2].x, [2]float64{end, back},
		[3]float64{product / (h * (d1 + d0) * (d2 + d0)), product / ((d1 + d0) * (d1 - d0) * (d2 - d1)), -product / ((d2 + d0) * (d2 - d0) * (d2 - d1))},
	}
}

// of returns the cubic's value of an input, and how much of that it has added.
func (m *middle) of(in mna.Pair) (value, added float64) {
	start := m.start[in.P] - m.start[in.N]
	end, back, furthest := m.end[in.P]-m.end[in.N]-start, m.back[in.P]-m.back[in.N]-start, m.furthest[in.P]-m.furthest[in.N]-start
	added = m.cubic[0]*end + m.cubic[1]*back + m.cubic[2]*furthest
	return start + m.parabola[0]*end + m.parabola[1]*back + added, added
}
