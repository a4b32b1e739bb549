package engine

import "math"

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
