package devices_test

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/pinch-sim/pinch/solver"
	"gonum.org/v1/gonum/stat"
)

// driftModules state the linear drift model, x' = k·v/r with r = roff + (ron − roff)·x, in each of the ways that models do.
var driftModules = map[string]string{
	"idt":     "x = idt(1e4*I(p, n), x0); r = 16k - 15.9k*x; I(p, n) <+ V(p, n)/r;",
	"lagging": "r = 16k - 15.9k*x; I(p, n) <+ V(p, n)/r; x = idt(1e4*V(p, n)/r, x0);",
	"tested":  "r = x < 2 ? 16k - 15.9k*x : 1; I(p, n) <+ V(p, n)/r; x = idt(1e4*V(p, n)/r, x0);",
	"by hand": `@(initial_step) x = x0;
		r = 16k - 15.9k*x; x = min(1, max(0, x + 1e4*V(p, n)/r*($abstime - before))); before = $abstime; I(p, n) <+ V(p, n)/r;`,
	"with a flag": `if (begun == 0) x = x0;
		begun = 1; x = x + 1e4*V(p, n)/(16k - 15.9k*x)*($abstime - before); before = $abstime; I(p, n) <+ V(p, n)/(16k - 15.9k*x);`,
}

func driftCard(t testing.TB, form string) string {
	return twoPin(t, "parameter real x0 = 0.1; real x, r, before; integer begun; analog begin "+driftModules[form]+" end")
}

// driftAfter returns x after a flux, since r² falls by 2·k·(roff − ron) for each volt-second.
func driftAfter(flux float64) float64 {
	return (16e3 - math.Sqrt(14410*14410-2*1e4*15900*flux)) / 15900
}

func TestModuleStatesConvergeAtAnyStep(t *testing.T) {
	for form := range driftModules {
		for _, step := range []string{"0.1", "0.1m"} {
			r := runCards(t, driftCard(t, form)+"v1 a 0 sin(0 2 1) | n1 a 0 m | .tran "+step+" 1")
			for _, time := range []float64{0.5, 1} {
				r.near(form+": x", r.at("@n1[x]", time), driftAfter((1-math.Cos(2*math.Pi*time))/math.Pi), 0.005, 0)
			}
		}
	}
}

func TestModuleSwitchesWithinAStep(t *testing.T) {
	// x' = e^(40·(v − 1))/1 ms on a ramp of 2 V/s reaches a half at this time, and its bound 9 ms later.
	r := runCards(t, twoPin(t, "real x, before; analog begin x = min(x + 1k*exp(40*(V(p) - 1))*($abstime - before), 1); before = $abstime; I(p, n) <+ x*V(p, n); end")+
		"v1 a 0 pwl(0 0 10 20) | n1 a 0 m | .tran 10 10")
	r.near("x", r.at("@n1[x]", 0.5+math.Log(0.5*80/1000)/80), 0.5, 0.01, 0)
}

func TestModuleStatesAreSavedAndLoaded(t *testing.T) {
	for form := range driftModules {
		cards := driftCard(t, form) + "v1 a 0 1 | n1 a 0 m | .tran 1m 0.2"
		_, states := carryStates(t, cards, nil)
		r, _ := carryStates(t, cards, states)
		r.near(form+": the first current", -r.first("i(v1)"), 1/(16e3-15900*driftAfter(0.2)), 0.002, 0)
		r.near(form+": the last x", r.last("@n1[x]"), driftAfter(0.4), 0.003, 0)
	}
}

// A draw for each step, summed over n steps of h, has the deviation h·√n; shortening the steps would lessen it.
func TestModuleIntegratesNoiseAtItsOwnStep(t *testing.T) {
	cards := twoPin(t, "parameter integer first = 0; integer seed; real x; analog begin @(initial_step) seed = first; x = idt($rdist_normal(seed, 1, 10), 0); $bound_step(10m); I(p, n) <+ x; end") + "v1 a 0 1 | .tran 1 1"
	var names []string
	for k := range 200 {
		cards, names = cards+fmt.Sprintf(" | n%d a 0 m first=%[1]d", k), append(names, fmt.Sprintf("@n%d[x]", k))
	}
	r := runCards(t, cards)
	var ends []float64
	for _, name := range names {
		ends = append(ends, r.last(name))
	}
	mean, deviation := stat.MeanStdDev(ends, nil)
	checkNear(t, "the mean", mean, 1, 0.25)
	checkNear(t, "the deviation", deviation, 1, 0.2)
}

