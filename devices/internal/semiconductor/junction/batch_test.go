package junction

import (
	"math"
	"math/rand/v2"
	"testing"
)

// voltages has runs of each size, so that some vectors are all of a kind and some mixed.
func voltages(random *rand.Rand) []float64 {
	v := []float64{0, math.Copysign(0, -1), math.NaN(), 1e6, -1e6, 1e-300, 0.4}
	for range 400 {
		size := [...]float64{1e-9, 2e-4, 0.5, 20}[random.IntN(4)]
		for range 1 + random.IntN(9) {
			v = append(v, size*random.NormFloat64())
		}
	}
	return v
}

func checkPair(t *testing.T, v float64, got []float64, value, slope float64) {
	t.Helper()
	for k, want := range [...]float64{value, slope} {
		if math.Float64bits(got[k]) != math.Float64bits(want) && !(math.IsNaN(got[k]) && math.IsNaN(want)) {
			t.Fatalf("at %g V a batch gives %g, but one junction %g and %g", v, got[:2], value, slope)
		}
	}
}

func TestBatchesMatchSingleJunctions(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	v := voltages(random)
	leaks, layers, out := make([]Leak, len(v)), make([]Depletion, len(v)), make([]float64, 2*len(v))
	for k := range v {
		leaks[k] = Leak{NewLaw(1e-14*random.Float64(), 0.02+0.03*random.Float64()), 1e-12 * random.Float64()}
		grading := [...]float64{0, 1, random.Float64(), abrupt}[min(random.IntN(10), 3)]
		if random.IntN(10) > 0 {
			layers[k] = NewDepletion(1e-12, 0.5+random.Float64(), grading, 0.9*random.Float64()).Scaled(random.Float64())
		}
	}
	for first := range 4 {
		Currents(leaks[first:], v[first:], out)
		for k, x := range v[first:] {
			i, g := leaks[first+k].Current(x)
			checkPair(t, x, out[2*k:], i, g)
		}
		Charges(layers[first:], v[first:], out)
		for k, x := range v[first:] {
			q, c := layers[first+k].Charge(x)
			checkPair(t, x, out[2*k:], q, c)
		}
	}
}

func TestLawsMatchTheirClosedForms(t *testing.T) {
	check := func(name string, v, got, want, floor float64) {
		if math.Abs(got-want) > 1e-12*math.Abs(want)+floor || math.IsNaN(got) != math.IsNaN(want) {
			t.Fatalf("%s at %g V is %g, want %g", name, v, got, want)
		}
	}
	const zeroBias, potential, fc = 2, 0.8, 0.5
	law := NewLaw(1, 0.025)
	for _, v := range voltages(rand.New(rand.NewPCG(3, 4))) {
		x := v * law.PerVolt
		if blocking < x && x < steepest {
			i, g := law.Shockley(v)
			check("the current", v, i, math.Expm1(x), 0)
			check("the conductance", v, g, law.PerVolt*math.Exp(x), 0)
		}
		if v > fc*potential {
			continue
		}
		log := math.Log1p(-v / potential)
		for _, m := range []float64{0, 0.33, abrupt, 1, 1.5} {
			want := -zeroBias * potential * log
			if m != 1 {
				want = -zeroBias * potential * math.Expm1((1-m)*log) / (1 - m)
			}
			layer := NewDepletion(zeroBias, potential, m, fc)
			q, c := layer.Charge(v)
			check("the charge", v, q, want, 2e-15)
			check("the capacitance", v, c, zeroBias*math.Exp(-m*log), 0)
		}
	}
}

func TestExponentialAndLogarithmMatchTheLibrary(t *testing.T) {
	const tolerance = 0x1p-51
	random := rand.New(rand.NewPCG(5, 6))
	for range 20000 {
		x := widest * (2*random.Float64() - 1) * math.Pow(10, -4*random.Float64())
		y := math.Exp(x)
		if !(math.Abs(exponential(x)/y-1) <= tolerance && math.Abs(logarithm(y)/math.Log(y)-1) <= tolerance) {
			t.Fatalf("exp(%g) is %g, want %g, whose logarithm comes to %g", x, exponential(x), y, logarithm(y))
		}
	}
}

func TestNextMovedFindsTheFirstMove(t *testing.T) {
	const count = 11
	for moved := range count {
		v := make([]float64, count)
		v[moved] = -1
		for from := range count + 1 {
			want := moved
			if from > moved {
				want = count
			}
			got := NextMoved(v, make([]float64, count), from, 1)
			if got != want {
				t.Errorf("from %d with a move at %d: got %d", from, moved, got)
			}
		}
	}
}
