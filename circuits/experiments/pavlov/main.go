// Pavlov reproduces the associative memory of Yang (2014, section 6.2). Food fires
// the salivation neuron and a bell does not, until they have come together.
package main

import (
	"context"
	"errors"

	"github.com/pinch-sim/pinch/circuits/experiments/internal/lab"
	"github.com/pinch-sim/pinch/waveform/chart"
)

func main() {
	lab.Experiment{
		Name: "pavlov", Run: run,
		Summary: "Associative memory of three neurons, under both spike interactions and with retention loss (Yang 2014).",
	}.Main()
}

func run(ctx context.Context) (lab.Report, error) {
	nearest, errNearest := condition(ctx, "nearest", "interaction=nearest")
	all, errAll := condition(ctx, "all-to-all", "interaction=all")
	forgetful, errForgetful := condition(ctx, "retention loss", "interaction=nearest forget")
	if err := errors.Join(errNearest, errAll, errForgetful); err != nil {
		return lab.Report{}, err
	}
	figures := lab.Figures{
		lab.Near("food neuron: first spike, ms", 1e3*spikeTime(nearest.food, 0), 1.054, 0.01),
		lab.Near("food neuron: interval, ms", 1e3*(spikeTime(nearest.food, 1)-spikeTime(nearest.food, 0)), 5.054, 0.01),
	}
	figures = append(figures, nearest.learning(505, 2.13)...)
	figures = append(figures, all.learning(364, 6.98)...)
	figures = append(figures,
		lab.Near("retention loss: G at 800 ms, µS", 1e6*forgetful.conductanceAt(0.8), 7, 0.1),
		lab.Near("retention loss: last salivation spike, ms", 1e3*spikeTime(forgetful.saliva, len(forgetful.saliva)-1), 1205, 25),
		lab.Near("retention loss: final G, µS", 1e6*forgetful.conductanceAt(stop), 2.82, 0.1))
	weights, spikes := draw(nearest, all, forgetful)
	return lab.Report{Figures: figures, Picture: weights, More: map[string]chart.Picture{"spikes": spikes}}, nil
}

// learning returns the figures of a trial without retention loss.
func (t *trial) learning(passesAt, at400 float64) lab.Figures {
	return lab.Figures{
		lab.Near(t.name+": salivation spikes, food alone", t.salivations(0, 0.15), 10, 1),
		lab.Near(t.name+": the same, bell alone", t.salivations(0.15, 0.3), 0, 1),
		lab.Near(t.name+": the same, both", t.salivations(0.3, 0.8), 79, 1),
		lab.Near(t.name+": the same, bell alone afterwards", t.salivations(0.9, 1), 10, 1),
		lab.Near(t.name+": G passes 4.5 µS, ms", 1e3*t.firstPasses(4.5e-6), passesAt, 5),
		lab.Near(t.name+": G at 400 ms, µS", 1e6*t.conductanceAt(0.4), at400, 0.1),
	}
}

// draw shows the stimuli once, since all trials have the same.
func draw(trials ...*trial) (weights, spikes chart.Picture) {
	time, last := chart.Axis{Label: "time", Unit: "s"}, trials[len(trials)-1]
	curves := &chart.Lines{Title: "The bell's synapse: food and bell come together from 0.3 to 0.7 s", X: time, Y: chart.Axis{Label: "conductance", Unit: "S"}}
	raster := &chart.Spikes{Title: "Stimuli and salivation", X: time, Rows: []chart.Set{{Name: "food", Values: last.food}, {Name: "bell", Values: last.bell}}}
	for _, t := range trials {
		curves.Series = append(curves.Series, chart.Series{Name: t.name, X: t.times, Y: t.conductances})
		raster.Rows = append(raster.Rows, chart.Set{Name: t.name, Values: t.saliva})
	}
	return curves, raster
}
