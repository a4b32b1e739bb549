package solver_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/pinch-sim/pinch/solver"
)

// ringing is the capacitor voltage of a series RLC circuit (10 Ω, 1 mH, 1 µF) released from 1 V.
func ringing(t float64) float64 {
	const decay = 10 / 2e-3
	omega := math.Sqrt(1/(1e-3*1e-6) - decay*decay)
	return math.Exp(-decay*t) * (math.Cos(omega*t) + decay/omega*math.Sin(omega*t))
}

const ringingCircuit = "c1 a 0 1u ic=1 | l1 a b 1m | r1 b 0 10 | "

func TestClosedForms(t *testing.T) {
	ramp := func(t float64) float64 { t = max(t, 0); return t - 1e-3*(1-math.Exp(-t/1e-3)) }
	cases := []struct {
		name, cards, signal string
		exact               func(float64) float64
		tolerance           float64
	}{
		{"RC", "v1 in 0 1 | r1 in a 1k | c1 a 0 1u | .tran 1m 5m uic", "a", func(t float64) float64 { return 1 - math.Exp(-t/1e-3) }, 1e-3},
		{"RC from .ic", "r1 a 0 1k | c1 a 0 1u | .ic v(a)=2 | .tran 10u 5m", "a", func(t float64) float64 { return 2 * math.Exp(-t/1e-3) }, 1e-4},
		{"RC far faster than the step", "r1 a 0 1 | c1 a 0 1n ic=1 | .tran 1m 1 uic", "a", func(t float64) float64 { return math.Exp(-t / 1e-9) }, 2e-3},
		{"RC under a ramp", "v1 in 0 pwl(0 0 1m 0 2m 1) | r1 in a 1k | c1 a 0 1u | .tran 1 5m", "a", func(t float64) float64 { return 1e3 * (ramp(t-1e-3) - ramp(t-2e-3)) }, 1e-3},
		{"floating capacitor", "v1 in 0 1 | r1 in a 500 | c1 a b 1u ic=0.5 | r2 b 0 500 | .tran 10u 5m uic", "b", func(t float64) float64 { return 0.25 * math.Exp(-t/1e-3) }, 1e-4},
		{"RL", "l1 a 0 1m ic=2 | r1 a 0 1 | .tran 10u 5m uic", "i(l1)", func(t float64) float64 { return 2 * math.Exp(-t/1e-3) }, 1e-4},
		{"RLC", ringingCircuit + ".tran 1u 1m uic", "a", ringing, 1e-3},
		{"RLC under error control alone", ringingCircuit + ".tran 1 1m uic", "a", ringing, 4e-3},
		{"charge sharing", "v1 a 0 pwl(0 0 1m 0 1m 3) | c1 a b 1u | c2 b 0 2u | .ic v(b)=0 | .tran 0.1m 2m", "b", func(t float64) float64 {
			return map[bool]float64{true: 1}[t > 1e-3]
		}, 1e-9},
		{"transformer", "i1 0 a sin(0 1m 1k) | l1 a 0 1m | l2 b 0 4m | k1 l1 l2 0.5 | r2 b 0 1meg | r3 b c 1meg | c3 c 0 1u | .tran 1u 1m", "c", func(t float64) float64 {
			return 1e-6 * math.Sin(2e3*math.Pi*t) // ∫M·di/dt / RC, with M = 1 mH
		}, 5e-9},
		{"state node without a resistor", "b1 0 x i=cos(time) | c1 x 0 1 | .ic v(x)=0.25 | .tran 1 10", "x", func(t float64) float64 { return 0.25 + math.Sin(t) }, 2e-3},
		{"idt", "v1 a 0 sin(0 1 1) | b1 y 0 v=idt(v(a), 2) | .tran 1m 1", "y", func(t float64) float64 { return 2 + (1-math.Cos(2*math.Pi*t))/(2*math.Pi) }, 1e-5},
		{"ddt", "v1 a 0 sin(0 1 1 0 0 90) | b1 y 0 v=2*ddt(v(a)) | .tran 0.1m 1", "y", func(t float64) float64 { return -4 * math.Pi * math.Sin(2*math.Pi*t) }, 5e-3},
		{"capacitance as an expression", "i1 0 a 1 | c1 a 0 c={1+v(a)} ic=1 | .tran 10m 4 uic", "a", func(t float64) float64 { return math.Sqrt(4+2*t) - 1 }, 1e-3},
		{"charge as an expression", "i1 0 a 1 | c1 a 0 q=x+x*x/2 | .tran 10m 4 uic", "a", func(t float64) float64 { return math.Sqrt(1+2*t) - 1 }, 1e-4},
		{"inductance as an expression", "v1 a 0 1 | l1 a 0 l={1+i(l1)} | .tran 10m 4 uic", "i(l1)", func(t float64) float64 { return math.Sqrt(1+2*t) - 1 }, 1e-3},
	}
	for _, method := range []string{"trap", "gear"} {
		for _, c := range cases {
			t.Run(method+"/"+c.name, func(t *testing.T) {
				o := simulate(t, c.cards+" | .options method="+method)
				expectNear(t, "the largest error", o.worstError(c.signal, c.exact), 0, c.tolerance)
			})
		}
	}
}

