package devices_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/pinch-sim/pinch/devices"
	"github.com/pinch-sim/pinch/mna"
)

// memristorCase is a model, and a sine that moves it well when applied through a resistor.
type memristorCase struct {
	model                string
	volts, hertz, series float64
	state                string
	low, high            float64 // the state's bounds
	r0                   float64 // a resistance that it can start from
}

const memristorFar = math.MaxFloat64

var memristorCases = []memristorCase{
	{"hp", 1, 1, 100, "x", 0, 1, 9e3},
	{"hp(m0=2k x0=0.3)", 2, 1, 100, "x", 0, 1, 9e3},
	{"hp(window=strukov x0=0.3)", 2, 1, 100, "x", 0, 1, 9e3},
	{"hp(window=joglekar p=2)", 1, 1, 100, "x", 0, 1, 9e3},
	{"hp(window=biolek p=2 eta=-1 x0=0.6)", 1, 1, 100, "x", 0, 1, 9e3},
	{"hp(window=bcm vth0=0.5 vth1=0.5 x0=0.3)", 2, 1, 1e3, "x", 0, 1, 9e3},
	{"hp(window=piecewise a=0.3)", 1, 1, 100, "x", 0, 1, 9e3},
	{"team(kon=-0.05 koff=0.05 ion=-0.2m ioff=0.2m window=kvatinsky aon=0.2 aoff=0.8 wc=0.1 xoff=1 x0=0.3)", 1.5, 1, 1e3, "x", 0, 1, 500},
	{"team(kon=-1e-10 koff=1e-10 ion=-0.2m ivrelation)", 1, 1, 1e3, "x", 0, 3e-9, 500},
	{"vteam", 1, 2e6, 200, "x", 0, 3e-9, 500},
	{"vteam(window=biolek kon=-1m)", 1, 2e6, 200, "x", 0, 3e-9, 500},
	{"vteam(window=joglekar kon=-1m x0=1n)", 1, 8e6, 200, "x", 0, 3e-9, 500},
	{"vteam(preset=technion window=prodromakis)", 0.3, 3, 1e3, "x", 0, 3e-9, 5e4},
	{"pershin", 2, 1, 100, "x", 1e3, 1e4, 2e3},
	{"linares", 1.1, 200, 1e3, "w", 0, 1, 3e5},
	{"yakopcic", 0.5, 100, 50, "x", 0, 1, 300},
	{"yakopcic(m0=100 a2=0.1 b=3 a1=1m eta=-1 x0=0.5)", 0.6, 1e3, 50, "x", 0, 1, 1000},
	{"knowm(ron=500 roff=1500 von=0.27 voff=0.27 tau=1e-4)", 0.5, 100, 10, "x", 0, 1, 700},
	{"knowm(ron=500 roff=1500 von=0.27 voff=0.27 tau=1e-4 phi=0.8 sfa=8e-4 sra=8e-4 sfb=4 srb=4 m0=20)", 0.5, 100, 10, "x", 0, 1, 450},
	{"binary", 2, 1, 50, "x", 0, 1, 100},
	{"binary_slope", 2, 1, 50, "x", 0, 1, 100},
	{"delayed", 4, 1, 1e3, "q", -memristorFar, memristorFar, 5e3},
	{"multistate(rj=10k,5k,1k qj=20u,50u)", 2, 1, 100, "q", -memristorFar, memristorFar, 5e3},
	{"cubic", 3, 0.2, 1, "q", -memristorFar, memristorFar, 5},
	{"staircase", 100, 0.5, 10, "z", -memristorFar, memristorFar, 25},
	{"staircase(preset=s5)", 8, 1, 0.1, "z", -memristorFar, memristorFar, 0.8},
	{"staircase(preset=asymmetric)", 100, 0.5, 50, "z", -memristorFar, memristorFar, 25},
	{"logistic", 1, 1, 1e4, "phi", -memristorFar, memristorFar, 3e5},
	{"berdan", 10e-3, 1, 1e3, "x", 0, 1, 3e4},
	{"serb", 10e-3, 20, 100, "vy", 0, 1, 3e4},
	{"serb(variant=no_g set=real)", 10e-3, 20, 100, "vy", 0, 1, 3e4},
	{"serb(preset=final)", 10e-3, 20, 100, "vy", 0, 1, 3e4},
	{"reram_exp", 1.8, 5, 10, "r", 1, memristorFar, 5e3},
	{"reram_exp(m0=300)", 2.5, 5, 10, "r", 1, memristorFar, 5e3},
	{"reram_quad", 1.4, 50, 100, "r", 1, memristorFar, 5e3},
	{"reram_quad(device=9 r0=11k)", 1.1, 50, 100, "r", 1, memristorFar, 5e3},
	{"stanford(gap0=1.2n)", 2.2, 1e4, 20, "gap", 0.2e-9, 1.7e-9, 5e3},
	{"asu(gap0=1.2n)", 2, 1e5, 1e3, "gap", 0.1e-9, 1.7e-9, 5e4},
	{"marrone", 2, 1e6, 10, "radius", 0.8e-9, 2.5e-9, 900},
	{"marrone_simple", 2, 1e6, 10, "radius", 0.8e-9, 2.5e-9, 900},
	{"memristor(rmin=1k rmax=10k rinit=7k alpha=0 beta=2e12 vt=1.6)", 4.2, 1e8, 1e3, "x", 1e3, 1e4, 2e3},
}

