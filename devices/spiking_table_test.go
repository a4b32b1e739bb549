package devices_test

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/pinch-sim/pinch/mna"
)

// spikingCase is a device named N1 in a circuit whose stimulus is scaled by the parameter drive.
type spikingCase struct {
	name, cards string
	stop        float64
	// signal stays from low to high, and under overdrive reaches both.
	signal    string
	low, high float64
}

func spikingCases() []spikingCase {
	// Pre leads post for the first half of the run, and follows it in the second.
	const pairs = `.model s spike(widths={unit} period={100*unit})
Npre pre 0 s delay={10*unit}
Nearly early 0 s delay={12*unit} count=5
Nlate post early s delay={508*unit}
V1 read 0 sin(0.5 0.2 {0.01/unit})
N1 read 0 pre post `
	const traces, heat = ".param unit=1m\n" + pairs, ".param unit=0.1u\n" + pairs
	return []spikingCase{
		{"lif", ".model m lif(vreset=0.1)\nI1 0 in sin({2u*drive} {1u*drive} 50)\nN1 in out ypre ypost m", 0.1, "@n1[u]", 0.1, 0.5},
		{"firstspike", ".model m firstspike\nI1 0 e sin({0.5*drive} 0.5 1)\nI2 0 i sin(1 0.5 2)\nN1 e i out m", 2, "@n1[v]", 0, 1},
		{"spike", ".model m spike(shape=yang)\nV1 t 0 sin(0 {drive} 10)\nN1 a 0 t m\nR1 a 0 1k", 0.25, "v(a)", -0.25, 1},
		{"stdp logistic", traces + "m m0=50k m=2\n.model m stdp(km={30*drive} rho=1 apost=2)", 1, "@n1[w]", 0, 1},
		{"stdp linear", traces + "m m0=50k\n.model m stdp(weight=linear km={3*drive} interaction=nearest)", 1, "@n1[w]", 0, 1},
		{"stdp hp", traces + "m\n.model m stdp(weight=hp km={3*drive})", 1, "@n1[w]", 0, 1},
		{"stdp write port", traces + "read w m\nV2 w 0 sin(0 1 3)\n.model m stdp(weight=linear km={drive})", 1, "@n1[w]", 0, 1},
		{"marrone_spike", heat + "m m0=100\n.model m marrone_spike(vpre={2.2*drive} vpost={2.2*drive} pairing=alternate)", 100e-6, "@n1[gs]", 0.33161e-3, 1.785e-3},
	}
}

func (c spikingCase) run(t *testing.T, drive, step float64) *outcome {
	return runCards(t, fmt.Sprintf(".param drive=%g\n%s\n.save %s\n.tran %g %g", drive, c.cards, c.signal, step, c.stop))
}

func TestSpikingDevicesIgnoreTheStep(t *testing.T) {
	for _, c := range spikingCases() {
		fine, coarse := c.run(t, 1, c.stop/20000), c.run(t, 1, c.stop)
		values := fine.signal(c.signal)
		moved := slices.Max(values) - slices.Min(values)
		if moved < 0.002*(c.high-c.low) {
			t.Errorf("%s: the stimulus moves %s by only %g", c.name, c.signal, moved)
		}
		checkNear(t, c.name, coarse.last(c.signal), fine.last(c.signal), 2e-4*(c.high-c.low))
	}
}

func TestSpikingDevicesKeepTheirBounds(t *testing.T) {
	for _, c := range spikingCases() {
		usual, r := c.run(t, 1, c.stop/100), c.run(t, 10, c.stop/100)
		values, slack := r.signal(c.signal), 1e-4*(c.high-c.low)
		checkNear(t, c.name+": least", slices.Min(values), c.low, slack)
		checkNear(t, c.name+": most", slices.Max(values), c.high, slack)
		if r.simulation.Stats().Steps > 4*usual.simulation.Stats().Steps {
			t.Errorf("%s: %d steps under overdrive, against %d", c.name, r.simulation.Stats().Steps, usual.simulation.Stats().Steps)
		}
	}
}

// Each trial takes random unknowns, and so random modes.
func TestSpikingJacobians(t *testing.T) {
	for _, c := range spikingCases() {
		system := networkOf(t, deckOf(t, ".param drive=1 | .save @n1[energy] | "+c.cards)).System
		random, n, pattern := rand.New(rand.NewPCG(1, 2)), system.Size(), system.Pattern()
		system.Start(c.stop, c.stop)
		for trial := range 40 {
			at := &mna.Point{Time: c.stop * float64(trial) / 40, Step: c.stop / 40, Sources: 1, Transient: true}
			x, sizes := make([]float64, n), slices.Repeat([]float64{1}, n)
			for _, state := range system.States() {
				sizes[state.Index] = cmp.Or(state.Scale, 1)
			}
			for i := 1; i < n; i++ {
				x[i] = sizes[i] * (1.2*random.Float64() - 0.1)
			}
			residualAt := func(column int, shift float64, jacobian []float64) []float64 {
				shifted, residual := slices.Clone(x), make([]float64, n)
				shifted[column] += shift
				system.Observe(shifted)
				system.Evaluate(at, false)
				system.Assemble(shifted, 0, residual, jacobian)
				return residual
			}
			jacobian := make([]float64, len(pattern.Col))
			residual := residualAt(0, 0, jacobian)
			for column := 1; column < n; column++ {
				h := 1e-6 * sizes[column]
				above, below := residualAt(column, h, nil), residualAt(column, -h, nil)
				for row := 1; row < n; row++ {
					exact := 0.0
					slot := pattern.Slot(mna.Index(row), mna.Index(column))
					if slot >= 0 {
						exact = jacobian[slot]
					}
					rounding := 1e-15 * (1 + math.Abs(residual[row])) / h
					checkNear(t, fmt.Sprintf("%s: ∂F%d/∂x%d", c.name, row, column), exact, (above[row]-below[row])/(2*h), 1e-6*math.Abs(exact)+rounding)
				}
			}
			guards := make([]float64, system.GuardCount())
			system.Commit(at)
			system.Guards(at, guards)
			system.Switch(at, guards, func(mna.Index, float64) {})
		}
	}
}

