package spiking_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/pinch-sim/pinch/circuits/spiking"
	"github.com/pinch-sim/pinch/netlist"
	"github.com/pinch-sim/pinch/solver"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// run returns a network's spikes, and its first crossbar at the end.
func run(t *testing.T, n spiking.Network) (map[string][]float64, *mat.Dense) {
	t.Helper()
	text, err := n.Deck()
	check(t, err)
	deck, err := netlist.Parse("network", text)
	check(t, err)
	simulation, err := solver.New(deck, solver.Options{Warn: func(warning error) { t.Error(warning) }})
	check(t, err)
	live, err := simulation.Start(t.Context(), nil)
	check(t, err)
	defer live.Close()
	trains, err := spiking.Record(t.Context(), live, n.Stop)
	check(t, err)
	conductances, err := n.Crossbars[0].Read(live)
	check(t, err)
	return trains, conductances
}

func expectNear(t *testing.T, what string, got, want, relative float64) {
	t.Helper()
	if !(math.Abs(got-want) <= relative*math.Abs(want)) {
		t.Errorf("%s is %g, want %g", what, got, want)
	}
}

func TestColumnsSumTheirRows(t *testing.T) {
	signed := mat.NewDense(2, 3, []float64{2e-6, 3e-6, 0, 1e-6, -1e-6, 4e-6})
	charging := func(volts float64) float64 { return -10e-3 * math.Log(1-0.5/volts) }
	for _, c := range []struct {
		neuron string
		bar    spiking.Crossbar
		times  [3]float64
	}{
		{"lif", spiking.Crossbar{Conductances: signed}, [3]float64{charging(3), charging(2), charging(4)}},
		{"lif", spiking.Crossbar{Conductances: signed, Rule: spiking.STDP, Model: "stdp(goff=0.5u freeze)"}, [3]float64{charging(3), charging(2), charging(4)}},
		{"firstspike(gain=1meg b=0 tau=10m)", spiking.Crossbar{Conductances: signed}, [3]float64{10e-3 / 3, 10e-3 / 1.5, 10e-3 / 4}},
		{"lif", spiking.Crossbar{
			Conductances: mat.NewDense(2, 3, []float64{2e-6, 2e-6, 0, 1e-6, 0, 4e-6}), Rule: spiking.STDP,
			Model: "linares(goff=0.5u gon=5u vth=2)", Shape: "widths=20m",
		}, [3]float64{charging(3), charging(2), charging(4)}},
	} {
		out := spiking.Layer{Name: "out", Size: 3, Model: c.neuron}
		c.bar.From, c.bar.To = "in", "out"
		trains, conductances := run(t, spiking.Network{
			Layers:    []spiking.Layer{{Name: "in", Size: 2, Model: "spike(widths=20m times=0)"}, out},
			Crossbars: []spiking.Crossbar{c.bar}, Stop: 8e-3,
		})
		for j, want := range c.times {
			train := trains[out.Neuron(j)]
			if len(train) == 0 {
				t.Errorf("%s through %q: column %d is silent", c.neuron, c.bar.Model, j)
			} else {
				expectNear(t, fmt.Sprint(c.neuron, " through ", c.bar.Model, ": spike of column ", j), train[0], want, 1e-3)
			}
		}
		if !mat.EqualApprox(conductances, c.bar.Conductances, 1e-15) {
			t.Errorf("conductances read back as %v", mat.Formatted(conductances))
		}
	}
}

// pairs has one post spike at 100 ms, and two rows that fire a lag before and after it.
func pairs(bar spiking.Crossbar, lag, g float64) spiking.Network {
	bar.From, bar.To, bar.Conductances = "in", "out", mat.NewDense(2, 1, []float64{g, g})
	return spiking.Network{
		Layers: []spiking.Layer{
			{Name: "in", Size: 2, Model: "spike", Parameters: []string{fmt.Sprint("times=", 0.1-lag), fmt.Sprint("times=", 0.1+lag)}},
			{Name: "out", Size: 1, Model: "lif(r=1)", Currents: []string{"pulse(0 10k 100m 1n 1n 10u)"}},
		},
		Crossbars: []spiking.Crossbar{bar}, Stop: 0.25,
	}
}

