package leastsq

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// curve returns the problem of fitting a function of t = 0 to 1 to its own values at truth, with a noise of sigma.
func curve(f func(x []float64, t float64) float64, truth []float64, sigma float64, noise func() float64) *Problem {
	data := make([]float64, 51)
	for k := range data {
		data[k] = f(truth, float64(k)/50) + sigma*noise()
	}
	return &Problem{Resolution: 1e-3 / sigma, Residuals: func(x []float64) []float64 {
		residuals := make([]float64, len(data))
		for k := range data {
			residuals[k] = (f(x, float64(k)/50) - data[k]) / sigma
		}
		return residuals
	}}
}

func noNoise() float64 { return 0 }

var thorough = Effort{Iterations: 100, Gain: 1e-9, Central: true}

func expect(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %g, want %g within %g", what, got, want, tolerance)
	}
}

func TestDescentFollowsACurvedValley(t *testing.T) {
	rosenbrock := &Problem{Resolution: 1e-5, Residuals: func(x []float64) []float64 {
		a, b := 4*x[0]-2, 4*x[1]-2
		return []float64{100 * (b - a*a), 1 - a}
	}}
	end := rosenbrock.Descend(rosenbrock.At([]float64{0.2, 0.75}), thorough)
	expect(t, "x", end.X[0], 0.75, 1e-6)
	expect(t, "y", end.X[1], 0.75, 1e-6)
}

func TestDescentStopsOnAFace(t *testing.T) {
	p := &Problem{Resolution: 1e-3, Residuals: func(x []float64) []float64 { return []float64{x[0] - 2, 10 * (x[1] - x[0]/2)} }}
	end := p.Descend(p.At([]float64{0.1, 0.9}), thorough)
	expect(t, "x", end.X[0], 1, 0)
	expect(t, "y", end.X[1], 0.5, 1e-6)
}

func TestErrorsOfAStraightLine(t *testing.T) {
	const sigma, n = 0.01, 51
	p := curve(func(x []float64, t float64) float64 { return x[0] + x[1]*t }, []float64{0.5, 0.5}, sigma, noNoise)
	l := p.Linearize(p.At([]float64{0.5, 0.5}))
	spread := n * (n*n - 1) / 12 / 2500.0 // Σ(t − mean)²
	for k, want := range []float64{sigma * math.Sqrt(1.0/n+0.25/spread), sigma / math.Sqrt(spread)} {
		expect(t, "the deviation", l.Deviation(k), want, 1e-4*want)
		expect(t, "the upper limit", l.Profile(k, 1, 9).X, 0.5+3*want, 0.01*want)
		expect(t, "the lower limit", l.Profile(k, -1, 9).X, 0.5-3*want, 0.01*want)
	}
}

// Three standard deviations must hold the truth even where the cost is far from a parabola.
func TestProfilesCover(t *testing.T) {
	saturating := func(x []float64, t float64) float64 { return math.Exp(6*x[0]-3) * -math.Expm1(-t*math.Exp(6*x[1]-4)) }
	truth, random := []float64{0.6, 0.5}, rand.New(rand.NewPCG(1, 2))
	const fits = 300
	withinOne, withinThree := 0.0, 0.0
	for range fits {
		p := curve(saturating, truth, 0.02, random.NormFloat64)
		l := p.Linearize(p.Descend(p.At([]float64{0.3, 0.8}), thorough))
		holds := func(rise float64) float64 {
			if l.Profile(1, -1, rise).X <= truth[1] && truth[1] <= l.Profile(1, 1, rise).X {
				return 1.0 / fits
			}
			return 0
		}
		withinOne, withinThree = withinOne+holds(1), withinThree+holds(9)
	}
	expect(t, "the share within one", withinOne, 0.68, 0.08)
	expect(t, "the share within three", withinThree, 0.997, 0.012)
}

func TestTies(t *testing.T) {
	truth := []float64{0.5, 0.5, 0.5, 0.5}
	p := curve(func(x []float64, t float64) float64 { return x[1] + math.Exp(x[0]-2*x[2])*t }, truth, 0.01, noNoise)
	l := p.Linearize(p.At(truth))
	if len(l.Ties) != 1 || !slices.Equal(l.Ties[0].Members, []int{0, 2}) || !l.IsFlat(3) || l.IsFlat(1) {
		t.Fatalf("the ties are %v, and the last coordinate is flat: %v", l.Ties, l.IsFlat(3))
	}
	expect(t, "the ratio of the weights", l.Ties[0].Normal[1]/l.Ties[0].Normal[0], -2, 1e-3)
	if !l.Profile(0, 1, 9).IsOpen || !l.Profile(3, -1, 9).IsOpen || l.Profile(1, 1, 9).IsOpen {
		t.Error("only the coordinate that is determined must have a limit")
	}
}

// An abrupt switch has no slope anywhere, and its time is known only to lie between two samples.
func TestAStepHasLimitsButNoSlopes(t *testing.T) {
	step := func(x []float64, t float64) float64 { return math.Copysign(1, t-x[0]) }
	p := curve(step, []float64{0.31}, 0.01, noNoise)
	search := Search{Problem: p, Guess: []float64{0.9}, Convincing: func(at Point) bool { return at.Cost == 0 }, Progress: func(float64) {}}
	l := p.Linearize(search.Run()[0])
	expect(t, "the cost", l.Cost, 0, 0)
	expect(t, "the lower limit", l.Profile(0, -1, 9).X, 0.297, 0.003)
	expect(t, "the upper limit", l.Profile(0, 1, 9).X, 0.323, 0.003)
}

func TestSearchCrossesPlainsAndFailures(t *testing.T) {
	threshold := func(x []float64, t float64) float64 {
		if x[0]+x[1] < 0.5 {
			return math.NaN()
		}
		return math.Exp(8*x[1]-4) * max(t-5*x[0], 0) * math.Sin(12*x[2]*t)
	}
	truth := []float64{0.08, 0.6, 0.7}
	search := Search{
		Problem: curve(threshold, truth, 0.01, noNoise), Guess: []float64{0.9, 0.1, 0.1}, Enough: 1e-6,
		Convincing: func(at Point) bool { return at.Cost < 1 }, Progress: func(float64) {},
	}
	ends := search.Run()
	for k, x := range ends[0].X {
		expect(t, "a coordinate", x, truth[k], 1e-4)
	}
	if !slices.EqualFunc(ends, search.Run(), func(a, b Point) bool { return slices.Equal(a.X, b.X) }) {
		t.Error("a second search ends elsewhere")
	}
}
