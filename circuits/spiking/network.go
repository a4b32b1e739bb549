// Package spiking builds networks of spiking neurons, joined by crossbars of
// synapses that may learn from the times of spikes. A Network writes an ordinary
// deck, which runs as any other or under a solver.Live.
package spiking

import (
	"context"
	"fmt"

	"gonum.org/v1/gonum/mat"

	"github.com/pinch-sim/pinch/solver"
)

// Network is layers and the crossbars between them.
type Network struct {
	Title     string
	Layers    []Layer
	Crossbars []Crossbar
	// Stop is the length of the run, and Step the longest step, in seconds. Step is 1 ms by default.
	Stop, Step float64
	// Cards are added to the deck as they are.
	Cards string
}

// Layer is neurons of one model, or spike sources. Indices count from 0, and the names in the deck from 1.
type Layer struct {
	// Name is a lower-case letter, and then any such letters or digits.
	Name string
	Size int
	// Model is "lif", which is the default, "firstspike" or "spike", with any parameters: "spike(rate=20)".
	Model string
	// Parameters, if given, has each neuron's own: "times=1m,5m" or "vth=0.4".
	Parameters []string
	// Currents, if given, has what flows into each neuron, as on an I card: "5u" or "pwl(0 0 1 5u)". It may be "".
	Currents []string
}

// Neuron returns the name of a neuron's element.
func (l Layer) Neuron(i int) string { return "n" + l.Output(i) }

// Output returns the name of the node that carries a neuron's spikes.
func (l Layer) Output(i int) string { return output(l.Name, i) }

func output(layer string, i int) string { return fmt.Sprint(layer, "_", i+1) }

// Rule is how a crossbar learns.
type Rule uint8

// The rules.
const (
	Fixed    Rule = iota // the synapses are resistors
	STDP                 // a synapse grows when its row fires before its column
	AntiSTDP             // it shrinks then
)

// Crossbar has a row for each neuron of one layer, and a column that feeds each of another, or of the same.
type Crossbar struct {
	From, To string
	// Conductances are the initial ones, in siemens. There is no synapse at a 0, and a negative one inhibits.
	Conductances mat.Matrix
	Rule         Rule
	// Model is that of a synapse that learns, with any parameters. The default, "stdp",
	// and "marrone_spike" watch the neurons' outputs.
	//
	// A memristor such as "linares" learns from the voltage across it instead. Each
	// neuron then drives its row or column with Shape, and takes no input while it drives
	// its column. With STDP the first pin is on the column, which suits a device
	// that positive voltage makes more conductive; AntiSTDP turns it round.
	Model string
	// Shape has the parameters of those spike sources. The default is "shape=yang".
	Shape string
}

func (c Crossbar) name() string { return c.From + "_" + c.To }

// Synapse returns the name of the element in a row and column.
func (c Crossbar) Synapse(row, column int) string {
	letter := "n"
	if c.Rule == Fixed {
		letter = "r"
	}
	return fmt.Sprint(letter, c.name(), "_", row+1, "_", column+1)
}

// Read returns the present conductances, with the signs of the initial ones.
func (c Crossbar) Read(live *solver.Live) (*mat.Dense, error) {
	if err := c.checkConductances(); err != nil {
		return nil, err
	}
	now := mat.DenseCopyOf(c.Conductances)
	for s := range c.synapses {
		g, err := live.Value("@" + c.Synapse(s.row, s.column) + "[g]")
		if err != nil {
			return nil, err
		}
		if s.inhibits {
			g = -g
		}
		now.Set(s.row, s.column, g)
	}
	return now, nil
}

type synapse struct {
	row, column int
	ohms        float64
	inhibits    bool
}

func (c Crossbar) synapses(yield func(synapse) bool) {
	rows, columns := c.Conductances.Dims()
	for i := range rows {
		for j := range columns {
			g := c.Conductances.At(i, j)
			if g != 0 && !yield(synapse{i, j, 1 / max(g, -g), g < 0}) {
				return
			}
		}
	}
}

// Record advances to a time, and returns the times at which each neuron has fired on the way, by its name.
func Record(ctx context.Context, live *solver.Live, until float64) (map[string][]float64, error) {
	trains := map[string][]float64{}
	for {
		spikes, err := live.AdvanceToSpike(ctx, until)
		for _, spike := range spikes {
			trains[spike.Neuron] = append(trains[spike.Neuron], spike.Time)
		}
		if err != nil || len(spikes) == 0 {
			return trains, err
		}
	}
}
