package solver_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/pinch-sim/pinch/solver"
)

// mean returns the average of a signal over a run.
func (o *outcome) mean(name string) (area float64) {
	t, v := o.signal("time"), o.signal(name)
	for k := 1; k < len(t); k++ {
		area += (t[k] - t[k-1]) * (v[k] + v[k-1]) / 2
	}
	return area / t[len(t)-1]
}

// A sine's peak passes a threshold for a fortieth of its period, whatever the phase of the steps.
func TestGrazedThresholds(t *testing.T) {
	const level = 0.997
	duty := math.Acos(level) / math.Pi
	excess := math.Sqrt(1-level*level)/math.Pi - level*duty
	cases := map[string]struct {
		cards string
		mean  float64
	}{
		"switch":         {"v2 s 0 1 | s1 s o a 0 sw | r1 o 0 1k | .model sw sw(vt=0.997 ron=1m)", duty},
		"current switch": {"v2 s 0 1 | vm a m 0 | rm m 0 1k | w1 s o vm sw | r1 o 0 1k | .model sw csw(it=0.997m ron=1m)", duty},
		"comparison":     {"b1 o 0 v=v(a)>0.997", duty},
		"step":           {"b1 0 o i=1m*u(-v(a)-0.997) | r1 o 0 1k", duty},
		"square":         {"b1 o 0 v=v(a)*v(a)>0.994009 ? 0.5 : 0", duty},
		"filtered":       {"b1 y 0 v=v(a)>0.997 | r1 y o 1k | c1 o 0 1n", duty},
		"floor":          {"b1 o 0 v=floor(max(v(a),0)+0.003)", duty},
	}
	for name, c := range cases {
		for phase := 0.0; phase < 9; phase += 1.5 {
			for _, source := range []string{"v1 a 0 sin(0 1 1k 0 0 %g)", "b0 a 0 v=sin(2*pi*(1k*time+%g/360))"} {
				o := simulate(t, fmt.Sprintf(source+" | %s | .tran 100u 10m", phase, c.cards))
				expectNear(t, fmt.Sprintf("the mean of %s at %g°", name, phase), o.mean("o"), c.mean, 0.01*c.mean)
			}
		}
	}
	for phase := 0.0; phase < 9; phase += 1.5 {
		o := simulate(t, fmt.Sprintf("v1 a 0 sin(0 1 1k 0 0 %g) | n1 a 0 m | .model m pershin(alpha=0 beta=1g vt=0.997 r2=20k) | .tran 100u 0.5m", phase))
		want := 1e9 * 1e-3 * excess
		expectNear(t, fmt.Sprintf("the move at %g°", phase), o.last("@n1[x]")-5000, want, 0.01*want)
	}
}

// A ramp passes a narrow window within what would be one step. The state gains the window's area.
func TestWindowsOnAnEdge(t *testing.T) {
	for window, area := range map[string]float64{
		"v(a)>3.3 && v(a)<3.31":                          0.01,
		"u(v(a)-3.3)-u(v(a)-3.31)":                       0.01,
		"abs(v(a)-3.3)<0.005":                            0.01,
		"max(0,1-abs(v(a)-3.3)/0.01)":                    0.01,
		"table(v(a),3.29,0,3.3,1,3.31,0)":                0.01,
		"(tanh(1e3*(v(a)-3.3))-tanh(1e3*(v(a)-3.31)))/2": 0.01,
		"v(a)>3.3 ? exp((3.3-v(a))/0.01) : 0":            0.01,
	} {
		for _, edge := range []float64{1e-9, 1e-3} {
			source := fmt.Sprintf("v1 a 0 pulse(0 20 1m %g 1 1)", edge)
			o := simulate(t, fmt.Sprintf("%s | b1 0 x i=%g*(%s) | c1 x 0 1 | .ic v(x)=0 | .tran 1 0.5", source, 20/edge, window))
			expectNear(t, fmt.Sprintf("the charge of %s on an edge of %g s", window, edge), o.last("x"), area, 0.005*area)
		}
	}
}