// With error control out of the way, halving the step divides the error by 2^order.
func TestOrderOfEachMethod(t *testing.T) {
	for option, order := range map[string]float64{"method=trap": 2, "method=gear": 2, "maxord=1": 1} {
		errorAt := func(step string) float64 {
			return simulate(t, ringingCircuit+".options trtol=1e9 "+option+" | .tran 1u 0.2m 0 "+step+" uic").worstError("a", ringing)
		}
		expectNear(t, "the order of "+option, math.Log2(errorAt("0.2u")/errorAt("0.1u")), order, 0.05)
	}
}

func TestTighterToleranceGivesSmallerError(t *testing.T) {
	errorAt := func(reltol string) float64 {
		return simulate(t, ringingCircuit+".tran 1 1m uic | .options vntol=1n reltol="+reltol).worstError("a", ringing)
	}
	loose, tight := errorAt("1e-3"), errorAt("1e-5")
	if tight > loose/15 {
		t.Errorf("the error falls only from %g to %g", loose, tight)
	}
}

// The same memristor as people write it, with its state on a capacitor, against R² = R(0)² − 2kφ.
func TestSubcircuitStateDoesNotDependOnTheStep(t *testing.T) {
	for _, step := range []string{"1", "1m", "10u"} {
		o := simulate(t, `v1 p 0 pulse(0 1 0 10m 10m 30m 0.1)
			bm p 0 i=v(p)/(16k-15.9k*v(x))
			bx 0 x i=1e4*v(p)/(16k-15.9k*v(x))
			cx x 0 1
			.ic v(x)=0.1
			.tran `+step+" 1.5")
		want := (16e3 - math.Sqrt(14410*14410-2*15900*1e4*15*40e-3)) / 15900
		expectNear(t, "x with a step of "+step, o.last("x"), want, 1e-3*want)
	}
}

func TestStepsLandOnBreakpoints(t *testing.T) {
	o := simulate(t, "v1 a 0 pulse(0 1 0.3 1n 1n 1u 0.25) | g1 0 q a 0 1 | c1 q 0 1u | .ic v(q)=0 | .tran 0.1 1")
	expectNear(t, "the area of three pulses", o.last("q"), 3*1.001, 1e-5)
	times := o.signal("time")
	if !slices.IsSorted(times) || len(slices.Compact(slices.Clone(times))) != len(times) || times[0] != 0 || times[len(times)-1] != 1 {
		t.Error("time must rise strictly from 0 to the stop time")
	}
}

func TestStartTimeAndLongestStep(t *testing.T) {
	times := simulate(t, "v1 a 0 1 | r1 a 0 1 | .tran 1m 10m 4m 0.05m").signal("time")
	expectNear(t, "the first time", times[0], 4e-3, 0)
	for k := 1; k < len(times); k++ {
		step := times[k] - times[k-1]
		if step > 0.05e-3*(1+1e-9) {
			t.Fatalf("a step of %g", step)
		}
	}
}

