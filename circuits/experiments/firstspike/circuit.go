package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/pinch-sim/pinch/circuits/experiments/internal/lab"
	"github.com/pinch-sim/pinch/netlist"
	"github.com/pinch-sim/pinch/solver"
)

const (
	// unit is the circuit's time, in seconds, for one second of the thesis.
	unit = 1e-3
	// readVoltage is the height of a spike, which leaves the ReRAM devices unchanged.
	readVoltage = 0.2
	// unitConductance is that of a plain weight of 1.
	unitConductance = 1e-4
	// plainGain is the weight that one ampere into a neuron then stands for.
	plainGain = 1 / (readVoltage * unitConductance)
)

// circuit is a network in the simulator. Input k is the source vin<k>, and a spike is a step that stays high.
type circuit struct {
	*solver.Live
	inputs  []*solver.Source
	neurons []string         // their potentials
	outputs []*solver.Signal // their times
	longest float64          // in which every output fires
}

func neuronName(layer, k int) string { return fmt.Sprintf("n%d_%d", layer, k) }

// beginDeck adds the inputs and the neurons of a network. Neuron NAME has the
// nodes excNAME, inhNAME and outNAME. Its potential is linear between spikes, so steps may be long.
func (n network) beginDeck(gain float64) *netlist.Builder {
	deck, step := netlist.NewBuilder("firstspike", "Single-spike network"), netlist.Value(10*unit)
	deck.Command("tran", step, step, netlist.Value(0), step)
	deck.Model("cell", "firstspike", netlist.Param("tau", unit), netlist.Param("vspike", readVoltage), netlist.Param("gain", gain))
	for k := range n[0].inputs {
		deck.Element(fmt.Sprint("vin", k), []string{fmt.Sprint("in", k), "0"}, netlist.Value(0))
	}
	for i, l := range n {
		for j, b := range l.biases() {
			name := neuronName(i, j)
			deck.Element(name, []string{"exc" + name, "inh" + name, "out" + name}, netlist.Word("cell"), netlist.Param("theta", l.theta), netlist.Param("b", b))
		}
	}
	return deck
}

// ends returns the nodes between which a layer's weight from an input to a neuron stands.
func (n network) ends(layer, input, neuron int) (from, to string) {
	from, side := fmt.Sprint("in", input), "exc"
	if layer > 0 {
		from = "out" + neuronName(layer-1, input)
	}
	if input >= n[layer].excitatory {
		side = "inh"
	}
	return from, side + neuronName(layer, neuron)
}

// startPlain starts the network with a resistor for each weight above 0.
func (n network) startPlain(ctx context.Context) (*circuit, error) {
	deck := n.beginDeck(plainGain)
	deck.Command("options", netlist.Param("reltol", 1e-6)) // spike times must be good enough for finite differences
	for i, l := range n {
		for k := range l.inputs {
			for j, w := range l.row(l.values, k) {
				if w > 0 {
					from, to := n.ends(i, k, j)
					deck.Element(fmt.Sprint("r", neuronName(i, j), "_", k), []string{from, to}, netlist.Value(1/(w*unitConductance)))
				}
			}
		}
	}
	return n.start(ctx, deck)
}

func (n network) start(ctx context.Context, deck *netlist.Builder) (*circuit, error) {
	live, err := lab.Start(ctx, deck, nil)
	if err != nil {
		return nil, err
	}
	c, last := &circuit{Live: live}, n[len(n)-1]
	c.longest = 2 * last.theta / slices.Min(last.biases())
	var errs []error
	for k := range n[0].inputs {
		input, err := live.Source(fmt.Sprintf("vin%d", k))
		c.inputs, errs = append(c.inputs, input), append(errs, err)
	}
	for i, l := range n {
		for j := range l.neurons {
			c.neurons = append(c.neurons, "@"+neuronName(i, j)+"[v]")
		}
	}
	for j := range last.neurons {
		output, err := live.Signal("@" + neuronName(len(n)-1, j) + "[tlast]")
		c.outputs, errs = append(c.outputs, output), append(errs, err)
	}
	if err := errors.Join(errs...); err != nil {
		return nil, errors.Join(err, live.Close())
	}
	return c, nil
}

// present resets the neurons, steps each input up at its time, and returns the outputs' spike times.
func (c *circuit) present(ctx context.Context, times []float64) ([]float64, error) {
	for _, potential := range c.neurons {
		if err := c.Set(potential, 0); err != nil {
			return nil, err
		}
	}
	origin := c.Time()
	err := c.inOrder(ctx, times, func(k int) { c.inputs[k].Set(readVoltage) })
	if err != nil {
		return nil, err
	}
	spikes := make([]float64, len(c.outputs))
	for j, output := range c.outputs {
		for limit := c.Time() + c.longest*unit; output.Value() < 0; {
			if fired, err := c.AdvanceToSpike(ctx, limit); err != nil {
				return nil, err
			} else if len(fired) == 0 {
				return nil, fmt.Errorf("output %d does not fire", j+1)
			}
		}
		spikes[j] = (output.Value() - origin) / unit
	}
	for _, input := range c.inputs {
		input.Set(0)
	}
	return spikes, nil
}

// inOrder advances through delays from now, given in units, and calls act with the index of each.
func (c *circuit) inOrder(ctx context.Context, delays []float64, act func(k int)) error {
	origin, order := c.Time(), make([]int, len(delays))
	for k := range order {
		order[k] = k
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Compare(delays[a], delays[b]) })
	for _, k := range order {
		if err := c.Advance(ctx, origin+delays[k]*unit); err != nil {
			return err
		}
		act(k)
	}
	return nil
}

// write gives a pulse with each of some sources. They begin together.
func (c *circuit) write(ctx context.Context, sources []*solver.Source, volts, seconds []float64) error {
	lengths := make([]float64, len(seconds))
	for k, source := range sources {
		source.Set(volts[k])
		lengths[k] = seconds[k] / unit
	}
	return c.inOrder(ctx, lengths, func(k int) { sources[k].Set(0) })
}

func (c *circuit) presentAll(ctx context.Context, patterns [][]float64) (spikes [][]float64, err error) {
	spikes = make([][]float64, len(patterns))
	for p, times := range patterns {
		if spikes[p], err = c.present(ctx, times); err != nil {
			return nil, err
		}
	}
	return spikes, nil
}

// simulate returns the outputs' spike times for each pattern, from the circuit with plain weights.
func (n network) simulate(ctx context.Context, patterns ...[]float64) ([][]float64, error) {
	c, err := n.startPlain(ctx)
	if err != nil {
		return nil, err
	}
	defer c.Close()
	return c.presentAll(ctx, patterns)
}
