package solver_test

import (
	"math"
	"math/cmplx"
	"testing"
)

// The op-amps of LTspice's symbols, which a netlist with .backanno finds built in.
const opampBench = ".backanno | Vp vp 0 5 | Vn vn 0 -5 | "

var limitedLevels = []string{"level2", "level3a", "level3b", "level4", "level5"}

func openLoopGain(t *testing.T, call, frequency string) complex128 {
	t.Helper()
	o := simulate(t, opampBench+"Vin in 0 0 ac 1 | "+call+" | .ac lin 1 "+frequency+" "+frequency)
	return must(o.plots[0].Phasors("v(out)"))[0]
}

func TestOpampGainAndBandwidth(t *testing.T) {
	for _, call := range []string{"X1 0 in out opamp aol=1k gbw=1meg", "X1 in 0 vp vn out level1 avol=1k gbw=1meg", "X1 in 0 vp vn out level.2 avol=1k gbw=1meg"} {
		expectNear(t, call, cmplx.Abs(openLoopGain(t, call, "1k")-1000/complex(1, 1)), 0, 0.01)
	}
}

func TestOpampPhaseMargin(t *testing.T) {
	// With two poles the gain is 1 at gbw·sin(margin), and with a delay at gbw.
	for level, crossover := range map[string]string{"level3a": "866.025k", "level3b": "1meg", "level4": "866.025k"} {
		gain := openLoopGain(t, "X1 in 0 vp vn out "+level+" gbw=1meg phimargin=60", crossover)
		expectNear(t, level+"'s gain", cmplx.Abs(gain), 1, 1e-4)
		expectNear(t, level+"'s margin", 180+cmplx.Phase(gain)*180/math.Pi, 60, 0.01)
	}
}

func TestOpampLimits(t *testing.T) {
	for _, level := range limitedLevels {
		follower := opampBench + "X1 in out vp vn out " + level
		o := simulate(t, follower+" rail=0.5 vos=10m | Vin in 0 0 | .dc vin -5 5 1")
		expectNear(t, level+"'s lower rail", o.at("v(out)", -5), -4.5, 2e-3)
		expectNear(t, level+"'s offset", o.at("v(out)", 1), 1.01, 1e-5)
		expectNear(t, level+"'s upper rail", o.at("v(out)", 5), 4.5, 2e-3)

		o = simulate(t, follower+" ilimit=2m | Vin in 0 3 | Rload out 0 10 | .op")
		expectNear(t, level+"'s short-circuit current", o.last("v(out)")/10, 2e-3, 1e-5)
		expectNear(t, level+"'s supply current", o.last("i(vp)")+o.last("i(vn)"), -2e-3, 1e-5)
	}
}

func TestOpampSlewRate(t *testing.T) {
	const step = " | Vin in 0 pulse(-3 3 1u 1n 1n 10u) | .tran 20u"
	o := simulate(t, opampBench+"X1 in out vp vn out level2 slew=1meg"+step)
	expectNear(t, "the rise in 2 µs", o.at("v(out)", 4e-6)-o.at("v(out)", 2e-6), 2, 2e-3)
	o = simulate(t, opampBench+"X1 in out vp vn out level5 slewpos=1meg slewneg=2meg ro=1"+step)
	expectNear(t, "the fall in 1 µs", o.at("v(out)", 13e-6)-o.at("v(out)", 12e-6), -2, 2e-3)
}

func TestTheDecksOwnOpampIsKept(t *testing.T) {
	o := simulate(t, opampBench+".subckt opamp n p o | E1 o 0 p n 2 | .ends | X1 0 vp out opamp | X2 out b vp vn b level1 | .op")
	expectNear(t, "v(b)", o.last("v(b)"), 10, 1e-4)
}

// A follower's noise is en·√(1 + enk/f), beside in·√(1 + ink/f) into the source's resistance, which here makes none itself.
func TestOpampNoise(t *testing.T) {
	o := simulate(t, opampBench+"Vin a 0 0 ac 1 | G1 a in a in 1m | X1 in out vp vn out level2 en=10n enk=300 in=4p ink=800 | .noise v(out) vin lin 2 100 200")
	expectNear(t, "the noise at 100 Hz", must(o.plots[0].Signal("onoise_spectrum"))[0], math.Hypot(20e-9, 12e-9), 2e-11)
}