func TestFormulasOfTime(t *testing.T) {
	gauss := 1e-7 * math.Sqrt(math.Pi)
	for formula, mean := range map[string]float64{
		"sin(2*pi*1k*time)**2":                                 0.5,
		"abs(sin(2*pi*1k*time))":                               2 / math.Pi,
		"sgn(sin(2*pi*1k*time))+1":                             1,
		"time*1k-floor(time*1k)":                               0.5,
		"exp(-((time-0.31)/1e-7)**2)":                          gauss,
		"exp(-((mod(time,0.1)-0.031)/1e-7)**2)":                10 * gauss,
		"1/(1+((time-0.31)/1e-7)**2)":                          1e-7 * math.Pi,
		"1/(1+exp((0.3-time)/1n))/(1+exp((time-0.300001)/1n))": 1e-6,
		"time<1u ? sin(2*pi*1g*time)**2 : 0":                   0.5e-6,
		"sin(2*pi*1k*time+v(half))**2":                         0.5,
		"sin(2*pi*2k*v(half)*time)**2":                         0.5,
		"v(half)/2>mod(time,1m)/1m":                            0.25,
		"(abs(sin(20*pi*time))-sin(20*pi*time))>0":             0.5,
		"sqrt(time)": 2. / 3,
		"pwl(time,0,0,0.5,0,0.500001,1,0.500002,0,1,0)": 1e-6,
	} {
		o := simulate(t, "v1 half 0 0.5 | b1 o 0 v="+formula+" | .tran 1m 1")
		expectNear(t, "the mean of "+formula, o.mean("o"), mean, 0.01*mean)
	}
}

// Instances of one formula have corners of their own.
func TestEachInstanceKeepsItsOwnTimes(t *testing.T) {
	o := simulate(t, `.subckt blip o at=0 | b1 o 0 v=(time>at)*(time<at+1n) | .ends
		x1 a blip at=0.25 | x2 b blip at=0.7 | .tran 0.1 1`)
	expectNear(t, "the first area", o.mean("a"), 1e-9, 1e-13)
	expectNear(t, "the second area", o.mean("b"), 1e-9, 1e-13)
}

// A comparator that undoes its own switching rides on its threshold, and the run still ends.
func TestAComparatorThatChatters(t *testing.T) {
	o := simulate(t, "b1 o 0 v=v(c)<0.5 | r1 o c 1k | c1 c 0 1u | .tran 10u 3m uic")
	expectNear(t, "the capacitor's voltage", o.last("c"), 0.5, 0.005)
}

func TestALateWriteIsRightOrRefused(t *testing.T) {
	const cards = " | n1 a 0 m | .model m pershin(alpha=0 beta=100g vt=1) | .tran 1meg 315meg"
	for name, source := range map[string]string{
		"pulse": "v1 a 0 pulse(0 2 @ 1n 1n 10n)",
		"pwl":   "v1 a 0 pwl(0 0 @ 0 {@+1n} 2 {@+11n} 2 {@+12n} 0)",
		"spike": "n0 a 0 s | .model s spike(times=@ widths=10.5n levels=2)",
		"u":     "b1 a 0 v=2*(u(time-@)-u(time-(@+10.5n)))",
	} {
		for _, start := range []string{"1", "100", "3k"} {
			o := simulate(t, strings.ReplaceAll(source, "@", start)+cards)
			expectNear(t, name+" at "+start, o.last("@n1[x]"), 6050, 1)
		}
		o := attempt(t, "", strings.ReplaceAll(source, "@", "100meg")+cards, solver.Options{})
		expectWords(t, fmt.Sprint(name, ": ", o.err), "deck.cir:2", "cannot be represented")
	}
	expectWords(t, simulate(t, "v1 a 0 pulse(0 2 200k 1n 1n 10n)"+cards).warnings, "v1", "resolution of time")
}

func TestAnEdgeOfZeroWarnsOnlyIfItCounts(t *testing.T) {
	for pulse, warns := range map[string]bool{
		"0 1 0 0 0 200u 400u": true, "0 1 0 1u 0 20u 400u": true, "0 1 0 0 0 0 400u": true,
		"0 1 0 0 0 1m 2m": false, "0 1 0 1u 1u 20u 400u": false, "0 1": false, "1 1 0 0 0 20u": false, "0 1 1 0 0 20u": false,
	} {
		o := simulate(t, "v1 a 0 pulse("+pulse+") | r1 a 0 1 | .tran 10u 4m")
		if strings.Contains(o.warnings, "v1: an edge of 0") != warns {
			t.Errorf("pulse(%s) gives the warnings %q", pulse, o.warnings)
		}
	}
}
