package main

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/pinch-sim/pinch/circuits/experiments/internal/lab"
	"github.com/pinch-sim/pinch/circuits/spiking"
	"github.com/pinch-sim/pinch/netlist"
	"github.com/pinch-sim/pinch/solver"
)

const (
	inputs      = 10
	epochLength = 0.4 // s
	// learningRate is α·km, in 1/(V²·s).
	learningRate = 0.3 * 50
)

// circuit is Yang's Fig. 39. Each spike leaves a trace, the error E is the target's
// trace less the neuron's, and for each synapse a capacitor integrates its input's trace times E.
type circuit struct {
	*solver.Live
	neuron   string
	synapses spiking.Crossbar
	rest     *solver.Snapshot
}

// teacher has the cards that all synapses share.
const teacher = `.model trace spike(widths=80m levels=1 ends=0 taus=20m retrigger=add)
ntarget target 0 trace
nactual actual 0 out_1 trace
eerror error 0 target actual 1
bmismatch 0 mismatch i=abs(v(error))
cmismatch mismatch 0 1
.ic v(mismatch)=0
`

func newCircuit(ctx context.Context, trains [inputs][]float64) (*circuit, error) {
	in, out := spiking.Layer{Name: "in", Size: inputs, Model: "spike(widths=0.4m)"}, spiking.Layer{Name: "out", Size: 1}
	conductances := mat.NewDense(inputs, 1, nil)
	for i, train := range trains {
		in.Parameters = append(in.Parameters, "times="+strings.ReplaceAll(strings.Trim(fmt.Sprint(train), "[]"), " ", ","))
		conductances.Set(i, 0, 4.5e-6) // every epoch sets its own
	}
	c := &circuit{neuron: out.Neuron(0)}
	c.synapses = spiking.Crossbar{From: in.Name, To: out.Name, Conductances: conductances, Rule: spiking.STDP, Model: "stdp(freeze)"}
	deck, err := spiking.Network{Layers: []spiking.Layer{in, out}, Crossbars: []spiking.Crossbar{c.synapses}, Stop: epochLength, Cards: teacher}.Build()
	if err != nil {
		return nil, err
	}
	for i := range trains {
		trace, change := fmt.Sprint("trace", i), fmt.Sprint("change", i)
		deck.Element("n"+trace, []string{trace, "0", in.Output(i)}, netlist.Word("trace"))
		deck.Element("b"+change, []string{"0", change}, netlist.Text(fmt.Sprintf("i=%g*v(%s)*v(error)", learningRate, trace)))
		deck.Element("c"+change, []string{change, "0"}, netlist.Value(1))
		deck.Command("ic", netlist.Text("v("+change+")=0"))
	}
	if c.Live, err = lab.Start(ctx, deck, nil); err != nil {
		return nil, err
	}
	if c.rest, err = c.Snapshot(); err != nil {
		return nil, errors.Join(err, c.Close())
	}
	return c, nil
}

// epoch is what one presentation of the inputs gives.
type epoch struct {
	spikes   []float64
	mismatch float64         // ∫|E| dt, V·s
	changes  [inputs]float64 // that the rule asks of each flux
}

// present runs an epoch from rest, with the synapses held at some fluxes.
func (c *circuit) present(ctx context.Context, fluxes [inputs]float64, target []float64) (e epoch, err error) {
	errs := []error{c.Restore(c.rest)}
	for i, phi := range fluxes {
		errs = append(errs, c.Set("@"+c.synapses.Synapse(i, 0)+"[phi]", phi))
	}
	for _, time := range target {
		errs = append(errs, c.Fire("ntarget", time))
	}
	if err := errors.Join(errs...); err != nil {
		return e, err
	}
	trains, err := spiking.Record(ctx, c.Live, epochLength)
	if err != nil {
		return e, err
	}
	for i := range e.changes {
		if e.changes[i], err = c.Value(fmt.Sprint("change", i)); err != nil {
			return e, err
		}
	}
	e.spikes = trains[c.neuron]
	e.mismatch, err = c.Value("mismatch")
	return e, err
}
