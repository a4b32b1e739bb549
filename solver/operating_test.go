package solver_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"strings"
	"testing"

	"github.com/pinch-sim/pinch/netlist"
	"github.com/pinch-sim/pinch/solver"
	"gonum.org/v1/gonum/mat"
)

// root finds the zero of a rising function by bisection.
func root(f func(float64) float64, low, high float64) float64 {
	for range 200 {
		middle := (low + high) / 2
		if f(middle) > 0 {
			high = middle
		} else {
			low = middle
		}
	}
	return low
}

func TestOperatingPoints(t *testing.T) {
	thermal := netlist.Boltzmann * 300.15 / netlist.ElectronCharge
	junction := func(supply float64) float64 {
		return root(func(v float64) float64 { return 1e-14*math.Expm1(v/thermal) - (supply-v)/1e3 }, 0, 1)
	}
	for _, c := range []struct {
		name, cards string
		want        float64
	}{
		{"divider", "v1 in 0 3 | r1 in a 2k | r2 a 0 1k", 1},
		{"E", "v1 in 0 3 | e1 a 0 in 0 -2", -6},
		{"G", "v1 in 0 3 | g1 0 a in 0 2m | r1 a 0 1k", 6},
		{"F", "v1 in 0 3 | r1 in 0 1k | f1 a 0 v1 2 | r2 a 0 1k", 6},
		{"H", "h1 a 0 v1 500 | v1 in 0 3 | r1 in 0 1k", -1.5},
		{"a weak path beside a strong one", "i1 0 a 1p | r1 a b 1m | r2 b 0 1e12", 1},
		{"zero ohms", "v1 in 0 2 | r1 in b 0 | r2 b a 1k | r3 a 0 1k", 1},
		{"diode", "v1 in 0 100 | r1 in a 1k | d1 a 0 d | .model d d", junction(100)},
		{"exponential without limiting", fmt.Sprintf("v1 in 0 100 | r1 in a 1k | b1 a 0 i=1e-14*(exp(v(a)/%.15g)-1)", thermal), junction(100)},
		{"saturating feedback", "v1 in 0 1 | b1 a 0 v=5*tanh(1e4*(v(in)-v(a)))", 1 - math.Atanh(0.2)/1e4},
		{"a cycle of Newton's method", "b1 a 0 i=v(a)*v(a)*v(a)-2*v(a)+2", root(func(v float64) float64 { return v*v*v - 2*v + 2 }, -3, -1)},
		{"arctangent", "i1 0 a 0.1 | b1 a 0 i=atan(v(a)-20)", 20 + math.Tan(0.1)},
		{"square root", "i1 0 a 2 | b1 a 0 i=sgn(v(a))*sqrt(abs(v(a)))", 4},
		{"logarithm", "v1 in 0 2 | b1 a 0 v=ln(v(in))", math.Ln2},
		{"resistance from a node", "v1 r 0 500 | i1 0 a 2m | r1 a 0 r={v(r)}", 1},
		{".nodeset chooses a state", "b1 a 0 i=v(a)*(v(a)*v(a)-1) | .nodeset v(a)=-0.8", -1},
		{".ic is no part of .op", "v1 in 0 1 | r1 in a 1k | c1 a 0 1u | .ic v(a)=0.3", 1},
		{"unless nothing else sets the node", "v1 in 0 0 | b1 0 a i=v(in)*v(a) | c1 a 0 1 | .ic v(a)=0.3", 0.3},
		{"rshunt", "i1 0 a 1n | c1 a 0 1u | .options rshunt=1g", 1},
	} {
		t.Run(c.name, func(t *testing.T) {
			expectNear(t, "v(a)", simulate(t, c.cards+" | .op").last("a"), c.want, 1e-6*math.Abs(c.want))
		})
	}
}

