package devices_test

import (
	"fmt"
	"math"
	"testing"
)

// These runs leave the step to the error control, so the states are corrected after most steps.

// hpGain is uv·ron/d² of the default hp, and hpSpan its roff − ron.
const hpGain, hpSpan = 1e4, 15900

// checkStates holds every point of the state x to a closed form, within a tenth of reltol.
func checkStates(t *testing.T, cards string, want func(time float64) float64) {
	t.Helper()
	plot := runCards(t, cards, "@n1[x]")
	for k, time := range plot.Real[0] {
		checkNear(t, fmt.Sprintf("%s: x at %g s", cards, time), plot.signal("@n1[x]")[k], want(time), 1e-4)
	}
}

// Without a window, (R + series)² falls linearly with the flux, whatever kinks the voltage has.
func TestHPFollowsAnyFlux(t *testing.T) {
	const omega, x0 = 2 * math.Pi, 0.2
	sine := func(time float64) float64 { return (1 - math.Cos(omega*time)) / omega }
	rectified := func(time float64) float64 { // of |sin ωt| − 0.6
		halves := math.Floor(2 * time)
		return 2*halves/omega + sine(time-halves/2) - 0.6*time
	}
	for _, c := range []struct {
		drive  string
		series float64
		flux   func(float64) float64
	}{
		{"v1 a 0 sin(0 1 1)", 0, sine},
		{"v1 b 0 sin(0 1 1) | r1 b a 5k", 5e3, sine},
		{"v1 s 0 sin(0 1 1) | b1 a 0 v=abs(v(s))-0.6", 0, rectified},
	} {
		checkStates(t, c.drive+" | n1 a 0 m x0=0.2 | .model m hp | .tran 0.1 5", func(time float64) float64 {
			total := math.Sqrt(math.Pow(16e3-hpSpan*x0+c.series, 2) - 2*hpSpan*hpGain*c.flux(time))
			return (16e3 + c.series - total) / hpSpan
		})
	}
}

// Under Biolek's window with p = 1, artanh x grows with a positive charge and artanh(1 − x) with a negative one.
// The larger current drives x to within 1e-11 of each bound, from which it must come back at once.
func TestBiolekWindowFollowsTheChargeThroughItsKinks(t *testing.T) {
	const omega = 2 * math.Pi * 1.3
	for _, amperes := range []float64{2e-4, 5e-3} {
		cards := fmt.Sprintf("i1 0 a sin(0 %g 1.3) | n1 a 0 m x0=0.2 | .model m hp(window=biolek) | .tran 0.1 5", amperes)
		checkStates(t, cards, func(time float64) float64 {
			x := 0.2
			for half := 0; float64(half)*math.Pi < omega*time; half++ {
				charge := amperes * (1 - math.Cos(min(omega*time-float64(half)*math.Pi, math.Pi))) / omega
				if half%2 == 0 {
					x = math.Tanh(math.Atanh(x) + hpGain*charge)
				} else {
					x = 1 - math.Tanh(math.Atanh(1-x)+hpGain*charge)
				}
			}
			return x
		})
	}
}

// The transistor turns off between two points, which is no corner of any source. A point must not show that as a jump.
func TestAVoltageThatOnlyBendsGetsNoPointOffItsCurve(t *testing.T) {
	const gain = 5e-4 // kp·w/l
	plot := runCards(t, `v1 b 0 sin(0 1 1) | vg g 0 pulse(-2 3 0 0.02 0.02 0.03 0.11) | m1 b g a k n w=5u l=1u | vk k 0 -2
		.model n nmos vto=1 kp=100u | n1 a 0 m x0=0.2 | .model m hp(window=biolek p=5) | .tran 0.1 5`, "v(a) v(b) v(g) @n1[r]")
	for k, time := range plot.Real[0] {
		a, b, gate := plot.signal("v(a)")[k], plot.signal("v(b)")[k], plot.signal("v(g)")[k]
		channel := gain / 2 * (math.Pow(max(gate-1-a, 0), 2) - math.Pow(max(gate-1-b, 0), 2))
		checkNear(t, fmt.Sprintf("the memristor's voltage at %g s", time), a, channel*plot.signal("@n1[r]")[k], 1e-3)
	}
}
