package fit

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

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

// Noise is told from a misfit by the correlation of each residual with the next.
const (
	// mostlyNoise is the correlation at which noise and misfit are of one size.
	mostlyNoise = 0.5
	// byChance, over the root of their number, is a correlation that independent residuals seldom pass.
	byChance = 2.5
	// leastForNoise is the fewest rows from which their noise can be learnt.
	leastForNoise = 20
	// asSimulated is a relative residual that two simulators can leave between them.
	asSimulated = 1e-3
	// leastNoise is the relative noise that data are taken to have at least.
	leastNoise = 1e-6
)

func rms(values []float64) float64 {
	return floats.Norm(values, 2) / math.Sqrt(float64(max(len(values), 1)))
}

func autocorrelation(values []float64, lag int) float64 {
	return floats.Dot(values[lag:], values[:len(values)-lag]) / cmp.Or(floats.Dot(values, values), 1)
}

func chanceLevel(rows int) float64 { return byChance / math.Sqrt(float64(rows)) }

// isMisfit reports whether a trace's residuals are more correlated than a limit, and not just the simulation's error.
func (o *objective) isMisfit(k int, residuals []float64, limit float64) bool {
	return autocorrelation(residuals, 1) > limit && rms(residuals) > asSimulated*rms(o.sizes(k))
}

// isNoise reports whether the residuals of every trace look like noise, given the correlation that a number of rows may have.
func (o *objective) isNoise(at leastsq.Point, limit func(rows int) float64) bool {
	for k, residuals := range o.split(at.Residuals) {
		if len(residuals) < leastForNoise || o.isMisfit(k, residuals, limit(len(residuals))) {
			return false
		}
	}
	return true
}

// isConvincing reports whether nothing is left to explain.
func (o *objective) isConvincing(at leastsq.Point) bool {
	return at.Cost <= math.Pow(asSimulated*o.size(), 2) || o.isNoise(at, chanceLevel)
}

// weightedByNoise gives each row the weight of its noise, which is found from the residuals at x.
// The weights follow the simulated values: the data's would favour the rows that noise has made small.
func (o *objective) weightedByNoise(x []float64) *objective {
	curves, err := o.predict(x, nil)
	if err != nil {
		return o
	}
	weighted := *o
	weighted.scales = nil
	for k, t := range o.traces {
		knee, share := noiseOf(t.differences(curves[k]), curves[k], t.floor)
		s := scale{weights: make([]float64, len(t.data))}
		for row, value := range curves[k] {
			s.weights[row] = 1 / (share * math.Hypot(knee, value))
			if o.spec.Log {
				s.knee, s.weights[row] = knee, 1/share
			}
		}
		weighted.scales = append(weighted.scales, s)
	}
	return &weighted
}

// noiseOf finds the most likely noise of the form σ = share·√(knee² + value²): a part of the value, and a constant.
func noiseOf(differences, values []float64, floor float64) (knee, share float64) {
	const kneeStep, highestKnee = 1.5, 30 // factors; the second is on the peak
	rows, highest, least := float64(len(values)), highestKnee*max(floats.Norm(values, math.Inf(1)), floor), math.Inf(1)
	for k := floor; k <= highest; k *= kneeStep {
		squares, logs := 0.0, 0.0
		for row, value := range values {
			variance := k*k + value*value
			squares += differences[row] * differences[row] / variance
			logs += math.Log(variance)
		}
		own := max(math.Sqrt(squares/rows), leastNoise)
		surprise := 2*rows*math.Log(own) + logs // −2·ln of the likelihood
		if surprise < least {
			least, knee, share = surprise, k, own
		}
	}
	return knee, share
}

// calibrated scales the weights so that the cost at a minimum rises by 1 for one standard deviation.
// It also returns the rise for three, which is more than 9 if few rows tell how large the noise is.
func (o *objective) calibrated(at leastsq.Point) (_ *objective, rise float64) {
	const leastFreedoms = 10 // that a misfit leaves
	freedoms, span := float64(len(at.Residuals)-len(at.X)), correlationSpan(at.Residuals)
	deviation := max(math.Sqrt(at.Cost/freedoms), leastNoise*o.size()/math.Sqrt(freedoms)) * math.Sqrt(span)
	scaled := *o
	scaled.scales = slices.Clone(o.scales)
	for k, s := range o.scales {
		scaled.scales[k].weights = floats.ScaleTo(make([]float64, len(s.weights)), 1/deviation, s.weights)
	}
	t := distuv.StudentsT{Sigma: 1, Nu: max(freedoms/span, min(freedoms, leastFreedoms))}.Quantile(distuv.UnitNormal.CDF(coverage))
	return &scaled, t * t
}

// correlationSpan returns the number of successive residuals that are worth one independent value.
func correlationSpan(residuals []float64) float64 {
	const mostLags = 2000
	span, stride := 1.0, 1+len(residuals)/2/mostLags
	if autocorrelation(residuals, 1) < chanceLevel(len(residuals)) {
		return span
	}
	for lag := 1; lag < len(residuals)/2; lag += stride {
		correlation := autocorrelation(residuals, lag)
		if correlation <= 0 {
			break
		}
		span += 2 * correlation * float64(min(stride, lag))
	}
	return span
}
