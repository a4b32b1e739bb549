package devices_test

import (
	"fmt"
	"math"
	"slices"
	"testing"
)

func TestTEAM(t *testing.T) { // Yang row 3
	memristorCheck(t, `i1 0 a sin(0 1m 1) | n1 a 0 m x0=0.3
		.model m team(kon=-0.05 koff=0.05 ion=-0.2m ioff=0.2m window=kvatinsky aon=0.2 aoff=0.8 wc=0.1 xoff=1)`,
		memristorPercent("@n1[x]", 0.5, 0.78923, 0.2), memristorPercent("@n1[x]", 1, 0.25380, 0.2))
}

func TestPershin(t *testing.T) { // Yang row 3
	memristorCheck(t, "v1 a 0 sin(0 2 1) | n1 a 0 m | .model m pershin(alpha=1k beta=30k vt=1 r1=1k r2=10k x0=5k)",
		memristorPercent("@n1[x]", 0.25, 8479.2, 0.2), memristorPercent("@n1[x]", 0.5, 10000, 0.2), memristorPercent("@n1[r]", 1, 3041.5, 0.2))
}

func TestCubic(t *testing.T) { // Yang row 4
	plot := memristorCheck(t, "i1 0 a sin(0 1 {1/(2*pi)}) | n1 a 0 m | .model m cubic",
		memristorPercent("v(a)", 2.2005, 2.8486, 0.1), memristorPercent("@n1[q]", math.Pi, 2, 0.1))
	checkNear(t, "the peak", slices.Max(plot.signal("v(a)")), 2.8486, 2.8486e-3)
}

// memristorSeries wants a signal to have values at times, within a percentage.
func memristorSeries(signal string, percent float64, times, values []float64) (wants []memristorWant) {
	for k, time := range times {
		wants = append(wants, memristorPercent(signal, time, values[k], percent))
	}
	return wants
}

func TestStaircases(t *testing.T) {
	const drive = "i1 0 a sin(0 5 0.5) | n1 a 0 m | "
	for _, values := range []string{"", "preset=s12", "w=0.25,0.25,0.25,0.25 kp=20 rho=10,10,10,10 theta=0,14,28,42"} { // Yang row 5
		memristorCheck(t, drive+".model m staircase("+values+")",
			memristorSeries("@n1[r]", 0.3, []float64{0.35, 0.5, 0.65, 1, 1.5}, []float64{30.243, 20.484, 10.721, 1, 20.484})...)
	}
	memristorCheck(t, drive+".model m staircase(preset=asymmetric)",
		memristorSeries("@n1[r]", 0.3, []float64{0.05, 0.5, 1.5, 1.75}, []float64{121.58, 1, 150.37, 274.81})...)

	memristorCheck(t, "i1 0 a 1 | n1 a 0 m | .model m staircase(preset=s4)", // row 6
		memristorWithin("100*(@n1[r]/200-1)", 1.55, 0.245, 0.02), memristorWithin("100*(@n1[r]/100-1)", 2.25, 0.74, 0.02))

	period := 2 * math.Pi / 6 // row 7
	memristorCheck(t, fmt.Sprintf("v1 a 0 pulse(0 0.1 0 1u 1u %g %g) | n1 a 0 m | .model m staircase(preset=s5)", period/2-1e-6, period),
		memristorWithin("@n1[g]", 16*period, 1.5, 0.002), memristorWithin("@n1[g]", 30*period, 1, 0.002), memristorWithin("@n1[g]", 43*period, 0.5, 0.002),
		memristorWithin("@n1[g]", 56*period, 0.25, 0.002), memristorWithin("@n1[g]", 70*period, 0.001, 0.0003))
}

func TestLogisticSynapse(t *testing.T) { // φ = 50·t
	memristorCheck(t, "v1 a 0 1 | n1 a 0 m | .model m logistic",
		memristorPercent("@n1[g]", 0.14, 4.5e-6, 1e-3), memristorPercent("@n1[g]", 0.18, 2e-6+5e-6/(1+math.Exp(-2)), 1e-3))
}

