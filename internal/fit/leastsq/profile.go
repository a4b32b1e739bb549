package leastsq

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Limit is how far a coordinate can go to one side before the cost has risen by a given amount, while
// the others follow so as to keep it low. This is the profile of the likelihood. Unlike
// the derivatives, it sees a valley that bends, and one that ends in a plain.
type Limit struct {
	X float64
	// IsOpen tells that the cost has not risen so far even on the cube's face.
	IsOpen bool
	// Met has the points on the way, some of which may lie beyond the limit.
	Met []Point
}

const (
	// riseSlack is the relative error in a rise that is good enough. A distance is then right to half of it.
	riseSlack = 0.2
	// trustedDeviation is the largest for which the derivatives are believed even where the cost seems to rise faster.
	trustedDeviation = 0.02
	mostProbes       = 8
	// mostGrowth bounds the factor between one probe's distance and the next.
	mostGrowth      = 4
	probeIterations = 6
)

// Profile finds the limit of a coordinate on one side, which is −1 or +1.
func (l *Linear) Profile(k int, side, rise float64) Limit {
	room := math.Abs(inCube(side) - l.X[k])
	limit := Limit{X: inCube(side), IsOpen: true}
	// heading is how the minimum over the other coordinates moves with this one.
	heading, distance := mat.Col(nil, k, l.covariance), math.Sqrt(rise)*l.Deviation(k)
	if l.IsTied(k) {
		heading, distance = mat.Col(nil, k, l.free), firstRadius
	}
	floats.Scale(side/heading[k], heading)
	slopes := &differences{l.slopes.Problem, slices.Clone(l.slopes.spans), false}
	inner, outer := 0.0, math.Inf(1) // the distances known to lie within the limit and beyond it
	from, distance := l.Point, min(distance, room)
	for probe := 0; inner < room; probe++ {
		at := l.probe(slopes, from, k, floats.AddScaledTo(make([]float64, len(heading)), from.X, distance-inner, heading), rise)
		limit.Met = append(limit.Met, at)
		share := max(at.Cost-l.Cost, 0) / rise
		isFound := math.Abs(share-1) < riseSlack || share > 1 && probe == 0 && l.Deviation(k) < trustedDeviation && !l.IsTied(k)
		if share > 1 {
			outer = distance
		} else {
			heading = floats.SubTo(make([]float64, len(heading)), at.X, from.X)
			floats.Scale(1/(distance-inner), heading)
			from, inner = at, distance
		}
		next := distance * min(max(1/math.Sqrt(share), 1.0/mostGrowth), mostGrowth) // as if the rise were a parabola
		switch {
		case inner == room:
		case isFound:
			return Limit{X: l.X[k] + side*min(max(next, distance), room), Met: limit.Met}
		case probe >= mostProbes && outer <= room, outer < inner*(1+riseSlack/2):
			return Limit{X: l.X[k] + side*outer, Met: limit.Met}
		case next <= inner || next >= outer:
			next = (inner + outer) / 2
		case probe >= mostProbes:
			next = distance * mostGrowth
		}
		distance = min(next, room)
	}
	return limit
}

// probe goes to x, and lets all coordinates but k settle, unless the slopes at the minimum show that they already have.
func (l *Linear) probe(slopes *differences, from Point, k int, x []float64, rise float64) Point {
	at, worthwhile := slopes.At(x), riseSlack/4*rise
	if at.Cost < l.Cost+rise*(1+riseSlack) {
		others := slices.Clone(l.jacobian)
		others[k] = make([]float64, len(at.Residuals))
		model := newLinearModel(at, others, worthwhile)
		step, _ := model.stepWithin(largestRadius)
		if model.gainOf(step) < worthwhile {
			return at
		}
	} else { // a heading can mislead where the slopes are all but zero
		alone := slices.Clone(from.X)
		alone[k] = x[k]
		at = byCost([]Point{at, slopes.At(alone)})[0]
	}
	return slopes.descend(at, Effort{Iterations: probeIterations, Gain: worthwhile / (l.Cost + rise), Enough: l.Cost + rise/mostGrowth}, k)
}
