package cnn

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/pinch-sim/pinch/circuits/internal/decimal"
	"github.com/pinch-sim/pinch/netlist"
	"github.com/pinch-sim/pinch/solver"
)

// The weights' memristor and its programming pulses (Yang 2014, Table 5 and section 4.2).
const (
	highestLevel = 2     // S
	lowestLevel  = 0.001 // S
	pulseHeight  = 0.1   // V
	pulsePeriod  = 2 * math.Pi / 6
	pulseFlux    = pulseHeight * pulsePeriod / 2
)

func addMemristorModel(b *netlist.Builder) { b.Model("s5", "staircase", netlist.Text("preset=s5")) }

// levelFlux returns the flux of the whole pulses that reach a level, if the conductance is one.
func levelFlux(conductance float64) (flux float64, isLevel bool) {
	for _, level := range [...]struct{ conductance, pulses float64 }{
		{highestLevel, 0}, {1.5, 16}, {1, 30}, {0.5, 43}, {0.25, 56}, {lowestLevel, 70},
	} {
		if math.Abs(conductance-level.conductance) < 1e-9 {
			return level.pulses * pulseFlux, true
		}
	}
	return 0, false
}

// Weight tells what programming made of one value in a template.
type Weight struct {
	// Matrix is "A" or "B".
	Matrix string
	// Asked is the value in the template, and Programmed the weight that the cells have.
	Asked, Programmed float64
	// Conductance is the memristor's, in siemens. The weight is this times the
	// summer's feedback resistance, with the sign of the rail that feeds it.
	Conductance float64
	// Pulses is the length of the train that led here from the template before,
	// negative for pulses of −0.1 V.
	Pulses int
	// Between is set if the memristor rests on the slope between two levels.
	Between bool
}

// site is the place of a memristor in every cell.
type site struct {
	matrix      string
	down, right int
}

// synapse is one entry of a template, and the memristor that holds it.
type synapse struct {
	site
	Weight
	gain     float64 // the summer's feedback resistance, Ω
	from, to float64 // flux before and after programming, V·s
}

// gainOf returns the least feedback resistance, from 1 Ω up, that brings all weights within the memristor's range.
func gainOf(weights [][]float64) float64 {
	gain := 1.0
	for _, w := range slices.Concat(weights...) {
		gain = max(gain, math.Abs(w)/highestLevel)
	}
	return gain
}

func synapsesOf(matrix string, weights [][]float64) []synapse {
	var synapses []synapse
	radius, gain := len(weights)/2, gainOf(weights)
	for r, row := range weights {
		for c, w := range row {
			synapses = append(synapses, synapse{site: site{matrix, r - radius, c - radius}, Weight: Weight{Matrix: matrix, Asked: w}, gain: gain})
		}
	}
	return synapses
}

func (s *synapse) target() float64 { return max(math.Abs(s.Asked)/s.gain, lowestLevel) }

// train is the flux of a memristor before and after its pulses.
type train struct{ from, to float64 }

func (s *synapse) train() train { return train{s.from, s.to} }

// pulses returns their signed number. A flux that is no whole number of pulses takes one more.
func (t train) pulses() int {
	return int(math.Copysign(math.Ceil(math.Abs(t.to-t.from)/pulseFlux-1e-6), t.to-t.from))
}

// wave returns the voltage of the pulses. Each period is a rest and then a pulse
// with ideal edges, and the last pulse ends when the flux is reached.
func (t train) wave() netlist.Field {
	const places = 10 // of a time in seconds
	corners := []float64{0, 0}
	height := math.Copysign(pulseHeight, t.to-t.from)
	for k := range max(t.pulses(), -t.pulses()) {
		rise := (float64(k) + 0.5) * pulsePeriod
		fall := rise + min(math.Abs(t.to-t.from)-float64(k)*pulseFlux, pulseFlux)/pulseHeight
		rise, fall = decimal.Places(rise, places), decimal.Places(fall, places)
		corners = append(corners, rise, 0, rise, height, fall, height, fall, 0)
	}
	return netlist.Wave("pwl", corners...)
}

// programmingTime returns the end of the longest train.
func programmingTime(synapses []synapse) float64 {
	periods := 0
	for _, s := range synapses {
		periods = max(periods, s.Pulses, -s.Pulses)
	}
	return float64(periods) * pulsePeriod
}

// program pulses the memristors from the fluxes that they have to a template, and updates fluxes.
func program(ctx context.Context, t Template, fluxes map[site]float64) ([]synapse, error) {
	synapses := slices.Concat(synapsesOf("A", t.A), synapsesOf("B", t.B))
	if err := aim(ctx, synapses); err != nil {
		return nil, err
	}
	for k := range synapses {
		s := &synapses[k]
		s.from, fluxes[s.site] = fluxes[s.site], s.to
		s.Pulses = s.train().pulses()
	}
	// Entries with the same train end alike, so one memristor stands for them all.
	b := newBench()
	devices := map[train]int{}
	for _, s := range synapses {
		if _, known := devices[s.train()]; !known {
			number := strconv.Itoa(len(devices))
			b.Element("v"+number, []string{"p" + number, "0"}, s.train().wave())
			b.Element("n"+number, []string{"p" + number, "0"}, netlist.Word("s5"), netlist.Param("z0", s.from))
			devices[s.train()] = len(devices)
		}
	}
	b.Command("tran", netlist.Value(pulsePeriod), netlist.Value(programmingTime(synapses)+pulsePeriod))
	conductances, err := measure(ctx, b, len(devices), "g")
	if err != nil {
		return nil, err
	}
	for k := range synapses {
		s := &synapses[k]
		s.Conductance = conductances[devices[s.train()]]
		s.Programmed = s.Conductance * s.gain
		if s.Asked < 0 {
			s.Programmed = -s.Programmed
		}
	}
	return synapses, nil
}

// aim sets the flux that each synapse needs. Between levels it is the state that the model gives for that resistance.
func aim(ctx context.Context, synapses []synapse) error {
	b := newBench()
	var between []*synapse
	for k := range synapses {
		s, isLevel := &synapses[k], false
		if s.to, isLevel = levelFlux(s.target()); !isLevel {
			b.Element("n"+strconv.Itoa(len(between)), []string{"p", "0"}, netlist.Word("s5"), netlist.Param("r0", 1/s.target()))
			s.Between, between = true, append(between, s)
		}
	}
	b.Element("v1", []string{"p", "0"}, netlist.Value(0))
	b.Command("op")
	fluxes, err := measure(ctx, b, len(between), "z")
	for k, flux := range fluxes {
		between[k].to = flux
	}
	return err
}

// newBench starts a deck of lone memristors.
func newBench() *netlist.Builder {
	b := netlist.NewBuilder(deckName, "programming of the weights")
	addMemristorModel(b)
	return b
}

// measure runs a bench that holds the memristors n0, n1, ... and returns the last value of a quantity of each.
func measure(ctx context.Context, b *netlist.Builder, count int, quantity string) ([]float64, error) {
	if count == 0 {
		return nil, nil
	}
	b.Command("save", netlist.Text("@n*["+quantity+"]"))
	var last lastPoint
	if _, err := simulate(ctx, b, solver.Options{}, &last); err != nil {
		return nil, err
	}
	return last.read(count, func(k int) string { return fmt.Sprintf("@n%d[%s]", k, quantity) })
}

// distinct lists the weights without repeats.
func distinct(synapses []synapse) []Weight {
	var weights []Weight
	seen := map[Weight]bool{}
	for _, s := range synapses {
		if !seen[s.Weight] {
			seen[s.Weight], weights = true, append(weights, s.Weight)
		}
	}
	return weights
}