// element is the name of the device.
func (c *memristorCase) element() string {
	if strings.HasPrefix(c.model, "memristor") {
		return "a1"
	}
	return "n1"
}

func (c *memristorCase) probe(quantity string) string {
	return "@" + c.element() + "[" + quantity + "]"
}

// holds reports whether a state has kept within its bounds but for rounding.
func (c *memristorCase) holds(least, most float64) bool {
	return c.low-1e-15*c.low <= least && most/(1+1e-15) <= c.high
}

// stop ends a run in mid-swing, where an error would show.
func (c *memristorCase) stop() float64 { return 1.3 / c.hertz }

func (c *memristorCase) cards(overdrive, points float64, instance string) string {
	return fmt.Sprintf("v1 s 0 sin(0 %g %g) | r1 s a %g | %s a 0 m %s | .model m %s | .tran %g %g",
		overdrive*c.volts, c.hertz, c.series, c.element(), instance, c.model, c.stop()/points, c.stop())
}

func memristorEach(t *testing.T, test func(t *testing.T, c *memristorCase)) {
	for k := range memristorCases {
		name, _, _ := strings.Cut(memristorCases[k].model, "(")
		t.Run(name, func(t *testing.T) { test(t, &memristorCases[k]) })
	}
}

// memristorTypes returns the names of the two-terminal memristors.
func memristorTypes() (names []string) {
	for _, m := range devices.Models() {
		if m.Pins == "p n" && slices.Contains(m.Quantities, "energy") {
			names = append(names, m.Names[0])
		}
	}
	return names
}

func TestMemristorTableIsComplete(t *testing.T) {
	for _, name := range memristorTypes() {
		if !slices.ContainsFunc(memristorCases, func(c memristorCase) bool { return strings.HasPrefix(c.model+"(", name+"(") }) {
			t.Errorf("%s has no case", name)
		}
	}
}

func TestMemristorJacobians(t *testing.T) {
	memristorEach(t, func(t *testing.T, c *memristorCase) {
		circuit, err := deckOf(t, c.cards(1, 50, fmt.Sprint("m=2 r0=", c.r0))+" | .save i(v1) "+c.probe("energy")).Elaborate()
		if err != nil {
			t.Fatal(err)
		}
		network, err := devices.Build(circuit, circuit.Saves)
		if err != nil {
			t.Fatal(err)
		}
		system, random := network.System, rand.New(rand.NewPCG(1, 2))
		system.Start(1, 1)
		for range 30 {
			x, scales := make([]float64, system.Size()), slices.Repeat([]float64{c.volts / 2}, system.Size())
			for i := 1; i < len(x); i++ {
				x[i] = c.volts * (2*random.Float64() - 1)
			}
			for _, state := range system.States() {
				scales[state.Index] = max(state.Scale, 1e-12)
				x[state.Index] = state.Initial + state.Scale*math.Pow(1.2*random.Float64()-0.6, 3)
			}
			memristorCompareJacobian(t, network, x, scales)
		}
	})
}

// memristorCompareJacobian sets the modes that fit x, and compares G with central differences of F.
func memristorCompareJacobian(t *testing.T, network *devices.Network, x, scales []float64) {
	system, at := network.System, &mna.Point{Step: 1, Sources: 1}
	pattern, guards := system.Pattern(), make([]float64, system.GuardCount())
	evaluate := func(jacobian []float64) []float64 {
		f := make([]float64, len(x))
		system.Observe(x)
		system.Evaluate(at, false)
		system.Assemble(x, 0, f, jacobian)
		return f
	}
	evaluate(nil)
	system.Guards(at, guards)
	system.Switch(at, guards, func(mna.Index, float64) {})
	jacobian := make([]float64, len(pattern.Col))
	f := evaluate(jacobian)
	for col := 1; col < len(x); col++ {
		middle, h := x[col], 1e-7*scales[col]
		x[col] = middle + h
		above := evaluate(nil)
		x[col] = middle - h
		below := evaluate(nil)
		x[col] = middle
		for row := 1; row < len(x); row++ {
			exact, difference := 0.0, (above[row]-below[row])/(2*h)
			slot := pattern.Slot(mna.Index(row), mna.Index(col))
			if slot >= 0 {
				exact = jacobian[slot]
			}
			what := fmt.Sprintf("d%s/d%s", network.Name(mna.Index(row)), network.Name(mna.Index(col)))
			checkNear(t, what, exact, difference, 1e-4*math.Abs(difference)+1e-13*math.Abs(f[row])/h)
		}
	}
}

