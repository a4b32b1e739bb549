package fit

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pinch-sim/pinch/internal/fit/leastsq"
	"github.com/pinch-sim/pinch/netlist"
)

// accuracy is how closely the deck is simulated.
type accuracy struct {
	// tightening multiplies the deck's reltol, which it does not take below leastRelTol.
	tightening float64
	stepFactor int
	// resolution is the relative change of the signals that a finite difference aims for.
	// Steps that fall differently in two runs make them differ by about a tenth of reltol.
	resolution float64
}

var (
	deckAccuracy   = accuracy{1, 1, 3e-3}
	fineAccuracy   = accuracy{0.1, 4, 2e-3}
	finestAccuracy = accuracy{0.01, 16, 1e-3}
)

const (
	leastRelTol = 1e-7
	// quietData is the relative residual below which a fit is worth the finest accuracy.
	quietData = 3e-3
)

// tenfold returns ten times the accuracy.
func (a accuracy) tenfold() accuracy {
	return accuracy{a.tightening / 10, 4 * a.stepFactor, a.resolution}
}

// objective turns parameters into weighted residuals.
type objective struct {
	*fitter
	accuracy
	sets   []*dataset
	traces []*trace
	scales []scale
}

// scale says how a trace's values become residuals: weight·(f(model) − f(data)).
type scale struct {
	// knee is 0 for f(y) = y. Otherwise f(y) = asinh(y/knee), which is a logarithm above the knee and straight through zero.
	knee    float64
	weights []float64
}

func (s scale) of(value float64) float64 {
	if s.knee == 0 {
		return value
	}
	return math.Asinh(value / s.knee)
}

// sizeOf returns the change of f for a relative change of 1.
func (s scale) sizeOf(value float64) float64 {
	if s.knee == 0 {
		return value
	}
	return value / math.Hypot(value, s.knee)
}

// newObjective weighs all rows of a trace alike, and each trace by its size.
func (f *fitter) newObjective(sets []*dataset, a accuracy) *objective {
	o := &objective{fitter: f, accuracy: a, sets: sets, traces: tracesOf(sets)}
	for _, t := range o.traces {
		s, weight := scale{}, 1/cmp.Or(t.tolerance, rms(t.data), 1)
		if f.spec.Log {
			s.knee, weight = t.floor, 1
		}
		s.weights = slices.Repeat([]float64{weight}, len(t.data))
		o.scales = append(o.scales, s)
	}
	return o
}

func (o *objective) with(a accuracy) *objective {
	other := *o
	other.accuracy = a
	return &other
}

func (o *objective) predict(x []float64, warn func(error)) ([][]float64, error) {
	t := trial{changes: o.changesAt(x), stepFactor: o.stepFactor, warn: warn}
	own := o.outline.circuit.Options.RelTol
	if o.tightening < 1 && own > leastRelTol {
		t.changes = append(t.changes, netlist.Change{Kind: netlist.OptionChange, Key: "reltol", Values: []float64{max(own*o.tightening, leastRelTol)}})
	}
	p, err := o.simulator.predict(o.sets, t)
	return p.values, err
}

func (o *objective) residuals(x []float64) (residuals []float64) {
	curves, err := o.predict(x, nil)
	if err != nil {
		return nil
	}
	for k, t := range o.traces {
		s := o.scales[k]
		for row, value := range curves[k] {
			residuals = append(residuals, s.weights[row]*(s.of(t.compared(value))-s.of(t.data[row])))
		}
	}
	return residuals
}

// sizes returns the residuals of a trace that is wrong by all of its value.
func (o *objective) sizes(k int) []float64 {
	t, s := o.traces[k], o.scales[k]
	sizes := make([]float64, len(t.data))
	for row, value := range t.data {
		sizes[row] = s.weights[row] * s.sizeOf(cmp.Or(value, t.tolerance/defaultTolerance))
	}
	return sizes
}

func (o *objective) size() (norm float64) {
	for k := range o.traces {
		norm = math.Hypot(norm, floats.Norm(o.sizes(k), 2))
	}
	return norm
}

func (o *objective) problem() *leastsq.Problem {
	return &leastsq.Problem{Residuals: o.residuals, Resolution: o.resolution * o.size()}
}

// split cuts a vector of residuals into those of each trace.
func (o *objective) split(residuals []float64) (parts [][]float64) {
	for _, t := range o.traces {
		parts, residuals = append(parts, residuals[:len(t.data)]), residuals[len(t.data):]
	}
	return parts
}