// The changes are those of Yang's trace and waveform STDP at 20 ms.
func TestRules(t *testing.T) {
	for rule, sign := range map[spiking.Rule]float64{spiking.STDP: 1, spiking.AntiSTDP: -1} {
		for model, change := range map[string]float64{
			"stdp(weight=linear goff=1u gon=3u)":         50 * 6.002e-3,
			"stdp(weight=linear KM = 20 goff=1u gon=3u)": 20 * 6.002e-3,
			"linares(goff=1u gon=3u)":                    0.2455,
		} {
			_, g := run(t, pairs(spiking.Crossbar{Rule: rule, Model: model}, 20e-3, 2e-6))
			expectNear(t, fmt.Sprint(model, ", rule ", rule, ", pre first"), g.At(0, 0)-2e-6, sign*change*2e-6, 0.01)
			expectNear(t, fmt.Sprint(model, ", rule ", rule, ", post first"), g.At(1, 0)-2e-6, -sign*change*2e-6, 0.01)
		}
		_, g := run(t, pairs(spiking.Crossbar{Rule: rule, Model: "marrone_spike(pairing=alternate)"}, 20e-3, 1e-3))
		if !(sign*(g.At(0, 0)-1e-3) > 1e-9 && sign*(g.At(1, 0)-1e-3) < -1e-9) {
			t.Errorf("marrone_spike, rule %d: conductances %v from 1 mS", rule, g.RawMatrix().Data)
		}
	}
}

func TestBadNetworksAreRefused(t *testing.T) {
	for want, spoil := range map[string]func(n *spiking.Network){
		"no layers":         func(n *spiking.Network) { n.Layers = nil },
		"must be positive":  func(n *spiking.Network) { n.Stop = math.NaN() },
		"lower-case":        func(n *spiking.Network) { n.Layers[0].Name = "a_b" },
		"another layer":     func(n *spiking.Network) { n.Layers[1].Name = "in" },
		"at least 1":        func(n *spiking.Network) { n.Layers[0].Size = 0 },
		"has 3 neurons":     func(n *spiking.Network) { n.Layers[0].Size = 3 },
		"one line":          func(n *spiking.Network) { n.Layers[1].Currents[0] = "1\n.end" },
		"no neuron model":   func(n *spiking.Network) { n.Layers[1].Model = "hp" },
		"take no currents":  func(n *spiking.Network) { n.Layers[1].Model = "spike" },
		"no such layer":     func(n *spiking.Network) { n.Crossbars[0].To = "x" },
		"have no input":     func(n *spiking.Network) { n.Crossbars[0].To = "in" },
		"another crossbar":  func(n *spiking.Network) { n.Crossbars = append(n.Crossbars, n.Crossbars[0]) },
		"no conductances":   func(n *spiking.Network) { n.Crossbars[0].Conductances = nil },
		"layers need 2 × 1": func(n *spiking.Network) { n.Crossbars[0].Conductances = mat.NewDense(1, 2, nil) },
		"row 2, column 1":   func(n *spiking.Network) { n.Crossbars[0].Conductances = mat.NewDense(2, 1, []float64{1, math.NaN()}) },
		"cannot inhibit":    func(n *spiking.Network) { *n = pairs(spiking.Crossbar{Rule: spiking.STDP, Model: "hp"}, 0, -1) },
		"no Rule":           func(n *spiking.Network) { *n = pairs(spiking.Crossbar{Model: "stdp"}, 0, 1) },
		"take no Shape":     func(n *spiking.Network) { n.Crossbars[0].Shape = "shape=yang" },
		"plain number":      func(n *spiking.Network) { n.Crossbars[0].Model = "stdp(km={2*3})" },
	} {
		n := pairs(spiking.Crossbar{Rule: spiking.AntiSTDP}, 0, 4e-6)
		spoil(&n)
		if _, err := n.Deck(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
