package devices_test

import (
	"fmt"
	"math"
	"slices"
	"testing"
)

const (
	// memristorBayat is the device of Merrikh-Bayat et al., and memristorPulses their train.
	memristorBayat  = ".model m hp(ron=100 roff=40k d=10n uv=100f)"
	memristorPulses = "pulse(0 2 0 1n 1n 119.999u 240u"
	memristorPeriod = 240e-6
)

// Without a window, (R + m0)² falls linearly with flux.
func TestHPFollowsItsClosedForm(t *testing.T) {
	for _, m0 := range []float64{0, 5e3} {
		plot := runCards(t, fmt.Sprintf("v1 a 0 sin(0 1 1) | n1 a 0 m x0=0.1 m0=%g | .model m hp | .tran 1 2", m0), "@n1[r] @n1[g] @n1[i] @n1[power] v(a) i(v1)")
		for k, time := range plot.Real[0] {
			at := func(name string) float64 { return plot.signal(name)[k] }
			flux := (1 - math.Cos(2*math.Pi*time)) / (2 * math.Pi)
			r, v := math.Sqrt(math.Pow(14410+m0, 2)-2*15900*1e4*flux), at("v(a)")
			checkNear(t, "r", at("@n1[r]"), r, 2e-4*r)
			checkNear(t, "g", at("@n1[g]"), 1/r, 2e-4/r)
			checkNear(t, "i", at("@n1[i]"), v/r, 2e-4/r)
			checkNear(t, "the source's current", at("i(v1)"), -v/r, 2e-4/r)
			checkNear(t, "power", at("@n1[power]"), v*v/r, 2e-4/r)
		}
	}
}

func TestHPPulseTrains(t *testing.T) { // Merrikh-Bayat A1, A2
	memristorCheck(t, memristorBayat+" | n1 a 0 m r0=40k | v1 a 0 "+memristorPulses+")",
		memristorPercent("@n1[r]", 400*memristorPeriod, 28877.7, 0.1), memristorPercent("@n1[r]", 800*memristorPeriod, 8236.5, 0.5))
	plot := memristorCheck(t, memristorBayat+" | n1 a 0 m r0=40k | v1 a b "+memristorPulses+" 1000) | v2 b 0 pulse(0 -2 240m 1n 1n 119.999u 240u)",
		memristorPercent("@n1[r]", 1400*memristorPeriod, 27678.3, 0.1))
	reached := slices.IndexFunc(plot.signal("@n1[r]"), func(r float64) bool { return r <= 100 })
	checkNear(t, "the pulse in which R reaches ron", math.Ceil(plot.Real[0][max(reached, 0)]/memristorPeriod), 836, 1)
}

func TestHPLearningRateSpread(t *testing.T) { // Merrikh-Bayat A3
	plot := runCards(t, memristorBayat+" | n1 a 0 m r0=1786 | n2 a 0 m r0=35900 | v1 a 0 "+memristorPulses+") | .tran 240u 240u", "@*[r]")
	low := 100 * (1 - plot.at("@n1[r]", memristorPeriod)/1786)
	high := 100 * (1 - plot.at("@n2[r]", memristorPeriod)/35900)
	checkNear(t, "the fall from low R", low, 36.79, 0.003*36.79)
	checkNear(t, "the fall from high R", high, 0.07433, 0.003*0.07433)
	checkNear(t, "their ratio", low/high, 494.95, 0.003*494.95)
}

func TestHPSummerCrossbar(t *testing.T) { // Merrikh-Bayat A4
	memristorCheck(t, memristorBayat+` | .model s summer(rf=10k) | v1 c1 0 0.1 | v2 c2 0 0.2 | ns1 r1 y1 s | ns2 r2 y2 s
		n11 c1 r1 m r0=10k | n12 c2 r1 m r0=20k | n21 c1 r2 m r0=40k | n22 c2 r2 m r0=5k`,
		memristorPercent("v(y1)", 0, -0.2, 0.1), memristorPercent("v(y2)", 0, -0.425, 0.1),
		memristorPercent("v(y1)", 10e-3, -0.20630, 0.1), memristorPercent("v(y2)", 10e-3, -0.69025, 0.1))
}

func TestHPWindows(t *testing.T) { // Yang rows 1, 2
	for _, c := range []struct {
		window                          string
		volts, x0, half, end, tolerance float64
	}{
		{"none", 1, 0.1, 0.35747, 0.1, 2e-4},
		{"strukov", 1, 0.1, 0.12199, 0.1, 2e-4},
		{"joglekar", 1, 0.1, 0.30405, 0.1, 2e-4},
		{"biolek", 1, 0.1, 0.35621, 0.17250, 2e-4},
		{"piecewise", 1, 0.1, 0.30460, 0.1, 2e-4},
		{"none", 2, 0.3, 1, 0.11140, 1e-3},
		{"bcm", 2, 0.3, 1, 0.11854, 1e-3},
	} {
		t.Run(c.window, func(t *testing.T) {
			memristorCheck(t, fmt.Sprintf("v1 a 0 sin(0 %g 1) | n1 a 0 m x0=%g | .model m hp(window=%s p=2 a=0.3 vth0=0.5 vth1=0.5)", c.volts, c.x0, c.window),
				memristorWithin("@n1[x]", 0.5, c.half, c.tolerance), memristorWithin("@n1[x]", 1, c.end, c.tolerance))
		})
	}
}

func TestHPDoesNotDependOnTheStep(t *testing.T) {
	for _, window := range []string{"none", "strukov", "joglekar", "biolek", "bcm", "piecewise"} {
		for _, volts := range []float64{1, 20} {
			var final [2]float64
			for k, step := range []float64{4e-2, 4e-5} {
				plot := runCards(t, fmt.Sprintf("v1 a 0 sin(0 %g 1) | n1 a 0 m x0=0.3 | .model m hp(window=%s p=2 a=0.3 vth0=0.5 vth1=0.5) | .tran %g 2.04", volts, window, step), "@n1[x]")
				final[k] = plot.at("@n1[x]", 2.04)
			}
			checkNear(t, fmt.Sprintf("%s at %g V: the final x", window, volts), final[0], final[1], 0.005*final[1])
		}
	}
}
