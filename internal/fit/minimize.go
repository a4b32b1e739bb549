package fit

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pinch-sim/pinch/internal/fit/leastsq"
	"github.com/pinch-sim/pinch/netlist"
)

// searchFloor is the relative residual at which a descent of the search stops, since the deck's tolerances hide the rest.
const searchFloor = 3e-4

// search returns the ends of the descents, the lowest first.
func (f *fitter) search(o *objective, guess []float64, isConvincing func(leastsq.Point) bool, enough float64) []leastsq.Point {
	s := leastsq.Search{Problem: o.problem(), Guess: guess, Starts: f.spec.Starts, Seed: f.spec.Seed, Convincing: isConvincing, Enough: enough}
	s.Progress = func(part float64) {
		if f.spec.Options.Progress != nil {
			f.spec.Options.Progress("fit", part)
		}
	}
	ends := s.Run()
	f.starts = len(ends)
	f.agreeing = len(slices.DeleteFunc(slices.Clone(ends), func(end leastsq.Point) bool { return !s.Agree(ends[0], end) }))
	if !ends[0].Failed() {
		f.best = ends[0].X
	}
	return ends
}

func (f *fitter) searchData(o *objective, guess []float64) []leastsq.Point {
	return f.search(o, guess, o.isConvincing, math.Pow(searchFloor*o.size(), 2))
}

var errNoMinimum = errors.New("the search found no values that can be simulated")

func (f *fitter) fitData(curves [][][]float64) (*Result, error) {
	if err := cmp.Or(f.adapt(curves), f.checkEnoughData()); err != nil {
		return nil, netlist.Pos{}.Wrap(err)
	}
	o := f.newObjective(thinned(f.sets), deckAccuracy)
	ends := f.searchData(o, f.guess)
	if ends[0].Failed() {
		return nil, errNoMinimum
	}
	a := fineAccuracy
	if math.Sqrt(ends[0].Cost) < quietData*o.size() {
		a = finestAccuracy
	}
	ends, isNoise := f.searchByNoise(o, ends)
	o, minima := f.refine(f.finalists(ends), a, isNoise)
	if minima[0].Failed() {
		return nil, errNoMinimum
	}
	return f.assess(o, minima)
}

// searchByNoise reports whether the residuals are noise, which then says how far each row is to be trusted. Small values
// count for more under such weights, and may need another search. A misfit keeps the scale that the user has chosen.
func (f *fitter) searchByNoise(plain *objective, ends []leastsq.Point) (_ []leastsq.Point, isNoise bool) {
	if !plain.isNoise(ends[0], mostlyNoise) {
		return ends, false
	}
	o := plain.weightedByNoise(ends[0].X)
	refined := polish(o, ends[0].X)
	if refined.Failed() || o.isNoise(refined, slightMisfit) {
		return ends, !refined.Failed()
	}
	others := f.searchData(o, refined.X)
	if others[0].Failed() || !o.isNoise(others[0], mostlyNoise) {
		return ends, false
	}
	return others, true
}

func (f *fitter) checkEnoughData() error {
	values := 0
	for _, d := range f.sets {
		for _, t := range d.traces {
			values += len(t.data)
			if floats.Norm(t.data, 1) == 0 {
				return fmt.Errorf("%s: %s is zero in every row", d.path, t.column)
			}
		}
	}
	if len(f.sets) > 0 && values <= len(f.targets) {
		return fmt.Errorf("the data have %d values, which is too few for %d parameters; to aim at a few results, use --goal", values, len(f.targets))
	}
	return nil
}

const (
	mostFinalists = 4
	// finalistRise, over the number of residuals, is the relative cost by which an end may miss the best and still be a rival.
	finalistRise = 30
	// samePlace is the distance within which two ends are one.
	samePlace = 0.01
	// A descent is polished until it can gain less than polishRise, where 1 is a standard deviation.
	polishRise, polishIterations = 0.003, 30
)

// finalists returns the best end, and those elsewhere that are about as good: first those nearest the deck's values.
func (f *fitter) finalists(ends []leastsq.Point) (places [][]float64) {
	highest := ends[0].Cost * (1 + finalistRise/float64(len(ends[0].Residuals)))
	rivals := slices.DeleteFunc(slices.Clone(ends[1:]), func(end leastsq.Point) bool { return end.Cost > highest })
	slices.SortStableFunc(rivals, f.byDistance)
	for _, end := range slices.Insert(rivals, 0, ends[0]) {
		isNear := func(x []float64) bool { return floats.Distance(x, end.X, math.Inf(1)) < samePlace }
		if len(places) < mostFinalists && !slices.ContainsFunc(places, isNear) {
			places = append(places, end.X)
		}
	}
	return places
}

func (f *fitter) byDistance(a, b leastsq.Point) int {
	return cmp.Compare(floats.Distance(a.X, f.guess, 2), floats.Distance(b.X, f.guess, 2))
}

// byPreference orders points by cost. Those up to a level are equally good, and the nearest to the deck's values comes first.
func (f *fitter) byPreference(level float64) func(a, b leastsq.Point) int {
	return func(a, b leastsq.Point) int {
		return cmp.Or(cmp.Compare(max(a.Cost, level), max(b.Cost, level)), f.byDistance(a, b))
	}
}

func polish(o *objective, x []float64) leastsq.Point {
	p := o.problem()
	from := p.At(x)
	return p.Descend(from, leastsq.Effort{Iterations: polishIterations, Gain: polishRise / float64(max(len(from.Residuals), 1)), Central: true})
}

// refine polishes the finalists on all rows and with tight tolerances. The one to report comes first:
// the lowest or, of those that the data cannot tell from it, the nearest to the deck's values.
func (f *fitter) refine(finalists [][]float64, a accuracy, isNoise bool) (*objective, []leastsq.Point) {
	const sameRise = 0.1 // where 1 is a standard deviation
	o := f.newObjective(f.sets, a)
	if o.residuals(finalists[0]) == nil {
		o = o.with(deckAccuracy)
	}
	if isNoise {
		finalists[0] = polish(o.weightedByNoise(finalists[0]), finalists[0]).X
		o = o.weightedByNoise(finalists[0])
	}
	minima := leastsq.Map(len(finalists), func(k int) leastsq.Point { return polish(o, finalists[k]) })
	lowest := slices.MinFunc(minima, leastsq.ByCost)
	level := lowest.Cost * (1 + sameRise/float64(len(lowest.Residuals)))
	slices.SortStableFunc(minima, f.byPreference(level))
	f.best = minima[0].X
	return o, minima
}
