package solver_test

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/pinch-sim/pinch/solver"
)

// A state stays between the zeros of its window, however hard it is driven onto them.
func TestStatesKeepWithinTheirWindow(t *testing.T) {
	for _, power := range []int{2, 14, 20} {
		for _, mobility := range []float64{1e4, 3.5e4, 1e6} {
			for _, more := range []string{".tran 1m 2", ".tran 20m 2 | rx x 0 1g", ".tran 1m 2 uic | .options method=gear"} {
				o := simulate(t, fmt.Sprintf(`v1 a 0 sin(0 1.5 1) | rs a b 1m | bm b 0 i=v(b)/(10k-9.9k*v(x))
					bx 0 x i=%g*v(b)/(10k-9.9k*v(x))*(1-pow(2*v(x)-1,%d)) | cx x 0 1 | .ic v(x)=0.56 | %s`, mobility, power, more))
				x := o.signal("x")
				if slices.Min(x) < -1e-6 || slices.Max(x) > 1+1e-6 {
					t.Errorf("power %d, mobility %g, %s: x runs from %g to %g", power, mobility, more, slices.Min(x), slices.Max(x))
				}
			}
		}
	}
}

// The quotients pass through the numbers whose reciprocals overflow, and end at 0/0.
func TestQuotientsOfAVanishingSignal(t *testing.T) {
	for _, quotient := range []string{"v(a)/abs(v(a))", "v(a)/sqrt(v(a)*v(a))*min(1,1e150*v(a))", "v(a)*v(a)/(v(a)*abs(v(a)))"} {
		o := simulate(t, "c1 a 0 1 ic=1 | r1 a 0 1 | b1 s 0 v="+quotient+" | .tran 0.5 900 uic")
		expectNear(t, quotient+" of 1e-20 V", o.at("s", 46), 1, 0.01)
		s := o.signal("s")
		if slices.Min(s) < -1.01 || slices.Max(s) > 1.01 {
			t.Errorf("%s runs from %g to %g", quotient, slices.Min(s), slices.Max(s))
		}
	}
}

// Devices that switch within picoseconds end where they do in a run of microseconds, however late the pulse.
// The reference is the multirate method, which counts time from the pulse's edge and shares no step control with the circuit's.
func TestPicosecondSwitchingInALongRun(t *testing.T) {
	for _, device := range []struct{ model, state string }{
		{"stanford(gap0=1.5n)", "gap"}, {"stanford(gap0=0.4n)", "gap"}, {"asu(gap0=1.5n)", "gap"}, {"asu(gap0=0.3n)", "gap"},
		{"marrone(gap0=0.5n)", "gap"}, {"marrone_simple", "radius"},
	} {
		for _, volts := range []float64{-25, -3, 2, 3, 25} {
			end := func(delay float64, more string) float64 {
				o := attempt(t, "", fmt.Sprintf("v1 a 0 pulse(0 %g %g 1n 1n 20n) | n1 a 0 m | .model m %s | .save @n1[%s] | .tran %g %[5]g%s",
					volts, delay, device.model, device.state, delay+1e-6, more), solver.Options{})
				if o.err != nil {
					t.Errorf("%s at %g V after %g s: %v", device.model, volts, delay, o.err)
					return math.NaN()
				}
				return o.last("@n1[" + device.state + "]")
			}
			for _, delay := range []float64{1e-6, 3, 500} {
				want := end(delay, " | .options interp reltol=1e-5")
				expectNear(t, fmt.Sprintf("%s at %g V after %g s", device.model, volts, delay), end(delay, ""), want, 0.01*want)
			}
		}
	}
}

// A guess helps only an operating point, so only its failure names one.
func TestHintsFitTheAnalysis(t *testing.T) {
	const cards = "v1 a 0 dc 2 pwl(0 0 1 2) | b1 b 0 v=sqrt(1-v(a)) | "
	expectWords(t, fmt.Sprint(attempt(t, "", cards+".op", solver.Options{}).err), "b1 has no finite value", ".nodeset")
	stepping := fmt.Sprint(attempt(t, "", cards+".tran 0.1 1", solver.Options{}).err)
	expectWords(t, stepping, "at time 0.5", "b1 has no finite value")
	if strings.Contains(stepping, ".nodeset") {
		t.Errorf("a transient's failure suggests a guess: %s", stepping)
	}
}