// spikingSynapses returns models, each with a resistance in its range.
func spikingSynapses() map[string]float64 {
	return map[string]float64{"stdp": 300e3, "stdp(weight=linear)": 300e3, "stdp(weight=hp)": 300e3, "marrone_spike": 900}
}

const spikingPair = ".model s spike\nNpre pre 0 s times=1m\nNpost post 0 s times=6m\n"

func TestSynapsePort(t *testing.T) {
	for model, r0 := range spikingSynapses() {
		cards := fmt.Sprintf("%s.model m %s\nV1 a 0 0.5\n.save @n1[r] @n1[g] @n1[i] @n1[power] @n1[energy] i(v1)\n.tran 1m 20m\n", spikingPair, model)
		frozen := runCards(t, cards+fmt.Sprintf("N1 a 0 pre post m r0=%g m0=%g m=2 freeze", r0, r0/10))
		for name, want := range map[string]float64{"@n1[r]": r0 / 2, "@n1[g]": 2 / r0, "@n1[i]": 1 / r0, "i(v1)": -1 / r0, "@n1[power]": 0.5 / r0} {
			frozen.follows(name, func(float64) float64 { return want }, 1e-9*math.Abs(want))
		}
		checkNear(t, model+": energy", frozen.last("@n1[energy]"), 20e-3*0.5/r0, 1e-6*20e-3*0.5/r0)
		embedded := runCards(t, cards+fmt.Sprintf("N1 a 0 pre post m r0=%g m0=%g", r0, r0/10)).last("i(v1)")
		external := runCards(t, cards+fmt.Sprintf("R1 a b %g\nN1 b 0 pre post m r0=%g", r0/10, 0.9*r0)).last("i(v1)")
		checkNear(t, model+": current with m0", embedded, external, 1e-6*external)
		if -embedded < 1.0001*0.5/r0 {
			t.Errorf("%s: a current of %g shows no potentiation", model, embedded)
		}
	}
}

func TestSynapseInitialState(t *testing.T) {
	for cards, want := range map[string]float64{
		"\n.model m stdp":                             2e-6 + 5e-6/(1+math.Exp(7)),
		"phi0=7\n.model m stdp(r0=200k)":              4.5e-6,
		"r0=200k\n.model m stdp(phi0=7)":              5e-6,
		"r0=500k\n.model m stdp(weight=linear)":       2e-6,
		"w0=1\n.model m stdp(weight=hp)":              7e-6,
		"\n.model m marrone_spike":                    1e-3,
		"g0=1.5m\n.model m marrone_spike(r0=1k m0=0)": 1.5e-3,
	} {
		checkNear(t, cards, runCards(t, "V1 a 0 1\n.save i(v1)\n.op\nN1 a 0 a a m "+cards).last("i(v1)"), -want, 1e-9*want)
	}
}

func TestSynapsesRefuseBadInput(t *testing.T) {
	for cards, cause := range map[string]string{
		"a m\n.model m stdp":                 "needs both ypre and ypost",
		"m gon=1u\n.model m stdp":            "goff (2e-06) must be below gon",
		"m r0=1k\n.model m stdp":             "r0 is 1000, but the resistance",
		"m r0=200k w0=0.5\n.model m stdp":    "r0 and w0 both set the initial state",
		"m w0=1\n.model m stdp":              "which no phi reaches",
		"m phi0=1\n.model m stdp(weight=hp)": "has no phi",
		"m g0=2m\n.model m marrone_spike":    "g0 is 0.002, but must be from",
		"m rm=3n\n.model m marrone_spike":    "must be below rmax",
		"m\n.model m marrone_spike(vpre=-2)": "vpre is -2, but must be at least 0",
	} {
		checkRefused(t, "V1 a 0 1\n.op\nN1 a 0 a a "+cards, cause)
	}
}

// Each example shows what its title says.
func TestSpikingExamples(t *testing.T) {
	for name, c := range map[string]struct {
		node   string
		level  float64
		spikes int
	}{
		"lif": {"out", 0.5, 10}, "spike": {"echo", 0.02, 6}, "firstspike": {"out", 0.5, 1},
		"marrone_spike": {"post", 0.5, 30}, "axon_hillock": {"out", 1.65, 5}, "cmos_lif": {"out", 1.65, 6},
	} {
		up, _ := spikingExample(t, name).crossings(c.node, c.level)
		checkNear(t, name+": spikes", float64(len(up)), float64(c.spikes), 0)
	}
}

// The mean of sin² is ½, whatever the step.
func TestSynapseEnergyOfASine(t *testing.T) {
	for model, r0 := range spikingSynapses() {
		r := runCards(t, fmt.Sprintf(".model m %s\nV1 a 0 sin(0 2 1k)\nN1 a 0 0 0 m r0=%g\n.save @n1[energy]\n.tran 1 2.25m", model, r0))
		checkNear(t, model, r.last("@n1[energy]"), 2*2.25e-3/r0, 1e-3*2*2.25e-3/r0)
	}
}
