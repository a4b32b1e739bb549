package solver_test

import (
	"math"
	"slices"
	"testing"
)

func expectPeriod(t *testing.T, times []float64, period, relative float64) {
	t.Helper()
	if len(times) < 4 {
		t.Fatalf("only %d cycles", len(times))
	}
	expectNear(t, "the period", (times[len(times)-1]-times[1])/float64(len(times)-2), period, relative*period)
}

func TestSwitchEventsAreLocated(t *testing.T) {
	// The capacitor charges from 1 V to 3 V towards 5 V, and discharges towards 5/11 V.
	period := 1e-3*math.Log(2) + 1e-3/11*math.Log((3-5.0/11)/(1-5.0/11))
	for _, step := range []string{"1", "1u"} {
		o := simulate(t, "v1 s 0 5 | r1 s c 1k | c1 c 0 1u | s1 c 0 c 0 sw | .model sw sw(vt=2 vh=1 ron=100) | .tran "+step+" 8m uic")
		expectPeriod(t, o.crossings("c", 2), period, 1e-3)
		expectNear(t, "the peak", slices.Max(o.signal("c")), 3, 1e-4)
	}
}

func TestCurrentSwitchAndInitialState(t *testing.T) {
	o := simulate(t, `i1 0 a pwl(0 1.5m 1 0 2 3m) | vm a 0 0 | v2 s 0 1 | w1 s out vm csw on | r1 out 0 1
		.model csw csw(it=1.5m ih=0.5m ron=1) | .tran 0.1 2`)
	expectNear(t, "the output at first", o.at("out", 0), 0.5, 1e-9)
	expectNear(t, "the output when open", o.at("out", 1.0/3+1e-4), 0, 1e-9)
	expectNear(t, "the time of closing", o.crossings("out", 0.25)[0], 1+2.0/3, 1e-4)
}

// A comparator with positive feedback and no capacitance in that loop must jump.
func TestRelaxationOscillators(t *testing.T) {
	for name, comparator := range map[string]string{
		"tanh":              "b1 out 0 v=5*tanh(1000*v(p,c))",
		"gentle tanh":       "b1 out 0 v=5*tanh(300*v(p,c)) | rl out 0 1k",
		"limit":             "b1 out 0 v=limit(1e5*v(p,c), -5, 5)",
		"ternary":           "b1 out 0 v=v(p)>v(c) ? 5 : -5",
		"table":             "e1 out 0 table {v(p,c)} = (-1m,-5) (1m,5)",
		"transconductance":  "g1 0 out value={5k*tanh(1000*v(p,c))} | ro out 0 1m",
		"op-amp":            "n1 p c out amp | .model amp opamp(vmax=5 vmin=-5)",
		"op-amp with gain":  "n1 p c out amp | .model amp opamp(gain=1e4 vmax=5 vmin=-5)",
		"op-amp with delay": "n1 p c out amp | .model amp opamp(gain=1e5 gbw=1g slew=1e8 vmax=5 vmin=-5)",
	} {
		for _, start := range []string{"", "uic"} {
			t.Run(name+" "+start, func(t *testing.T) {
				o := simulate(t, comparator+" | r1 out p 10k | r2 p 0 10k | r3 out c 1k | c1 c 0 1u | .ic v(c)=0.1 | .tran 20u 20m "+start)
				expectPeriod(t, o.crossings("c", 0), 2e-3*math.Log(3), 0.01)
			})
		}
	}
}

func TestOpAmp(t *testing.T) {
	inverter := func(model, input string) string {
		return "v1 in 0 " + input + " | r1 in m 1k | r2 m out 10k | n1 0 m out amp | .model amp opamp(" + model + ") | "
	}
	for model, want := range map[string]float64{
		"":                       -1,
		"gain=100":               -1 / (1 + 11.0/100),
		"vos=10m":                -1 + 0.11,
		"vmin=-0.7 vmax=0.7":     -0.7,
		"vmin=-5 vmax=5":         -1,
		"vmin=0 gbw=1meg":        0,
		"gain=100 rout=1k":       11*(1.1/112) - 1, // from 0.1 − m = (m − out)/10 = out + 100·m
		"slew=1 gbw=1k gain=100": -1 / (1 + 11.0/100),
	} {
		expectNear(t, "the output with "+model, simulate(t, inverter(model, "0.1")+".op").last("out"), want, 1e-7)
	}

	o := simulate(t, inverter("gbw=11k", "0.1")+".tran 1u 1m uic")
	expectNear(t, "the error of a 1 kHz pole", o.worstError("out", func(t float64) float64 { return math.Expm1(-2e3 * math.Pi * t) }), 0, 1e-4)

	for _, model := range []string{"slew=1k", "slew=1k gbw=10meg"} {
		o = simulate(t, inverter(model, "pwl(0 0 1m 0 1m -0.1 3m -0.1 3m 0)")+".tran 0.1m 5m")
		for time, want := range map[float64]float64{1.5e-3: 0.5, 2.5e-3: 1, 3.25e-3: 0.75, 5e-3: 0} {
			expectNear(t, "the output with "+model, o.at("out", time), want, 1e-3)
		}
	}

	for _, model := range []string{"vmin=-2 vmax=3", "vmin=-2 vmax=3 gbw=1g gain=1e7"} {
		o = simulate(t, inverter(model, "sin(0 1 1k)")+".tran 10u 2m")
		clipped := func(t float64) float64 { return min(max(-10*math.Sin(2e3*math.Pi*t), -2), 3) }
		expectNear(t, "the error of clipping with "+model, o.worstError("out", clipped), 0, 1e-3)
	}
}

func TestComparatorEdgeIsLocated(t *testing.T) {
	o := simulate(t, "v1 in 0 sin(0 1 1) | v2 ref 0 0.5 | n1 in ref out amp | .model amp opamp(vmin=0 vmax=1) | .tran 1 2")
	edges := o.crossings("out", 0.5)
	if len(edges) != 2 {
		t.Fatalf("rising edges at %v", edges)
	}
	expectNear(t, "the second edge", edges[1], 1+1.0/12, 1e-5)
}

func TestSummer(t *testing.T) {
	o := simulate(t, `v1 a 0 0.1 | v2 b 0 0.2 | r1 a s 1k | r2 b s 4k | n1 s y sum
		vr ref 0 0.05 | r3 a s2 1k | n2 s2 y2 ref sum rf=2k | .model sum summer(rf=10k) | .op`)
	expectNear(t, "y", o.last("y"), -1.5, 1e-12)
	expectNear(t, "y about a reference", o.last("y2"), 0.05-2*0.05, 1e-12)
}

func TestSlidingSwitchFinishes(t *testing.T) {
	// Without hysteresis the switch holds the capacitor at its threshold by switching for ever.
	o := simulate(t, "v1 s 0 5 | r1 s c 1k | c1 c 0 1u | s1 c 0 c 0 sw | .model sw sw(vt=2 ron=100) | .tran 10u 0.6m uic")
	expectNear(t, "the held voltage", o.last("c"), 2, 1e-3)
}