// No longer step may leap over the time at which x = 1/(1 − t) has no value.
func TestABlowUpIsAnError(t *testing.T) {
	o := attempt(t, "", "b1 0 x i=v(x)*v(x) | c1 x 0 1 | .ic v(x)=1 | .tran 0.1 2", solver.Options{})
	failure, ok := errors.AsType[*solver.ConvergenceError](o.err)
	if !ok {
		t.Fatalf("the run ends with %v", o.err)
	}
	expectNear(t, "the time of the failure", failure.Time, 1, 0.01)
}

// Transistors marked off choose the state of a latch, also where leakage alone holds its nodes meanwhile.
func TestOffChoosesALatchsState(t *testing.T) {
	const latch = `vdd vdd 0 5
		m1 a b vdd vdd p w=9u l=2u %[1]s | m2 a b 0 0 n w=9u l=2u %[2]s | r1 a c 200k
		m3 d c vdd vdd p w=9u l=2u %[2]s | m4 b 0 d vdd p w=9u l=2u | m5 e c 0 0 n w=9u l=2u %[1]s | m6 b vdd e 0 n w=9u l=2u %[1]s
		.model n nmos(level=3 vto=1.1 nsub=1e17 nfs=2e12 tox=30n vmax=2e5 eta=0.4 rsh=40)
		.model p pmos(level=3 vto=-1.1 nsub=6e15 nfs=2e12 tox=30n vmax=3e5 eta=1.5 rsh=150) | .op`
	expectNear(t, "v(b) with its pull-downs off", simulate(t, fmt.Sprintf(latch, "off", "")).last("b"), 5, 0.01)
	expectNear(t, "v(b) with its pull-up off", simulate(t, fmt.Sprintf(latch, "", "off")).last("b"), 0, 0.01)
}

// Closed, the switch pulls its own control below the threshold, until the ramp has risen to 1 V. From then on v(a) is half of it.
func TestASwitchThatChattersForAWhile(t *testing.T) {
	o := simulate(t, "v1 s 0 pwl(0 0 1 2) | r1 s a 1k | s1 a 0 a 0 sw | .model sw sw(vt=0.5 ron=1k) | r2 s b 1 | c2 b 0 1m | .tran 10m 1")
	expectWords(t, o.warnings, "at time 0.25", "s1 keeps switching", "rough")
	expectNear(t, "v(a) before", o.at("a", 0.2), 0.4, 1e-6)
	expectNear(t, "v(a) after", o.at("a", 0.8), 0.8, 1e-6)
}

// A counter's input creeps up to a threshold by less than its own rounding in a short step.
func TestACrossingTooSlowToLocateIsPassed(t *testing.T) {
	o := simulate(t, "i1 0 x 1n | c1 x 0 1 | .ic v(x)=0.9999999995 | b1 o 0 v=floor(v(x)) | .tran 10m 1")
	expectNear(t, "the count", o.last("o"), 1, 0)
	if o.stats.Steps > 1000 {
		t.Errorf("the run takes %d steps", o.stats.Steps)
	}
}

// Two inverters hold each other, behind series resistances, and a third drives them from the first instant.
func TestALatchStartsFromUIC(t *testing.T) {
	o := simulate(t, `vdd vdd 0 3 | vin in 0 3 | x1 a in vdd inv wn=15u | x2 b a vdd inv wn=15u | x3 a b vdd inv wn=5u | c1 b 0 10f
		.subckt inv out in vdd wn=1u | m1 d in vdd vdd p w={3*wn} l=3u | m2 d in 0 0 n w={wn} l=3u | r1 d out 10 | .ends
		.model n nmos(level=3 kp=45u vto=0.7 tox=50n nsub=3e15 gamma=0.9 vmax=1.5e5 rs=40 rd=40 kappa=0)
		.model p pmos(level=3 kp=22u vto=-0.7 tox=50n nsub=3e16 gamma=0.9 vmax=1e6 rs=80 rd=80 kappa=0) | .tran 10n 1u uic`)
	expectNear(t, "v(a)", o.last("a"), 0, 0.01)
	expectNear(t, "v(b)", o.last("b"), 3, 0.01)
}

// From a corner the signal rises as t⁴, so a parabola puts its crossing far too early, again and again.
func TestACrossingThatIsAlwaysFurtherOff(t *testing.T) {
	o := simulate(t, "v1 a 0 pwl(0 0 0.5 0 1 1) | b1 y 0 v=v(a)**4 | b2 o 0 v=v(y)>1e-16 | .tran 10m 1")
	expectNear(t, "the mean", o.mean("o"), 0.5-0.5e-4, 1e-3)
	if o.stats.Steps > 1000 {
		t.Errorf("the run takes %d steps", o.stats.Steps)
	}
}