func TestFailuresNameTheirCause(t *testing.T) {
	for cards, words := range map[string][]string{
		"v1 a 0 1 | r0 a 0 1 | r1 x y 3 | r2 y z 7 | r3 z x 11 | .op":       {"deck.cir:4", "node x is floating", "rshunt"},
		"v1 a b 1 | r1 a b 1 | .tran 1 2 uic":                               {"node a is floating", "node 0"},
		"v1 a 0 1 | c1 a mid 1u | c2 mid 0 1u | .op":                        {"node mid", "no DC path", ".ic"},
		"i1 0 a 1 | i2 a 0 1 | .op":                                         {"node a is floating"},
		"v1 a 0 1 | e1 b 0 typo 0 2 | .op":                                  {"node typo is floating"},
		"v1 a 0 1 | v2 a b 1 | r1 a 0 1 | v3 b 0 1 | v4 c 0 1 | .op":        {"loop", "v1, v2, v3\n"},
		"v1 a 0 1 | l1 a 0 1m | .tran 1 2":                                  {"loop", "v1, l1", "time 0"},
		"v1 a a 1 | r1 a 0 1 | .op":                                         {"loop", "v1"},
		"v1 a 0 1 | n1 a 0 out amp | r1 out 0 1 | .model amp opamp | .op":   {"singular", "amplifier without feedback"},
		"b1 a 0 i=v(a)*v(a)+1 | r1 a 0 1k | .op":                            {"no convergence", "operating point", "node a"},
		"v1 a 0 pwl(0 1 2 -1) | b2 b 0 v=sqrt(v(a)) | .tran 0.1 2":          {"deck.cir:3", "at time 1", "b2 has no finite value", "max()"},
		"c1 a 0 1 ic=1 | b1 0 a i=v(a)*v(a) | .tran 0.1 2 uic":              {"at time 0.99", "node a"},
		"v1 s 0 1 | r1 s a 1k | s1 a 0 a 0 sw | .model sw sw(vt=0.5) | .op": {"s1 keeps switching", "hysteresis"},
		"v1 a 0 1 | b1 b 0 v=sqrt(v(a)) | .dc v1 1 -1 -0.75":                {"at v1 = -0.5", "b1"},
	} {
		o := attempt(t, "", cards, solver.Options{})
		if _, ok := errors.AsType[*solver.ConvergenceError](o.err); !ok {
			t.Errorf("%s: got %v", cards, o.err)
			continue
		}
		expectWords(t, o.err.Error(), words...)
	}
}

func TestFailureKeepsWhatWasComputed(t *testing.T) {
	o := attempt(t, "", "v1 a 0 pwl(0 1 2 -1) | b2 b 0 v=sqrt(v(a)) | .tran 0.01 2", solver.Options{})
	expectNear(t, "the last time", o.last("time"), 1, 1e-6)
	expectNear(t, "v(b) before it", o.at("b", 0.75), 0.5, 1e-3)
}

func TestCancellation(t *testing.T) {
	deck, err := netlist.Parse("deck.cir", []byte("endless\nv1 a 0 sin(0 1 1meg)\nr1 a 0 1\n.tran 1n 1"))
	if err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	simulation, err := solver.New(deck, solver.Options{Progress: func(string, float64) { cancel() }})
	if err != nil {
		t.Fatal(err)
	}
	if plots, err := simulation.Run(ctx); !errors.Is(err, context.Canceled) || plots[0].Len() < 2 {
		t.Errorf("got %v", err)
	}
}

func TestAssumptionsAreWarnedOf(t *testing.T) {
	o := simulate(t, "v1 a 0 pwl(0 0 1 3) | c1 a mid 1u | c2 mid 0 2u | .tran 0.1 1")
	expectNear(t, "the divided voltage", o.last("mid"), 1, 1e-9)
	expectWords(t, o.warnings, "deck.cir:3", "node mid has no DC path")

	o = simulate(t, "v1 a 0 sin(0 1 1) | l1 a 0 2 | .tran 1m 0.5")
	expectNear(t, "the inductor's current", o.last("i(l1)"), 1/(2*math.Pi), 1e-5)
	expectWords(t, o.warnings, "l1 is in a loop")

	o = simulate(t, "v1 s 0 5 | r1 s c 1k | c1 c 0 1u | s1 c 0 c 0 sw | .model sw sw(vt=2 vh=1 ron=100) | .tran 10u 8m")
	expectPeriod(t, o.crossings("c", 2), 1e-3*math.Log(2)+1e-3/11*math.Log((3-5.0/11)/(1-5.0/11)), 1e-3)
	expectWords(t, o.warnings, "s1 has no steady state")

	o = simulate(t, "v1 a 0 2 | r1 a 0 1k | .ic v(a)=1 | .tran 0.1 1")
	expectNear(t, "the first current", o.at("i(v1)", 0), -2e-3, 1e-12)
	expectWords(t, o.warnings, "node a", ".ic has no effect")
}

func TestDCSweeps(t *testing.T) {
	const divider = ".param top=1k | v1 in 0 2 | r1 in a {top} | r2 a 0 1k tc1=0.01 | "
	for card, want := range map[string][]float64{
		".dc v1 0 1 0.5":            {0, 0.25, 0.5},
		".dc v1 1 0 -1 r2 1k 3k 2k": {0.5, 0, 0.75, 0},
		".dc top 1k 3k 2k":          {1, 0.5},
		".dc temp 27 227 200":       {1, 1.5},
		".dc r2 1k 3k 2k v1 2 4 2":  {1, 1.5, 2, 3},
	} {
		got := simulate(t, divider+card).signal("a")
		if !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) < 1e-12 }) {
			t.Errorf("%s gives %v, want %v", card, got, want)
		}
	}
}

func TestAC(t *testing.T) {
	o := simulate(t, "v1 in 0 dc 2 ac 3 90 | b1 s 0 v=v(in)*v(in) | r1 s b 10 | l1 b a 1m | c1 a 0 1u | .ac dec 5 100 100k")
	got, err := o.plots[0].Phasors("v(a)")
	if err != nil || len(got) != 16 {
		t.Fatal(len(got), err)
	}
	for k, f := range o.signal("frequency") {
		s := complex(0, 2*math.Pi*f)
		want := 4 * 3i / (1 + s*10e-6 + s*s*1e-9)
		expectNear(t, fmt.Sprint("the error at ", f), cmplx.Abs(got[k]/want-1), 0, 1e-10)
	}
}