func TestModuleSnapshots(t *testing.T) {
	simulation, err := solver.New(deckOf(t, twoPin(t, `real x, before; integer count, seed; analog begin
		@(timer(0, 0.03) or cross(x - 0.5)) count = count + 1 + ($random(seed) > 0);
		x = x + V(p)*($abstime - before); before = $abstime; V(n) <+ transition(count, 20m, 15m) + x; end`)+"v1 a 0 1 | n1 a b m | .tran 10m 1"), solver.Options{})
	must(t, err)
	live, err := simulation.Start(t.Context(), nil)
	must(t, err)
	defer live.Close()
	valueAt := func(time float64, name string) float64 {
		must(t, live.Advance(t.Context(), time))
		value, err := live.Value(name)
		must(t, err)
		return value
	}
	valueAt(0.325, "v(b)")
	snapshot, err := live.Snapshot()
	must(t, err)
	first := valueAt(0.8, "v(b)")
	must(t, live.Restore(snapshot))
	checkNear(t, "the repeated run", valueAt(0.8, "v(b)"), first, 0)
	must(t, live.Set("@n1[x]", 2))
	checkNear(t, "x after it is set", valueAt(0.9, "@n1[x]"), 2.1, 1e-5)
}

// Each module reads sin(2π·t) at p and sets n, which must have the given values at the given times.
func TestModuleEvents(t *testing.T) {
	for body, want := range map[string]map[float64]float64{
		"@(cross(V(p) - 0.5, 1)) x = $abstime; V(n) <+ x;":                                  {0.08: 0, 0.09: 1.0 / 12, 1.5: 13.0 / 12},
		"@(cross(V(p) - 0.5, -1)) x = $abstime; V(n) <+ x;":                                 {0.4: 0, 1.2: 5.0 / 12},
		"@(cross(V(p) - 0.5)) x = x + 1; V(n) <+ x;":                                        {2: 4},
		"@(cross(V(p) + 0.5, 1, , , $abstime > 1)) x = x + 1; V(n) <+ x;":                   {2: 1},
		"@(above(V(p) + 0.5)) x = x + 1; V(n) <+ x;":                                        {0: 1, 2: 3},
		"V(n) <+ last_crossing(V(p), -1);":                                                  {0.4: -1, 1.6: 1.5},
		"@(timer(0.25, 0.5)) x = x + V(p)*$abstime; V(n) <+ x;":                             {0.3: 0.25, 2: -1},
		"@(timer(0, 0.3)) x = x + 1; V(n) <+ x;":                                            {0.1: 1, 2: 7},
		"@(timer(y)) begin x = x + 1; y = y + 0.1*x; end V(n) <+ x;":                        {0.59: 3, 0.61: 4},
		"@(timer(0.5)) x = 2; V(n) <+ transition(x, 0.1, 1m);":                              {0.6: 0, 0.60025: 0.5, 0.601: 2},
		"V(n) <+ transition(x, 0, 0.2, 0.4); @(timer(0.5)) x = 1; @(timer(0.6)) x = 0;":     {0.6: 0.5, 0.7: 0.25, 0.8: 0},
		"V(n) <+ transition(V(p) > 0.5, 0, 0.01);":                                          {1.0/12 + 0.005: 0.5, 0.3: 1, 0.5: 0},
		"V(n) <+ $abstime > 0.7 && $abstime < 0.7001;":                                      {0.699999: 0, 0.70005: 1, 0.70011: 0},
		"@(timer(0.5)) x = 1; V(n) <+ slew(x, 4);":                                          {0.6: 0.4, 1: 1},
		"@(timer(0.5)) y = 3; x = x + y*($abstime - z); z = $abstime; V(n) <+ x;":           {0.5: 0, 1: 1.5},
		"V(n) <+ idt(2, 1, $abstime > 1 && $abstime < 1.5);":                                {0.9: 2.8, 1.2: 1, 2: 2},
		"x = idt(V(p), 0); V(n) <+ (x > y) - (x < y); y = x;":                               {0.3: 1, 0.7: -1},
		"V(n) <+ transition(idt(1, 0) > 0.55, 0, 0.01);":                                    {0.555: 0.5},
		"V(n) <+ idtmod(3, 0.5, 2, -1);":                                                    {0.1: 0.8, 1: -0.5},
		"V(n) <+ idt(1, V(p) + 3);":                                                         {0: 3, 1.25: 4.25},
		`@(initial_step("dc")) x = 5; V(n) <+ x + analysis("tran") + 2*analysis("static");`: {0: 3, 1: 1},
	} {
		r := runCards(t, twoPin(t, "real x, y, z; analog begin "+body+" end")+"v1 a 0 sin(0 1 1) | n1 a b m | r1 b 0 1 | .tran 0.1 2")
		for time, value := range want {
			r.near(fmt.Sprintf("%s\nv(b) at %g", body, time), r.at("v(b)", time), value, 0, 2e-4)
		}
	}
}

func TestModuleThatCountsStepsIsWarnedOf(t *testing.T) {
	r := tryCards(t, twoPin(t, "parameter real dt = 1m; real x; analog begin x = min(x + V(p, n)*dt, 1); I(p, n) <+ x*V(p, n); end")+"v1 a 0 1 | n1 a 0 m | .tran 1m 0.1", solver.Options{})
	if r.err != nil || len(r.warnings) != 1 || !strings.Contains(r.warnings[0], "depends on the steps") {
		t.Errorf("got the error %v and the warnings %q", r.err, r.warnings)
	}
}

