package fit

import (
	"fmt"
	"math"
	"slices"

	"github.com/pinch-sim/pinch/internal/fit/leastsq"
)

// coverage is the number of standard deviations at which the profiles are taken. An error is
// the longer way to that limit over this number, so that three errors hold the truth even where the cost is no parabola.
const coverage = 3

// mostRestarts bounds how often a profile that finds a lower point moves the minimum there.
const mostRestarts = 3

// assessment is a minimum with the limits of each parameter.
type assessment struct {
	*objective
	*leastsq.Linear
	rise   float64
	limits [][2]leastsq.Limit // below and above
}

// assess finds the uncertainty of the first of some minima.
func (f *fitter) assess(o *objective, minima []leastsq.Point) (*Result, error) {
	a := newAssessment(o, minima[0])
	for restart := 0; restart < mostRestarts && a.lowest().Cost < a.Cost-1; restart++ {
		minima = append(minima, a.Point)
		a = newAssessment(o, polish(o, a.lowest().X))
	}
	a.admitRivals(minima[1:])
	checked := a.with(a.tenfold()).residuals(a.X)
	var estimates []Estimate
	for k, p := range f.spec.Parameters {
		estimates = append(estimates, Estimate{p.Name, p.valueAt(a.X[k]), a.errorOf(k, checked), p.valueAt(a.limits[k][0].X), p.valueAt(a.limits[k][1].X)})
	}
	result, err := f.newResult(o, a.X, estimates)
	if err != nil {
		return nil, err
	}
	a.warnOfResiduals()
	f.warnOfTies(a.Linear)
	a.warnOfLooseness(estimates)
	a.warnOfLimits()
	return result, nil
}

func newAssessment(o *objective, minimum leastsq.Point) *assessment {
	a := &assessment{}
	a.objective, a.rise = o.calibrated(minimum)
	problem := a.problem()
	a.Linear = problem.Linearize(a.restored(problem.At(minimum.X)))
	a.limits = leastsq.Map(len(a.X), func(k int) [2]leastsq.Limit {
		rise := a.rise * a.Excess(k)
		return [2]leastsq.Limit(leastsq.Map(2, func(side int) leastsq.Limit { return a.Profile(k, float64(2*side-1), rise) }))
	})
	return a
}

// restored gives the deck's value back to each parameter that has no effect.
func (a *assessment) restored(at leastsq.Point) leastsq.Point {
	const noRise = 1e-6
	for k, guess := range a.guess {
		x := slices.Clone(at.X)
		x[k] = guess
		other := a.problem().At(x)
		if math.Abs(other.Cost-at.Cost) < noRise {
			at = other
		}
	}
	return at
}

func (a *assessment) lowest() leastsq.Point {
	return slices.MinFunc(a.met(), leastsq.ByCost)
}

// met returns the minimum, and the points of all profiles.
func (a *assessment) met() []leastsq.Point {
	points := []leastsq.Point{a.Point}
	for _, sides := range a.limits {
		points = slices.Concat(points, sides[0].Met, sides[1].Met)
	}
	return points
}

// admitRivals widens each parameter's limits to hold what its own profile has missed: the other minima
// that fit about as well, and the far ends of other parameters' valleys, along which it may drift.
func (a *assessment) admitRivals(minima []leastsq.Point) {
	widths := make([]float64, len(a.X))
	for k, sides := range a.limits {
		widths[k] = min(sides[1].X-a.X[k], a.X[k]-sides[0].X)
	}
	admit := func(rival leastsq.Point) (beyond []int) {
		spare := 1 - max(rival.Cost-a.Cost, 0)/a.rise // of the rise, in a valley that is taken to be like this one
		for k, x := range rival.X {
			below, above := &a.limits[k][0], &a.limits[k][1]
			if spare > 0 && (x < below.X || x > above.X) {
				reach := math.Sqrt(spare) * widths[k]
				below.X, above.X, beyond = min(below.X, x-reach), max(above.X, x+reach), append(beyond, k)
			}
		}
		return beyond
	}
	for _, point := range a.met() {
		admit(point)
	}
	for _, minimum := range minima {
		for _, k := range slices.DeleteFunc(admit(a.problem().At(minimum.X)), a.IsTied) {
			p := a.spec.Parameters[k]
			a.warn(fmt.Errorf("the data fit about as well at another minimum, where %s is %s", p.Name, spiceNumber(p.valueAt(minimum.X[k]), reportDigits)))
		}
	}
}

// errorOf includes what the simulation's own error does to a parameter, as the residuals under tighter tolerances show it.
func (a *assessment) errorOf(k int, checked []float64) float64 {
	p, x, below, above := a.spec.Parameters[k], a.X[k], a.limits[k][0], a.limits[k][1]
	if a.IsTied(k) || below.IsOpen && above.IsOpen {
		return math.Inf(1)
	}
	deviation := max(p.valueAt(x)-p.valueAt(below.X), p.valueAt(above.X)-p.valueAt(x)) / coverage
	if a.IsFlat(k) {
		return deviation
	} else if x == 0 || x == 1 { // the cost rises steeply from a bound that holds the parameter back
		deviation = max(deviation, min(a.Deviation(k), 1.0/coverage)*p.slopeAt(x))
	}
	if checked != nil {
		deviation = math.Hypot(deviation, min(math.Abs(a.Shift(k, checked)), above.X-below.X)*p.slopeAt(x))
	}
	return deviation
}
