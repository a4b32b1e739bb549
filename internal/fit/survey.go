package fit

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/pinch-sim/pinch/internal/fit/leastsq"
	"github.com/pinch-sim/pinch/netlist"
)

// The survey runs places from all over the ranges before the search does. What holds for
// all of them is no matter of the parameters, but of how the data were logged, or of a mistake.

const (
	surveySize, mostSurveys = 8, 12
	// stepsIfUnknown stands in for those of the deck's own values, if these fail.
	stepsIfUnknown = 10_000
	// A signal that differs by less than unchanged, relative to its size, is the same. One that differs by mismatch is another.
	unchanged, mismatch = 1e-9, 0.05
	// opposed is the cosine below which a signal has the wrong sign.
	opposed = -0.2
	// negativeShare is the part of the rows in which a current must be negative for its data to count as magnitudes.
	negativeShare = 0.1
	// A trace's floor is the value that floorQuantile of its data are below, and at least leastFloor of their peak.
	floorQuantile, leastFloor = 0.02, 1e-9
	// withinDeviation is the share of normal noise that is smaller than its standard deviation.
	withinDeviation = 0.68
)

// survey returns, for each trace, its simulated values at each place that could be run. The deck's own come first.
func (f *fitter) survey() ([][][]float64, error) {
	sets := thinned(f.sets)
	traces := tracesOf(sets)
	curves := make([][][]float64, len(traces))
	add := func(p prediction) {
		for k := range curves {
			curves[k] = append(curves[k], p.values[k])
		}
	}
	own, ownFault := f.simulator.predict(sets, trial{changes: f.changesAt(f.guess), warn: f.warn})
	f.simulator.ownSteps = stepsIfUnknown
	if ownFault == nil {
		f.simulator.ownSteps = own.steps
		add(own)
	}
	var fault error
	isSettled := func() bool {
		for k, t := range traces {
			if len(curves[k]) < 2 || isFixed(curves[k]) && t.misses(curves[k][0]) {
				return false
			}
		}
		return slices.ContainsFunc(curves, func(c [][]float64) bool { return !isFixed(c) })
	}
	for round := 0; round < mostSurveys && !isSettled(); round++ {
		places := leastsq.Spread(surveySize, len(f.guess), f.spec.Seed+uint64(round))
		faults := make([]error, len(places))
		for k, p := range leastsq.Map(len(places), func(k int) (p prediction) {
			p, faults[k] = f.simulator.predict(sets, trial{changes: f.changesAt(places[k]), stepFactor: 1})
			return p
		}) {
			fault = cmp.Or(fault, faults[k])
			if faults[k] == nil {
				add(p)
			}
		}
	}
	if len(curves[0]) < 2 {
		return nil, allFailed(cmp.Or(ownFault, fault))
	}
	return curves, nil
}

// allFailed keeps the kind of the error, which tells bad input from a failed run.
func allFailed(example error) error {
	if _, isInput := errors.AsType[*netlist.Error](example); isInput {
		return fmt.Errorf("no values in the ranges can be simulated: %w", example)
	}
	return fmt.Errorf("every run in the ranges has failed, such as this: %w", example)
}

func isFixed(curves [][]float64) bool {
	tolerance := unchanged * floats.Norm(curves[0], 2)
	return !slices.ContainsFunc(curves, func(curve []float64) bool { return floats.Distance(curve, curves[0], 2) > tolerance })
}

// misses reports whether a curve differs from the data by more than noise.
func (t *trace) misses(curve []float64) bool {
	differences := t.differences(curve)
	return floats.Norm(differences, 2) > mismatch*floats.Norm(t.data, 2) && (len(curve) < leastForNoise || autocorrelation(differences, 1) > mostlyNoise)
}

// differences returns the compared values less the data.
func (t *trace) differences(curve []float64) []float64 {
	differences := make([]float64, len(curve))
	for k, value := range curve {
		differences[k] = t.compared(value) - t.data[k]
	}
	return differences
}

