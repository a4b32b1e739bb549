// Supervised reproduces the learning of a target spike train in Yang (2014, section
// 6.3). The thesis gives neither its inputs nor its weights, so these are drawn at random.
package main

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/spf13/pflag"
	"gonum.org/v1/gonum/floats"

	"github.com/pinch-sim/pinch/circuits/experiments/internal/lab"
	"github.com/pinch-sim/pinch/waveform/chart"
)

// The expected figures were computed for 50 epochs: in detail for one seed, and as a bound for the first ten.
const (
	standardEpochs = 50
	detailedSeed   = 4
	boundedSeeds   = 10
)

// learnedWithin is the RMS error of the spike times, in s, below which a target counts as learned.
const learnedWithin = 1e-3

func main() {
	var seed, epochs int
	lab.Experiment{
		Name: "supervised", Summary: "One neuron with ten memristive synapses learns a target spike train (Yang 2014).",
		Seed: &seed, Seeds: boundedSeeds,
		Flags: func(flags *pflag.FlagSet) {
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
	raster, curve := draw(seed, target, history)
	return lab.Report{Figures: figures(seed, target, history), Picture: raster, More: map[string]chart.Picture{"error": curve}}, nil
}

// figures leaves out what a run does not define, such as the timing of a neuron that never fires.
func figures(seed int, target []float64, history []epoch) lab.Figures {
	first, last := history[0], history[len(history)-1]
	table := lab.Figures{
		lab.Beside("spikes of the target", float64(len(target)), "published: 13"),
		lab.Beside("spikes at last, less those of the target", float64(len(last.spikes)-len(target)), "published: 0"),
	}
	if len(target) > 0 && len(last.spikes) > 0 {
		table = append(table, lab.Beside("RMS error of the spike times, ms", 1e3*timingError(last.spikes, target), "published: 0.26 to 1.86"))
	}
	learned := slices.IndexFunc(history, func(e epoch) bool { return matches(e.spikes, target) })
	if learned >= 0 {
		table = append(table, lab.Beside("first epoch with every spike, within 1 ms RMS", float64(learned), "published: learned in 35"))
	}
	if first.mismatch > 0 {
		table = append(table, lab.Beside("∫|E| dt at last, % of the first", 100*last.mismatch/first.mismatch, ""))
	}
	if len(history) == standardEpochs+1 {
		table = append(table, requiredFigures(seed, target, first, last)...)
	}
	return table
}

// requiredFigures are those that have been computed for a seed.
func requiredFigures(seed int, target []float64, first, last epoch) (table lab.Figures) {
	if seed <= boundedSeeds {
		table = append(table, lab.Between("seeds 1 to 10: ∫|E| dt at last, %", 100*last.mismatch/first.mismatch, math.Inf(-1), 30))
	}
	if seed == detailedSeed {
		table = append(table,
			lab.Near("seed 4: spikes of the target", float64(len(target)), 14, 0),
			lab.Near("seed 4: ∫|E| dt at first, V·ms", 1e3*first.mismatch, 168.5, 0.03*168.5),
			lab.Near("seed 4: spikes at last", float64(len(last.spikes)), 14, 0),
			lab.Between("seed 4: their RMS error, ms", 1e3*timingError(last.spikes, target), math.Inf(-1), 1e3*learnedWithin))
	}
	return table
}

func matches(spikes, target []float64) bool {
	return len(spikes) == len(target) && (len(target) == 0 || timingError(spikes, target) < learnedWithin)
}

// timingError is the RMS distance from each spike of either train to the nearest of the other.
// So a missing or extra spike counts by how far it is from its neighbour.
func timingError(spikes, target []float64) float64 {
	return math.Sqrt((squaredDistances(spikes, target) + squaredDistances(target, spikes)) / float64(len(spikes)+len(target)))
}

func squaredDistances(from, to []float64) (sum float64) {
	for _, a := range from {
		nearest := math.Inf(1)
		for _, b := range to {
			nearest = min(nearest, math.Abs(a-b))
		}
		sum += nearest * nearest
	}
	return sum
}

func draw(seed int, target []float64, history []epoch) (raster, curve chart.Picture) {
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
	return &chart.Lines{Title: fmt.Sprint("Learning a spike train, seed ", seed), X: chart.Axis{Label: "time", Unit: "s", Max: epochLength}, Y: epochs, Series: []chart.Series{goal, spikes}},
		&chart.Lines{Title: "Mismatch of the traces", X: epochs, Y: chart.Axis{Label: "integral of |E|, V·ms"}, Series: []chart.Series{mismatch}}
}