func TestLinearize(t *testing.T) {
	deck, err := netlist.Parse("deck.cir", []byte("t\nr1 a b 2\nr2 a 0 4\nr3 a 0 4\nc1 b 0 3\ng1 b 0 a 0 5"))
	if err != nil {
		t.Fatal(err)
	}
	simulation, err := solver.New(deck, solver.Options{})
	if err != nil {
		t.Fatal(err)
	}
	l, err := simulation.Linearize(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	if !slices.Equal(l.Unknowns, []string{"v(a)", "v(b)"}) ||
		!mat.Equal(l.G, mat.NewDense(2, 2, []float64{1, -0.5, 4.5, 0.5})) || !mat.Equal(l.C, mat.NewDense(2, 2, []float64{0, 0, 0, 3})) {
		t.Errorf("%v\n%v\n%v", l.Unknowns, mat.Formatted(l.G), mat.Formatted(l.C))
	}
}

// With .save, a grounded source needs no unknown for its current. Nothing else may change.
func TestSourcesWithoutCurrentsGiveTheSameResults(t *testing.T) {
	const cards = `v1 in 0 sin(0.2 1 1k) ac 1 | b1 y 0 v=tanh(v(in)-v(a)) | c1 y a 1u ic=0.1 | r1 y a 2k | v2 y z 0.5 | r2 z a 1k
		e1 w 0 z 0 2 | l1 w q 10m | r3 q a 1k | h1 u 0 v2 100 | r4 u a 1k | b2 s 0 v=i(h1) | r5 a 0 1k | .ic v(y)=3 | `
	for _, analysis := range []string{".op", ".tran 5u 2m", ".tran 5u 2m uic"} {
		full, lean := simulate(t, cards+analysis), simulate(t, cards+".save v(a) v(s) | "+analysis)
		for _, name := range []string{"a", "s"} {
			expectNear(t, analysis+": "+name, lean.last(name), full.last(name), 1e-4*math.Abs(full.last(name)))
		}
		saved := full.stats.Unknowns - lean.stats.Unknowns
		if saved != 4 {
			t.Errorf("%s: %d unknowns were spared, want 4", analysis, saved)
		}
	}
	o := attempt(t, "", "e1 a 0 b 0 2 | v1 b 0 1 | v2 a 0 1 | .save v(a) | .op", solver.Options{})
	expectWords(t, fmt.Sprint(o.err), "loop", "v2")
}

func TestALinearizationHasEverySourcesCurrent(t *testing.T) {
	deck := must(netlist.Parse("deck.cir", []byte("test\nv1 a 0 1\nx1 a s\n.subckt s a\nv2 b 0 2\nr1 a b 1\n.ends\n.save v(a)")))
	l := must(must(solver.New(deck, solver.Options{})).Linearize(t.Context()))
	expectWords(t, strings.Join(l.Unknowns, " "), "i(v1)", "i(v.x1.v2)")
}

// In BSIM3 version 3.1 a junction turns linear at 0.5 V, and one without a size does not conduct. The currents are ngspice's.
func TestOldBSIMJunctionInForwardBias(t *testing.T) {
	o := simulate(t, "vd d 0 0 | m2 d 0 0 0 n w=22.8u l=2.93u | m1 d 0 0 0 n w=22.8u l=2.93u ad=20p as=20p pd=130u ps=130u | .options gmin=0 temp=100 | "+
		".model n nmos(level=8 version=3.1 tox=8n k1=0.5 k2=0 k3=0 vth0=5 nj=1.5) | .dc vd -0.8 -0.4 0.2")
	for k, want := range []float64{3.038107e-7, 1.293224e-7, 5.290961e-9} {
		expectNear(t, "the current", o.signal("i(vd)")[k], want, 1e-4*want)
	}
}

// Junctions between the same nodes are evaluated as one if they have one shape. Each has C = cbd/(1 + v/pb)^mj.
func TestParallelJunctionsKeepTheirCapacitances(t *testing.T) {
	o := simulate(t, "v1 d 0 2 ac 1 | m1 d 0 0 0 a | m2 d 0 0 0 b | m3 d 0 0 0 c | m4 d 0 0 0 a m=3 | .ac lin 1 1meg 1meg | "+
		".model a nmos(vto=1 cbd=1p) | .model b nmos(vto=1 cbd=2p mj=0.3) | .model c nmos(vto=1 cbd=4p pb=0.6)")
	want := 4e-12/math.Sqrt(1+2/0.8) + 2e-12/math.Pow(1+2/0.8, 0.3) + 4e-12/math.Sqrt(1+2/0.6)
	expectNear(t, "the capacitance", -imag(o.phasor("i(v1)", 0))/(2*math.Pi*1e6), want, 1e-6*want)
}
