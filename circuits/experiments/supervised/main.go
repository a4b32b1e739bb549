// Supervised reproduces the learning of a target spike train in Yang (2014, section
// 6.3). The thesis gives neither its inputs nor its weights, so these are drawn at random.
package main

import (
	"context"
	"fmt"
	"math"

	"github.com/spf13/pflag"
	"gonum.org/v1/gonum/floats"

	"github.com/pinch-sim/pinch/circuits/experiments/internal/lab"
	"github.com/pinch-sim/pinch/waveform/chart"
)

// The settings for which the expected figures were computed.
const (
	standardSeed   = 4
	standardEpochs = 50
)

func main() {
	var seed, epochs int
	lab.Experiment{
		Name: "supervised", Summary: "One neuron with ten memristive synapses learns a target spike train (Yang 2014).",
		Flags: func(flags *pflag.FlagSet) {
			flags.IntVar(&seed, "seed", standardSeed, "chooses the inputs, the target and the first weights")
			flags.IntVar(&epochs, "epochs", standardEpochs, "changes of the weights")
		},
		Run: func(ctx context.Context) (lab.Report, error) { return run(ctx, seed, epochs) },
	}.Main()
}

// task is the inputs' spike times, the fluxes that give the target, and those that learning starts from.
type task struct {
	trains          [inputs][]float64
	wanted, initial [inputs]float64
}

func newTask(random *lab.Random) (t task) {
	for i := range t.trains {
		for k := range 10 {
			t.trains[i] = append(t.trains[i], (40*float64(k)+0.5*math.Floor(70*random.Uniform()))/1e3)
		}
	}
	for _, fluxes := range []*[inputs]float64{&t.wanted, &t.initial} {
		for i := range fluxes {
			fluxes[i] = 5 + 4*random.Uniform()
		}
	}
	return t
}

// learn returns the target, and the epochs before and after each change of the weights.
func (t task) learn(ctx context.Context, epochs int) (target []float64, history []epoch, err error) {
	c, err := newCircuit(ctx, t.trains)
	if err != nil {
		return nil, nil, err
	}
	defer c.Close()
	wanted, err := c.present(ctx, t.wanted, nil)
	for fluxes := t.initial; err == nil && len(history) <= epochs; {
		var e epoch
		e, err = c.present(ctx, fluxes, wanted.spikes)
		floats.Add(fluxes[:], e.changes[:])
		history = append(history, e)
	}
	return wanted.spikes, history, err
}

func run(ctx context.Context, seed, epochs int) (lab.Report, error) {
	random, err := lab.NewRandom(seed)
	if err != nil {
		return lab.Report{}, err
	}
	if epochs < 0 {
		return lab.Report{}, fmt.Errorf("--epochs is %d, but cannot be negative", epochs)
	}
	target, history, err := newTask(random).learn(ctx, epochs)
	if err != nil {
		return lab.Report{}, err
	}
	raster, curve := draw(target, history)
	return lab.Report{Figures: figures(seed, target, history), Picture: raster, More: map[string]chart.Picture{"error": curve}}, nil
}

// figures requires only what has been computed for the seed and the number of epochs.
func figures(seed int, target []float64, history []epoch) (table lab.Figures) {
	first, last := history[0], history[len(history)-1]
	add := func(required bool, name string, value, low, high float64) {
		if required {
			table = append(table, lab.Between(name, value, low, high))
		} else {
			table = append(table, lab.Beside(name, value, ""))
		}
	}
	standard, complete := seed == standardSeed, len(history) == standardEpochs+1
	add(standard, "spikes of the target", float64(len(target)), 14, 14)
	add(standard, "∫|E| dt at first, V·ms", 1e3*first.mismatch, 163.5, 173.5) // 168.5 ± 3 %
	add(seed <= 10 && complete, "∫|E| dt at last, % of that", 100*last.mismatch/first.mismatch, math.Inf(-1), 30)
	add(standard && complete, "spikes at last", float64(len(last.spikes)), 14, 14)
	add(standard && complete, "their RMS error, ms", 1e3*timingError(last.spikes, target), math.Inf(-1), 1)
	return table
}

// timingError pairs spikes in order. It is NaN unless there are as many as in the target.
func timingError(spikes, target []float64) float64 {
	if len(spikes) != len(target) {
		return math.NaN()
	}
	return floats.Distance(spikes, target, 2) / math.Sqrt(float64(len(target)))
}

func draw(target []float64, history []epoch) (raster, curve chart.Picture) {
	spikes, goal := chart.Series{Name: "spikes", Scatter: true}, chart.Series{Name: "target", Backdrop: true}
	mismatch := chart.Series{Marks: true}
	for k, e := range history {
		for _, time := range e.spikes {
			spikes.X, spikes.Y = append(spikes.X, time), append(spikes.Y, float64(k))
		}
		mismatch.X, mismatch.Y = append(mismatch.X, float64(k)), append(mismatch.Y, 1e3*e.mismatch)
	}
	for _, time := range target {
		goal.X, goal.Y = append(goal.X, time, time, math.NaN()), append(goal.Y, 0, float64(len(history)), math.NaN())
	}
	epochs := chart.Axis{Label: "epoch"}
	return &chart.Lines{Title: "Learning a spike train", X: chart.Axis{Label: "time", Unit: "s", Max: epochLength}, Y: epochs, Series: []chart.Series{goal, spikes}},
		&chart.Lines{Title: "Mismatch of the traces", X: epochs, Y: chart.Axis{Label: "integral of |E|, V·ms"}, Series: []chart.Series{mismatch}}
}
