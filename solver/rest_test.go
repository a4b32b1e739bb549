package solver_test

import (
	"fmt"
	"math"
	"strings"
	"testing"
)

// widestGap returns the longest time between two points.
func (o *outcome) widestGap() (widest float64) {
	times := o.signal("time")
	for k := 1; k < len(times); k++ {
		widest = max(widest, times[k]-times[k-1])
	}
	return widest
}

// At rest the results keep their points, though most need no solving; and a ramp too slow to show in one step is not lost.
func TestACircuitAtRest(t *testing.T) {
	o := simulate(t, "v1 a 0 pulse(0 1 0.5 1m 1m 9m) | b1 0 x i=v(a)*v(a) | c1 x 0 1m | .ic v(x)=0 | .tran 1m 1")
	expectNear(t, "the pulse's energy", o.last("x"), 9+2./3, 0.005)
	if o.widestGap() > 1.000001e-3 || o.stats.Iterations > 250 {
		t.Errorf("%d iterations, and points up to %g s apart", o.stats.Iterations, o.widestGap())
	}
	o = simulate(t, "v1 a 0 pwl(0 1 1 1.00000000000002) | b1 y 0 v=1e12*(v(a)-1) | .tran 1m 1")
	expectNear(t, "the largest error", o.worstError("y", func(t float64) float64 { return 0.02 * t }), 0, 0.001)
}

// With dv/dt = −v², v = 1/(1 + t). The card's step moves that by a part in 10⁵ at most.
func TestACreepingCircuitTakesLongStepsAndLosesNothing(t *testing.T) {
	o := simulate(t, "b1 a 0 i=v(a)*v(a) | c1 a 0 1 | .ic v(a)=1 | .tran 10u 1 0.25")
	expectNear(t, "the largest error", o.worstError("a", func(t float64) float64 { return 1 / (1 + t) }), 0, 1e-7)
	first := o.signal("time")[0]
	if o.widestGap() > 1.000001e-5 || first < 0.25 || first > 0.25001 || o.stats.Steps > 5000 {
		t.Errorf("%d steps; the points start at %g s, and lie up to %g s apart", o.stats.Steps, first, o.widestGap())
	}
}

func TestASmallSignalOnALargeBiasIsNotTakenForRest(t *testing.T) {
	o := simulate(t, "v1 a 0 sin(2.5 0.1m 1k) | r1 a b 1k | c1 b 0 100n | .tran 1u 20m 10m")
	lag := 2 * math.Pi * 1e3 * 1e-4
	exact := func(t float64) float64 {
		return 2.5 + 1e-4*math.Sin(2*math.Pi*1e3*t-math.Atan(lag))/math.Hypot(1, lag)
	}
	expectNear(t, "the largest error, as a part of the signal", o.worstError("b", exact)/1e-4, 0, 0.002)
}

// The bump is 1 mV wide on a ramp of 1 V/s, so its area is √π ms. Until it comes, its output is exactly zero.
func TestRestDoesNotPassABumpThatTheCardResolves(t *testing.T) {
	o := simulate(t, "v1 a 0 pwl(0 0 1 1) | b1 0 x i=exp(-((v(a)-0.7)/1m)**2) | c1 x 0 1 | .ic v(x)=0 | .tran 50u 1")
	expectNear(t, "its area", o.last("x"), math.Sqrt(math.Pi)*1e-3, 1e-6)
}

func TestASwitchWakesARestingCircuitOnTime(t *testing.T) {
	o := simulate(t, "i1 0 a 1m | c1 a 0 1 | .ic v(a)=1 | v1 in 0 1 | s1 in out a 0 sw | r1 out 0 1k | .model sw sw(vt=1.0005 ron=1m roff=1t) | .tran 100u 1")
	expectNear(t, "the time of the event", o.crossings("out", 0.5)[0], 0.5, 1e-4)
}

// Most of the chain rests while an edge passes, and so is bypassed. Alone, the same chain is too small for that.
func TestTransistorsAtRestChangeNothingBesideThem(t *testing.T) {
	deck := func(chains int) string {
		var cards strings.Builder
		cards.WriteString(".model n nmos level=54 toxe=4n vth0=0.45 k1=0.5 k2=0 | .model p pmos level=54 toxe=4n vth0=-0.45 k1=0.5 k2=0 u0=0.01 | vdd vdd 0 1.8 | ")
		for c := range chains {
			fmt.Fprintf(&cards, "v%[1]d n%[1]d_0 0 pulse(0 1.8 %[2]gn 0.1n 0.1n 1.5n) | ", c, 0.1+0.2*float64(c))
			for k := range 16 {
				fmt.Fprintf(&cards, "mn%[1]d_%[2]d n%[1]d_%[3]d n%[1]d_%[2]d 0 0 n w=1u l=0.3u | mp%[1]d_%[2]d n%[1]d_%[3]d n%[1]d_%[2]d vdd vdd p w=2u l=0.3u | ", c, k, k+1)
			}
		}
		return cards.String() + ".tran 2p 4n"
	}
	want, got := simulate(t, deck(1)).crossings("n0_16", 0.9), simulate(t, deck(10)).crossings("n0_16", 0.9)
	if len(want) != 1 || len(got) != 1 {
		t.Fatalf("the edges come at %g, and alone at %g", got, want)
	}
	expectNear(t, "the edge's time", got[0], want[0], 2e-13)
}

// A linear-drift memristor under a current has x = x0 + K·q. Each ramp is a parabola in x, which a first-order start gets wrong.
func TestABuiltInStateIsExactOnRampsInFewSteps(t *testing.T) {
	const pulses, charge = 100, 1e-3 * 1.1e-6
	o := simulate(t, "i1 0 a pulse(0 1m 1u 100n 100n 1u 4u) | n1 a 0 m x0=0.1 | .model m hp(ron=100 roff=16k d=1 uv=5e4) | .save @n1[x] | .tran 1u 400u")
	expectNear(t, "the state", o.last("@n1[x]"), 0.1+5e6*pulses*charge, 1e-7)
	if o.stats.Rejected > pulses/10 {
		t.Errorf("%d steps were rejected", o.stats.Rejected)
	}
}

// The tank's amplitude is 1 fV·e^(t/10). Until that nears vntol, it lies far within every tolerance.
func TestAnOscillationThatIsStartingIsNotTakenForRest(t *testing.T) {
	o := simulate(t, "c1 a 0 1 ic=1f | l1 a 0 1 | r1 a 0 -5 | .tran 20m 400 uic")
	want := 10 * math.Log(1e12)
	expectNear(t, "the time to reach 1 mV", o.crossings("a", 1e-3)[0], want, 0.04*want)
}
