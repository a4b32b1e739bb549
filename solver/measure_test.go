package solver_test

import (
	"math"
	"strings"
	"testing"

	"github.com/pinch-sim/pinch/netlist"
	"github.com/pinch-sim/pinch/solver"
)

func measure(t *testing.T, cards string) *solver.Simulation {
	t.Helper()
	deck, err := netlist.Parse("deck.cir", []byte("test\n"+strings.ReplaceAll(cards, " | ", "\n")))
	if err != nil {
		t.Fatal(err)
	}
	simulation, err := solver.New(deck, solver.Options{})
	if err == nil {
		_, err = simulation.Run(t.Context())
	}
	if err != nil {
		t.Fatal(err)
	}
	return simulation
}

// Each measurement is made by a card and by the command, of signals that are not saved.
func TestMeasurements(t *testing.T) {
	const cards = ".param half=0.5 | v1 s 0 dc 0 ac 1 sin(0 1 1) | v2 r 0 pwl(0 0 2 2) | r1 s out 1 | c1 out 0 {1/6.283185307179586} | r2 s 0 2 | .save v(r)"
	for analysis, cases := range map[string]map[string]float64{
		"tran 1m 2": {
			"trig v(s) val={half} rise=1 targ v(s) val='-half' fall=2": 1.5,
			"trig at=0.25 targ v(s) val=0.5 td=1 cross=2":              1 + 5.0/12 - 0.25,
			"trig v(s) val=0.5 rise=1 targ v(s) val=0.5 fall=1 from=1": 1.0 / 3,
			"trig v(s) val=0.5 rise=1 from=1 targ v(s) val=0.5 fall=1": 1.0 / 3,
			"when v(s)=half fall=last":                                 1 + 5.0/12,
			"find v(r) when v(s)=0.5 from=0.3":                         5.0 / 12,
			"find time when v(r)=par('1-v(r)')":                        0.5,
			"find par('v(s)*v(r)*half') at=1.25":                       0.625,
			"find v(s,r) at=2":                                         -2,
			"deriv v(s) at=0.1":                                        2 * math.Pi * math.Cos(0.2*math.Pi),
			"avg v(s) from=0 to=0.5":                                   2 / math.Pi,
			"rms i(r2)":                                                0.5 / math.Sqrt2,
			"integ @r2[p]":                                             0.5,
			"min v(r) from=0.3001":                                     0.3001,
			"max v(s)":                                                 1,
			"pp v(s) to=0.5":                                           1,
			"param = '4*half'":                                         2,
		},
		"dc v1 4 0 -1": {
			"find v(out) at=1.5":         1.5,
			"when v(out)=2.5 fall=1":     2.5,
			"max_at v(out) from=3 to=1":  3,
			"min_at v(out) from=1 to=3":  1,
			"avg v(out) from=0.5 to=2.5": 1.5,
		},
		"ac dec 1000 0.1 10": { // a pole at 1 Hz
			"when vdb(out)=-3.0103":             1,
			"find vp(out) at=1":                 -math.Pi / 4,
			"find v(out) at=2":                  0.2,
			"find vi(out) at=2":                 -0.4,
			"find par('abs(v(out)/v(s))') at=1": 1 / math.Sqrt2,
			"integ vr(out) from=1 to=2":         math.Atan(2) - math.Atan(1),
		},
	} {
		kind, _, _ := strings.Cut(analysis, " ")
		for text, want := range cases {
			simulation := measure(t, cards+" | .meas "+kind+" card "+text+" | .control | "+analysis+" | meas "+kind+" command "+text+" | .endc")
			for _, name := range []string{"card", "command"} {
				got, err := simulation.Measured(name)
				if !(math.Abs(got-want) < 1e-4) {
					t.Errorf("%s %s: got %g, want %g; error %v", name, text, got, want, err)
				}
			}
		}
	}
}

func TestMeasurementsUseEarlierOnesAndOutliveFailures(t *testing.T) {
	simulation := measure(t, `v1 r 0 pwl(0 0 2 4) | r1 r 0 1 | .tran 0.1 2
.meas tran r when v(r)=1
.meas tran never when v(r)=9
.meas tran lost max v(nowhere)
.meas tran wrong maximal v(r)
.meas ac idle max v(r)
.meas tran after param='never*2'
.meas tran mean avg v(r) from=r to={2*r}
.meas tran sum param='mean+r'`)
	got, err := simulation.Measured("SUM")
	expectNear(t, "sum", got, 2, 1e-9)
	if err != nil || len(simulation.Measurements()) != 8 {
		t.Errorf("got %v", simulation.Measurements())
	}
	for name, why := range map[string]string{
		"never": "deck.cir:6: measurement never failed: v(r) never crosses 9", "lost": "no node nowhere", "wrong": "unknown measurement",
		"idle": "no ac analysis", "after": "needs never", "absent": "not been measured",
	} {
		if got, err := simulation.Measured(name); err == nil || !math.IsNaN(got) || !strings.Contains(err.Error(), why) {
			t.Errorf("%s: got %g and %v, want %q", name, got, err, why)
		}
	}
}