func TestWaveforms(t *testing.T) {
	sine := func(turns float64) float64 { return math.Sin(2 * math.Pi * turns) }
	for source, points := range map[string][][2]float64{
		"pulse(1 3 1 1 2 1 6)":                       {{0.5, 1}, {1.5, 2}, {2.5, 3}, {4, 2}, {6, 1}, {7.25, 1.5}},
		"pulse(0 1 1 1 1 0 10)":                      {{2, 1}, {2.5, 0.5}},
		"pulse(0 1 0 1 1 1 4 2)":                     {{5.5, 1}, {9.5, 0}},
		"pulse(0 1 -0.5 1 1 5 3)":                    {{0, 0.5}, {2.49, 1}, {3, 0.5}},
		"dc 7 pulse 0 1":                             {{0, 0}, {0.005, 0.5}, {10, 1}},
		"sin(1 2 0.25 1 0.1 90)":                     {{0.5, 3}, {3, 1 - 2*math.Exp(-0.2)}},
		"sine(0 1 0.5 0 0 0 1.25)":                   {{0.5, 1}, {9, 1}},
		"exp(1 3 1 2 5 1)":                           {{1, 1}, {3, 3 - 2/math.E}, {6, 1 + 2*(1/math.E-math.Exp(-2.5))}},
		"sffm(1 2 0.3 2 0.05)":                       {{3, 1 + 2*math.Sin(2*math.Pi*0.9+2*sine(0.15))}},
		"am(2 0.5 0.05 0.3 1)":                       {{0.5, 0}, {4, 2 * (0.5 + sine(0.15)) * sine(0.9)}},
		"am(1 0.5 2 0.05 0.3 1)":                     {{4, 1 + (0.5+2*sine(0.15))*sine(0.9)}},
		"pwl(1 2 3 4 3 0 5 1)":                       {{0, 2}, {2, 3}, {3, 4}, {3.00001, 0}, {9, 1}},
		"pwl(0 0 1 1 2 3) r=1 td=0.25":               {{0.45, 0.2}, {2.6, 1.7}, {9.9, 2.3}},
		"pwl 0 0 +1 1 +2 0":                          {{2, 0.5}},
		"pwl repeat for 3 (0 0 1 1 2 0) endrepeat":   {{4.5, 0.5}, {7, 0}},
		"pwl repeat forever (0,0 1,1 2,0) endrepeat": {{8.5, 0.5}},
		"{2*time}":                                   {{3, 6}},
	} {
		o := simulate(t, "v1 a 0 "+source+" | r1 a 0 1 | .tran 0.01 10")
		for _, p := range points {
			expectNear(t, fmt.Sprint(source, " at ", p[0]), o.at("a", p[0]), p[1], 3e-4)
		}
	}
}

// The current into a capacitor jumps at each end of a ramp. Its points must still enclose the right charge.
func TestJumpsAtCornersKeepTheirArea(t *testing.T) {
	for _, ohms := range []string{"1u", "1", "100"} {
		o := simulate(t, "v1 a 0 pwl(0 0 1u 0 1.001u 2) | r1 a b "+ohms+" | c1 b 0 1p | .tran 0.1u 3u")
		times, current, charge := o.signal("time"), o.signal("i(v1)"), 0.0
		for k := 1; k < len(times); k++ {
			charge -= (current[k] + current[k-1]) / 2 * (times[k] - times[k-1])
		}
		expectNear(t, "the charge through "+ohms+" Ω", charge, 2e-12, 2e-14)
	}
}

func TestShortPulsesLateInALongRun(t *testing.T) {
	o := simulate(t, "v1 a 0 pulse(0 1 1000 1n 1n 10n 1) | r1 a b 1k | c1 b 0 1p | g1 0 q b 0 1 | c2 q 0 1n | .ic v(q)=0 | .tran 1 1003.5")
	expectNear(t, "the area of four pulses", o.last("q"), 44, 0.01)
}

func TestSlidingComparatorIsFollowed(t *testing.T) {
	o := simulate(t, "v1 a 0 sin(0 1 1k) | b1 0 x i=v(a)>v(x) ? 1e4 : -1e4 | c1 x 0 1 | .tran 1u 0.3m uic")
	expectNear(t, "the tracking error", o.worstError("x", func(t float64) float64 { return math.Sin(2e3 * math.Pi * t) }), 0, 2e-3)
}

// Through a lag, this comparator switches ever faster.
func TestEndlessSwitchingEndsTheRun(t *testing.T) {
	o := attempt(t, "", "i1 0 m 1u | c1 m 0 1n | b1 s 0 v=v(m)>0.5 | r2 s g 1k | c2 g 0 1p | b2 m 0 i=v(g)*v(m)/1k | .tran 1u 0.1 uic", solver.Options{})
	expectWords(t, o.warnings, "at time 0.0005", "node g", "hysteresis")
	expectWords(t, fmt.Sprint(o.err), "no convergence at time 0.0005", "jump")
}

// A stored charge that runs out within a short step must not be drawn on past
// zero: here that would pull the node, which has next to no capacitance, far below ground.
func TestChargeThatRunsOutIsNotOverdrawn(t *testing.T) {
	for _, microamperes := range []float64{7, 10, 13, 19, 23, 29} {
		o := simulate(t, fmt.Sprintf(`c1 a 0 q=1f*x+3p*max(x-0.6,0)
			.ic v(a)=1.6
			b1 a 0 i=%gu*limit(20*v(a),0,1)
			.tran 0.1u 1u uic`, microamperes))
		expectNear(t, "the lowest voltage", slices.Min(o.signal("a")), 0, 0.2)
	}
}