func TestLinaresAtConstantVoltage(t *testing.T) {
	rate := math.Exp(7*1.1) - math.Exp(7)
	memristorCheck(t, "v1 a 0 1.1 | n1 a 0 m w0=0 | n2 0 a m w0=1 | n3 a 0 m w0=0 unclamped | v2 b 0 0.99 | n4 b 0 m | .model m linares",
		memristorPercent("@n1[w]", 5e-4, 5e-4*rate, 0.01), memristorPercent("1-@n2[w]", 5e-4, 5e-4*rate, 0.01), memristorWithin("@n1[w]", 2e-3, 1, 0),
		memristorPercent("@n3[w]", 2e-3, 2e-3*rate, 0.01), memristorPercent("@n3[g]", 2e-3, 7e-6, 1e-6), memristorWithin("@n4[w]", 2e-3, 0.5, 1e-12))
}

// memristorSwitchTimes returns when a signal jumps.
func memristorSwitchTimes(t *testing.T, cards, signal string, want []float64, tolerance float64) {
	t.Helper()
	plot := runCards(t, cards, signal)
	var times []float64
	values := plot.signal(signal)
	for k := 1; k < len(values); k++ {
		if values[k] != values[k-1] {
			times = append(times, plot.Real[0][k])
		}
	}
	if len(times) != len(want) {
		t.Fatalf("%s changes at %g, want %g", signal, times, want)
	}
	for k := range want {
		checkNear(t, "the time of a switch", times[k], want[k], tolerance)
	}
}

func TestBinarySwitchesAtItsThresholds(t *testing.T) {
	// Behind 1 kΩ it sees 0.9 of the source while off, and half while on.
	const deck = "v1 s 0 sin(0 4 1) | r1 s a 1k | n1 a 0 m | .model m binary(ron=1k roff=9k vtp=1.8 vtn=-1) | .tran 1 2"
	memristorSwitchTimes(t, deck, "@n1[r]", []float64{1.0 / 12, 7.0 / 12, 13.0 / 12, 19.0 / 12}, 1e-5)
	plot := runCards(t, "v1 a 0 5 | n1 a 0 m | .model m binary | .tran 1 1", "@n1[x]")
	checkNear(t, "x at the operating point", plot.at("@n1[x]", 0), 0, 0)
	checkNear(t, "x just after", plot.at("@n1[x]", 1e-6), 1, 0)
}

func TestBinarySlopeSwitchesAtTurningPoints(t *testing.T) {
	for _, resistances := range []string{"ron=1k roff=9k", "ron=9k roff=1k"} {
		circuit := " | r1 s a 1k | n1 a 0 m | .model m binary_slope(" + resistances + ") | .tran 1 2"
		memristorSwitchTimes(t, "v1 s 0 sin(0 1 1)"+circuit, "@n1[x]", []float64{0, 0.25, 0.75, 1.25, 1.75}, 1e-3)
		memristorSwitchTimes(t, "v1 s 0 pwl(0.1 0 0.3 1 0.9 1 1 0.5 1.5 0.5 1.5 2)"+circuit, "@n1[x]", []float64{0.1, 0.9, 1.5}, 1e-5)
	}
}

func TestDelayedSwitch(t *testing.T) {
	// At 1 V it starts after q1·roff, and takes (q2 − q1)·(ron + roff)/2, over which R² falls linearly.
	start, length := 50e-6*16e3, 50e-6*8050
	memristorCheck(t, "v1 a 0 1 | n1 a 0 m | .model m delayed",
		memristorWithin("@n1[r]", 0.999*start, 16e3, 0), memristorPercent("@n1[r]", start+length/2, math.Sqrt((16e3*16e3+1e4)/2), 0.05),
		memristorWithin("@n1[r]", start+1.001*length, 100, 0))
}

func TestMultistate(t *testing.T) { // each level lasts R·Δq/V
	const deck = "v1 a 0 pwl(0 1 20 1 20 -1) | n1 a 0 m | .model m multistate(rj=10k,5k,1k qj=1m,2m) | .tran 40 40"
	memristorSwitchTimes(t, deck, "@n1[r]", []float64{10, 15, 25, 30}, 1e-3)
}
