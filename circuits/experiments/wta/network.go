package main

import (
	"context"
	"errors"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/pinch-sim/pinch/circuits/experiments/internal/lab"
	"github.com/pinch-sim/pinch/solver"
)

// The layer of neurons, after Haas' section 5.2.
const (
	tick         = 1e-3   // s, its time step
	preTicks     = 10     // for which a spike keeps its input active
	patternTicks = 200    // for which a pattern is shown
	networkRate  = 20     // Hz, of all neurons together
	lambda       = 9.7e-5 // S, the conductance of weight 1
	homeostasis  = 0.02   // a neuron's bias falls by this at each of its spikes; Haas gives no rule
)

// records is the number of equal parts of a run, after each of which the weights are kept.
const records = 100

// task is what a network is to learn.
type task struct {
	// patterns holds, for each input, the chance that it is active. Each has a class from 0 on.
	patterns         [][]float64
	labels           []int
	classes, neurons int
}

// outcome is what a network has learned.
type outcome struct {
	times   []float64
	weights []*mat.Dense // at those times, by neuron and input: the lasting G over λ
	answers *mat.Dense   // spikes in the last tenth of the run, by neuron and class shown
	work    solver.Stats
}

func (o *outcome) final() *mat.Dense { return o.weights[len(o.weights)-1] }

// network draws the random numbers: the patterns, the inputs' spikes, and when the network spikes.
type network struct {
	task
	array  *array
	random *lab.Random
	ticks  int // so far

	shown       int       // the class of the present pattern
	chances     []float64 // that an input spikes in a tick
	activeUntil []int
}

// learn runs a new network for s.seconds.
func learn(ctx context.Context, t task, s settings, random *lab.Random) (_ *outcome, err error) {
	inputs := len(t.patterns[0])
	n := &network{
		task: t, random: random,
		chances: make([]float64, inputs), activeUntil: make([]int, inputs),
	}
	if n.array, err = newArray(ctx, inputs, t.neurons, s); err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, n.array.Close()) }()
	o := &outcome{answers: mat.NewDense(t.neurons, t.classes, nil)}
	for part := 0; part <= records; part++ {
		if part == records*9/10+1 {
			o.answers.Zero()
		}
		if err := n.run(ctx, int(math.Round(s.seconds/tick*float64(part)/records)), o.answers); err != nil {
			return nil, err
		}
		o.times, o.weights = append(o.times, n.time()), append(o.weights, n.weights())
	}
	o.work = n.array.simulation.Stats()
	return o, nil
}

func (n *network) time() float64 { return float64(n.ticks) * tick }

// run goes on up to a tick, and counts the spikes by neuron and class. The network's
// total rate does not depend on the synapses, so the circuit advances only when a spike is due.
func (n *network) run(ctx context.Context, until int, answers *mat.Dense) error {
	for ; n.ticks < until; n.ticks++ {
		if n.ticks%patternTicks == 0 {
			n.showPattern()
		}
		if err := n.drawInputs(); err != nil {
			return err
		}
		if n.random.Uniform() >= networkRate*tick {
			continue
		}
		if err := n.array.Advance(ctx, n.time()); err != nil {
			return err
		}
		winner, err := n.array.neurons.fire(ctx, n, n.random.Uniform())
		if err != nil {
			return err
		}
		answers.Set(winner, n.shown, answers.At(winner, n.shown)+1)
	}
	return n.array.Advance(ctx, n.time())
}

// showPattern draws a pattern. An input of intensity x stays silent for preTicks with the chance 1 − x.
func (n *network) showPattern() {
	drawn := int(n.random.Uniform() * float64(len(n.patterns)))
	n.shown = n.labels[drawn]
	for i, x := range n.patterns[drawn] {
		n.chances[i] = 1 - math.Pow(1-x, 1.0/preTicks)
	}
}

// drawInputs lets the inputs spike. The circuit comes to these spikes when it next advances.
func (n *network) drawInputs() error {
	for i, chance := range n.chances {
		if n.random.Uniform() >= chance {
			continue
		}
		n.activeUntil[i] = n.ticks + preTicks
		if err := n.array.Fire(n.array.pres[i], n.time()); err != nil {
			return err
		}
	}
	return nil
}

func (n *network) weights() *mat.Dense {
	w := mat.NewDense(n.neurons, len(n.chances), nil)
	w.Apply(func(k, i int, _ float64) float64 { return n.array.lasting(i, k) / lambda }, w)
	return w
}
