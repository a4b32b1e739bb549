package main

import (
	"context"
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/pinch-sim/pinch/circuits/experiments/internal/lab"
	"github.com/pinch-sim/pinch/netlist"
	"github.com/pinch-sim/pinch/solver"
)

const (
	bulkTau     = 1 / 5.4e6   // s, τb
	heating     = 2 * bulkTau // s, tH
	programming = 20e-9       // s, from a spike's start to its heating pulse

	threshold = 1.55  // mS: the neuron's 1.24 V, over its 1 kΩ and the heating pulse's 0.8 V
	highest   = 1.785 // mS, Gmax
	preset    = 1.2   // mS, from which the other synapses of a group start
)

// network is one neuron, whose inputs fire in turn, each through its own synapse.
type network struct {
	inputs, rounds int
	spacing        float64 // Tp/tH, from one input's spike to the next's
	period         int     // every period-th synapse starts at Gmax; with 1, all do
}

// outcome is what a network has done.
type outcome struct {
	spikes  float64    // of the neuron
	period  float64    // inputs to one spike, in the last round
	delay   float64    // φ, the part of its heating pulse after which the last spike came
	history *mat.Dense // G in mS, by round and synapse
}

func (o outcome) final() []float64 { return o.history.RawRowView(o.history.RawMatrix().Rows - 1) }

func (n network) roundTime() float64 { return float64(n.inputs) * n.spacing * heating }

// start returns the initial G of a synapse in mS.
func (n network) start(synapse int) float64 {
	if (synapse+1)%n.period == 0 {
		return highest
	}
	return preset
}

// deck gives each input two sources: one marks its spike for the synapse, and the other
// sends the heating pulse through it. The neuron discards the rest of a pulse that fires it.
func (n network) deck(reltol float64) *netlist.Builder {
	b := netlist.NewBuilder("periodic", "second-order synapses on one neuron")
	b.Command("param", netlist.Param("taub", bulkTau), netlist.Param("th", heating), netlist.Param("ts", programming), netlist.Param("round", n.roundTime()))
	b.Cards(`.model synapse marrone_spike(pairing=alternate vpre=2 vpost=1.97 vh=0.8 ts={ts} tsh={ts} th={th})
.model cell lif(taum={taub} r=1k vth=1.24 tref=0 irelease=0.1m tspike={ts})
.model mark spike(widths={ts} period={round})
.model heat spike(widths={th} levels=0.8 period={round})
.tran 1u 1m
ncell sum post cell`)
	b.Command("options", netlist.Param("reltol", reltol))
	for j := range n.inputs {
		pre, in, delay := fmt.Sprint("pre", j), fmt.Sprint("in", j), float64(j)*(n.spacing*heating)
		b.Element(fmt.Sprint("nmark", j), []string{pre, "0"}, netlist.Word("mark"), netlist.Param("delay", delay))
		b.Element(fmt.Sprint("nheat", j), []string{in, "0"}, netlist.Word("heat"), netlist.Param("delay", delay+programming))
		b.Element(fmt.Sprint("n", j), []string{in, "sum", pre, "post"}, netlist.Word("synapse"), netlist.Text(fmt.Sprintf("g0=%gm", n.start(j))))
	}
	return b
}

func (n network) run(ctx context.Context, reltol float64) (o outcome, err error) {
	live, err := lab.Start(ctx, n.deck(reltol), nil)
	if err != nil {
		return o, err
	}
	defer func() { err = errors.Join(err, live.Close()) }()
	synapses := make([]*solver.Signal, n.inputs)
	for j := range synapses {
		if synapses[j], err = live.Signal(fmt.Sprintf("@n%d[g]", j)); err != nil {
			return o, err
		}
	}
	o.history = mat.NewDense(n.rounds, n.inputs, nil)
	count, err := live.Signal("@ncell[spikes]")
	if err != nil {
		return o, err
	}
	for round := range n.rounds {
		// Stop in the pause after the last pulse, clear of the next round's first spike.
		if err := live.Advance(ctx, float64(round+1)*n.roundTime()-programming); err != nil {
			return o, err
		}
		for j, g := range synapses {
			o.history.Set(round, j, 1e3*g.Value())
		}
		o.period = float64(n.inputs) / (count.Value() - o.spikes)
		o.spikes = count.Value()
	}
	last, err := live.Value("@ncell[tlast]")
	o.delay = math.Mod(last-programming, n.spacing*heating) / heating
	return o, err
}
