package delay

import (
	"math"
	"sort"
)

// sample is a signal's value at an accepted solution.
type sample struct{ t, x float64 }

// history is the past of a signal, in the order of time. It is never empty, and
// the signal is constant before its first sample. Two samples at one time are a jump.
type history []sample

func (h history) latest() sample { return h[len(h)-1] }

func slope(a, b sample) float64 {
	if a.t == b.t {
		return 0
	}
	return (b.x - a.x) / (b.t - a.t)
}

// bend returns the second divided difference of three samples, which is half the curvature.
func bend(a, b, c sample) float64 {
	if a.t == b.t || b.t == c.t {
		return 0
	}
	return (slope(b, c) - slope(a, b)) / (c.t - a.t)
}

// bendAt returns the bend around sample k, or 0 at the ends.
func (h history) bendAt(k int) float64 {
	if k < 1 || k > len(h)-2 {
		return 0
	}
	return bend(h[k-1], h[k], h[k+1])
}

// gentler returns the smaller of two bends, or 0 if they differ in sign. So a corner bends no neighbour.
func gentler(a, b float64) float64 {
	switch {
	case a*b <= 0:
		return 0
	case math.Abs(a) < math.Abs(b):
		return a
	}
	return b
}

// at returns the value and the slope at a time up to the latest sample's, from a parabola
// through the samples on both sides. Within resolution after a jump, it is the value from before.
func (h history) at(t, resolution float64) (value, rate float64) {
	k := sort.Search(len(h)-1, func(k int) bool { return h[k].t >= t-resolution })
	if k == 0 {
		return h[0].x, 0
	}
	a, b := h[k-1], h[k]
	other := k
	if k == len(h)-1 {
		other = k - 2
	}
	t = min(t, b.t)
	chord, curve := slope(a, b), gentler(h.bendAt(k-1), h.bendAt(other))
	return b.x + (t-b.t)*(chord+curve*(t-a.t)), chord + curve*(2*t-a.t-b.t)
}

// stencil is the number of samples that at needs before a time.
const stencil = 3

// since drops the samples that no time from t on needs.
func (h history) since(t float64) history {
	for len(h) > stencil+1 && h[stencil].t < t {
		h = h[1:]
	}
	return h
}

const (
	// A corner changes the slope by this many times what the curvature before it would.
	cornerExcess = 4
	// Just after a corner that curvature is unknown, and the slope must change by this part of itself.
	cornerPart = 0.5
)

// hasCorner reports whether the slope jumps at the last sample but one, by enough to move
// the signal by tolerance within a step. afterCorner tells that it did at the sample before.
func (h history) hasCorner(tolerance float64, afterCorner bool) bool {
	k := len(h) - 2
	a, b, c := h[k-1], h[k], h[k+1]
	before, after := slope(a, b), slope(b, c)
	change := math.Abs(after - before)
	switch {
	case change*max(b.t-a.t, c.t-b.t) <= tolerance:
		return false
	case afterCorner:
		return change > cornerPart*max(math.Abs(before), math.Abs(after))
	}
	return math.Abs(h.bendAt(k)) > cornerExcess*math.Abs(h.bendAt(k-1))
}
