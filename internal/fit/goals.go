package fit

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/pinch-sim/pinch/internal/fit/leastsq"
)

const (
	// defaultTolerance is a part of the goal or, for a goal of 0, of what the deck's own values give.
	defaultTolerance = 0.01
	// closeEnough is the part of their tolerances within which the goals are not pursued further.
	closeEnough = 1e-3
)

func (f *fitter) addGoals() error {
	d := &dataset{}
	for _, g := range f.spec.Goals {
		if !slices.Contains(f.outline.measurements, g.Name) {
			return fmt.Errorf("--goal: the deck has no measurement %.60s; it has %s", g.Name, cmp.Or(strings.Join(f.outline.measurements, ", "), "no .meas card"))
		} else if slices.ContainsFunc(d.traces, func(t *trace) bool { return t.signal == g.Name }) {
			return fmt.Errorf("--goal: %s has two goals", g.Name)
		}
		tolerance := cmp.Or(g.Tolerance, defaultTolerance*math.Abs(g.Value))
		d.traces = append(d.traces, &trace{signal: g.Name, data: []float64{g.Value}, sign: 1, tolerance: tolerance})
	}
	f.sets = []*dataset{d}
	return nil
}

// meetGoals first descends from the deck's values, since of the many designs that may meet the goals a designer wants
// the nearest. It keeps the deck's tolerances, so that a plain run gives the same results.
func (f *fitter) meetGoals(curves [][][]float64) (*Result, error) {
	for k, t := range f.sets[0].traces {
		for _, curve := range curves[k] {
			t.tolerance = cmp.Or(t.tolerance, defaultTolerance*math.Abs(curve[0]))
		}
		t.tolerance = cmp.Or(t.tolerance, defaultTolerance)
		if isFixed(curves[k]) {
			f.warn(fmt.Errorf("no parameter changes %s within its range", t.signal))
		}
	}
	o := f.newObjective(f.sets, deckAccuracy)
	problem, enough := o.problem(), closeEnough*closeEnough
	isMet := func(at leastsq.Point) bool { return !at.Failed() && floats.Norm(at.Residuals, math.Inf(1)) <= 1 }
	effort := leastsq.Effort{Iterations: polishIterations, Gain: polishRise, Enough: enough}
	best := problem.Descend(problem.At(f.guess), effort)
	f.starts, f.agreeing = 1, 1
	if !isMet(best) && f.spec.Starts != 1 || f.spec.Starts > 1 {
		ends := f.search(o, f.guess, isMet, enough)
		best = slices.MinFunc(ends, f.byPreference(ends[0].Cost+enough))
	}
	if best.Failed() {
		return nil, errNoMinimum
	}
	linear, estimates := problem.Linearize(best), make([]Estimate, len(best.X))
	for k, p := range f.spec.Parameters {
		estimates[k] = Estimate{Name: p.Name, Value: p.valueAt(best.X[k]), Error: linear.Deviation(k) * p.slopeAt(best.X[k])}
		if linear.Ties != nil || linear.IsFlat(k) { // any parameter may drift as tied ones move far
			estimates[k].Error = math.Inf(1)
		}
		f.warnOfBound(k, best.X[k])
	}
	for _, tie := range linear.Ties {
		f.warn(fmt.Errorf("the goals leave %s free to make up for each other, so other values do as well", f.listOf(tie.Members)))
	}
	return f.newResult(o, best.X, estimates)
}
