package fit

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/pinch-sim/pinch/internal/fit/leastsq"
)

// Noise is told from a misfit by the correlation of each residual with the next.
const (
	// mostlyNoise is the correlation at which noise and misfit are of one size.
	mostlyNoise = 0.5
	// slightMisfit is one at which the misfit is about a third of the noise.
	slightMisfit = 0.1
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

// isMisfit reports whether a trace's residuals are more correlated than a limit and than chance, and not just the
// simulation's error. The largest are clipped, or a few rows at an abrupt switch would hide all the others.
func (o *objective) isMisfit(k int, residuals []float64, limit float64) bool {
	const clipping = 2 // standard deviations
	size, clipped := rms(residuals), make([]float64, len(residuals))
	for row, residual := range residuals {
		clipped[row] = min(max(residual, -clipping*size), clipping*size)
	}
	return autocorrelation(clipped, 1) > max(limit, chanceLevel(len(residuals))) && size > asSimulated*rms(o.sizes(k))
}

// isNoise reports whether no trace is a misfit, and each is long enough to tell.
func (o *objective) isNoise(at leastsq.Point, limit float64) bool {
	for k, residuals := range o.split(at.Residuals) {
		if len(residuals) < leastForNoise || o.isMisfit(k, residuals, limit) {
			return false
		}
	}
	return true
}

// isConvincing reports whether nothing is left to explain.
func (o *objective) isConvincing(at leastsq.Point) bool {
	return at.Cost <= math.Pow(asSimulated*o.size(), 2) || o.isNoise(at, slightMisfit)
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
	if span > 1 && math.Sqrt(at.Cost) < asSimulated*o.size() { // some simulator's error, of which a fit absorbs as much as it leaves
		span = freedoms
	}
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
