package solver_test

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"gonum.org/v1/gonum/dsp/fourier"
	"gonum.org/v1/gonum/stat"

	"github.com/pinch-sim/pinch/solver"
)

// sampled returns a source's values at so many multiples of 1 µs, after time zero.
func sampled(t *testing.T, source string, count int, more string) []float64 {
	t.Helper()
	return simulate(t, fmt.Sprintf("v1 a 0 %s | r1 a 0 1 | .options interp | .tran 1u %du | %s", source, count, more)).signal("a")[1:]
}

func TestRandomSourcesHaveTheirDistributions(t *testing.T) {
	const count = 4000
	for source, want := range map[string][2]float64{
		"dc 3 trnoise(2 1u)":           {3, 2},
		"trrandom(1 1u 0.5u 3 1)":      {1, math.Sqrt(3)},
		"dc 1 trrandom(2 1u 0.5u 3 1)": {2, 3},
		"trrandom(3 1u 0.5u 2)":        {2, 2},
		"trrandom(4 1u 0.5u 9)":        {9, 3},
		"trnoise(0 0 0 0 1 0.3u 0.1u)": {0.25, math.Sqrt(3) / 4},
	} {
		values := sampled(t, source, count, "")
		mean, sigma := stat.MeanStdDev(values, nil)
		expectNear(t, source+": mean", mean, want[0], 4*want[1]/math.Sqrt(count))
		expectNear(t, source+": deviation", sigma, want[1], 6*want[1]/math.Sqrt(count))
		expectNear(t, source+": correlation", stat.Correlation(values[1:], values[:count-1], nil), 0, 4/math.Sqrt(count))
	}
}

// TestFlickerNoiseHasItsSpectrum takes differences, whose power in each line is σ²·(2·sin πf)^(2−α).
func TestFlickerNoiseHasItsSpectrum(t *testing.T) {
	const count = 8192
	for _, exponent := range []float64{0.5, 1, 2} {
		values := sampled(t, fmt.Sprintf("trnoise(0 1u %g 3)", exponent), count+1, "")
		steps := make([]float64, count)
		for k := range steps {
			steps[k] = values[k+1] - values[k]
		}
		lines := fourier.NewFFT(count).Coefficients(nil, steps)
		for low := 64; low < count/2; low *= 4 {
			ratio := 0.0
			for k := low; k < 4*low; k++ {
				ratio += math.Pow(cmplx.Abs(lines[k]), 2) / count / (9 * math.Pow(2*math.Sin(math.Pi*float64(k)/count), 2-exponent))
			}
			expectNear(t, fmt.Sprint("exponent ", exponent, " from line ", low), ratio/float64(3*low), 1, 4/math.Sqrt(float64(3*low)))
		}
	}
}

// TestNoiseRingsAResonator needs steps that do not damp: the mean energy in the capacitor is the same at any Q.
func TestNoiseRingsAResonator(t *testing.T) {
	const step, ohms, farads = 0.25, 0.05, 1.0
	o := simulate(t, fmt.Sprintf("v1 a 0 trnoise(1 %g) | r1 a b %g | l1 b c 1 | c1 c 0 %g | .options interp | .tran 1 20000", step, ohms, farads))
	want := 2 * step / (4 * ohms * farads) // the density over 4RC
	expectNear(t, "variance", stat.Variance(o.signal("c"), nil), want, 0.15*want)
}

func TestNoiseIsSeeded(t *testing.T) {
	const source = "trnoise(1 1u 1 1 1 5u 5u)"
	first := sampled(t, source, 50, "")
	longer := sampled(t, source, 100, "v0 z 0 trnoise(1 1u)")
	if math.Abs(longer[40]-first[40]) > 1e-9 {
		t.Errorf("another source and a later stop change the noise from %g to %g", first[40], longer[40])
	}
	for _, options := range []string{".options seed=2", ".options sample=2"} {
		if sampled(t, source, 50, options)[40] == first[40] {
			t.Errorf("%s gives the same noise", options)
		}
	}
	nominal := sampled(t, source, 50, ".options sample=0")
	if slices.Max(nominal) != 0 || slices.Min(nominal) != 0 {
		t.Error("sample 0 has noise")
	}
	o, words := runScript(t, "v1 a 0 trnoise(1 1u) | r1 a 0 1", "setseed 3 | tran 1u 5u | tran 1u 5u | setseed 3 | tran 1u 5u | set notrnoise | tran 1u 5u"+
		" | let d = vecmax(tran1.a) ne vecmax(tran2.a) | let s = vecmax(tran1.a) eq vecmax(tran3.a) | let q = vecmax(abs(a)) | echo $&d $&s $&q")
	o.succeeded()
	if words != "1 1 0" {
		t.Errorf("differs, repeats, quiet: %s", words)
	}
}

func TestRandomSourcesRefuseBadValues(t *testing.T) {
	for source, words := range map[string]string{
		"trnoise(1 0)": "positive time step", "trnoise(0 1u 3 1)": "between 0 and 2", "trnoise(0 0 0 0 1 1u)": "mean times",
		"trrandom(5 1u)": "1 (uniform)", "trrandom(2 0)": "positive duration", "trnoise(1 1e-20)": "each change takes a step",
	} {
		expectWords(t, fmt.Sprint(attempt(t, "", "v1 a 0 "+source+" | r1 a 0 1 | .tran 1u 1m", solver.Options{}).err), "deck.cir:2", words)
	}
}