// adapt learns from the survey how each trace was logged, and leaves out those that no parameter changes.
func (f *fitter) adapt(curves [][][]float64) error {
	var fixed []string
	for _, d := range f.sets {
		kept := d.traces[:0:0]
		for k, t := range d.traces {
			own := curves[0]
			curves = curves[1:]
			f.orient(d, t, d.thinned(searchRows).traces[k].data, own)
			sample := d.thinned(searchRows).traces[k] // as it is now oriented
			t.floor = floorOf(sample.data, own)
			switch {
			case !isFixed(own):
				kept = append(kept, t)
			case t.probe.Unit == "V" && sample.misses(own[0]):
				return fmt.Errorf("%s: %s differs from the deck's %s, and no parameter changes that; if it is a source's voltage, give --drive SOURCE=COLUMN", d.path, t.column, t.signal)
			case sample.misses(own[0]):
				return fmt.Errorf("%s: %s differs from the deck's %s, and no parameter changes that within its range", d.path, t.column, t.signal)
			default:
				fixed = append(fixed, t.signal)
				d.remarks = append(d.remarks, "no parameter changes "+t.signal)
			}
		}
		d.traces = kept
	}
	f.sets = slices.DeleteFunc(f.sets, func(d *dataset) bool { return len(d.traces) == 0 })
	if len(f.sets) == 0 {
		return fmt.Errorf("no parameter changes %s within its range, so there is nothing to fit", strings.Join(slices.Compact(fixed), ", "))
	}
	return nil
}

// orient finds a current that was logged without its sign, or with the other. On a log scale any signal may be.
func (f *fitter) orient(d *dataset, t *trace, data []float64, curves [][]float64) {
	mayDiffer := t.probe.Unit == "A" || f.spec.Log
	negatives := 0
	for row, value := range data {
		if value > 0 && !slices.ContainsFunc(curves, func(curve []float64) bool { return t.sign*curve[row] >= 0 }) {
			negatives++
		}
	}
	isOpposed := !slices.ContainsFunc(curves, func(curve []float64) bool {
		return t.sign*floats.Dot(curve, data) >= opposed*floats.Norm(curve, 2)*floats.Norm(data, 2)
	})
	switch {
	case f.spec.Abs, mayDiffer && slices.Min(t.data) >= 0 && float64(negatives) >= negativeShare*float64(len(data)):
		t.isMagnitude = true
		for k, value := range t.data {
			t.data[k] = math.Abs(value)
		}
	case mayDiffer && isOpposed:
		t.sign = -t.sign
		f.warn(fmt.Errorf("%s: %s has the other sign than in the deck, so it is compared with %s", d.path, t.column, t.signalName()))
	}
}

// floorOf estimates the noise floor by the smallest data or, if there are many, by those where the signal
// is zero whatever the parameters are. A few such rows may show an offset of the drive
// instead, and a smooth run of them a leak that the model lacks.
func floorOf(data []float64, curves [][]float64) float64 {
	const zero = 1e-12 // of a curve's peak
	var sizes, peaks, atZero []float64
	for _, curve := range curves {
		peaks = append(peaks, floats.Norm(curve, math.Inf(1)))
	}
	for row, value := range data {
		if value == 0 {
			continue
		}
		isZero := true
		for k, curve := range curves {
			isZero = isZero && math.Abs(curve[row]) <= zero*peaks[k]
		}
		sizes = append(sizes, math.Abs(value))
		if isZero {
			atZero = append(atZero, math.Abs(value))
		}
	}
	floor := quantile(sizes, floorQuantile)
	if len(atZero) >= leastForNoise && isErratic(atZero) {
		floor = quantile(atZero, withinDeviation)
	}
	return cmp.Or(max(floor, leastFloor*floats.Norm(data, math.Inf(1))), 1)
}

// isErratic reports whether values cross their median about as often as noise does, which is in every second step.
func isErratic(values []float64) bool {
	median, sides := quantile(values, 0.5), make([]float64, len(values))
	for k, value := range values {
		sides[k] = float64(cmp.Compare(value, median))
	}
	return autocorrelation(sides, 1) < mostlyNoise
}

func quantile(values []float64, share float64) float64 {
	if len(values) == 0 {
		return 0
	}
	return stat.Quantile(share, stat.Empirical, slices.Sorted(slices.Values(values)), nil)
}
