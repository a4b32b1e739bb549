package compiler

import "math"

// Survey looks ahead along a Timeline, for one instance at a time. It serves one goroutine.
type Survey struct {
	*Timeline
	data     *Data
	instance int
	stop     float64 // of the run

	// The span being looked at, its two ends, and any other.
	over, atStart, atEnd, aside evaluation

	paced  bool    // courses get their paces
	blind  float64 // the span within which a level's ends are taken to bound it
	ranges map[rangeKey]float64
}

type rangeKey struct {
	step     int32
	instance int
}

// NewSurvey returns a Survey of a run up to the time stop.
func (t *Timeline) NewSurvey(data *Data, stop float64) *Survey {
	s := &Survey{Timeline: t, data: data, stop: stop, ranges: map[rangeKey]float64{}}
	for _, e := range [...]*evaluation{&s.over, &s.atStart, &s.atEnd, &s.aside} {
		*e = evaluation{Survey: s, courses: make([]course, len(t.steps)), stamps: make([]uint64, len(t.steps))}
	}
	return s
}

// look returns what the results do from one time to another.
func (s *Survey) look(from, to float64) (all course) {
	s.over.begin(interval{from, to})
	s.atStart.begin(point(from))
	s.atEnd.begin(point(to))
	for _, result := range s.results {
		all.inherit(s.over.of(result))
	}
	return all
}

const (
	// justAfterZero stands for the time that follows 0. The next float64 would underflow in every product.
	justAfterZero = 1e-100
	// maxLooks bounds one search, which then goes on from where it has got to.
	maxLooks = 4000
	// maxBlindPart is the part of the run to which the blind span may grow, where intervals cannot decide a condition.
	maxBlindPart = 1e-4
	// A stretch has so many steps at most, or a sharp bend far ahead would hold them back; and it is at least a part of the time long.
	stepsInStretch, minStretchPart = 16, 1e-14
)

// NextCorner returns the last time before an instance's next corner after the given time.
// A search that has found none for a long way returns the time that it has reached, and Smooth.
func (s *Survey) NextCorner(instance int, after float64) (float64, Corner) {
	s.instance, s.paced, s.blind = instance, false, 0
	if after < 0 {
		corner := s.look(0, justAfterZero).corner
		if corner != Smooth {
			return 0, corner
		}
	}
	t := max(math.Nextafter(after, math.Inf(1)), justAfterZero)
	horizon := max(s.stop, 2*t) // a live run has no end
	for span, growth, looks := horizon-t, 2.0, 0; t < horizon && looks < maxLooks; looks++ {
		next := math.Nextafter(t, math.Inf(1))
		end := min(max(t+span, next), horizon)
		s.blind = max(s.blind, next-t)
		corner := s.look(t, end).corner
		switch {
		case corner == Smooth:
			if growth == 1 && end-t <= s.blind { // the intervals have raised a false alarm
				s.blind = min(2*s.blind, maxBlindPart*s.stop)
			}
			t, span, growth = end, growth*(end-t), 2
		case end > next:
			span, growth = (end-t)/2, 1
		default:
			return t, corner
		}
	}
	return t, Smooth
}

// Stride returns the longest step with which an instance's results can be followed from the time t, and until when that holds.
// They must be smooth up to limit. The guess is the length of the last such stretch.
func (s *Survey) Stride(instance int, t, limit, guess float64) (step, until float64) {
	s.instance, s.paced, s.blind = instance, true, 0
	for span := min(2*guess, limit-t); ; span /= 2 {
		until = min(t+span, limit)
		pace := s.look(t, until).pace
		if pace*span <= stepsInStretch {
			return 1 / pace, until
		}
		if span <= minStretchPart*max(t, minStretchPart*s.stop) { // a singularity is left to the error estimate
			return math.Inf(1), min(t+maxBlindPart*s.stop, limit)
		}
	}
}

// rangeOf returns how far a step's value moves in the run, or less.
func (s *Survey) rangeOf(v Value) float64 {
	const samples, least = 32, 1e-18
	key := rangeKey{v.step, s.instance}
	if s.ranges[key] == 0 {
		seen := point(s.valueAt(v, 0)).join(point(s.extreme(v, 1))).join(point(s.extreme(v, -1)))
		for k := range samples {
			_, part := math.Modf(float64(k+1) * math.Phi)
			seen = seen.join(point(s.valueAt(v, part*s.stop)))
		}
		s.ranges[key] = max(seen.high-seen.low, least)
	}
	return s.ranges[key]
}

func (s *Survey) valueAt(v Value, t float64) float64 {
	s.aside.begin(point(t))
	return s.aside.of(v).low
}

// extreme bisects the run towards the half that may hold the largest sign·v, and returns the value at which it ends.
func (s *Survey) extreme(v Value, sign float64) float64 {
	const halvings = 60
	reach := func(span interval) float64 {
		s.aside.begin(span)
		c := s.aside.of(v)
		return max(sign*c.low, sign*c.high)
	}
	span := interval{0, s.stop}
	for range halvings {
		middle := (span.low + span.high) / 2
		early, late := interval{span.low, middle}, interval{middle, span.high}
		span = early
		if reach(late) > reach(early) {
			span = late
		}
	}
	return s.valueAt(v, span.high)
}