func TestMemristorsHoldTheirBoundsUnderOverdrive(t *testing.T) {
	memristorEach(t, func(t *testing.T, c *memristorCase) {
		plot := runCards(t, c.cards(10, 50, ""), c.probe(c.state), c.probe("r"))
		state, r := plot.signal(c.probe(c.state)), plot.signal(c.probe("r"))
		least, most := slices.Min(state), slices.Max(state)
		if !c.holds(least, most) || least == most {
			t.Errorf("%s runs from %g to %g, but its bounds are %g and %g", c.state, least, most, c.low, c.high)
		}
		if !(slices.Min(r) > 0) {
			t.Errorf("r falls to %g", slices.Min(r))
		}
		if plot.Len() > 10000 {
			t.Errorf("the run took %d steps", plot.Len())
		}
	})
}

// memristorSwing returns a signal's range, and fails if it hardly moves.
func memristorSwing(t *testing.T, plot *outcome, signal string) float64 {
	t.Helper()
	values := plot.signal(signal)
	swing := slices.Max(values) - slices.Min(values)
	if !(swing > 1e-3*math.Abs(values[0])) {
		t.Errorf("%s moves by only %g from %g", signal, swing, values[0])
	}
	return swing
}

// Ideal edges straight across a device give Newton's method and the events no warning.
func TestMemristorsSurviveIdealEdges(t *testing.T) {
	memristorEach(t, func(t *testing.T, c *memristorCase) {
		for _, overdrive := range []float64{1, 10} {
			for _, start := range []string{"", "uic"} {
				volts, width := overdrive*c.volts, 0.5/c.hertz
				plot := runCards(t, fmt.Sprintf("v1 a 0 pwl(%s) | %s a 0 m | .model m %s | .tran %g %[4]g %s",
					memristorSegments(0, volts, width, -volts, width, 0, width, volts, width), c.element(), c.model, 5*width, start), c.probe(c.state))
				state := plot.signal(c.probe(c.state))
				least, most := slices.Min(state), slices.Max(state)
				if !c.holds(least, most) || least == most && overdrive == 1 || len(state) > 20000 {
					t.Errorf("at %g V, %s runs from %g to %g in %d steps", volts, c.state, least, most, len(state))
				}
			}
		}
	})
}

func TestMemristorsDoNotDependOnTheStep(t *testing.T) {
	memristorEach(t, func(t *testing.T, c *memristorCase) {
		state, energy := c.probe(c.state), c.probe("energy")
		coarse, fine := runCards(t, c.cards(1, 10, ""), state), runCards(t, c.cards(1, 1e4, ""), state, energy)
		checkNear(t, state, coarse.at(state, c.stop()), fine.at(state, c.stop()), 0.005*memristorSwing(t, fine, state))
		want := fine.at(energy, c.stop())
		checkNear(t, energy, runCards(t, c.cards(1, 10, ""), energy).at(energy, c.stop()), want, 0.005*want)
	})
}

func TestMemristorsStartFromR0AndFreeze(t *testing.T) {
	memristorEach(t, func(t *testing.T, c *memristorCase) {
		r, state := c.probe("r"), c.probe(c.state)
		for _, m0 := range []float64{0, c.r0 / 4} {
			if m0 == 0 && strings.Contains(c.model, "m0") {
				continue
			}
			instance := fmt.Sprintf("r0=%g m0=%g", c.r0+m0, m0)
			free := runCards(t, c.cards(0, 10, instance), r, state)
			checkNear(t, "the initial r", free.at(r, 0), c.r0+m0, 1e-4*c.r0)

			frozen := runCards(t, c.cards(1, 10, instance+" freeze m=3"), state, c.probe("i"), c.probe("power"), "i(v1) v(a)")
			start := free.at(state, 0)
			if c.state == "r" {
				start /= 3
			}
			checkNear(t, "the frozen state", frozen.at(state, c.stop()), start, 1e-9*math.Abs(start))
			current := -frozen.at("i(v1)", c.stop())
			checkNear(t, "i", frozen.at(c.probe("i"), c.stop()), current, 1e-4*current)
			power := current * frozen.at("v(a)", c.stop())
			checkNear(t, "power", frozen.at(c.probe("power"), c.stop()), power, 1e-4*power)
		}
	})
}