func TestModuleBoundsTheStep(t *testing.T) {
	times := runCards(t, twoPin(t, "analog begin $bound_step(1m); I(p, n) <+ V(p, n); end")+"v1 a 0 1 | n1 a 0 m | .tran 1 1").signal("time")
	for k := 1; k < len(times); k++ {
		step := times[k] - times[k-1]
		if step > 1.0001e-3 {
			t.Fatalf("a step of %g s ends at %g s", step, times[k])
		}
	}
}

func TestModuleKeepsVariablesThroughASweep(t *testing.T) {
	r := runCards(t, twoPin(t, "real x; analog begin if (V(p) > 0.65) x = 1; else if (V(p) < 0.25) x = 0; V(n) <+ x; end")+"v1 a 0 1 | n1 a b m | .dc v1 1 0 -0.1")
	got, want := r.signal("v(b)"), []float64{1, 1, 1, 1, 1, 1, 1, 1, 0, 0, 0}
	if !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestModuleMessages(t *testing.T) {
	var printed strings.Builder
	r := tryCards(t, twoPin(t, `analog begin
		@(initial_step) $strobe("%m starts at %5.2f V, %r F, %d%%", V(p), 4.7n, 3);
		@(cross(V(p) - 1.5)) $display("crossed at %.3f", $abstime);
		@(timer(0.75)) $finish;
		@(final_step) $strobe("ended"); end`)+"v1 a 0 pwl(0 1 1 2) | n1 a 0 m | .tran 0.1 1", solver.Options{Output: &printed})
	must(t, r.err)
	want := "n1 starts at  1.00 V, 4.7n F, 3%\ncrossed at 0.500\nended\n"
	if printed.String() != want {
		t.Errorf("printed %q, want %q", printed.String(), want)
	}
	r.near("the last time", r.last("time"), 0.75, 1e-5, 0)
	checkRefused(t, twoPin(t, `analog if (V(p) > 1.5) $fatal(1, "breakdown");`)+"v1 a 0 pwl(0 1 1 2) | n1 a 0 m | .tran 0.1 1", "breakdown")
	checkRefused(t, twoPin(t, "real x; analog begin x = 0; while (1k*V(p) > x) x = x + 1; end")+"v1 a 0 1 | n1 a 0 m | .op", "not ended after 200 turns")
}

func TestModuleRandomDraws(t *testing.T) {
	const count = 2000
	draws := func(call, options string) []float64 {
		r := runCards(t, twoPin(t, "integer seed; real x; analog begin @(initial_step) seed = 5; x = "+call+"; end")+
			fmt.Sprintf("v1 a 0 1 | n1 a 0 m | .dc v1 1 %d 1 | .options %s", count, options), "@n1[x]")
		return r.signal("@n1[x]")
	}
	for call, moments := range map[string][2]float64{
		"$rdist_normal(seed, 1, 2)": {1, 2}, "$rdist_uniform(seed, 1, 4)": {2.5, math.Sqrt(0.75)}, "$dist_uniform(seed, 0, 1)": {0.5, 0.5},
		"$rdist_exponential(seed, 3)": {3, 3}, "$rdist_poisson(seed, 4)": {4, 2}, "$rdist_poisson(seed, 400)": {400, 20},
		"$rdist_chi_square(seed, 2)": {2, 2}, "$rdist_t(seed, 10)": {0, math.Sqrt(1.25)}, "$rdist_erlang(seed, 4, 2)": {2, 1},
		"$random": {0, 1 << 31 / math.Sqrt(3)},
	} {
		mean, deviation := stat.MeanStdDev(draws(call, "seed=1"), nil)
		checkNear(t, "the mean of "+call, mean, moments[0], 4*moments[1]/math.Sqrt(count))
		checkNear(t, "the deviation of "+call, deviation, moments[1], 0.12*moments[1])
	}
	first := draws("$random(seed)", "sample=1")
	if !slices.Equal(first, draws("$random(seed)", "sample=1")) || first[0] == draws("$random(seed)", "sample=2")[0] {
		t.Error("the draws must repeat within a sample, and differ between samples")
	}
}

// BenchmarkModule runs one array of memristors, written as a subcircuit and in each form of module.
func BenchmarkModule(b *testing.B) {
	cells := map[string]string{
		"subcircuit": ".subckt m p n x0=0.1 | cx x 0 1 | bx 0 x i=1e4*v(p,n)/(16k-15.9k*v(x)) | bm p n i=v(p,n)/(16k-15.9k*v(x)) | .ic v(x)={x0} | .ends | ",
	}
	for form := range driftModules {
		cells[form] = driftCard(b, form)
	}
	for _, form := range slices.Sorted(maps.Keys(cells)) {
		cards := cells[form] + "v1 a 0 sin(0 1 1) | r1 a b 1 | .save v(b) | .tran 10m 1"
		for k := range 1024 {
			cards += fmt.Sprintf(" | x%d b 0 m x0=%g", k, 0.1+float64(k)/8192)
		}
		deck := deckOf(b, cards)
		b.Run(form, func(b *testing.B) {
			for b.Loop() {
				tryDeck(b, deck, solver.Options{Threads: 1}).clean()
			}
		})
	}
}
